"""Units, datums, orientation, undeclared voids, collars and seas."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from rasterio import Affine
from scipy.ndimage import uniform_filter

from terrainview.formats.heightmap import read_heightmap
from terrainview.formats.units import metres_per_unit
from terrainview.settings.heightmap import HeightmapOptions as Options
from tests.elevation import PLACE, collar, ground, save

LAND = ground()


def opened(path):
    return read_heightmap(path, automatic=("sea", "exaggeration"))


@pytest.mark.parametrize(
    ("metres", "names"),
    [
        (1, ["m", "METERS", "Mètres", "m a.s.l.", "height in metres", "masl", "Z (m)"]),
        (0.1, ["dm", "Decimetres", "Dezimeter", "0.1 m"]),
        (0.01, ["cm", "centimetre", "Centimeters"]),
        (0.001, ["mm", "millimeters"]),
        (1000, ["km", "Kilometer"]),
        (0.3048, ["ft", "FEET", "international foot", "elev_ft"]),
        (1200 / 3937, ["US survey foot", "ftUS", "Foot_US", "us-ft"]),
        (1.8288, ["fathoms"]),
        (None, ["", "unknown", "NO", "DN", "degrees"]),
    ],
)
def test_units_however_they_are_spelled(metres, names):
    assert [metres_per_unit(name) for name in names] == [pytest.approx(metres)] * len(names)


@pytest.mark.parametrize(
    ("stored", "crs", "band"),
    [
        (LAND * 100, "EPSG:32633", {"units": "centimetre"}),
        ((LAND / 0.3048 - 100) * 10, "EPSG:2227", {"scales": 0.1, "offsets": 100}),
        (LAND, "EPSG:2227+5703", {}),  # a map in feet with heights in metres
        (LAND / 0.3048, "EPSG:26910+6360", {}),  # and the reverse
        (-LAND, "EPSG:32633+5715", {}),  # an axis of depth
        (LAND + 1_737_400, "+proj=eqc +R=1737400", {}),
        (LAND.astype(float) / 1000 + 1737.4, "+proj=eqc +R=1737400", {}),
        (LAND * 2, "+proj=eqc +R=3396190", {"scales": 0.5, "offsets": 3_396_190}),
    ],
)
def test_heights_come_out_as_altitudes_in_metres(tmp_path, stored, crs, band):
    place = Affine(30, 0, 0, 0, -30, 3000)
    path = save(tmp_path / "a.tif", stored, crs=crs, transform=place, band=band)
    np.testing.assert_allclose(read_heightmap(path).heights, LAND, atol=0.2)


@pytest.mark.parametrize(("zunits", "per_metre"), [("FEET", 1 / 0.3048), ("100.0", 100), ("NO", 1)])
def test_an_arcinfo_projection_file(tmp_path, zunits, per_metre):
    place = Affine(0.5, 0, 10, 0, -0.5, 75)
    path = save(tmp_path / "a.asc", LAND * per_metre, "AAIGrid", None, place)
    text = f"Projection GEOGRAPHIC\r\nDatum WGS84\r\nUnits DD\r\nZunits {zunits}\r\nParameters\r\n"
    (tmp_path / "a.PRJ").write_text(text, "utf-16")
    heightmap = read_heightmap(path)
    np.testing.assert_allclose(heightmap.heights, LAND, atol=0.01)
    assert heightmap.facts.spacing == pytest.approx((27_900, 55_706), rel=1e-3)
    assert heightmap.facts.place.system.definition.startswith("GEOGCS")


def test_a_tidal_flat_is_in_metres_and_a_model_is_not(tmp_path):
    flat = ground(0.05, 0.95)
    np.testing.assert_array_equal(opened(save(tmp_path / "a.tif", flat)).heights, flat)
    model = save(tmp_path / "b.asc", flat, "AAIGrid", None, Affine(1, 0, 0, 0, -1, 60))
    assert opened(model).facts.max > 2


@pytest.mark.parametrize(
    ("crs", "place", "body"),
    [
        ("+proj=longlat +R=1737400", Affine(0.01, 0, 0, 0, -0.01, 60.3), "Moon"),
        ("+proj=eqc +R=3396190", None, "Mars"),
    ],
)
def test_spacing_on_other_bodies(tmp_path, crs, place, body):
    cell = math.radians(0.01) * float(crs.rpartition("=")[2])
    place = place or Affine(cell, 0, 0, 0, -cell, 6030 * cell)
    facts = opened(save(tmp_path / "a.tif", LAND - 900, crs=crs, transform=place)).facts
    assert facts.spacing == pytest.approx((cell / 2, cell), rel=1e-3)
    assert (facts.body, facts.has_sea) == (body, False)


@pytest.mark.parametrize("turn", [0, 20, 90, 125, 180, 260])
@pytest.mark.parametrize("mirrored", [False, True])
def test_a_turned_grid_is_never_mirrored(tmp_path, turn, mirrored):
    place = (
        Affine.translation(4e5, 5e6)
        @ Affine.rotation(turn)
        @ Affine.scale(30, 20 if mirrored else -20)
    )
    x, y = place @ np.meshgrid(np.arange(84) + 0.5, np.arange(60) + 0.5)
    heightmap = read_heightmap(
        save(tmp_path / "a.tif", 900 + 0.2 * (x - 4e5) + 0.1 * (y - 5e6), transform=place)
    )
    heights, (east, north) = heightmap.heights, heightmap.facts.spacing
    slope = complex(np.diff(heights).mean() / east, -np.diff(heights, axis=0).mean() / north)
    left_over = math.radians((turn + 45) % 90 - 45)
    assert slope * np.exp(1j * left_over) == pytest.approx(0.2 + 0.1j, abs=1e-4)
    corner = heightmap.facts.place.at(1, 0) - complex(4e5, 5e6)
    assert heights[0, -1] == pytest.approx(900 + 0.2 * corner.real + 0.1 * corner.imag, abs=0.01)


@pytest.mark.parametrize("name", ["a.pgw", "a.PNGW", "a.wld", "a.png.aux.xml"])
def test_a_picture_is_placed_by_the_file_beside_it(tmp_path, name):
    Image.fromarray(LAND.astype(np.uint16)[::-1]).save(tmp_path / "a.png")
    text = "2,5\r\n0\r\n0\r\n4\r\n500000\r\n4000000\r\n"
    if name.endswith("xml"):
        text = "<PAMDataset><GeoTransform>5e5, 2.5, 0, 4e6, 0, 4</GeoTransform></PAMDataset>"
    (tmp_path / name).write_text(text)
    heightmap = read_heightmap(tmp_path / "a.png")
    assert heightmap.facts.spacing == (2.5, 4)
    np.testing.assert_array_equal(heightmap.heights, LAND.astype(np.uint16))


@pytest.mark.parametrize("suffix", ["png", "webp"])
@pytest.mark.parametrize(
    ("low", "high", "name"),
    [
        (-3, 40, "a"),
        (2, 300, "a"),
        (300, 1800, "a"),
        (2100, 3776, "a"),
        (1000, 1350, "15-29011-12939"),
    ],
)
@pytest.mark.slow
def test_gsi_tiles(tmp_path, low, high, name, suffix):
    truth = ground(low, high, (256, 256))
    number = np.rint(truth * 100).astype(np.int64) % 2**24
    pixels = np.dstack([number >> 16, number >> 8 & 255, number & 255]).astype(np.uint8)
    Image.fromarray(pixels).save(tmp_path / f"{name}.{suffix}", lossless=True)
    heightmap = read_heightmap(tmp_path / f"{name}.{suffix}")
    np.testing.assert_allclose(heightmap.heights, truth, atol=0.006)


@pytest.mark.parametrize(
    "codes", [[32767], [65535], [9999], [-999], [0], [3.4e38], [-500, 1e6, 1e6 + 1]]
)
@pytest.mark.parametrize("max_size", [8193, 33])
def test_a_value_that_stands_far_from_the_rest_is_a_void(tmp_path, codes, max_size):
    values = LAND.copy()
    values[30, 40 : 40 + len(codes)] = codes
    heightmap = read_heightmap(save(tmp_path / "a.tif", values), Options(max_size=max_size))
    facts = heightmap.facts
    assert (facts.min, facts.max, facts.voids) == pytest.approx((400, 1500, len(codes)))
    assert 399 < heightmap.heights.min() < heightmap.heights.max() < 1501


def test_a_code_that_resampling_smeared_into_its_neighbours(tmp_path):
    void = np.zeros((200, 200))
    void[50:60, 70:90] = 1
    share = uniform_filter(void, 3).round(6)
    values = ground(shape=void.shape) * (1 - share) + 32767 * share
    facts = read_heightmap(save(tmp_path / "a.tif", values)).facts
    assert (facts.min, facts.max) == pytest.approx((400, 1500))


@given(st.integers(0, 999), st.sampled_from([(0, 30), (-4000, 3000), (5, 8800)]), st.integers(1, 5))
@pytest.mark.slow
def test_real_extremes_are_kept(tmp_path, seed, ends, power):
    values = ground(0, 1, seed=seed) ** power * (ends[1] - ends[0]) + ends[0]
    values[20, 20] += 300  # a tower
    assert read_heightmap(save(tmp_path / "a.tif", values)).facts.voids == 0


@pytest.mark.parametrize(("low", "high"), [(400, 1500), (20, 3000), (-80, 900), (12, 40)])
@pytest.mark.parametrize("blank", [0, np.nan])
def test_a_collar_is_outside_the_map(tmp_path, low, high, blank):
    shape = (200, 240)
    outside = collar(shape)
    heightmap = opened(save(tmp_path / "a.tif", np.where(outside, blank, ground(low, high, shape))))
    assert not (heightmap.outside & ~outside).any()
    assert heightmap.outside.sum() > (0.999 if low > 0 else 0.6) * outside.sum()
    assert low < 0 or not heightmap.facts.has_sea


def test_a_transparent_collar(tmp_path):
    pixels = np.dstack([LAND / 6, 255 * ~collar()]).astype(np.uint8)
    Image.fromarray(pixels).save(tmp_path / "a.png")
    np.testing.assert_array_equal(opened(tmp_path / "a.png").outside, collar())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "stored", ["zero", "whole metres", "about zero", "tide", "floor", "nodata", "code"]
)
def test_every_way_of_storing_the_sea(tmp_path, stored, seed):
    truth = ground(-400, 900, (120, 150), seed)
    wet, ripple = truth <= 0, np.random.default_rng(0).normal(0, 0.08, truth.shape)
    sea = {
        "about zero": ripple,
        "tide": ripple + 0.7,
        "floor": truth,
        "nodata": np.nan,
        "code": -500,
    }
    values = np.where(wet, sea.get(stored, 0), truth)
    values = np.ceil(values) if stored == "whole metres" else values
    heightmap = opened(save(tmp_path / "a.tif", values))
    assert heightmap.facts.has_sea and heightmap.outside is None
    assert (heightmap.heights[wet] < 0).mean() > (0.99 if stored in ("nodata", "code") else 0.9995)
    dry = values > 1.3
    np.testing.assert_allclose(heightmap.heights[dry], values[dry], rtol=1e-6)
    if stored == "zero":  # as a scene that was saved without the key reads it
        np.testing.assert_array_equal(read_heightmap(tmp_path / "a.tif").heights, values)


def test_low_land_and_an_enclosed_basin_are_no_sea(tmp_path):
    south, east = np.mgrid[-1:1:60j, -1:1:84j]
    for values in (ground(0, 12), ground(0, 12).round(), 900 * (east**2 + south**2) - 80):
        assert not opened(save(tmp_path / "a.tif", values, transform=PLACE)).facts.has_sea


@pytest.mark.parametrize("land", [0, np.nan])
def test_the_blank_land_around_a_survey_of_the_sea_floor_is_no_sea(tmp_path, land):
    truth = ground(-90, 30)
    heightmap = opened(save(tmp_path / "a.tif", np.where(truth < 0, truth, land)))
    assert heightmap.facts.sea == "deep"
    np.testing.assert_array_equal(heightmap.heights[truth < 0], truth[truth < 0])


def test_the_largest_array_of_an_npz_is_the_map(tmp_path):
    np.savez(tmp_path / "a.npz", x=np.arange(84), z=LAND, y=np.arange(60))
    np.testing.assert_array_equal(read_heightmap(tmp_path / "a.npz").heights, LAND)
