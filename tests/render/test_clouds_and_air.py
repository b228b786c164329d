"""Clouds with thickness, and shadows in the air."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terrainview import Scene
from terrainview.color import to_linear
from terrainview.fractal.billows import squared_distances
from terrainview.lab.sampler import offscreen_pipeline
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import Picture
from terrainview.render.frame.request import APRON, FrameRequest
from terrainview.render.passes import clouds as cloud_pass
from terrainview.render.sliced import SlicedPipeline, divides
from terrainview.terrain import pinhole
from tests.render.scenes import rms

BASE, THICKNESS = 2000, 1400


def over_red_ground(altitude, pitch, **clouds):
    """Nothing here is grey but the clouds."""
    layer = {"enabled": True, "volume": True, "altitude": BASE, "thickness": THICKNESS}
    return Scene.load("plane").replace(
        {
            "pattern": {"kind": "plain", "color": (1, 0, 0)},
            "sky.aerial": 0,
            "sun.elevation": 60,
            "clouds": layer | clouds,
            "camera": {"position": (0, altitude, 0), "pitch": pitch},
        }
    )


def cloudiness(picture):
    return picture[..., 1] > 0.5


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.sets(st.tuples(*[st.integers(0, 7)] * 3), min_size=1, max_size=6))
def test_distances_in_the_billows_tile_equal_brute_force(points):
    seeds = np.zeros((8, 8, 8), bool)
    seeds[tuple(np.transpose(list(points)))] = True
    apart = np.abs(
        np.indices(seeds.shape)[..., None] - np.transpose(list(points))[:, None, None, None]
    )
    assert np.array_equal(
        squared_distances(seeds, 4), (np.minimum(apart, 8 - apart) ** 2).sum(0).min(-1)
    )


@pytest.mark.parametrize("cover", [0.0, 0.3, 0.7, 1.0])
def test_thick_clouds_cover_their_share_of_the_ground(renderer, cover):
    scene = over_red_ground(150_000, -90, cover=cover).replace({"filter.mode": "off"})
    assert cloudiness(renderer.render(scene)).mean() == pytest.approx(cover, abs=0.12)


def test_tops_are_lit_and_bases_are_dark(renderer):
    top, base = (
        to_linear(renderer.render(over_red_ground(altitude, pitch, cover=1)))[..., 1].mean()
        for altitude, pitch in ((5000, -90), (500, 90))
    )
    assert top > 2 * base > 0.1


def test_an_eye_that_rises_through_the_layer_sees_cloud_only_once_it_is_in(renderer):
    hidden = [
        renderer.render(over_red_ground(altitude, -90, cover=1))[..., 1].mean()
        for altitude in (BASE - 1, BASE + 0.5 * THICKNESS, BASE + THICKNESS + 1)
    ]
    assert hidden[0] < 0.1 and min(hidden[1:]) > 0.4
    for border in (BASE, BASE + THICKNESS):  # nothing pops where the eye crosses one
        below, above = (
            renderer.render(over_red_ground(border + step, 0, cover=0.5)) for step in (-0.1, 0.1)
        )
        assert np.abs(above - below).mean() < 0.002


def test_thick_clouds_drift_with_the_wind_and_hold_far_from_the_origin(renderer):
    scene = over_red_ground(9000, -90, speed=20, heading=90, billows=0)
    later = scene.replace({"time": 500_000})
    start = renderer.render(scene)
    assert rms(renderer.render(later.replace({"camera.position": (1e7, 9000, 0)})) - start) < 0.003
    assert rms(renderer.render(later) - start) > 0.1


def test_a_cloud_s_shadow_lies_behind_it_as_seen_from_the_sun(renderer):
    scene = over_red_ground(40_000, -90, cover=0.4, shadow=1, billows=0, softness=0.05)
    scene = scene.replace({"sun.elevation": 90, "camera.fov": 20})
    clouds = cloudiness(renderer.render(scene))
    # From under the clouds, a wider lens takes in the same ground.
    wide = 2 * np.degrees(np.arctan(np.tan(np.radians(10)) * (40_000 - BASE) / 1900))
    under = renderer.render(scene.replace({"camera.position": (0, 1900, 0), "camera.fov": wide}))
    red = to_linear(under)[..., 0]
    assert 0.2 < clouds.mean() < 0.8
    assert np.mean((red < 0.6 * red.max()) == clouds) > 0.85


@pytest.mark.slow
def test_peaks_stand_out_of_the_clouds(renderer):
    layer = {"enabled": True, "volume": True, "altitude": 100, "thickness": 500, "cover": 1}
    scene = Scene.load("alpine").replace(
        {"camera.position": (13_900, 2500, -1000), "camera.pitch": -25}
    )
    scene = scene.replace(
        {"clouds": layer, "sky.aerial": 0, "trees.enabled": False, "filter.mode": "off"}
    )
    scene = scene.replace({"pattern": {"kind": "plain", "color": (1, 0, 0)}})
    depth = renderer.render(scene, view="depth")
    rays = pinhole.ray(
        scene.camera, renderer.size, np.arange(160) + 0.5, np.arange(90)[:, None] + 0.5
    )
    near = depth < 12_000
    altitude, cloudy = 2500 + rays[near, 1] * depth[near], cloudiness(renderer.render(scene))[near]
    assert min(np.sum(altitude > 700), np.sum(altitude < 0)) > 300
    assert cloudy[altitude > 700].mean() < 0.02
    assert cloudy[altitude < 0].mean() > 0.95


@pytest.mark.slow
@pytest.mark.parametrize(("elevation", "factor"), [(-1, 4.0), (30, 1.0)])
def test_dusk_lifts_the_shade_by_its_stops_and_leaves_sky_and_day_alone(
    renderer, elevation, factor
):
    scene = over_red_ground(10, 0).replace({"sun.elevation": elevation, "sky.exposure": -3})
    plain, lifted = (
        to_linear(renderer.render(scene.replace({"sky.dusk_lift": s}))) for s in (0, 2)
    )
    assert lifted[60:, :, 0] == pytest.approx(factor * plain[60:, :, 0], rel=0.02)
    assert lifted[:40] == pytest.approx(plain[:40], abs=1e-3)


def test_dust_veils_all_colours_alike(renderer):
    def passing(dust):
        """Of the ground's own light, by colour, from 8 km above it."""
        scene = over_red_ground(8000, -90, enabled=False).replace({"sky.dust": dust})
        white, black, clear = (
            to_linear(
                renderer.render(scene.replace({"pattern.color": (grey,) * 3, "sky.aerial": aerial}))
            )[45, 80]
            for grey, aerial in ((0.4, 1), (0, 1), (0.4, 0))
        )
        return (white - black) / clear

    red, green, blue = passing(0)
    assert red > green + 0.02 > blue + 0.08
    assert passing(1) == pytest.approx([green] * 3, abs=0.005)


