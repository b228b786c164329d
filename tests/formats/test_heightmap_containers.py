"""GDAL's formats, text, archives, tiles and VRTs."""

import bz2
import gzip
import shutil
import socket
import struct
import tarfile
import zipfile

import numpy as np
import pytest
import rasterio.shutil
from PIL import Image
from rasterio import Affine
from rasterio.warp import transform
from scipy.io import netcdf_file

from terrainview.errors import InputError
from terrainview.formats.heightmap import read_heightmap
from terrainview.formats.readers import archive
from terrainview.settings.heightmap import MAX_TILES, TileFile
from terrainview.settings.heightmap import HeightmapOptions as Options
from tests.elevation import PLACE, UTM, ground, save

LAND = ground().round()
ON_MULTIPLES = Affine(30, 0, 399_975, 0, -30, 5_199_975)  # as a USGS DEM's samples must be


def assert_reads(path, truth=LAND, spacing=(30, 30), atol=0.01, options=None):
    heightmap = read_heightmap(path, options or Options())
    np.testing.assert_allclose(heightmap.heights, truth, atol=atol)
    assert spacing is None or heightmap.facts.spacing == pytest.approx(spacing, rel=5e-3)
    return heightmap.facts


@pytest.mark.parametrize(
    ("driver", "name"),
    [
        *[("USGSDEM", "a.dem"), ("netCDF", "a.nc"), ("EHdr", "a.bil"), ("EHdr", "a.flt")],
        *[("HFA", "a.img"), ("ENVI", "a.img"), ("ENVI", "a.raw"), ("GTiff", "a.dem")],
        *[("GTiff", "a.png"), ("GTiff", "a"), ("AAIGrid", "a.txt"), ("XYZ", "a.dat")],
        *[("GSAG", "a.grd"), ("GS7BG", "a.grd"), ("SAGA", "a.sdat"), ("BT", "a.bt")],
        *[("ISIS3", "a.cub"), ("GPKG", "a.gpkg"), ("VRT", "a.vrt"), ("ZMap", "a.dat")],
    ],
)
def test_formats_are_told_by_their_content(tmp_path, driver, name):
    plain = save(tmp_path / "plain" / "plain.tif", LAND, transform=ON_MULTIPLES)
    rasterio.shutil.copy(plain, tmp_path / name, driver=driver)
    assert_reads(tmp_path / name, spacing=None if driver == "ZMap" else (30, 30))


def test_dted(tmp_path):
    truth, cell = ground(shape=(121, 121)).astype(np.int16), 1 / 120
    place = Affine(cell, 0, 10 - cell / 2, 0, -cell, 1 + cell / 2)
    plain = save(tmp_path / "a.tif", truth, crs="EPSG:4326", transform=place)
    rasterio.shutil.copy(plain, tmp_path / "n00.dt0", driver="DTED")
    assert_reads(tmp_path / "n00.dt0", truth, (927.6, 921.5))


def test_terragen_starts_in_the_south(tmp_path):
    header = b"TERRAGENTERRAIN SIZE" + struct.pack("<h2x4sh2x4sh2x", 59, b"XPTS", 84, b"YPTS", 60)
    header += b"SCAL" + struct.pack("<3f4s2h", 30, 30, 30, b"ALTW", 128, 0)
    codes = np.rint(LAND[::-1] / 30 * 65536 / 128).astype("<i2")
    (tmp_path / "a.ter").write_bytes(header + codes.tobytes() + b"EOF ")
    assert_reads(tmp_path / "a.ter", atol=0.05)


@pytest.mark.parametrize("name", ["elevation", "depth"])
@pytest.mark.parametrize("axes", [("lat", "lon"), ("lon", "lat")])
@pytest.mark.parametrize("uneven", [0, 0.2])
@pytest.mark.slow
def test_netcdf_with_several_variables(tmp_path, name, axes, uneven):
    latitudes = 45.25 + np.arange(60) / 2 + uneven * np.sin(np.linspace(0, np.pi, 60)) * 20
    with netcdf_file(tmp_path / "a.nc", "w") as file:
        for axis, values in (("lat", latitudes), ("lon", np.arange(84) / 2)):
            file.createDimension(axis, len(values))
            variable = file.createVariable(axis, "d", (axis,))
            variable[:], variable.units = values, f"degrees_{'north' if axis == 'lat' else 'east'}"
        file.createVariable("accuracy", "f", axes)[:] = 1
        file.createVariable(name, "f", axes)[:] = LAND[::-1] if axes[0] == "lat" else LAND[::-1].T
    assert_reads(tmp_path / "a.nc", -LAND if name == "depth" else LAND, (27_900, 55_706))


