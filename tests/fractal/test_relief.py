"""The height function: its derivatives, statistics and bounds."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terrainview import Scene
from terrainview.fractal import noise
from terrainview.fractal.bases import make_basis
from terrainview.fractal.ladder import Ladder, normalized_amplitudes
from terrainview.fractal.waves import Waves
from terrainview.settings.terrain import Terrain
from terrainview.settings.water import Water
from terrainview.terrain.field import Field
from tests.terrains import TERRAINS, any_field, field

POINTS = np.random.default_rng(0).uniform(-300, 300, (100_000, 2)).view(complex)[:, 0]
KEY = np.array([77], np.uint32)


@pytest.mark.parametrize("name", TERRAINS)
def test_slopes_equal_finite_differences(name):
    ground, step = field(name), 1e-5
    x, z = 40 * POINTS[:300].real, 40 * POINTS[:300].imag
    _, by_x, by_z = ground.sample(x, z)
    for slope, (dx, dz) in ((by_x, (step, 0)), (by_z, (0, step))):
        difference = ground.height(x + dx, z + dz) - ground.height(x - dx, z - dz)
        np.testing.assert_allclose(slope, difference / (2 * step), atol=1e-3, rtol=1e-4)


def test_wave_slopes_equal_finite_differences():
    waves, step = Waves(Water()), 1e-6
    for point in POINTS[:20]:
        changes = [
            waves.sample(point + d, 3.0)[0] - waves.sample(point - d, 3.0)[0]
            for d in (step, 1j * step)
        ]
        assert waves.sample(point, 3.0)[1] == pytest.approx(
            complex(*changes) / (2 * step), abs=1e-5
        )


@pytest.mark.parametrize(
    "name", ["gradient", "ridged", "billow", "sine_product", "sine_directional"]
)
def test_a_basis_has_its_declared_statistics(name):
    basis = make_basis(name, (1.0, 2.0))
    value, slope = basis.sample(POINTS, KEY)
    assert np.abs(value).max() <= 1
    assert value.mean() == pytest.approx(0, abs=0.01)  # so a faded octave leaves its mean
    assert value.var() == pytest.approx(basis.variance, rel=0.05)
    assert np.mean(np.abs(slope) ** 2) / 2 == pytest.approx(basis.slope_variance, rel=0.05)


def test_noise_keeps_its_declared_slope_and_curvature():
    _, (slope, by_x, by_y) = noise.curved_noise(POINTS, KEY)
    hessians = np.stack([by_x, by_y], -1).view(float).reshape(-1, 2, 2)
    assert np.abs(slope).max() <= noise.MAX_SLOPE
    assert np.abs(np.linalg.eigvalsh(hessians)).max() <= noise.MAX_CURVATURE


def test_seeds_give_unrelated_ground():
    x, z = 2000 * POINTS[:4000].real, 2000 * POINTS[:4000].imag
    heights = [Field(Terrain(seed=s), 0, None).height(x, z) for s in (0, 1, 2**31, 2**32 - 1)]
    assert np.abs(np.corrcoef(heights) - np.eye(4)).max() < 0.06


@given(st.integers(1, 20), st.floats(0, 0.95))
def test_normalisation(octaves, persistence):
    def total(kind):
        terrain = Terrain(octaves=octaves, persistence=persistence, normalization=kind)
        return normalized_amplitudes(terrain).sum()

    assert total("adaptive") == pytest.approx(1)
    assert total("fixed") == pytest.approx(1 - persistence**octaves)
    assert total("none") == pytest.approx(sum(persistence**i for i in range(octaves)))


@pytest.mark.parametrize("preset", ["alpine", "arctic", "rough"])
def test_dropping_fine_octaves_changes_no_more_than_their_amplitude(preset):
    scene = Scene.load(preset)
    x, z = 30 * POINTS[:500].real, 30 * POINTS[:500].imag
    for kept in (1, 4, 9):
        change = scene.height(x, z) - scene.replace({"terrain.octaves": kept}).height(x, z)
        assert 0 < np.abs(change).max() <= Ladder(scene.terrain).amplitudes[kept:].sum()


@settings(max_examples=150)
@given(any_field, st.floats(-4, 1), st.sampled_from([0.0, 1e7]), st.sampled_from([0, 0.01, 0.25]))
def test_no_height_leaves_its_bounds(ground, decades, far, spacing):
    half = ground.terrain.wavelength * 10**decades
    centers = far + ground.terrain.wavelength * POINTS[:12, None]
    inside = np.append(POINTS[12:72] / 300, [1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
    points = centers + half * inside
    low, high = ground.bounds(centers.real[:, 0], centers.imag[:, 0], np.full(12, half))
    heights = ground.sample(points.real, points.imag, spacing * half)[0]
    slack = 1e-7 * ground.terrain.amplitude
    assert np.all(heights.min(1) >= low - slack)
    assert np.all(heights.max(1) <= high + slack)


@pytest.mark.parametrize("name", ["gradient", "ridged", "eroded", "warped", "plains"])
def test_bounds_tighten_as_squares_shrink(name):
    ground, centers = field(name), 100 * POINTS[:200]
    widths = [
        np.mean(np.diff(ground.bounds(centers.real, centers.imag, np.full(200, half)), axis=0))
        for half in (3000.0, 300.0, 30.0, 3.0, 0.3)
    ]
    assert np.all(np.diff(widths) < 0)
    assert widths[-1] < widths[0] / 30
