"""Water that mirrors the land and the clouds."""

import numpy as np
import pytest

from terrainview import Scene
from terrainview.color import to_linear
from terrainview.terrain import pinhole
from tests.render.scenes import above, rms

CALM = {
    "water.reflections": True,
    "water.amplitude": 0,
    "water.color": (0, 0, 0),
    "clouds.enabled": False,
    "water.gusts": False,
    "trees.enabled": False,
}


def lake(**camera):
    camera = {"position": (-5650, -280, 1600)} | camera
    return Scene.load("arctic").replace(CALM | {f"camera.{k}": v for k, v in camera.items()})


def water_rays(renderer, scene):
    """Which pixels show deep water, and for each its point and its mirrored ray."""
    width, height = renderer.size
    rays = pinhole.ray(
        scene.camera, renderer.size, np.arange(width) + 0.5, np.arange(height)[:, None] + 0.5
    )
    depth = np.minimum(renderer.render(scene, view="depth"), 1e6)
    points = scene.camera.position + rays * depth[..., None]
    deep = scene.height(points[..., 0], points[..., 2]) < scene.water.level - 30
    deep &= np.abs(points[..., 1] - scene.water.level) < 0.5
    return deep, points[deep], rays[deep] * (1, -1, 1)


@pytest.mark.parametrize("pitch", [0, -32])  # at -32° all the land is off the screen
def test_land_shows_where_a_mirrored_ray_meets_it(renderer, pitch):
    scene = lake(pitch=pitch).replace({"pattern.kind": "plain", "pattern.color": (1, 0, 0)})
    deep, points, rays = water_rays(renderer, scene)
    points, rays = points[::7, None], rays[::7, None]
    reach = np.geomspace(200, 12_000, 80)
    x, y, z = np.moveaxis(points + rays * reach[:, None], -1, 0)
    rise = ((scene.height(x, z) - y) / reach).max(1)
    red, _, blue = renderer.render(scene)[deep][::7].T
    assert min(np.sum(rise > 0.02), np.sum(rise < -0.02)) > 100
    assert np.mean((red > blue)[rise > 0.02]) > 0.97
    assert np.mean((red > blue)[rise < -0.02]) < 0.03


def test_calm_water_shows_the_picture_upside_down_by_fresnel_s_share(renderer):
    scene = lake(pitch=0, position=(-5650, -299, 1600)).replace({"sky.exposure": -1.5})
    picture = to_linear(renderer.render(scene))[..., 1]
    rays = pinhole.ray(
        scene.camera, renderer.size, np.arange(160) + 0.5, np.arange(47, 70)[:, None] + 0.5
    )
    expected = picture[42:19:-1] * (0.02 + 0.98 * (1 + rays[..., 1]) ** 5)
    assert picture[47:70].mean() == pytest.approx(expected.mean(), rel=0.1)
    assert np.corrcoef(picture[47:70].ravel(), expected.ravel())[0, 1] > 0.93


@pytest.mark.slow
def test_waves_too_small_to_see_blur_the_image_as_supersampling_does(renderer):
    calm = lake(position=(-5650, -200, 1600))
    rippled = calm.replace({"water.wavelength": 2, "water.amplitude": 0.012, "water.octaves": 8})
    deep = water_rays(renderer, calm)[0]
    truth = renderer.render(rippled.replace({"filter.mode": "off"}), samples=48)
    errors = [rms((renderer.render(scene) - truth)[deep]) for scene in (rippled, calm)]
    assert errors[0] < 0.5 * errors[1]


@pytest.mark.slow
def test_trees_beside_an_eye_on_a_hill_do_not_stand_in_the_far_water(renderer):
    scene = above("coast", 2, yaw=9, pitch=-4).replace({"clouds.enabled": False})
    bare = scene.replace({"trees.enabled": False})
    deep, _, rays = water_rays(renderer, bare)
    under_open_sky = (rays[:, 1] > 0.1) & (rays[:, 0] < 0)
    wooded, open_ = (renderer.render(s)[deep][under_open_sky] for s in (scene, bare))
    assert under_open_sky.sum() > 200 and rms(wooded - open_) < 0.02


def test_clouds_are_mirrored(renderer):
    clear = lake(position=(-5650, -299, 1600), pitch=0, yaw=195).replace({"terrain.amplitude": 0})
    clear = clear.replace({"water.level": 100, "camera.position": (0, 101, 0)})
    cloudy = clear.replace({"clouds": {"enabled": True, "volume": True, "cover": 0.4, "shadow": 0}})
    change = (renderer.render(cloudy) - renderer.render(clear))[..., 0]
    assert np.corrcoef(change[55:75].ravel(), change[34:14:-1].ravel())[0, 1] > 0.6


@pytest.mark.slow
def test_gusts_leave_some_water_calm_and_ruffle_the_rest(renderer):
    calm = lake(position=(-5650, 0, 1600), pitch=-20)
    rough = calm.replace({"water.amplitude": 0.4, "water.wavelength": 14})
    gusty = rough.replace({"water.gusts": True, "water.lulls": 1})
    deep = water_rays(renderer, calm)[0]
    calm, rough, gusty = (renderer.render(scene)[deep] for scene in (calm, rough, gusty))
    differ = np.abs(calm - rough).max(1) > 0.02
    for kind in (calm, rough):
        assert 0.08 < np.mean(np.abs(gusty - kind).max(1)[differ] < 0.005) < 0.8


@pytest.mark.slow
def test_the_mirror_shows_forests(renderer):
    shore = {"camera.position": (-2400, 65, 9600), "camera.yaw": 60, "camera.pitch": -34}
    bare = Scene.load("coast").replace(CALM | shore | {"sun.azimuth": 200, "camera.fov": 66})
    bare = bare.replace({"pattern": {"kind": "plain", "color": (1, 0, 1)}, "water.clarity": 0.1})
    wooded = bare.replace({"trees.enabled": True})
    purple = [np.sum(p[..., 0] > 1.3 * p[..., 1]) for p in map(renderer.render, (bare, wooded))]
    assert purple[0] > 300 and purple[1] < 0.8 * purple[0]