def test_a_bil_whose_header_does_not_say_that_it_is_signed(tmp_path):
    (LAND - 900).astype(">i2").tofile(tmp_path / "W020N40.DEM")
    header = "BYTEORDER M\nLAYOUT BIL\nNROWS 60\nNCOLS 84\nNBITS 16\nULXMAP 4e5\nULYMAP 5e6\n"
    (tmp_path / "W020N40.HDR").write_text(header + "XDIM 30\nYDIM 30\n")
    assert_reads(tmp_path / "W020N40.DEM", LAND - 900)
    assert_reads(tmp_path / "W020N40.HDR", LAND - 900)


@pytest.mark.parametrize("suffix", ["jpg", "bmp", "tga", "webp", "gif", "pgm"])
def test_pictures(tmp_path, suffix):
    grey = (LAND / 6).astype(np.uint8)
    Image.fromarray(grey).save(tmp_path / f"a.{suffix}", quality=98)
    (tmp_path / "a.jgw").write_text("5 0 0 -5 400000 5000000")
    spacing = (5, 5) if suffix == "jpg" else (10, 10)
    assert_reads(tmp_path / f"a.{suffix}", grey, spacing, 4, Options(range=(0.0, 255.0)))


def test_heic_is_named(tmp_path):
    (tmp_path / "a.jpg").write_bytes(b"\0\0\0\x18ftypheic" + bytes(99))
    with pytest.raises(InputError, match="HEIC"):
        read_heightmap(tmp_path / "a.jpg")


@pytest.mark.parametrize("order", ["rows", "columns", "shuffled"])
@pytest.mark.parametrize(
    ("header", "line", "encoding"),
    [
        ("", "{x} {y} {z}", "ascii"),
        ("", "  {x}\t{y}\t{z}  ", "utf-16"),
        ("", "{x}, {y}, {z}", "utf-8-sig"),
        ("", "{X} {Y} {Z}", "ascii"),
        ("Rechtswert;Hochwert;Höhe\n", "{X};{Y};{Z};", "cp1252"),
        ('"id","Northing","Easting","Elevation (m)"\n', '{i},"{Y}","{X}","{Z}"', "utf-8"),
        ("# made 2020\n\ny|x|z\n", "{y}|{x}|{z}", "ascii"),
    ],
)
@pytest.mark.slow
def test_xyz_as_people_save_it(tmp_path, header, line, encoding, order):
    truth = LAND[:12, :17] + 0.25
    cells = list(np.ndindex(truth.shape))
    cells = sorted(cells, key=lambda cell: cell[::-1]) if order == "columns" else cells
    cells = np.random.default_rng(0).permutation(cells) if order == "shuffled" else cells
    lines = []
    for i, (row, column) in enumerate(cells):
        words = {"x": 4e5 + 30 * column, "y": 5e6 - 30 * row, "z": truth[row, column]}
        words |= {key.upper(): str(value).replace(".", ",") for key, value in words.items()}
        lines.append(line.format(i=i, **words))
    (tmp_path / "a.csv").write_text(header + "\n".join(lines) + "\n\n", encoding, newline="\r\n")
    assert_reads(tmp_path / "a.csv", truth)


@pytest.mark.slow
def test_xyz_in_rounded_degrees_scattered_or_damaged(tmp_path):
    south, east = np.indices(LAND.shape).reshape(2, -1) / 1200
    np.savetxt(tmp_path / "a.xyz", np.c_[60 - south, east - 120, LAND.ravel()], "%.4f")
    assert_reads(tmp_path / "a.xyz", spacing=(46.5, 92.8))
    x, y = np.random.default_rng(0).uniform(0, 1000, (2, 3000))
    np.savetxt(tmp_path / "a.xyz", np.c_[x + 4e5, y + 5e6, 500 + x / 5], "%.2f")
    heightmap = read_heightmap(tmp_path / "a.xyz")
    rise = np.diff(heightmap.heights[5:-5, 5:-5]) / heightmap.facts.spacing[0]
    np.testing.assert_allclose(rise, 0.2, atol=0.01)
    (tmp_path / "a.xyz").write_text("0 0 1\n1 0 2\n0 1 three\n1 1 4\n")
    with pytest.raises(InputError, match=r"a\.xyz, line 3"):
        read_heightmap(tmp_path / "a.xyz")


