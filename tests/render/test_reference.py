"""The reference against a picture that is simply drawn fifteen times larger, and blurred."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from terrainview import Renderer, Scene, presets
from terrainview.color import to_linear, to_srgb
from terrainview.render import accumulate
from terrainview.scene.library import examples
from tests.render.scenes import rms

SIZE, SCALE = (96, 54), 15
LANDSCAPES = [name for name in presets() if name not in examples()]
QUICK = ("waves", "rough")


@pytest.fixture(scope="module")
def renderers():
    with Renderer(SIZE) as small, Renderer((SCALE * SIZE[0], SCALE * SIZE[1])) as large:
        yield small, large


@pytest.mark.parametrize(
    "preset", [pytest.param(p, marks=() if p in QUICK else pytest.mark.slow) for p in LANDSCAPES]
)
def test_the_reference_converges_whatever_the_triangles(renderers, preset):
    small, large = renderers
    scene = Scene.load(preset).replace({"filter.mode": "off"})
    light = to_linear(large.render(scene.replace({"filter.triangle_size": 5})))
    for axis in (0, 1):
        light = gaussian_filter1d(light, SCALE / 2, axis).take(
            range(7, light.shape[axis], SCALE), axis
        )
    independent = to_srgb(light)
    reference = small.render(scene.replace({"filter.triangle_size": 64}), 256)
    assert rms(reference - independent) < 0.12 * rms(small.render(scene) - independent)


def test_strips_of_the_reference_join_without_seams(renderers, monkeypatch):
    scene = Scene.load("waves").replace({"filter.mode": "off"})
    whole = renderers[0].render(scene, 256)
    monkeypatch.setattr(accumulate, "_BATCH", 90_000)
    assert np.abs(renderers[0].render(scene, 256) - whole).max() < 0.01


def test_off_draws_every_octave_of_a_rock(renderers):
    scene = Scene.load("boulder").replace({"filter.mode": "off", "rocks.persistence": 0.6})
    depths = [
        renderers[0].render(scene.replace({"rocks.octaves": n}), view="depth") for n in (7, 8)
    ]
    assert np.sum(depths[0] != depths[1]) > 100
