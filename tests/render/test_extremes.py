"""Every slider at either end, and all of them at random."""

import numpy as np
import pytest

from terrainview import Scene
from terrainview.lab.sampler import offscreen_pipeline
from terrainview.render.frame.images import Picture
from terrainview.render.frame.request import FrameRequest
from terrainview.settings.describe import walk
from tests.render.scenes import ALL_LANDFORMS, above

ALL_ON = {
    "terrain": ALL_LANDFORMS,
    "water": {"enabled": True, "level": -243},
    "pattern.strata": True,
}
# Tiles have tests of their own, and the others draw nothing.
LEFT_OUT = ("version", "tile.", "bookmarks", "recording", "heightmap")
SLIDERS = {
    key.replace("materials.N", "materials.1").replace(".N", ".0"): declared
    for key, declared in walk(Scene)
    if declared.kind in ("int", "float", "vector", "color")
    and not any(word in key for word in LEFT_OUT)
}
BASES = {
    "landscape": ("boulder", ALL_ON),
    "palette": ("stripes", {"terrain.amplitude": 5, "terrain.basis": "sine_directional"}),
}


@pytest.fixture(scope="module")
def is_finite():
    """Reads the float target itself, since encoding would clip what is infinite."""
    with offscreen_pipeline() as pipeline:

        def check(scene):
            pipeline.draw(scene, FrameRequest((32, 18), detail=0.1))
            assert pipeline.ctx.error == "GL_NO_ERROR"
            return np.isfinite(pipeline.result(Picture).picture.read()).all()

        yield check


def value_at(declared, share, limits):
    low, high = limits
    if declared.log and low > 0:
        value = np.clip(low * (high / low) ** share, low, high)
    else:
        value = low + (high - low) * share
    if declared.kind == "int":
        return round(value)
    return float(value) if declared.kind == "float" else [value] * declared.most


@pytest.mark.parametrize("base", BASES)
@pytest.mark.slow
def test_each_slider_at_either_end(is_finite, base):
    preset, changes = BASES[base]
    scene = above(Scene.load(preset).replace(changes), 3)
    spoilt = [
        (key, end)
        for key, declared in SLIDERS.items()
        if base == "landscape" or key.startswith(("terrain", "pattern", "filter", "camera"))
        for end in (0, 1)
        if not is_finite(
            scene.replace({key: value_at(declared, end, (declared.low, declared.high))})
        )
    ]
    assert len(SLIDERS) > 90
    assert spoilt == []


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.slow
def test_all_sliders_at_random(is_finite, seed):
    random = np.random.default_rng(seed)
    scene = Scene.load("boulder").replace(ALL_ON)
    scene = scene.replace(
        {
            key: value_at(declared, np.clip(random.uniform(-0.2, 1.2), 0, 1), declared.slider)
            for key, declared in SLIDERS.items()
        }
    )
    x, z = random.uniform(-1e4, 1e4, 2)
    ground = np.clip(scene.height(x, z), -9e5, 9e5)
    assert is_finite(
        scene.replace({"camera.position": (x, ground + 10 ** random.uniform(-0.5, 4), z)})
    )