def test_a_bare_grid_of_text(tmp_path):
    rows = [
        ",".join("e" if (r, c) == (0, 5) else str(h) for c, h in enumerate(row))
        for r, row in enumerate(LAND)
    ]
    (tmp_path / "a.txt").write_text("\n".join(rows))
    assert assert_reads(tmp_path / "a.txt", spacing=None, atol=40).voids == 1


@pytest.mark.parametrize("wrap", ["gz", "bz2", "zip", "tar.gz", "zip in zip"])
@pytest.mark.parametrize(
    ("driver", "name"), [("GTiff", "a.tif"), ("EHdr", "a.bil"), ("AAIGrid", "a.asc")]
)
@pytest.mark.slow
def test_archives(tmp_path, wrap, driver, name):
    folder = tmp_path / "download"
    plain = save(folder / name, LAND, driver)
    path = (
        folder / f"{name}.{wrap}"
        if wrap in ("gz", "bz2")
        else tmp_path / f"a.{wrap[:6].split()[0]}"
    )
    save(folder / "a_num.tif", np.ones_like(LAND))
    Image.new("RGB", (9, 9)).save(folder / "a.jpg")
    (folder / "notes.txt").write_text("Made-up ground.")
    if wrap in ("gz", "bz2"):
        path.write_bytes((gzip if wrap == "gz" else bz2).compress(plain.read_bytes()))
        plain.unlink()
    elif wrap == "tar.gz":
        with tarfile.open(path, "w:gz") as tape:
            tape.add(folder, "../download")
    else:
        inner = shutil.make_archive(tmp_path / ("a" if wrap == "zip" else "b"), "zip", folder)
        if wrap != "zip":
            with zipfile.ZipFile(path, "w") as outer:
                outer.write(inner, "b.zip")
    assert assert_reads(path).place.system is not None


