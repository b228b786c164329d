"""A stream's frames, which keep their mesh, trees and stones, against stills of the same poses."""

from itertools import count

import numpy as np
import pytest

from terrainview import Scene
from terrainview.lab import meter
from terrainview.lab.sampler import encoded, offscreen_pipeline
from terrainview.live.hardware.upscaler import Upscaler
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.stream import Stream
from tests.render.scenes import above

SIZE = (96, 56)
NUMBERS = count()
HILLS = above(Scene().replace({"terrain.octaves": 8, "filter.mode": "isotropic"}), 200, pitch=-10)
PLAIN = {"clouds.enabled": False, "water.reflections": False, "terrain.cliffs.enabled": False}
WOODS = Scene.load("forest").replace(PLAIN | {"filter.mode": "isotropic"})


@pytest.fixture(scope="module")
def pipeline():
    with offscreen_pipeline() as shared:
        yield shared


def streamed(pipeline, scene, velocity=(0, 0, 0), cut=False):
    request = FrameRequest(SIZE, stream=Stream(next(NUMBERS), velocity, cut))
    return encoded(pipeline.draw(scene, request))


def still(pipeline, scene):
    return encoded(pipeline.draw(scene, FrameRequest(SIZE)))


def moved(scene, step, yaw=0):
    place = np.add(scene.camera.position, step).tolist()
    return scene.replace({"camera": {"position": place, "yaw": (scene.camera.yaw + yaw) % 360}})


def test_at_rest_it_catches_up_with_the_still(pipeline):
    streamed(pipeline, HILLS, cut=True)
    there = moved(HILLS, (300, 50, -200), yaw=120)
    first = streamed(pipeline, there)
    assert pipeline.catching_up
    *_, last = (streamed(pipeline, there) for _ in range(30))
    assert not pipeline.catching_up
    assert meter.error(last, still(pipeline, there)) < 0.1 * meter.error(first, last)


def test_no_patch_is_missing_after_a_turn_or_while_the_terrain_is_dragged(pipeline):
    down = HILLS.replace({"camera.pitch": -40})
    streamed(pipeline, down, cut=True)
    turns = [moved(down, (0, 0, 0), yaw) for yaw in (170, 80, 260)]
    sunk = [
        down.replace({"terrain.amplitude": share * down.terrain.amplitude}) for share in (0.9, 0.5)
    ]
    for scene in (*turns, *(above(scene, 300, pitch=-40) for scene in sunk)):
        streamed(pipeline, scene)
        assert pipeline.result(InverseDepth).read().min() > 0


def test_one_mesh_morphs_into_the_next(pipeline):
    """The camera stands still, so that only the mesh changes."""
    depths = []
    for frame in range(26):
        streamed(pipeline, HILLS, (30, 0, 0) if frame else (0, 0, 0), cut=not frame)
        if frame == 1:
            streamed(pipeline, moved(HILLS, (0, 0, 0), 20), (30, 0, 0))
        else:
            depths.append(pipeline.result(InverseDepth).read())
    steps, whole = np.abs(np.diff(depths, axis=0)).mean((1, 2)), np.abs(depths[-1] - depths[0])
    assert 0 < steps.max() < 0.35 * whole.mean()


@pytest.mark.parametrize("height", [40, pytest.param(2, marks=pytest.mark.slow)])
def test_trees_and_stones_are_all_there_in_flight_after_a_turn_and_after_a_jump(pipeline, height):
    start, step = above(WOODS, height, (80, -6300), pitch=-10), (0.02 * height, 0, 0)
    bare = (
        {"trees.enabled": False, "underfoot.enabled": False}
        if height > 2
        else {"underfoot.enabled": False}
    )
    streamed(pipeline, start, cut=True)
    for frame in range(1, 14):
        picture = streamed(pipeline, scene := moved(start, np.multiply(step, frame)), step)
    turned = moved(scene, step, 160)
    jumped = above(WOODS, height, (900, -7400), pitch=-10)
    pictures = [picture, streamed(pipeline, turned, step), streamed(pipeline, jumped, cut=True)]
    for picture, pose in zip(pictures, (scene, turned, jumped), strict=True):
        true = still(pipeline, pose)
        assert meter.error(picture, true) < 0.3 * meter.error(
            still(pipeline, pose.replace(bare)), true
        )


def test_trees_follow_a_dragged_slider_a_few_frames_late(pipeline):
    start = above(WOODS, 40, (80, -6300), pitch=-10)
    before, thinned = streamed(pipeline, start, cut=True), start.replace({"trees.density": 0.3})
    *_, after = (streamed(pipeline, thinned) for _ in range(8))
    true = still(pipeline, thinned)
    assert meter.error(after, true) < 0.15 * meter.error(before, true)


def test_upscaling_gains_by_the_frames_before(pipeline):
    sharp, upscaler = HILLS.replace({"filter.mode": "anisotropic"}), Upscaler(pipeline)
    requests = [FrameRequest((48, 28), stream=Stream(next(NUMBERS), cut=not i)) for i in range(10)]
    first, *_, last = (encoded(upscaler.draw(sharp, request, SIZE)) for request in requests)
    upscaler.release()
    true = still(pipeline, sharp)
    assert meter.error(last, true) < 0.9 * meter.error(first, true)
