"""Without evidence no measured sample is changed, hidden or flooded, and real coasts get a sea."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terrainview.formats.heightmap import AUTOMATIC, read_heightmap
from terrainview.formats.report import as_text
from terrainview.settings.heightmap import HeightmapOptions as Options
from tests.elevation import collar, ground, houses, placed, save

SHAPE = (150, 180)
ROW, COLUMN = np.indices(SHAPE)
SOUTH, EAST = ROW / 149, COLUMN / 179
HOUSES = houses(SHAPE)
NOISE = np.random.default_rng(3).normal(size=SHAPE)
HILLS = ground(0, 1, SHAPE, 4)
WINDING = EAST - 0.3 - 0.08 * np.sin(9 * SOUTH) - 0.03 * np.sin(31 * SOUTH)  # east of a coast
CANAL = np.abs(COLUMN - 60 - ROW // 4) < 4
POLDER = -5 + 2 * HILLS + 0.05 * NOISE


def opened(tmp_path, values, cell, name="a.tif", **options):
    path = save(tmp_path / name, np.float32(values), transform=placed(cell))
    return read_heightmap(path, Options(**options), automatic=AUTOMATIC - {*options})


def pit(depth, radius):
    share = np.clip(1.2 - np.hypot(EAST - 0.9, SOUTH - 0.5) / radius, 0, 1)
    return 70 + 30 * HILLS - 20 * np.round(share * depth / 20)


DRY = {
    "a town in a polder": np.where(HOUSES > 0, HOUSES, POLDER),
    "a polder behind a river": np.where(CANAL, 0.4 + 0.02 * NOISE, POLDER + 12 * (HOUSES > 0)),
    "a polder behind the sea": np.where(WINDING < 0, 0, np.where(WINDING < 0.1, 9, POLDER)),
    "a pit at the edge": pit(380, 0.25),
    "a wide pit": pit(150, 0.6),
    "a valley with a salt pan": np.maximum(2500 * np.abs(WINDING) - 400, -84) + 0.2 * NOISE,
    "a basin that the edge cuts": 600 * HILLS**2 - 70,
    "a salt lake": np.maximum(ground(-900, 900, SHAPE), -410),
    "heights of buildings": HOUSES,
    "heights of buildings beside fields": HOUSES * (WINDING > 0.1),
    "heights of trees": np.round(np.maximum(14 + 4 * NOISE, 3)) * (ground(-1, 1, SHAPE) > -0.3),
    "one building": 25.0 * ((np.abs(EAST - 0.5) < 0.3) & (np.abs(SOUTH - 0.5) < 0.3)) * (1 + HILLS),
    "a shaft": np.where(np.hypot(ROW - 50, COLUMN - 50) < 5, 35, 140 + 20 * HILLS),
}


@pytest.mark.parametrize("cell", [1, 20])
@pytest.mark.parametrize("place", DRY)
def test_dry_places_open_as_they_were_measured(tmp_path, place, cell):
    heightmap = opened(tmp_path, DRY[place], cell)
    assert not heightmap.facts.has_sea and heightmap.outside is None
    np.testing.assert_allclose(heightmap.heights, DRY[place], atol=1e-3)
    assert ("Is this sea?" in as_text(heightmap.facts)) == (DRY[place].min() <= 0)


COASTS = {
    "hills": np.maximum(500 * WINDING, 0) * (1 + HILLS),
    "a plain": np.ceil(np.maximum(25 * WINDING, 0) * (1 + HILLS)),
    "cliffs": (WINDING > 0) * (25 + 150 * HILLS**2),
    "a straight beach": np.maximum(300 * (EAST - 0.3), 0),
    "an island": np.maximum(400 - 1100 * np.hypot(EAST - 0.5, SOUTH - 0.5) + 150 * HILLS, 0),
    "an inlet": np.maximum(900 * np.abs(WINDING) - 12, 0),
}


@pytest.mark.parametrize("blank", [0, np.nan])
@pytest.mark.parametrize("coast", COASTS)
def test_coasts_get_their_sea_and_keep_their_land(tmp_path, coast, blank):
    land = COASTS[coast]
    heightmap = opened(tmp_path, np.where(land > 0, land, blank), 30)
    np.testing.assert_allclose(heightmap.heights[land > 0], land[land > 0], atol=1e-3)
    if coast == "cliffs" and blank:  # the survey may just end there
        assert not heightmap.facts.has_sea
        return
    assert heightmap.facts.has_sea and heightmap.outside is None
    assert (heightmap.heights[land == 0] < 0).all()
    assert np.median(heightmap.heights[land == 0]) < -8  # too deep to show its bed


def test_a_small_coast_waits_to_be_asked(tmp_path):
    land = COASTS["hills"] / 10
    asked = opened(tmp_path, land, 3).facts
    assert asked.is_sea_in_doubt and not asked.has_sea and asked.level_water == (0, 0)
    for blank in (0, np.nan):
        flooded = opened(tmp_path, np.where(land > 0, land, blank), 3, sea=True)
        np.testing.assert_array_equal(flooded.heights < 0, land == 0)


@pytest.mark.parametrize("name", ["a.tif", "bay_bathymetry.tif"])
def test_a_shallow_floor_needs_a_shore_or_a_name(tmp_path, name):
    assert opened(tmp_path, 80 * WINDING, 30, name).facts.has_sea == (name != "a.tif")
    shelf = np.where(WINDING < 0, 150, 20) * WINDING  # which is steeper than the land
    assert opened(tmp_path, shelf, 30, name).facts.has_sea


def test_a_bed_is_made_only_where_the_file_has_no_depths(tmp_path):
    values = np.where(WINDING < 0, 0, np.where(SOUTH < 0.5, POLDER, 40 * HILLS + 2))
    heightmap = opened(tmp_path, values, 2, sea=True)
    np.testing.assert_array_equal(heightmap.made_up_bed, values == 0)
    np.testing.assert_allclose(heightmap.heights[values != 0], values[values != 0], atol=1e-4)


@pytest.mark.parametrize("cell", [0.5, 30])
@pytest.mark.parametrize("land", [1 + 2 * HILLS + 0.3 * NOISE, 0.5 + 200 * HILLS**4])
def test_a_collar_beside_low_ground_is_no_sea(tmp_path, land, cell):
    heightmap = opened(tmp_path, np.where(collar(SHAPE), np.nan, land), cell)
    assert not heightmap.facts.has_sea
    np.testing.assert_array_equal(heightmap.outside, collar(SHAPE))


@pytest.mark.parametrize("cell", [0.5, 4])
def test_houses_and_canals_are_filled_even_at_the_edge(tmp_path, cell):
    town = np.where((HOUSES > 0) | CANAL, np.nan, 20 + HILLS)
    heightmap = opened(tmp_path, town, cell)
    assert heightmap.outside is None
    np.testing.assert_allclose(heightmap.heights, 20 + HILLS, atol=0.15)
    outside = opened(tmp_path, np.where(EAST + SOUTH > 1.5, np.nan, town), cell).outside
    assert outside[EAST + SOUTH > 1.5].all() and not outside[EAST + SOUTH < 1.3].any()


def test_blank_canals_in_a_wide_low_town_are_no_sea(tmp_path):
    town = np.where(CANAL, np.nan, 0.3 + 25 * np.abs(EAST - 0.45) + HILLS * (EAST > 0.6))
    heightmap = opened(tmp_path, town, 8)
    assert not heightmap.facts.has_sea and heightmap.outside is None


def test_whole_metres_in_a_byte_keep_their_steps(tmp_path):
    path = save(tmp_path / "a.tif", np.uint8(HOUSES), transform=placed(2))
    np.testing.assert_array_equal(read_heightmap(path, automatic=AUTOMATIC).heights, HOUSES)


@settings(max_examples=25)
@given(
    st.tuples(st.integers(2, 40), st.integers(2, 40)),
    st.sampled_from([0.3, 30, 900]),
    st.sampled_from([(-3, 4), (-200, 300), (0, 40)]),
    st.sampled_from([0, np.nan]),
    st.floats(0, 0.9),
    st.sampled_from([{}, {"sea": True}]),
)
def test_ground_above_the_tide_is_never_changed(tmp_path, shape, cell, ends, blank, share, options):
    truth = ground(*ends, shape)
    values = np.where(truth < np.quantile(truth, share), blank, truth)
    heightmap = opened(tmp_path, values, cell, **options)
    kept = np.abs(values) > 1.8
    assert np.isfinite(heightmap.heights).all()
    if not heightmap.facts.is_guess:
        np.testing.assert_allclose(heightmap.heights[kept], values[kept], atol=1e-3)
        assert heightmap.outside is None or not heightmap.outside[kept].any()