def test_limits_and_faults_of_archives(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("maps/N00E000.hgt", bytes(5000))
    with pytest.raises(InputError) as caught:
        read_heightmap(tmp_path / "a.zip")
    assert str(caught.value).startswith(str(tmp_path / "a.zip" / "maps" / "N00E000.hgt"))
    monkeypatch.setattr(archive, "MAX_UNPACKED", 4999)
    (tmp_path / "a.bz2").write_bytes(bz2.compress(bytes(5000)))
    for name in ("a.zip", "a.bz2"):
        with pytest.raises(InputError, match="limit"):
            read_heightmap(tmp_path / name)


def quarters(overlap=0):
    for row in (0, 30):
        for column in (0, 42):
            part = LAND[row : row + 30 + overlap, column : column + 42 + overlap]
            yield row, column, part, PLACE @ Affine.translation(column, row)


@pytest.mark.parametrize("overlap", [0, 1, 6])
def test_tiles_in_a_folder_a_zip_or_a_list(tmp_path, overlap):
    files = [
        save(
            tmp_path / "tiles" / f"{row}" / f"{column}.tif",
            part / 0.3048,
            transform=place,
            band={"units": "ft"},
        )
        for row, column, part, place in quarters(overlap)
    ]
    assert_reads(tmp_path / "tiles")
    assert_reads(shutil.make_archive(tmp_path / "all", "zip", tmp_path / "tiles"))
    assert_reads(files[3], options=Options(tiles=tuple(TileFile(str(file)) for file in files[:3])))
    files[1].unlink()
    assert read_heightmap(tmp_path / "tiles").outside.sum() == 30 * (42 - overlap)


@pytest.mark.parametrize("upwards", [False, True])
def test_tiles_named_by_their_column_and_row(tmp_path, upwards):
    for row, column, part, _ in quarters():
        y = (row > 0) != upwards
        Image.fromarray(part.astype(np.uint16)).save(tmp_path / f"map_x{column // 42}_y{y:d}.png")
    assert_reads(tmp_path, spacing=None, options=Options(range=(0.0, 65535.0)))
    (tmp_path / "map_x0_y0.png").rename(tmp_path / "other.png")
    with pytest.raises(InputError, match="do not say where they lie"):
        read_heightmap(tmp_path)


def test_web_tiles_of_which_one_is_all_sea(tmp_path):
    truth = np.maximum(ground(-1500, 900, (128, 128)), 0)
    for y, x in np.ndindex(2, 2):
        number = np.rint(
            (truth[64 * y : 64 * y + 64, 64 * x : 64 * x + 64] + 32768.0) * 256
        ).astype(int)
        (folder := tmp_path / "10" / str(500 + x)).mkdir(parents=True, exist_ok=True)
        pixels = np.dstack([number >> 16, number >> 8 & 255, number & 255]).astype(np.uint8)
        Image.fromarray(pixels).save(folder / f"{511 + y}.png")
    assert_reads(tmp_path, truth, (611.5, 607.4))


def test_tiles_of_other_cells_and_zones_join_without_a_seam(tmp_path):
    def plane(x, y):
        return 900 + 0.1 * (x - 4e5) + 0.05 * (y - 5.2e6)

    tiles = [(UTM, 0, 30), (UTM, 1130, 45), ("EPSG:32632", 2500, 30)]
    for index, (crs, east, cell) in enumerate(tiles):
        (left,), (top,) = transform(UTM, crs, [4e5 + east], [5.2e6])
        place = Affine(cell, 0, left, 0, -cell, top)
        x, y = place @ np.meshgrid(np.arange(40) + 0.5, np.arange(40) + 0.5)
        values = plane(*np.array(transform(crs, UTM, x.ravel(), y.ravel()))).reshape(40, 40)
        save(tmp_path / f"{index}.tif", values, crs=crs, transform=place)
    heightmap = read_heightmap(tmp_path)
    rows, columns = heightmap.heights.shape
    points = heightmap.facts.place.at(np.linspace(0, 1, columns), np.linspace(0, 1, rows)[:, None])
    error = np.abs(heightmap.heights - plane(points.real, points.imag))[8:35, 1:115]
    assert error.max() < 2 and np.median(error) < 0.01


def test_too_many_tiles_are_refused_before_any_is_read(tmp_path):
    for index in range(MAX_TILES + 1):
        (tmp_path / f"{index}.tif").touch()
    with pytest.raises(InputError, match="1024 tiles"):
        read_heightmap(tmp_path)


def vrt(path, sources):
    parts = "".join(
        f'<SimpleSource><SourceFilename relativeToVRT="1">{name}</SourceFilename>'
        '<SrcRect xOff="0" yOff="0" xSize="42" ySize="30"/>'
        f'<DstRect xOff="{column}" yOff="{row}" xSize="42" ySize="30"/></SimpleSource>'
        for name, row, column in sources
    )
    path.write_text(
        '<VRTDataset rasterXSize="84" rasterYSize="60"><GeoTransform>4e5,30,0,5e6,0,-30'
        f'</GeoTransform><VRTRasterBand dataType="Float32" band="1">{parts}</VRTRasterBand>'
        "</VRTDataset>"
    )
    return path


def test_a_vrt_of_local_tiles(tmp_path):
    sources = []
    for (row, column, part, place), driver in zip(
        quarters(), ["GTiff", "EHdr", "HFA", "AAIGrid"], strict=True
    ):
        save(tmp_path / "tiles" / f"{driver}.bil", part, driver, transform=place)
        sources.append((f"tiles\\{driver}.bil", row, column))
    assert_reads(vrt(tmp_path / "a.vrt", sources))
    for name, cause in (("gone.tif", "missing"), ("a.vrt", "itself")):
        with pytest.raises(InputError, match=cause):
            read_heightmap(vrt(tmp_path / "a.vrt", [(name, 0, 0)]))


def test_no_file_reaches_the_network(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        address = f"http://127.0.0.1:{server.getsockname()[1]}/a.tif"
        service = (
            f"<GDAL_WMS><Service name='TMS'><ServerUrl>{address}</ServerUrl></Service></GDAL_WMS>"
        )
        (tmp_path / "service.tif").write_text(service)
        vrt(tmp_path / "inner.vrt", [(address, 0, 0)])
        (tmp_path / "a.lbl").write_text('PDS_VERSION_ID = PDS3\n^IMAGE = "service.tif"\nEND\n')
        names = [address, f"/vsicurl/{address}", "inner.vrt", "service.tif"]
        paths = [vrt(tmp_path / f"{i}.vrt", [(name, 0, 0)]) for i, name in enumerate(names)]
        for path in (*paths, tmp_path / "service.tif", tmp_path / "a.lbl"):
            with pytest.raises(InputError):
                read_heightmap(path)
        save(tmp_path / "b.tif", LAND)
        for beside in ("b.tif.msk", "b.tif.ovr"):
            shutil.copy(tmp_path / "inner.vrt", tmp_path / beside)
        (tmp_path / "b.tif.aux.xml").write_text(f"<PAMDataset><SRS>{address}</SRS></PAMDataset>")
        assert_reads(tmp_path / "b.tif")
        with pytest.raises(BlockingIOError):
            server.accept()
