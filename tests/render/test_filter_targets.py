"""Error and flicker as shares of `off`. docs/figures.md has them at a larger size."""

from functools import partial

import numpy as np
import pytest

from terrainview import Renderer, Scene
from terrainview.lab import meter
from terrainview.lab.creep import crept
from terrainview.lab.sampler import offscreen_pipeline
from terrainview.render.accumulate import Accumulator
from terrainview.render.frame.request import FrameRequest
from tests.render.scenes import above, bare

slow = pytest.mark.slow


def measure(renderer, scene, *modes):
    """Error, flicker and brightness of each mode."""

    def pair(mode, samples=1):
        views = (scene, crept(scene, renderer.size))
        return [renderer.render(view.replace({"filter.mode": mode}), samples) for view in views]

    def misses(pictures):
        return meter.error(pictures[0], truth[0]), meter.flicker(pictures, truth)

    truth = pair("off", 256)
    off, results = misses(pair("off")), []
    for pictures in map(pair, modes):
        error, flicker = misses(pictures)
        results.append((error / off[0], flicker / off[1], meter.brightness(pictures[0], truth[0])))
    return results


@pytest.fixture(scope="module")
def shares():
    with Renderer((128, 72)) as renderer:
        yield partial(measure, renderer)


@pytest.mark.parametrize(
    "preset", [pytest.param("plane", marks=slow), "rough", pytest.param("stripes", marks=slow)]
)
@pytest.mark.parametrize(
    "view",
    [None, pytest.param((4, 250, -10), marks=slow), pytest.param((900, 135, -40), marks=slow)],
)
def test_the_lab_presets(shares, preset, view):
    scene = Scene.load(preset)
    scene = above(scene, view[0], yaw=view[1], pitch=view[2]) if view else scene
    distance, isotropic, anisotropic = shares(scene, "distance", "isotropic", "anisotropic")
    assert isotropic[0] <= 0.55 and isotropic[1] <= 0.30
    assert anisotropic[0] <= 0.18 and anisotropic[1] <= 0.15
    assert anisotropic[2] == pytest.approx(1, abs=0.01)
    if preset == "stripes" and not view:
        assert distance[0] > 2 * isotropic[0]


@pytest.mark.parametrize(
    "preset",
    [
        "alpine",
        *(pytest.param(p, marks=slow) for p in ("desert", "canyon", "coast", "arctic", "boulder")),
    ],
)
def test_the_bare_landscapes(shares, preset):
    ((error, flicker, brightness),) = shares(bare(preset), "anisotropic")
    assert error <= 0.35 and flicker <= 0.17
    assert brightness == pytest.approx(1, abs=0.03)


@slow
@pytest.mark.parametrize("preset", ["alpine", "forest", "coast"])
def test_the_wooded_landscapes(preset):
    """In a smaller picture most trees are under a pixel tall, and fatten the skyline."""
    with Renderer((256, 144)) as renderer:
        ((error, flicker, brightness),) = measure(renderer, Scene.load(preset), "anisotropic")
    assert error <= 0.35 and flicker <= 0.15
    assert brightness == pytest.approx(1, abs=0.05)


def error_in_columns(scene, size, columns):
    """That of `anisotropic` over that of `off`. Only these spans of the reference are drawn."""
    off, filtered = (scene.replace({"filter.mode": mode}) for mode in ("off", "anisotropic"))
    with offscreen_pipeline() as pipeline:
        accumulator = Accumulator(pipeline)

        def drawn(scene, samples, window=None):
            accumulator.start(scene, FrameRequest(size, window=window), samples)
            while not accumulator.done:
                accumulator.step()
            return accumulator.read()

        truth = np.hstack([drawn(off, 256, (x, 0, width, size[1])) for x, width in columns])
        pictures = [drawn(each, 1) for each in (filtered, off)]
        accumulator.release()
    own, of_off = (
        meter.error(np.hstack([picture[:, x : x + width] for x, width in columns]), truth)
        for picture in pictures
    )
    return own / of_off


@slow
def test_the_default_view_at_full_size():
    """A quarter of the picture, in evenly spaced strips."""
    strips = [(x, 32) for x in range(48, 1280, 128)]
    assert error_in_columns(Scene.load("alpine"), (1280, 720), strips) <= 0.35


@slow
@pytest.mark.parametrize(("seed", "yaw", "pitch"), [(5, 262, -4), (8, 193, 0), (11, 124, -4)])
def test_other_seeds_under_a_low_sun(seed, yaw, pitch):
    """The three with the most error, of twelve that were tried."""
    scene = Scene.load("alpine").replace({"terrain.seed": seed, "sun.elevation": 9})
    scene = above(scene, 900, yaw=yaw, pitch=pitch)
    assert error_in_columns(scene, (256, 144), [(0, 256)]) <= 0.35


@pytest.mark.parametrize(
    ("preset", "height", "changes"),
    [
        ("rough", 40, {"sun.azimuth": 20, "terrain.seed": 5}),  # against the light
        pytest.param("rough", 15, {"terrain.basis": "ridged", "sun.azimuth": 190}, marks=slow),
        pytest.param("alpine", 600, {"terrain.seed": 21, "camera.yaw": 300}, marks=slow),
        pytest.param("alpine", 600, {"terrain.basis": "billow", "sun.elevation": 60}, marks=slow),
        pytest.param("canyon", 300, {"terrain.lacunarity": 2.3, "camera.yaw": 30}, marks=slow),
    ],
)
def test_other_seeds_suns_bases_and_headings(shares, preset, height, changes):
    scene = above(bare(preset).replace(changes), height)
    ((error, flicker, brightness),) = shares(scene, "anisotropic")
    assert error <= (0.18 if preset == "rough" else 0.37) and flicker <= 0.16
    assert brightness == pytest.approx(1, abs=0.02)


@slow
def test_the_waves(shares):
    ((error, flicker, _),) = shares(Scene.load("waves"), "anisotropic")
    assert error <= 0.40 and flicker <= 0.35
