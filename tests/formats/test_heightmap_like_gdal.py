"""Every format in the manual, against rasterio's own reading and the formats' conventions."""

import math
import struct
import zipfile

import numpy as np
import pytest
import rasterio
import rasterio.shutil
from rasterio import Affine
from scipy.io import netcdf_file

from terrainview.formats.heightmap import AUTOMATIC, read_heightmap
from terrainview.settings.heightmap import HeightmapOptions as Options
from tests.elevation import UTM, ground, save

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
LAND = ground(-300, 1500).round()
ON_MULTIPLES = Affine(30, 0, 399_975, 0, -30, 5_199_975)  # as a USGS DEM's samples must be
NORTH, EAST = {"units": "degrees_north"}, {"units": "degrees_east"}


def copied(driver, name, dtype="float32", **options):
    def write(folder):
        plain = save(folder / "plain" / "a.tif", LAND.astype(dtype), transform=ON_MULTIPLES)
        rasterio.shutil.copy(plain, folder / name, driver=driver, **options)
        return folder / name

    return write


def dted(folder):
    place = Affine(1 / 120, 0, 10 - 1 / 240, 0, -1 / 120, 1 + 1 / 240)
    values = ground(shape=(121, 121)).astype(np.int16)
    plain = save(folder / "a.tif", values, crs="EPSG:4326", transform=place)
    rasterio.shutil.copy(plain, folder / "n00.dt0", driver="DTED")
    return folder / "n00.dt0"


def terragen(folder):
    header = b"TERRAGENTERRAIN SIZE" + struct.pack("<h2x4sh2x4sh2x", 59, b"XPTS", 84, b"YPTS", 60)
    header += b"SCAL" + struct.pack("<3f4s2h", 30, 30, 30, b"ALTW", 128, 0)
    (folder / "a.ter").write_bytes(header + (LAND * 17).astype("<i2").tobytes() + b"EOF ")
    return folder / "a.ter"


def grass(folder):
    header = "north: 5001800\nsouth: 5000000\neast: 402520\nwest: 400000\nrows: 60\ncols: 84"
    np.savetxt(folder / "a.txt", LAND, "%.1f", header=header, comments="")
    return folder / "a.txt"


def pds(folder):
    (2 * LAND).astype(">i2").tofile(folder / "a.img")
    lines = [
        *("PDS_VERSION_ID = PDS3", "RECORD_TYPE = FIXED_LENGTH", "RECORD_BYTES = 168"),
        *('^IMAGE = "a.img"', "OBJECT = IMAGE", "LINES = 60", "LINE_SAMPLES = 84"),
        *("SAMPLE_TYPE = MSB_INTEGER", "SAMPLE_BITS = 16", "SCALING_FACTOR = 0.5", "OFFSET = 7"),
        *("END_OBJECT = IMAGE", "END", ""),
    ]
    (folder / "a.lbl").write_text("\n".join(lines))
    return folder / "a.lbl"