def test_air_glows_only_where_the_sun_reaches_it(renderer):
    """The ground is black, so all its light is the air's. Rays to the sun say which air is lit."""
    scene = Scene.load("alpine").replace(
        {
            "pattern": {"kind": "plain", "color": (0, 0, 0)},
            "clouds.enabled": False,
            "trees.enabled": False,
            "sky": {"haze": 6, "exposure": -3},
            "camera.yaw": 137,
        }
    )
    depth = renderer.render(scene, view="depth")[::6, ::8]
    rays = pinhole.ray(
        scene.camera, renderer.size, np.arange(0, 160, 8) + 0.5, np.arange(0, 90, 6)[:, None] + 0.5
    )
    ground = (depth > 1500) & (depth < 8000)
    air = (
        scene.camera.position
        + (rays * depth[..., None])[ground][:, None] * np.linspace(0.1, 0.9, 5)[:, None]
    )
    reach, azimuth = np.geomspace(100, 15_000, 24), np.radians(137)
    x, y, z = air[..., 0, None], air[..., 1, None], air[..., 2, None]
    rise = (scene.height(x + reach * np.sin(azimuth), z - reach * np.cos(azimuth)) - y) / reach
    skyline = np.degrees(np.arctan(rise.max(-1)))

    def left(elevation):
        lit = scene.replace({"sun.elevation": elevation, "sun.azimuth": 137})
        on, off = (
            to_linear(renderer.render(lit.replace({"sky.shafts": shafts})))[::6, ::8, 0][ground]
            for shafts in (True, False)
        )
        return on / off

    shaded, sunlit = skyline.min(1) > 7, skyline.max(1) < 35
    assert min(shaded.sum(), sunlit.sum()) > 30
    assert np.quantile(left(4)[shaded], 0.9) < 0.3
    assert np.quantile(left(45)[sunlit], 0.1) > 0.93


