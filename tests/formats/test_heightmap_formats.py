"""Each format, written by another library where there is one, reads back north up in metres."""

import codecs
import json
import math
import os
import struct
import zipfile

import numpy as np
import OpenEXR
import pytest
import rasterio
import tifffile
from PIL import Image
from rasterio import Affine

from terrainview.formats.heightmap import read_heightmap
from terrainview.settings.heightmap import HeightmapOptions as Options

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
QUERY = "" if os.name == "nt" else "?"  # Windows allows none in a name
FULL = Options(range=(0.0, 65535.0))


def hills(rows=40, columns=56):
    """From 100 to 900 m, and unlike any of its own flips."""
    z, x = np.mgrid[:rows, :columns]
    ground = np.sin(x / 9) * np.cos(z / 7 + 1) + x / columns + 2 * z / rows
    return (100 + 800 * (ground - ground.min()) / np.ptp(ground)).astype(np.float32)


def codes(rows=40, columns=56):
    return (hills(rows, columns) * 70).astype(np.uint16)


def geotiff(path, values, crs, transform, driver="GTiff", **more):
    bands = values if values.ndim == 3 else values[None]
    count, height, width = bands.shape
    with rasterio.open(
        path, "w", driver, width, height, count, crs, transform, values.dtype, **more
    ) as dataset:
        dataset.write(bands)
    return path


def guessed(heightmap):
    return {note.key for note in heightmap.facts.notes}


@pytest.mark.parametrize("name", ["map.png", "MAP.PNG", f"a b#c{QUERY}d!é.Png"])
def test_16_bit_png(tmp_path, name):
    Image.fromarray(codes()).save(tmp_path / name, "PNG")
    heightmap = read_heightmap(tmp_path / name, FULL)
    np.testing.assert_array_equal(heightmap.heights, codes())
    assert (heightmap.facts.width, heightmap.facts.height) == (56, 40)
    assert guessed(heightmap) == {"spacing"}


def test_16_bit_grey_stored_as_rgb_keeps_its_low_bytes(tmp_path):
    path = geotiff(tmp_path / "map.png", np.stack([codes()] * 3), None, None, "PNG")
    np.testing.assert_array_equal(read_heightmap(path, FULL).heights, codes())


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA", "P"])
def test_8_bit_grey_in_every_mode(tmp_path, mode):
    grey = (hills() / 4).astype(np.uint8)
    Image.fromarray(grey).convert(mode).save(tmp_path / "map.png")
    options = Options(range=(0.0, 255.0), smooth_steps=False)
    heightmap = read_heightmap(tmp_path / "map.png", options)
    np.testing.assert_array_equal(heightmap.heights, grey)
    assert "encoding" not in guessed(heightmap)


@pytest.mark.parametrize(("step", "floor"), [(0.1, -10_000), (1 / 256, -32_768)])
@pytest.mark.parametrize("shift", [0, -1500, 5000])
def test_packed_tiles_are_recognised_and_placed_by_their_names(tmp_path, step, floor, shift):
    number = np.rint((hills(64, 64).astype(float) + shift - floor) / step).astype(np.int64)
    pixels = np.stack([number >> 16, number >> 8 & 255, number & 255], -1).astype(np.uint8)
    pixels[5, 5] = 0
    path = tmp_path / "10" / "906" / "404.png"
    path.parent.mkdir(parents=True)
    Image.fromarray(pixels).save(path)
    heightmap = read_heightmap(path)
    error = np.abs(heightmap.heights - hills(64, 64) - shift)
    assert heightmap.facts.voids == 1 and error[5, 5] < 3 and (error > step).sum() <= 1
    mount_fuji = math.cos(math.radians(35.32))
    assert heightmap.facts.spacing[0] == pytest.approx(40_075_017 / 1024 / 64 * mount_fuji, 1e-3)


