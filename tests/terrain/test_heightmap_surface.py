import os
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import map_coordinates

from terrainview.errors import InputError
from terrainview.formats.heightmap import Facts, Heightmap
from terrainview.settings.heightmap import HeightmapOptions
from terrainview.terrain.heightmap_surface import HeightmapSurface, heightmap_surface

AUTO = HeightmapOptions()


def heightmap(heights, spacing=(30.0, 45.0), interpolation="smooth"):
    heights = np.asarray(heights, np.float32)
    size, span = heights.shape[::-1], (heights.min(), heights.max())
    return HeightmapSurface(
        Heightmap(
            heights,
            Facts(
                "",
                *size,
                *span,
                0,
                spacing,
                size,
                spacing,
                span,
                (),
                HeightmapOptions(interpolation=interpolation),
            ),
        )
    )


def sample_positions(ground):
    x, z = (np.linspace(-h, h, n) for h, n in zip(ground.half_extent, ground.size, strict=True))
    return x[None, :], z[:, None]


@pytest.mark.parametrize("shape", [(2, 2), (2, 9), (33, 33), (40, 71), (900, 700)])
def test_the_surface_passes_through_every_sample_north_up(shape):
    heights = np.random.default_rng(1).uniform(0, 1000, shape)
    ground = heightmap(heights)
    assert ground.half_extent == (15 * (shape[1] - 1), 22.5 * (shape[0] - 1))
    np.testing.assert_allclose(ground.sample(*sample_positions(ground))[0], heights, atol=1e-3)


def test_a_plane_stays_a_plane_up_to_its_edges():
    rows, columns = np.mgrid[:20, :31]
    ground = heightmap(0.2 * 30 * (columns - 15) - 0.1 * 45 * (rows - 9.5))
    x, z = np.random.default_rng(2).uniform(-1, 1, (2, 500)) * np.c_[list(ground.half_extent)]
    height, east, south = ground.sample(x, z)
    np.testing.assert_allclose(height, 0.2 * x - 0.1 * z, atol=1e-4)
    np.testing.assert_allclose(np.c_[east, south], [[0.2, -0.1]] * 500, atol=1e-5)
    assert ground.sample(1e9, 0.0)[0] == pytest.approx(0.2 * 450, abs=1e-4)


@pytest.mark.parametrize("footprint", [0, 47, 200, 1e7])
def test_slopes_match_finite_differences(footprint):
    ground = heightmap(np.random.default_rng(3).uniform(0, 100, (37, 50)))
    x, z = np.random.default_rng(4).uniform(-700, 700, (2, 300))
    _, east, south = ground.sample(x, z, footprint)
    for slope, dx, dz in ((east, 1e-4, 0), (south, 0, 1e-4)):
        ahead, behind = (ground.sample(x + s * dx, z + s * dz, footprint)[0] for s in (1, -1))
        np.testing.assert_allclose(slope, (ahead - behind) / 2e-4, atol=1e-5)


def test_a_linear_map_is_bilinear_and_overshoots_at_no_footprint():
    heights = 20.0 * (np.random.default_rng(6).random((37, 50)) > 0.6)
    ground = heightmap(heights, (1.0, 1.0), "linear")
    x, z = np.random.default_rng(7).uniform(-18, 18, (2, 2000))
    height, east, _ = ground.sample(x, z)
    np.testing.assert_allclose(
        height, map_coordinates(heights, (z + 18, x + 24.5), order=1), atol=1e-5
    )
    np.testing.assert_allclose(east, (ground.sample(x + 1e-7, z)[0] - height) / 1e-7, atol=1e-4)
    blurred = ground.sample(x, z, np.geomspace(1, 40, len(x)))[0]
    assert 0 <= blurred.min() < blurred.max() <= 20 + 1e-9


