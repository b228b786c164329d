"""Warped key frames, against frames drawn for the very pose."""

from contextlib import closing

import numpy as np
import pytest

from terrainview import Scene
from terrainview.lab import meter
from terrainview.lab.live import Screen
from terrainview.lab.sampler import encoded, offscreen_pipeline
from terrainview.live.clock import ModelClock
from terrainview.live.software import key_mesh
from terrainview.live.software.coverage import Box, Layer, stack
from terrainview.live.software.key_frame import Kind, View
from terrainview.live.software.planner import widened
from terrainview.live.software.tears import TearFiller
from terrainview.render.frame.request import FrameRequest
from terrainview.render.passes import trees
from terrainview.terrain import pinhole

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
    for step in painter.begin(scene, view, View(scene.camera, SIZE, 0), Kind.VIEW):
        step.run(0.0, 1.0)
    return painter.finished(Kind.VIEW)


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
    assert {layer.key for layer in alone.filled(plain[:1], keys[:1], shown)} == {keys[0]}
    assert alone.left > 0.01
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


def test_calm_water_is_warped_by_what_it_mirrors(pipeline, screen, monkeypatch):
    water = {"enabled": True, "reflections": True, "amplitude": 0.001, "level": 0, "clarity": 1}
    x, z = np.meshgrid(*[np.linspace(-6000, 6000, 25)] * 2)
    deepest = HILLS.height(x, z).argmin()
    east, south = float(x.flat[deepest]), float(z.flat[deepest])
    lake = HILLS.replace({"water": water, "camera": {"position": (east, 60, south), "pitch": -5}})
    moved = lake.replace({"camera.position.0": east + 25})
    true, errors = still(pipeline, moved), []
    for calm in (key_mesh._CALM, 0.0):
        monkeypatch.setattr(key_mesh, "_CALM", calm)
        errors.append(meter.error(warped(screen, lake, moved)[-50:], true[-50:]))
    assert errors[0] < 0.6 * errors[1]


@pytest.mark.slow
def test_the_trees_on_a_skyline_are_warped_with_their_ridge(pipeline, screen, monkeypatch):
    monkeypatch.setattr(trees, "STAMP_REACH", 0.0)  # as if they were far off
    wood = Scene.load("forest").replace({"clouds.enabled": False, "water.reflections": False})
    x, y, z = wood.camera.position
    right, _, (east, _, south) = pinhole.basis(wood.camera)
    view = {"yaw": (wood.camera.yaw + 105) % 360, "pitch": 27, "fov": 12}
    old, new = (
        wood.replace({"camera": view}).replace(
            {
                "camera.position": (
                    x + way * east - 120 * right[0],
                    y - 20,
                    z + way * south - 120 * right[2],
                )
            }
        )
        for way in (250, 262)
    )
    key, true = key_frame(screen, old), still(pipeline, new)
    screen.display.painter.show(stack([key], shown := View(new.camera, SIZE, 0))[0], new, shown)
    screen.display.painter.discard(key)
    skies = [picture[..., 2] > picture[..., 1] + 0.05 for picture in (screen.read(), true)]
    above_the_ground = np.isinf(pipeline.distances())
    crowns = (above_the_ground & ~skies[1]).sum()
    assert crowns > 200 and (skies[0] != skies[1]).sum() < 0.1 * crowns