def arcinfo(folder):
    """One tile of floats. Lengths count in pairs of bytes."""
    (folder := folder / "grid").mkdir()
    data = LAND.astype(">f4").tobytes()

    def file(body):
        return (
            struct.pack(">8s16xi72x", bytes.fromhex("0000270afffffc14"), 50 + len(body) // 2) + body
        )

    parts = {
        "hdr": struct.pack(">8s8x2i232x2d16x5i", b"GRID1.2", 2, 0, 30, 30, 1, 1, 84, 1, 60),
        "dblbnd": struct.pack(">4d", 4e5, 5e6, 4e5 + 2520, 5e6 + 1800),
        "sta": struct.pack(">4d", LAND.min(), LAND.max(), LAND.mean(), LAND.std()),
        "w001001": file(struct.pack(">H", len(data) // 2) + data),
        "w001001x": file(struct.pack(">2i", 50, len(data) // 2)),
    }
    for name, content in parts.items():
        (folder / f"{name}.adf").write_bytes(content)
    return folder


WRITERS = {
    "GeoTIFF": copied("GTiff", "a.tif"),
    "USGS DEM": copied("USGSDEM", "a.dem", "int16"),
    "DTED": dted,
    "Terragen": terragen,
    "BIL": copied("EHdr", "a.bil", "int16"),
    "FLT": copied("EHdr", "a.flt"),
    "ENVI": copied("ENVI", "a.dat"),
    "Erdas IMG": copied("HFA", "a.img"),
    "ArcInfo grid": arcinfo,
    "Surfer": copied("GSBG", "a.grd"),
    "SAGA": copied("SAGA", "a.sdat"),
    "Idrisi": copied("RST", "a.rst"),
    "GRASS ASCII": grass,
    "ZMap": copied("ZMap", "a.zmap"),
    "BT": copied("BT", "a.bt"),
    "HF2": copied("HF2", "a.hf2"),
    "BAG": copied("BAG", "a.bag"),
    "JPEG 2000": copied("JP2OpenJPEG", "a.jp2", "int16", reversible="yes", quality=100),
    "GeoPackage": copied("GPKG", "a.gpkg"),
    "PDS": pds,
    "ISIS": copied("ISIS3", "a.cub"),
    "NetCDF": copied("netCDF", "a.nc"),
    "ESRI ASCII": copied("AAIGrid", "a.asc"),
    "XYZ": copied("XYZ", "a.xyz"),
}


def test_every_format_that_the_manual_leaves_to_gdal_is_tried(checkout):
    manual = (checkout / "docs" / "heightmaps.md").read_text(encoding="utf-8")
    (row,) = (line for line in manual.splitlines() if "GDAL reads these" in line)
    assert {name.strip(" †") for name in row.split("|")[1].split(",")} <= WRITERS.keys()


@pytest.mark.parametrize("through_vrt", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("format", WRITERS)
def test_a_format_reads_as_in_rasterio(tmp_path, format, through_vrt):
    path = WRITERS[format](tmp_path)
    with rasterio.open(path) as dataset:
        wanted = dataset.read(1) * dataset.scales[0] + dataset.offsets[0]
        cell = None if dataset.transform.is_identity or format == "DTED" else dataset.res
    assert np.ptp(wanted) > 1000
    if through_vrt:
        rasterio.shutil.copy(path, path := tmp_path / "a.vrt", driver="VRT")
    heightmap = read_heightmap(path)
    np.testing.assert_allclose(heightmap.heights, wanted, atol=0.01)
    assert cell is None or heightmap.facts.spacing == pytest.approx(cell, rel=1e-3)


def netcdf(path, axes, variables, order=None):
    """Each axis and variable is its values and its attributes."""
    with netcdf_file(path, "w") as file:
        for name, (values, attributes) in (axes | variables).items():
            if name in axes:
                file.createDimension(name, len(values))
            variable = file.createVariable(
                name, "d", (name,) if name in axes else order or (*axes,)
            )
            variable[:] = values.T if order else values
            for key, value in attributes.items():
                setattr(variable, key, value)
    return path


@pytest.mark.parametrize("columns", [60, 84])
@pytest.mark.parametrize("order", [None, ("lon", "lat")])
@pytest.mark.parametrize("rows", [1, -1])
@pytest.mark.parametrize(("west", "first"), [(179.7, -180), (-0.3, 0), (179.7, 0), (20, 0)])
def test_netcdf_longitudes_that_wrap(tmp_path, west, first, rows, order, columns):
    longitudes = (west + np.arange(columns) / 100 - first) % 360 + first
    axes = {"lat": ((0.3 - np.arange(60) / 100)[::rows], NORTH), "lon": (longitudes, EAST)}
    land = LAND[:, :columns]
    heightmap = read_heightmap(netcdf(tmp_path / "a.nc", axes, {"z": (land[::rows], {})}, order))
    np.testing.assert_array_equal(heightmap.heights, land)
    assert heightmap.facts.spacing == pytest.approx((1113, 1106), rel=1e-3)
    assert math.remainder(heightmap.facts.place.first.real - west, 360) == pytest.approx(
        0, abs=1e-6
    )


@pytest.mark.parametrize("rows", [1, -1])
@pytest.mark.parametrize("marked", [False, True])
@pytest.mark.parametrize(("unit", "metres"), [("km", 1000), ("m", 1), ("feet", 0.3048)])
def test_netcdf_axes_in_any_unit(tmp_path, unit, metres, marked, rows):
    def axis(name, values):
        mark = {"standard_name": f"projection_{name}_coordinate"} if marked else {}
        return values * 250 / metres, {"units": unit, **mark}

    axes = {"y": axis("y", np.arange(60, 0, -1)[::rows]), "x": axis("x", np.arange(84))}
    heightmap = read_heightmap(netcdf(tmp_path / "a.nc", axes, {"z": (LAND[::rows], {})}))
    np.testing.assert_array_equal(heightmap.heights, LAND)
    assert heightmap.facts.spacing == pytest.approx((250, 250))


def test_netcdf_variables_are_layers(tmp_path):
    axes = {"lat": (-np.arange(60) / 100, NORTH), "lon": (np.arange(84) / 100, EAST)}
    variables = {
        "surface_type": (LAND > 0, {}),
        "elevation_error": (LAND / 99, {"units": "m"}),
        "b": (LAND, {"standard_name": "bedrock_altitude"}),
        "d": (LAND + 400, {"standard_name": "sea_floor_depth_below_geoid"}),
    }
    path = netcdf(tmp_path / "a.nc", axes, variables)
    heightmap = read_heightmap(path, automatic=AUTOMATIC)
    np.testing.assert_array_equal(heightmap.heights, LAND)
    assert heightmap.facts.options.layer == "b" and {*heightmap.facts.layers} == {*variables}
    np.testing.assert_array_equal(read_heightmap(path, Options(layer="d")).heights, -LAND - 400)
    rasterio.shutil.copy(f'NETCDF:"{path}":d', tmp_path / "a.vrt", driver="VRT")
    np.testing.assert_array_equal(read_heightmap(tmp_path / "a.vrt").heights, -LAND - 400)


@pytest.mark.parametrize("through_vrt", [False, True])
@pytest.mark.parametrize("internal", [False, True])
@pytest.mark.parametrize("marked_by", ["tag", "system"])
def test_a_mask_and_a_direction_of_depth(tmp_path, marked_by, internal, through_vrt):
    crs = UTM if marked_by == "tag" else f"{UTM}+5715"
    path, shown = save(tmp_path / "a.tif", LAND + 400, crs=crs), np.ones(LAND.shape, bool)
    shown[20:25, 30:40] = False
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=internal), rasterio.open(path, "r+") as dataset:
        dataset.write_mask(shown)
        dataset.update_tags(1, **({"positive": "down"} if marked_by == "tag" else {}))
    if through_vrt:
        rasterio.shutil.copy(path, path := tmp_path / "a.vrt", driver="VRT")
    heightmap = read_heightmap(path)
    assert heightmap.facts.voids == 50
    np.testing.assert_array_equal(heightmap.heights[shown], -(LAND + 400)[shown])


def test_a_vrt_of_a_file_in_a_zip(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(save(tmp_path / "a.tif", LAND), "maps/b.tif")
    source = f"/vsizip/{(tmp_path / 'a.zip').as_posix()}/maps/b.tif"
    rasterio.shutil.copy(source, tmp_path / "a.vrt", driver="VRT")
    np.testing.assert_array_equal(read_heightmap(tmp_path / "a.vrt").heights, LAND)


@pytest.mark.parametrize(
    ("crs", "cell", "wests"),
    [
        ("EPSG:4326", 0.01, (359.58, 0)),
        ("EPSG:4326", 0.01, (179.58, -180)),
        ("EPSG:4326", 0.01, (-0.42, 360)),
        ("EPSG:3857", 1000, (math.pi * 6_378_137 - 42_000, -math.pi * 6_378_137)),
    ],
)
def test_tiles_on_both_sides_of_a_wrap(tmp_path, crs, cell, wests):
    for west, half in zip(wests, np.hsplit(LAND, 2), strict=True):
        save(tmp_path / f"{west}.tif", half, crs=crs, transform=Affine(cell, 0, west, 0, -cell, 0))
    np.testing.assert_array_equal(read_heightmap(tmp_path).heights, LAND)


@pytest.mark.parametrize(("low", "high"), [(100, 40_000), (33_000, 36_000), (60_000, 65_000)])
def test_a_bil_is_unsigned_unless_its_values_wrap_around_zero(tmp_path, low, high):
    values = ground(low, high).astype("<u2")
    values.tofile(tmp_path / "a.bil")
    header = "BYTEORDER I\nNROWS 60\nNCOLS 84\nNBITS 16\nULXMAP 4e5\nULYMAP 5e6\nXDIM 999\nYDIM 999"
    (tmp_path / "a.hdr").write_text(header)
    heights = read_heightmap(tmp_path / "a.bil", automatic=AUTOMATIC).heights
    np.testing.assert_allclose(heights, values, atol=0.01)