def test_the_height_is_continuous_in_the_footprint():
    ground = heightmap(np.random.default_rng(5).uniform(0, 100, (64, 64)))
    heights = ground.sample(123.0, -77.0, np.geomspace(1, 1e4, 4000))[0]
    assert np.abs(np.diff(heights)).max() < 0.02 * np.ptp(heights)


@pytest.mark.parametrize("footprint", [2, 3, 4, 11, 16])
@pytest.mark.parametrize(("wavelength", "least", "most"), [(16, 0.95, 1.01), (1.2, 0, 0.12)])
def test_a_footprint_keeps_long_waves_and_drops_short_ones(footprint, wavelength, least, most):
    wave = np.sin(2 * np.pi * np.arange(1025) / (wavelength * footprint))
    ground = heightmap(np.tile(wave, (4, 1)), (1.0, 1.0))
    kept = ground.sample(np.linspace(-400, 400, 5000), 0.0, footprint)[0].std() / wave.std()
    assert least <= kept <= most


@given(st.integers(2, 90), st.integers(2, 90), st.integers(0, 999), st.booleans())
@pytest.mark.parametrize("interpolation", ["smooth", "linear"])
def test_no_height_leaves_its_nodes_bounds(interpolation, rows, columns, seed, spiky):
    random = np.random.default_rng(seed)
    noise = random.normal(size=(rows, columns))
    ground = heightmap(
        1000.0 * (noise > 2) if spiky else noise.cumsum(0).cumsum(1), interpolation=interpolation
    )
    x, z = random.uniform(-1.2, 1.2, (2, 200, 1)) * np.reshape(ground.half_extent, (2, 1, 1))
    radius = 2 ** random.uniform(-3, 13, (200, 1))
    radius[:50] = 120 * 2.0 ** random.integers(-3, 5, (50, 1))  # where the level changes
    low, high = ground.bounds(x, z, radius)
    dx, dz, share = np.clip(random.uniform(-1.5, 1.5, (3, 200, 100)), -1, 1)
    height = ground.sample(x + dx * radius, z + dz * radius, (share + 1) * radius / 8)[0]
    assert (low - 1e-9 <= height).all() and (height <= high + 1e-9).all()
    assert ground.low <= low.min() and high.max() <= ground.high


def test_bounds_tighten_down_to_centimetres():
    ground = heightmap(np.random.default_rng(6).normal(size=(257, 257)).cumsum(0).cumsum(1))
    x, z = np.random.default_rng(7).uniform(-3000, 3000, (2, 200))
    widths = [np.diff(ground.bounds(x, z, 4.0**k), axis=0).mean() for k in range(6, -4, -1)]
    assert (np.diff(widths) < 0).all()
    assert widths[-1] < 0.03


def test_a_file_is_read_once_and_again_when_it_changes(tmp_path):
    path = tmp_path / "map.npy"
    np.save(path, np.full((5, 5), 100.0))
    found = []
    threads = [
        threading.Thread(target=lambda: found.append(heightmap_surface(str(path), AUTO)))
        for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(found) == 4 and len(set(found)) == 1
    np.save(path, np.full((5, 5), 200.0))
    os.utime(path, (0, 0))
    changed = heightmap_surface(str(path), AUTO)
    assert changed.sample(0, 0)[0] == pytest.approx(200)
    path.unlink()
    assert heightmap_surface(str(path), AUTO) is changed
    with pytest.raises(InputError, match="no such heightmap"):
        heightmap_surface(str(path), HeightmapOptions(exaggeration=2.0))


def test_progress_rises_to_one_and_a_cancel_leaves_nothing_cached(tmp_path):
    path = tmp_path / "map.npy"
    np.save(path, np.random.default_rng(8).uniform(0, 99, (1100, 1000)))

    def cancel(share):
        if share > 0.7:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        heightmap_surface(str(path), AUTO, cancel)
    shares = []
    heightmap_surface(str(path), AUTO, shares.append)
    assert len(shares) > 10 and shares[-1] == 1 and np.diff(shares).min() > -1e-9
