"""Warped key frames, against frames drawn for the very pose."""

from contextlib import closing

import numpy as np
import pytest

from terrainview import Scene
from terrainview.lab import meter
from terrainview.lab.live import Screen
from terrainview.lab.sampler import encoded, offscreen_pipeline
from terrainview.live.clock import ModelClock
from terrainview.live.software.coverage import Box, Layer, stack
from terrainview.live.software.key_frame import View
from terrainview.live.software.planner import widened
from terrainview.live.software.tears import TearFiller
from terrainview.render.frame.request import FrameRequest

SIZE = (160, 96)
HILLS = Scene().replace(
    {"terrain.octaves": 9, "filter.mode": "isotropic", "camera": {"position.1": 1500, "pitch": -20}}
)


@pytest.fixture(scope="module")
def pipeline():
    with offscreen_pipeline() as pipeline:
        yield pipeline


@pytest.fixture
def screen(pipeline):
    with closing(Screen(pipeline, SIZE, ModelClock(0.25, 0.01))) as screen:
        yield screen


def still(pipeline, scene):
    return encoded(pipeline.draw(scene, FrameRequest(SIZE)))


def key_frame(screen, scene, size=(240, 144)):
    """With a margin, and pixels of the window's size."""
    painter, view = screen.display.painter, View(widened(scene.camera, 1.5), size, scene.time)
    for step in painter.begin(scene, view, View(scene.camera, SIZE, 0), quick=False):
        step.run(0.0, 1.0)
    return painter.finished(quick=False)


def warped(screen, old, new):
    key, shown = key_frame(screen, old), View(new.camera, SIZE, new.time)
    layers, gaps = stack([key], shown)
    assert not gaps
    screen.display.painter.show(layers, new, shown)
    screen.display.painter.discard(key)
    return screen.read()


def test_a_warp_follows_a_step_and_a_turn_and_keeps_the_finest_detail(pipeline, screen):
    moved = HILLS.replace({"camera": {"position": [150, 1450, -200], "yaw": 3.3, "pitch": -21.1}})
    picture, true = warped(screen, HILLS, moved), still(pipeline, moved)
    assert meter.error(picture, true) < 0.25 * meter.error(still(pipeline, HILLS), true)
    assert 0.8 < meter.detail(picture) / meter.detail(true) < 1.1


def test_key_frames_with_different_meshes_agree_better_than_stills_do(pipeline):
    def disagreement(key_frame):
        request = FrameRequest((480, 270), key_frame=key_frame)
        rough = HILLS.replace({"terrain.persistence": 0.52, "filter.mode": "isotropic"})
        scenes = (rough.replace({"filter.triangle_size": size}) for size in (20, 4))
        return meter.error(*(encoded(pipeline.draw(scene, request)) for scene in scenes))

    assert disagreement(True) < 0.8 * disagreement(False)


def test_clouds_drift_between_key_frames(pipeline, screen):
    sky = HILLS.replace({"clouds.enabled": True, "camera.pitch": 40, "sun.azimuth": 180})
    later = sky.replace({"time": 20})
    picture, true = warped(screen, sky, later), still(pipeline, later)
    assert meter.error(picture, true) < 0.25 * meter.error(still(pipeline, sky), true)


def test_waves_are_noticed_only_where_they_show(screen):
    sea = HILLS.replace({"terrain.amplitude": 0, "water": {"enabled": True, "level": 5}})
    keys = [key_frame(screen, sea.replace({"camera.position.1": y})) for y in (10, 40, 9000)]
    assert keys[0].wave_seconds < keys[1].wave_seconds < keys[2].wave_seconds == np.inf
    keys.append(key_frame(screen, sea.replace({"camera.position.1": 40}), (50, 30)))
    assert keys[-1].wave_seconds == pytest.approx(keys[1].wave_seconds, rel=0.2)
    for key in keys:
        screen.display.painter.discard(key)


def test_after_a_flight_the_picture_is_the_still(pipeline, screen):
    *_, last = screen.fly(lambda t: HILLS.replace({"camera.yaw": 10 * t}), 1.0)
    assert screen.display.showing == "reprojected"
    screen.settle(last.scene)
    assert np.abs(screen.read() - still(pipeline, last.scene)).max() < 1 / 255


def test_what_comes_out_from_behind_a_ridge_is_taken_from_the_key_frame_beyond(pipeline, screen):
    rough = HILLS.replace({"terrain": {"wavelength": 700, "amplitude": 900}, "camera.pitch": -12})
    left, middle, right = (rough.replace({"camera.position": (x, 700, 0)}) for x in (-220, 0, 220))
    keys, shown = [key_frame(screen, left), key_frame(screen, right)], View(middle.camera, SIZE, 0)
    plain, pictures = stack(keys, shown)[0], []
    alone = TearFiller()
    assert alone.filled(plain, keys[:1], shown) == plain and alone.left > 0.01
    for layers in (plain, TearFiller().filled(plain, keys, shown)):
        screen.display.painter.show(layers, middle, shown)
        pictures.append(screen.read())
    changed, true = (pictures[0] != pictures[1]).any(axis=-1), still(pipeline, middle)
    before, after = (meter.error(picture[changed], true[changed]) for picture in pictures)
    assert changed.mean() > 0.01 and after < 0.8 * before

    at_home = key_frame(screen, middle)
    strip = plain[0]._replace(boxes=[Box(0, 0, *SIZE)], share=0.2)
    TearFiller().filled([Layer(at_home, [], 0.8), strip], [at_home, strip.key], shown)
    assert (
        strip.key.smeared and not at_home.smeared
    )  # one that only fills a gap is given up instead
    for key in (*keys, at_home):
        screen.display.painter.discard(key)
