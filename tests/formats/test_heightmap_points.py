"""Point lists as people save them, and LiDAR point clouds."""

import laspy
import numpy as np
import pytest
from laspy.vlrs.known import GeoKeyDirectoryVlr, GeoKeyEntryStruct, WktCoordinateSystemVlr
from rasterio.crs import CRS

from terrainview.errors import InputError
from terrainview.formats.heightmap import read_heightmap
from terrainview.formats.readers import las
from terrainview.formats.report import as_text
from terrainview.settings.heightmap import HeightmapOptions as Options
from tests.elevation import ground

TRUTH = ground(700, 1400, (9, 12)).round().astype(float)
REMARKS = ("", "checked", "pole 12", "", "by the old mill", "7")


def lines_of(template):
    for i, (row, column) in enumerate(np.ndindex(TRUTH.shape)):
        numbers = {"x": 400_000 + 30 * column, "y": 5_000_000 - 30 * row, "z": TRUTH[row, column]}
        name = ("P", "Old Mill ", "BM 3 ")[i % 3] + f"no{i}"
        yield template.format(i=i, name=name, remark=REMARKS[i % 6], **numbers)


@pytest.mark.parametrize(
    ("header", "template", "marks"),
    [
        ("x,y,z,remark", "{x},{y},{z},{remark}", ",."),
        ("", '{x},{y},{z},"{remark}, or so"', ",."),
        ("Name,Northing,Easting,Code,Elevation", "{name},{y},{x},GND,{z}", ",."),
        ("", "{i},{x},{y},{z},{remark}", ",."),
        ("", "{x} {y} {z} {remark}", ",."),
        ("", "{name} {x} {y} {z}", ",."),
        ("name x y z remark", "P{i} {x} {y} {z} {remark}", ",."),
        ("name\tx\ty\tz\tremark", "{name}\t{x}\t{y}\t{z}\t{remark}", ",."),
        ("x,y,z", '"{x:,}","{y:,}","{z:,.2f}"', ",."),
        ("x,y,z", '{x},{y},"{z:,.0f}"', ",."),
        ("", "{x:,}\t{y:,}\t{z:,.0f}", ",."),
        ("", "{x:,.1f} {y:,.1f} {z:,.1f}", ",."),
        ("x;y;z;Notiz", "{x:,};{y:,};{z:,.0f};{remark}", ".,"),
        ("x;y;z", "{x:,.2f};{y:,.2f};{z:,.3f}", ".,"),
        ("x;y;z", "{x:.3f};{y:.3f};{z:.3f}", ".,"),
        ("x;y;z", "{x:,.2f};{y:,.2f};{z:,.2f}", "\u202f,"),
        ("x;y;z", "{x:,.2f};{y:,.2f};{z:,.2f}", "'."),
    ],
)
def test_remarks_names_and_thousands(tmp_path, header, template, marks):
    text = "\n".join([header, *lines_of(template)]).translate(str.maketrans(",.", marks))
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    heightmap = read_heightmap(tmp_path / "a.csv")
    np.testing.assert_array_equal(heightmap.heights, TRUTH)
    assert heightmap.facts.spacing == (30, 30) and "dropped" not in as_text(heightmap.facts)


def test_dropped_rows_are_counted(tmp_path):
    lines = ["x,y,z", *lines_of("{x},{y},{z}")]
    lines[20:20] = ["station moved", ",5000000,900", lines[1], "400000,5000000,9O0"]
    (tmp_path / "a.csv").write_text("\n".join([*lines, "", ",,", "End of list"]))
    heightmap = read_heightmap(tmp_path / "a.csv")
    np.testing.assert_array_equal(heightmap.heights, TRUTH)
    text = as_text(heightmap.facts)
    assert "no point are dropped: 4, such as line 21" in text and "place are dropped: 1." in text


def slope(x, y):
    return 300 + 0.3 * (x - 4e5) - 0.1 * (y - 5e6)


def cloud(path, density=4.0, classified=True, records=(), version="1.4", width=1.0):
    """100 m by 60 m of a slope, with trees over its western half, and a bird."""
    random = np.random.default_rng(0)
    x, y = random.uniform((4e5, 5e6), (4e5 + 100, 5e6 + 60), (int(6000 * density), 2)).T
    x, y = (axis[np.abs((x - 4e5) / 100 - (y - 5e6) / 60) < width] for axis in (x, y))
    classes = np.where((x < 4e5 + 50) & (random.random(len(x)) < 0.4), 5, 2 if classified else 1)
    classes[0] = 7
    header = laspy.LasHeader(point_format=6 if version == "1.4" else 1, version=version)
    header.offsets, header.scales = (4e5, 5e6, 0), (0.001,) * 3
    header.vlrs.extend(records)
    data = laspy.LasData(header)
    data.x, data.y, data.z = x, y, slope(x, y) + 15 * (classes == 5) + 200 * (classes == 7)
    data.classification = classes
    data.write(path)
    return path


