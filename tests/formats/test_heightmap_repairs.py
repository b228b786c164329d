"""Voids, terraces, missing scales and large maps."""

import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from terrainview.formats.heightmap import read_heightmap
from terrainview.formats.repair.fill import fill_voids
from terrainview.settings.heightmap import HeightmapOptions as Options


def read(tmp_path, values, **options):
    np.save(tmp_path / "map.npy", values)
    return read_heightmap(tmp_path / "map.npy", Options(**options))


def ramp(rows=100, columns=120):
    z, x = np.mgrid[:rows, :columns]
    return 500.0 + 3 * x - 2 * z


@pytest.mark.parametrize("void", [np.nan, np.inf, -np.inf, -9999, -32768, -3.4e38, -1.79e308])
def test_a_void_is_counted_and_filled_level_with_its_surroundings(tmp_path, void):
    values = ramp()
    values[30:60, 40:90] = void
    heightmap = read(tmp_path, values)
    assert heightmap.facts.voids == 1500
    assert (heightmap.facts.min, heightmap.facts.max) == (302, 857)
    np.testing.assert_allclose(heightmap.heights, ramp(), atol=2)


def test_any_nodata_value_and_its_override(tmp_path):
    values = ramp().astype(np.float32)
    values[0, :5], values[9, :2] = 0.1, 483.5
    tifffile.imwrite(tmp_path / "map.tif", values, extratags=[(42113, "s", 0, "0.1")])
    options = (Options(), Options(voids="none"), Options(voids="value", void_value=483.5))
    assert [read_heightmap(tmp_path / "map.tif", o).facts.voids for o in options] == [5, 0, 2]


@given(st.integers(2, 70), st.integers(2, 70), st.floats(0, 1), st.integers(0, 99))
def test_filling_keeps_the_known_samples_and_their_range(rows, columns, share, seed):
    random = np.random.default_rng(seed)
    truth = random.uniform(100, 200, (rows, columns)).astype(np.float32)
    known = random.random(truth.shape) >= share
    known[random.integers(rows), random.integers(columns)] = True
    values = np.where(known, truth, np.float32(np.nan))
    fill_voids(values)
    np.testing.assert_array_equal(values[known], truth[known])
    assert truth[known].min() - 1e-3 <= values.min() and values.max() <= truth[known].max() + 1e-3


@pytest.mark.parametrize("widening", [1, 257])
@pytest.mark.parametrize("slope", [0.3, 0.1, 0.03])
def test_8_bit_data_shows_no_terraces(tmp_path, slope, widening):
    z, x = np.mgrid[:400, :400]
    truth = 20 + slope * (0.8 * x + 0.6 * z)
    stored = np.rint(truth).astype(np.uint8 if widening == 1 else np.uint16) * widening
    Image.fromarray(stored).save(tmp_path / "map.png")
    heights = read_heightmap(tmp_path / "map.png", Options(range=(0.0, 255.0))).heights
    assert np.abs(heights - np.rint(truth)).max() <= 0.501
    rises = np.diff(heights[60:-60, 60:-60], axis=1) / (0.8 * slope)
    assert rises.min() > 0.7 and rises.max() < 1.3


@pytest.mark.parametrize("size", [33, 257, 1025])
def test_data_from_0_to_1_becomes_hills(tmp_path, size):
    z, x = np.mgrid[:size, :size] / size
    facts = read(tmp_path, 0.5 + 0.5 * np.sin(9 * x) * np.sin(7 * z)).facts
    assert 0.05 < (facts.max - facts.min) / (size * facts.spacing[0]) < 0.3
    assert {note.key for note in facts.notes} == {"spacing", "range"}
    chosen = read(tmp_path, z, range=(100.0, 300.0), spacing=(2.0, 4.0)).facts
    assert (chosen.min, chosen.spacing, chosen.notes) == (100, (2, 4), ())


@pytest.mark.parametrize("level", [0.0, 0.5, 250.0, 5e4])
def test_level_ground_opens(tmp_path, level):
    heights = read(tmp_path, np.full((4, 4), level)).heights
    assert np.isfinite(heights).all() and np.ptp(heights) == 0


@pytest.mark.parametrize("shape", [(257, 129), (300, 1000), (1500, 700)])
def test_a_large_map_is_reduced_without_aliasing_and_keeps_its_extent(tmp_path, shape):
    z, x = np.indices(shape)
    values = ramp(*shape) + 50 * (-1.0) ** (x + z)
    values[100, 100:102] = np.nan
    heightmap = read(tmp_path, values, max_size=129, spacing=(2.0, 3.0))
    facts, (rows, columns) = heightmap.facts, heightmap.heights.shape
    assert 64 < max(rows, columns) <= 129 and facts.voids == 2
    assert "Reduced from" in facts.notes[0].text
    extent = np.multiply(facts.spacing, (columns - 1, rows - 1))
    assert extent == pytest.approx((2 * (shape[1] - 1), 3 * (shape[0] - 1)))
    z, x = np.linspace(0, shape[0] - 1, rows)[:, None], np.linspace(0, shape[1] - 1, columns)
    error = np.abs(heightmap.heights - (500 + 3 * x - 2 * z))[1:-1, 1:-1]
    assert np.percentile(error, 99) < 0.5 and error.max() < 12
