"""Error and flicker as shares of `off`. docs/figures.md has them at a larger size."""

import pytest

from terrainview import Scene
from terrainview.lab.measure import Method, finish, measuring
from terrainview.lab.sampler import offscreen_sampler
from tests.render.scenes import above

METHODS = [Method(mode, mode) for mode in ("distance", "isotropic", "anisotropic")]


@pytest.fixture(scope="module")
def measure():
    with offscreen_sampler((128, 72)) as sampler:
        yield lambda scene: finish(measuring(sampler, scene, METHODS)).readings


@pytest.mark.parametrize("preset", ["plane", "rough", "stripes"])
@pytest.mark.parametrize("view", [None, (4, 250, -10), (900, 135, -40)])
def test_the_lab_presets(measure, preset, view):
    scene = Scene.load(preset)
    readings = measure(above(scene, view[0], yaw=view[1], pitch=view[2]) if view else scene)
    isotropic, anisotropic = readings["isotropic"], readings["anisotropic"]
    assert isotropic.error_share <= 0.50
    assert isotropic.flicker_share <= 0.30
    assert anisotropic.error_share <= 0.18
    assert anisotropic.flicker_share <= 0.15
    assert anisotropic.brightness == pytest.approx(1, abs=0.01)
    if preset == "stripes" and not view:
        assert readings["distance"].error > 2 * isotropic.error


@pytest.mark.parametrize(
    "preset", ["alpine", "desert", "canyon", "coast", "arctic", "waves", "boulder"]
)
def test_the_landscapes(measure, preset):
    anisotropic = measure(Scene.load(preset))["anisotropic"]
    assert anisotropic.error_share <= 0.35
    assert anisotropic.flicker_share <= 0.35