def above_slope(heightmap):
    rows, columns = heightmap.heights.shape
    points = heightmap.facts.place.at(np.linspace(0, 1, columns), np.linspace(0, 1, rows)[:, None])
    return heightmap.heights - slope(points.real, points.imag)


@pytest.mark.parametrize(("name", "density", "cell"), [("a.las", 4, 1), ("a.laz", 0.5, 2)])
def test_the_ground_class_is_gridded_in_chunks(tmp_path, monkeypatch, name, density, cell):
    monkeypatch.setattr(las, "_CHUNK", 1000)
    shares = []
    heightmap = read_heightmap(cloud(tmp_path / name, density), progress=shares.append)
    assert heightmap.facts.spacing == (cell, cell) and heightmap.outside is None
    error = np.abs(above_slope(heightmap))
    assert np.median(error) < 0.04 * cell and error.max() < 0.8 * cell
    assert shares == sorted(shares) and len({*shares}) > 10
    assert heightmap.facts.layers == ("ground", "surface")


@pytest.mark.parametrize(("classified", "layer"), [(False, ""), (True, "surface")])
def test_the_surface_has_the_trees_and_not_the_noise(tmp_path, classified, layer):
    path = cloud(tmp_path / "a.laz", classified=classified)
    west, east = np.hsplit(above_slope(read_heightmap(path, Options(layer=layer))), 2)
    assert np.median(west) == pytest.approx(15, abs=0.3) and west.max() < 16 and east.max() < 16
    assert np.median(east) == pytest.approx(0, abs=0.3)


def test_tiles_of_a_cloud_join(tmp_path):
    whole = laspy.read(cloud(tmp_path / "whole.las"))
    (tmp_path / "tiles").mkdir()
    for index, half in enumerate((whole.x < 4e5 + 50, whole.x >= 4e5 + 50)):
        laspy.LasData(whole.header, whole.points[half]).write(tmp_path / "tiles" / f"{index}.laz")
    heightmap = read_heightmap(tmp_path / "tiles")
    assert heightmap.heights.shape == (60, 100) and np.abs(above_slope(heightmap)).max() < 0.8
    assert above_slope(read_heightmap(tmp_path / "tiles", Options(layer="surface"))).max() > 14


def test_a_corridor_gets_the_cell_of_its_own_density(tmp_path):
    assert read_heightmap(cloud(tmp_path / "a.las", width=0.1)).facts.spacing == (1, 1)


def geo_keys(keys):
    record = GeoKeyDirectoryVlr()
    record.geo_keys = [GeoKeyEntryStruct(key, 0, 1, value) for key, value in keys.items()]
    record.geo_keys_header.number_of_keys = len(keys)
    return record


@pytest.mark.parametrize(
    ("record", "version", "metres"),
    [
        (WktCoordinateSystemVlr(CRS.from_epsg(2227).to_wkt()), "1.4", 0.3048),
        (geo_keys({3072: 2227}), "1.2", 0.3048),
        (geo_keys({3072: 2227, 4099: 9001}), "1.2", 1),
        (geo_keys({3072: 2227, 4096: 5703}), "1.2", 1),
    ],
)
def test_a_cloud_in_feet(tmp_path, record, version, metres):
    facts = read_heightmap(cloud(tmp_path / "a.las", records=[record], version=version)).facts
    assert facts.spacing == pytest.approx((0.3048, 0.3048), rel=1e-4)
    assert facts.max == pytest.approx(330 * metres, rel=0.01)


@pytest.mark.parametrize("name", ["a.las", "a.laz"])
def test_a_cloud_that_is_too_large_or_cut_short(tmp_path, monkeypatch, capfd, name):
    path = cloud(tmp_path / name, 0.5)
    whole = path.read_bytes()
    for length in (50, 380, len(whole) // 2, len(whole) - 300):
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match="cut short"):
            read_heightmap(path)
    path.write_bytes(whole[:103] + b"\x7f" + whole[104:])  # the number of records
    with pytest.raises(InputError, match="more records"):
        read_heightmap(path)
    assert capfd.readouterr().err == ""
    path.write_bytes(whole)
    monkeypatch.setattr(las, "MAX_POINTS", 2999)
    with pytest.raises(InputError, match="3,000 points, past the limit"):
        read_heightmap(path)