@pytest.mark.parametrize("size", [(96, 54), pytest.param((200, 601), marks=pytest.mark.slow)])
def test_a_window_shows_the_same_clouds_air_and_water_as_the_whole_picture(size):
    scene = Scene.load("coast").replace({"trees.enabled": False, "camera.pitch": 0})
    assert scene.clouds.volume and scene.sky.shafts and scene.water.reflections
    left, top, width, height = window = (24, 8, size[0] - 35, size[1] - 11)
    with offscreen_pipeline() as pipeline:
        pipeline.draw(scene, FrameRequest(size, window=window))
        part = pipeline.result(Picture).picture.read()
        pipeline.draw(scene.replace({"time": 900}), FrameRequest(size))  # the caches hold another
        pipeline.draw(scene, FrameRequest(size))
        whole = pipeline.result(Picture).picture.read()[top : top + height, left : left + width]
    misses = np.abs(part - whole)[APRON:-APRON, APRON:-APRON]
    assert np.quantile(misses, 0.995) < 0.004


def test_the_search_for_clouds_hides_none(monkeypatch):
    """From below, within and above, against a march through all of the sky."""
    request = FrameRequest((192, 108))
    views = ((100, 12), (100, 60), (BASE + 1200, 0), (BASE + 4000, -30))
    scenes = [over_red_ground(*view, cover=0.2).replace({"camera.fov": 35}) for view in views]
    draw = Frame.draw

    def without_search(frame, shader, *parts, **defines):
        if shader == "sky/cloud_search.frag":
            frame.ctx.fbo.clear(1.0)
        else:
            draw(frame, shader, *parts, **defines)

    with offscreen_pipeline() as pipeline:

        def pictures():
            for scene in scenes:
                pipeline.draw(scene, request)
                yield pipeline.result(Picture).picture.read()

        searched = list(pictures())
        monkeypatch.setattr(Frame, "draw", without_search)
        for spared, whole in zip(searched, pictures(), strict=True):
            assert np.abs(spared - whole).max() < 0.004
    assert sum(0.02 < cloudiness(picture).mean() < 0.9 for picture in searched) >= 2


def test_close_clouds_look_the_same_at_a_lower_rate_and_in_slices(monkeypatch):
    scene = over_red_ground(100, 50, cover=0.4).replace(
        {"camera.fov": 14, "filter.mode": "isotropic"}
    )
    request = FrameRequest((320, 180), detail=0.9)
    with offscreen_pipeline() as pipeline:
        sliced = SlicedPipeline(pipeline)
        for stage in sliced.begin(scene, request):
            for part in pairwise((0, 0.13, 0.4, 0.77, 1) if divides(stage) else (0, 1)):
                sliced.advance(stage, *part)
        in_slices = sliced.result(Picture).picture.read()
        sliced.release()
        pipeline.draw(scene, request)
        soft = pipeline.result(Picture).picture.read()
        monkeypatch.setattr(cloud_pass, "_QUICK_SOFT_WIDTH", 0.0)
        pipeline.draw(scene, request)
        sharp = pipeline.result(Picture).picture.read()
    assert np.array_equal(in_slices, soft)
    assert 0 < rms(soft - sharp) < 0.005