def test_a_photo_is_not_taken_for_a_packed_tile(tmp_path):
    noise = np.random.default_rng(0).integers(0, 30, (40, 56, 1))
    pixels = np.dstack([noise + np.array([110, 90, 60]), hills() / 4]).astype(np.uint8)
    Image.fromarray(pixels).save(tmp_path / "map.png")
    facts = read_heightmap(tmp_path / "map.png").facts
    assert "brightness" in facts.notes[0].text and facts.voids == 0
    options = Options(encoding="alpha", range=(0.0, 1020.0))
    np.testing.assert_allclose(
        read_heightmap(tmp_path / "map.png", options).heights, hills(), atol=6
    )


@pytest.mark.parametrize("shape", [(65, 65), (64, 64), (33, 129), (90, 60), (60, 90), (128, 32)])
@pytest.mark.parametrize(
    ("name", "dtype"),
    [("a.r16", "<u2"), ("a.R16", ">u2"), ("a.raw", "<u2"), ("a.raw", ">f4"), ("a.r32", "<f4")],
)
def test_the_layout_of_a_raw_file_is_worked_out(tmp_path, shape, name, dtype):
    values = codes(*shape) if "u" in dtype else hills(*shape)
    values.astype(dtype).tofile(tmp_path / name)
    heightmap = read_heightmap(tmp_path / name, FULL if "u" in dtype else Options())
    np.testing.assert_allclose(heightmap.heights, values, rtol=1e-6)
    assert {"raw_size", "byte_order"} <= guessed(heightmap)


def test_signed_and_8_bit_raw_files(tmp_path):
    signed = (hills(64, 64) - 500).astype("<i2")
    signed.tofile(tmp_path / "a.raw")
    np.testing.assert_array_equal(read_heightmap(tmp_path / "a.raw").heights, signed)
    (hills(64, 64) / 4).astype("u1").tofile(tmp_path / "b.raw")
    heights = read_heightmap(tmp_path / "b.raw", Options(range=(0.0, 1020.0))).heights
    np.testing.assert_allclose(heights, hills(64, 64), atol=6)


