"""Each GLSL function against its numpy twin."""

import numpy as np
import pytest

from terrainview import Scene
from terrainview.fractal.waves import Waves
from terrainview.gpu.programs import Programs
from terrainview.render.frame.resource import uniforms_of
from terrainview.render.frame.variant import ON_GRID, relief_defines
from terrainview.render.inputs.relief import ReliefSetup
from terrainview.render.inputs.water import WaterSetup
from tests.terrains import TERRAINS, field

OFFSETS = np.random.default_rng(1).uniform(-1, 1, (2, 500)).astype(np.float32)


def shaded_relief(probe, ground, eye, offsets, spacing, defines=ON_GRID):
    relief = ReliefSetup(probe.ctx)
    uniforms = uniforms_of(relief.around(ground, *eye))
    defines = relief_defines(ground) | defines
    results = probe("relief", *offsets, spacing, defines=defines, uniforms=uniforms)
    relief.release()
    return results


@pytest.mark.parametrize("name", TERRAINS)
@pytest.mark.parametrize(
    ("eye", "reach", "spacing"),
    [((0.0, 0.0), 5, 0.0), ((1e7 + 0.3, -1e7), 5, 0.0), ((-7e4, 2e3), 8000, 60.0)],
)
def test_relief_equals_numpy(probe, name, eye, reach, spacing):
    ground, offsets = field(name), reach * OFFSETS
    height, *slope, _ = shaded_relief(probe, ground, eye, offsets, spacing)
    true_height, *true_slope = ground.sample(*(offsets.T.astype(float) + eye).T, spacing)
    assert np.ptp(true_height) > 0.02
    np.testing.assert_allclose(height, true_height, atol=0.01 + 1e-3 * spacing)
    np.testing.assert_allclose(slope, true_slope, atol=0.03)


@pytest.mark.parametrize("name", ["gradient", "ridged", "sine_directional"])
def test_lost_slope_variance_is_what_the_filter_took_away(probe, name):
    ground, offsets = field(name), 3e4 * OFFSETS
    _, *full, none = shaded_relief(probe, ground, (0, 0), offsets, 0.0)
    _, *kept, lost = shaded_relief(probe, ground, (0, 0), offsets, 4000.0)
    assert np.all(none == 0)
    assert lost.mean() == pytest.approx(np.mean(np.square(full) - np.square(kept)), rel=0.15)


def test_rewriting_for_software_drivers_changes_no_result(probe):
    """The same shader as hardware gets it; a round footprint keeps its loops in step."""
    arguments = (field("everything"), (0, 0), 900 * OFFSETS, 3.0)
    rewritten, own = shaded_relief(probe, *arguments), probe.programs
    probe.programs = Programs(probe.ctx, own.folder)
    probe.programs.rewriting = not own.rewriting
    try:
        np.testing.assert_allclose(shaded_relief(probe, *arguments), rewritten, atol=2e-3)
    finally:
        probe.programs = own


def shaded_sea(probe, scene, offsets, footprint):
    water = WaterSetup(probe.ctx)
    defines = {"TERRAIN_FILTER": 2, "COSINE": 0, "REFLECTIONS": 0}
    results = probe(
        "sea", *offsets, footprint, defines=defines, uniforms=uniforms_of(water.of(scene))
    )
    water.release()
    return results


@pytest.mark.parametrize("time", [0.0, 86_400.123, 3e7])
def test_waves_equal_numpy_after_any_time_and_far_away(probe, time):
    scene = Scene.load("coast").replace({"time": time, "camera.position": (1e7, 80, -3e6)})
    offsets = 20 * OFFSETS[:, :60]
    height, east, south, _ = shaded_sea(probe, scene, offsets, 0.0)
    waves = Waves(scene.water)
    truth = [waves.sample(complex(1e7 + x, z - 3e6), time) for x, z in offsets.T.tolist()]
    np.testing.assert_allclose(height, [one[0] for one in truth], atol=1e-4)
    np.testing.assert_allclose(east + 1j * south, [one[1] for one in truth], atol=1e-3)


def test_waves_too_fine_for_the_pixel_become_roughness(probe):
    scene = Scene.load("coast")
    totals = []
    for footprint in (0.0, 1.0, 100.0):
        _, east, south, lost = shaded_sea(probe, scene, 300 * OFFSETS, footprint)
        totals.append(np.mean(east**2 + south**2 + lost))
    assert np.abs(east).max() < 1e-6
    np.testing.assert_allclose(totals, totals[0], rtol=0.1)