@pytest.mark.parametrize("name", ["map.r16.json", "map.json", "map.JSON"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_sidecar_settles_a_raw_file_and_options_overrule_it(tmp_path, name, encoding):
    noise = np.random.default_rng(1).integers(0, 65536, (16, 64))
    noise[::-1].astype(">u2").tofile(tmp_path / "map.r16")
    sidecar = {"width": 64, "height": 16, "extent": [630, 300], "range": [-100, 400], "by": "me"}
    sidecar |= {"Byte_Order": " BIG", "first_row": "south", "raw_type": "uint16", "unit": None}
    (tmp_path / name).write_text(json.dumps(sidecar), encoding)
    heightmap = read_heightmap(tmp_path / "map.r16")
    np.testing.assert_allclose(heightmap.heights, noise / 65535 * 500 - 100, atol=1e-4)
    assert heightmap.facts.spacing == (10, 20) and not heightmap.facts.notes
    options = Options((3.0, 0.0), (0.0, 65535.0), 0.5, "north", raw_size=(32, 0))
    heightmap = read_heightmap(tmp_path / "map.r16", options)
    np.testing.assert_array_equal(heightmap.heights, noise[::-1].reshape(32, 32) / 2)
    assert heightmap.facts.spacing[0] == 3


@pytest.mark.parametrize(
    ("crs", "transform", "spacing"),
    [
        ("EPSG:32633", Affine(30, 0, 5e5, 0, -20, 5e6), (30, 20)),
        # A degree at 60° is 55.80 km east and 111.41 km north.
        ("EPSG:4326", Affine(1e-3, 0, 10, 0, -1e-3, 60.02), (55.80, 111.41)),
        ("EPSG:3857", Affine(10, 0, 1e6, 0, -8, 8_399_738), (5.013, 4.003)),
        (None, Affine(1e-3, 0, 10, 0, -1e-3, -59.98), (55.80, 111.41)),
        (None, Affine(0.01, 0, 0, 0, -0.01, 0.4), (0.01, 0.01)),
    ],
)
def test_geotiff_spacing_in_metres(tmp_path, crs, transform, spacing):
    heightmap = read_heightmap(geotiff(tmp_path / f"a #1{QUERY}!.TIF", hills(), crs, transform))
    np.testing.assert_array_equal(heightmap.heights, hills())
    assert heightmap.facts.spacing == pytest.approx(spacing, rel=1e-3)


@pytest.mark.parametrize("text", ["", "[1, 2]", '{"width": 5, "spacing": [7, 7], "voids": 0}'])
def test_a_json_file_of_the_same_name_need_not_be_a_sidecar(tmp_path, text):
    np.save(tmp_path / "map.npy", hills())
    alone = read_heightmap(tmp_path / "map.npy").facts
    (tmp_path / "map.json").write_text(text)
    assert read_heightmap(tmp_path / "map.npy").facts == alone


def test_geotiff_in_feet_scaled_or_upside_down(tmp_path):
    upside_down = Affine(-10, 0, 6e6, 0, 10, 2e6)
    feet = read_heightmap(
        geotiff(tmp_path / "a.tif", hills()[::-1, ::-1], "EPSG:2227", upside_down)
    )
    np.testing.assert_allclose(feet.heights, hills() * 0.3048, rtol=1e-5)
    assert feet.facts.spacing == pytest.approx((3.048, 3.048), rel=1e-5) and "range" in guessed(
        feet
    )
    path = geotiff(tmp_path / "b.tif", codes(), "EPSG:32633", Affine(5, 0, 0, 0, -5, 0))
    with rasterio.open(path, "r+") as dataset:
        dataset.scales, dataset.offsets = (0.01,), (-50,)
    np.testing.assert_allclose(read_heightmap(path).heights, codes() * 0.01 - 50, atol=1e-4)


def test_plain_tiff_with_and_without_a_world_file(tmp_path):
    tifffile.imwrite(tmp_path / "a.tiff", codes(), compression="zlib")
    np.testing.assert_array_equal(read_heightmap(tmp_path / "a.tiff", FULL).heights, codes())
    tifffile.imwrite(tmp_path / "b.tif", hills())
    (tmp_path / "b.tfw").write_text("2.5\n0\n0\n-4\n500000\n4000000\n")
    assert read_heightmap(tmp_path / "b.tif").facts.spacing == (2.5, 4)


@pytest.mark.parametrize("name", ["S60W072.hgt", "s60w072.SRTMGL3.HGT.ZIP"])
def test_srtm(tmp_path, name):
    values = hills(1201, 1201).astype(">i2")
    values[7, 9] = -32768
    if name.endswith("ZIP"):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr("__MACOSX/._S60W072.hgt", b"")
            archive.writestr("S60W072.hgt", values.tobytes())
    else:
        values.tofile(tmp_path / name)
    heightmap = read_heightmap(tmp_path / name)
    np.testing.assert_array_equal(heightmap.heights[8:], values[8:])
    assert heightmap.facts.voids == 1
    assert heightmap.facts.spacing == pytest.approx((47.2, 92.84), rel=1e-3)


GRID = "ncols 3\nnrows 2\nxllcorner 5000\nyllcorner 900\ncellsize 2.5\nNODATA_value -1\n"
GRID += "10 20.5 30\n40 -1 60\n"


@pytest.mark.parametrize(
    "data",
    [
        GRID.encode(),
        GRID.upper().replace("\n", "\r\n").encode("utf-8-sig"),
        GRID.replace("\n", "\r").replace(" ", "\t").encode(),
        GRID.encode("utf-16"),
        codecs.BOM_UTF16_BE + GRID.encode("utf-16-be"),
        GRID.replace(".", ",").replace(" ", ";").encode(),
        f"Höhen 2024\n\n{GRID}\n\n".replace("\n10", "\n\n 10").encode("cp1252"),
        GRID.replace("-1", "nan").replace("corner", "center").rstrip().encode(),
    ],
)
def test_esri_ascii_as_people_save_it(tmp_path, data):
    (tmp_path / "map.asc").write_bytes(data)
    heightmap = read_heightmap(tmp_path / "map.asc")
    assert heightmap.heights.ravel()[[0, 1, 2, 3, 5]].tolist() == [10, 20.5, 30, 40, 60]
    assert (heightmap.facts.voids, heightmap.facts.spacing) == (1, (2.5, 2.5))


def test_esri_ascii_in_degrees_unless_a_projection_says_otherwise(tmp_path):
    text = GRID.replace("5000", "10").replace("900", "60").replace("2.5", "0.001")
    (tmp_path / "map.asc").write_text(text)
    facts = read_heightmap(tmp_path / "map.asc").facts
    assert facts.spacing == pytest.approx((55.8, 111.41), rel=1e-3)
    assert "taken for degrees" in facts.notes[0].text
    (tmp_path / "map.prj").write_text(rasterio.CRS.from_epsg(32633).to_wkt())
    assert read_heightmap(tmp_path / "map.asc").facts.spacing == (0.001, 0.001)


@pytest.mark.parametrize(
    "channels",
    [
        {"Y": hills()},
        {"A": np.ones_like(hills()), "R": hills(), "G": hills(), "B": hills()},
        {"bake.height": hills().astype(np.float16), "alpha": np.ones_like(hills())},
    ],
)
@pytest.mark.parametrize("tiled", [False, True])
def test_exr(tmp_path, channels, tiled):
    header = {"type": OpenEXR.tiledimage, "tiles": OpenEXR.TileDescription()} if tiled else {}
    OpenEXR.File(header, dict(channels)).write(str(tmp_path / "map.exr"))
    np.testing.assert_allclose(read_heightmap(tmp_path / "map.exr").heights, hills(), rtol=1e-3)


@pytest.mark.parametrize("dtype", ["<f8", ">f4", "<i2", "<u2", "<i8"])
def test_npy(tmp_path, dtype):
    values = hills().astype(dtype)
    np.save(tmp_path / "map.npy", np.asfortranarray(values)[..., None])
    np.testing.assert_array_equal(read_heightmap(tmp_path / "map.npy").heights, values)


def test_a_transparent_grey_is_a_void(tmp_path):
    values = codes()
    values[3:5, 3:5] = 0
    Image.fromarray(values).save(tmp_path / "map.png", transparency=0)
    assert struct.pack(">I", 2) + b"tRNS" in (tmp_path / "map.png").read_bytes()
    assert read_heightmap(tmp_path / "map.png").facts.voids == 4


@pytest.mark.parametrize(
    ("name", "size", "low", "high", "voids", "spacing"),
    [
        ("N44W072.hgt", (1201, 1201), 115, 1908, 0, (66.3, 92.6)),
        ("asc_nodata0_bijou.asc", (43, 89), 1680.78, 1725.43, 2739, (3, 3)),
        ("asc_srtm_degrees.asc", (240, 144), 1943, 3286, 0, (71.0, 92.5)),
        ("terrainrgb_fuji_512.png", (512, 512), 13.7, 3751, 0, (60, 60)),
        ("tif_f32_deg_gazebo_129.tif", (129, 129), 65.3583, 318.441, 0, (24.4, 30.8)),
        ("tif_f32_lzw_tiled_3857.tif", (512, 512), 0.43601, 114.921, 0, (5.31, 4.78)),
        ("tif_f32_voids_utm_exploradores.tif", (539, 618), 317.71, 3959.9, 8908, (30, 30)),
    ],
)
def test_real_heightmaps(samples, name, size, low, high, voids, spacing):
    heightmap = read_heightmap(samples / name)
    facts = heightmap.facts
    assert ((facts.width, facts.height), facts.voids) == (size, voids)
    assert (facts.min, facts.max) == pytest.approx((low, high), abs=0.01)
    assert (heightmap.heights.min(), heightmap.heights.max()) == pytest.approx(
        (low, high), abs=0.01
    )
    assert facts.spacing == pytest.approx(spacing, rel=3e-3)
