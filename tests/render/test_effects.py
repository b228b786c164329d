"""Shadows, sky, clouds, water, rocks and tiles."""

import threading

import numpy as np
import pytest

from terrainview import Scene
from terrainview.color import to_linear
from terrainview.lab.sampler import offscreen_pipeline
from terrainview.render.caches import tile_store
from terrainview.render.frame.images import Picture
from terrainview.render.frame.request import FrameRequest
from terrainview.render.inputs import atmosphere
from terrainview.render.passes.rock_march import RockHits
from terrainview.spectral.tile import make_tile
from terrainview.terrain import pinhole
from tests.render.scenes import above, bare, rms

BARE = {"pattern.kind": "plain", "clouds.enabled": False, "sky.aerial": 0}


def sunlit_share(renderer, scene):
    """Each pixel's light with shadows over that without, and the latter."""
    shaded, open = (
        to_linear(renderer.render(scene.replace({"sun.shadows": on})))[..., 0]
        for on in (True, False)
    )
    return shaded / open, open


def test_shadows_lie_where_rays_to_the_sun_are_blocked(renderer):
    scene = above(bare("alpine"), 2500, pitch=-90).replace(BARE | {"sun.elevation": 14})
    share, open = sunlit_share(renderer, scene)
    rows, columns = np.nonzero(open > 0.7 * np.quantile(open, 0.8))  # these face the sun
    rows, columns = rows[::9], columns[::9]
    rays = pinhole.ray(scene.camera, renderer.size, columns + 0.5, rows + 0.5)
    depth = renderer.render(scene, view="depth")[rows, columns, None]
    x, _, z = (scene.camera.position + rays * depth).T[..., None]
    reach, azimuth = np.geomspace(60, 12_000, 60), np.radians(scene.sun.azimuth)
    rise = scene.height(x + reach * np.sin(azimuth), z - reach * np.cos(azimuth)) - scene.height(
        x, z
    )
    skyline = np.degrees(np.arctan((rise / reach).max(1)))
    blocked, clear = share[rows, columns][skyline > 17], share[rows, columns][skyline < 11]
    assert min(len(blocked), len(clear)) > 30
    assert np.mean(blocked < 0.5) > 0.9
    assert np.mean(clear > 0.6) > 0.9


@pytest.mark.slow
def test_shadows_do_not_swim(renderer):
    """The eye crosses a cascade's snap in small steps. None may change the picture unduly."""
    scene = above(bare("alpine"), 800, pitch=-70).replace(BARE | {"sun.elevation": 14})
    x, y, z = scene.camera.position
    moved = (scene.replace({"camera.position": (x + 6 * step, y, z)}) for step in range(50))
    shares = np.array([sunlit_share(renderer, view)[0] for view in moved])
    changes = [rms(change) for change in np.diff(shares, axis=0)]
    assert shares.min() < 0.4
    assert max(changes) < 1.3 * np.median(changes)


def test_sunlight_through_the_air_equals_a_marched_ray():
    for rise in (1.0, 0.3, 0.05):
        steps = np.linspace(0, 1.2e6, 200_001)
        altitude = np.sqrt(6.36e6**2 + steps * (steps + 2 * 6.36e6 * rise)) - 6.36e6
        column = np.trapezoid(np.exp(-altitude / atmosphere.HAZE_HEIGHT), steps)
        hazy, clear = (atmosphere.sun_transmittance(0.0, rise, haze) for haze in (1.0, 0.0))
        assert -np.log(hazy / clear)[0] == pytest.approx(atmosphere.HAZE * column, rel=0.15)


def test_the_sky_is_blue_at_noon_and_red_around_a_setting_sun(renderer):
    scene = Scene.load("plane").replace({"camera.pitch": 0, "sun.azimuth": 20})
    red, _, blue = renderer.render(scene.replace({"sun.elevation": 80}))[5, 80]
    assert blue > 1.3 * red
    red, _, blue = renderer.render(scene.replace({"sun.elevation": 0.5}))[43, 100]
    assert red > 1.3 * blue


@pytest.mark.parametrize("cover", [0.0, 0.3, 0.7, 1.0])
@pytest.mark.slow
def test_clouds_cover_their_share_of_the_sky(renderer, cover):
    clear = Scene.load("rough").replace({"camera.pitch": 90, "filter.mode": "off"})
    cloudy = clear.replace({"clouds": {"enabled": True, "cover": cover, "softness": 0.05}})
    pictures = [renderer.render(cloudy.replace({"time": 3e3 * step})) for step in range(30)]
    changed = np.abs(pictures - renderer.render(clear)).max(-1) > 0.03
    assert changed.mean() == pytest.approx(cover, abs=0.1)


def test_clouds_and_their_shadows_drift_with_the_wind(renderer):
    wind = {"enabled": True, "speed": 20, "heading": 90, "cover": 0.5}
    scene = above("stripes", 1500, fov=90).replace({"clouds": wind, "pattern.kind": "plain"})
    later = scene.replace({"time": 86_400})
    following = above(later, 1500, (20 * 86_400, 0))
    start = renderer.render(scene)
    assert rms(renderer.render(following) - start) < 0.002
    assert rms((renderer.render(later) - start)[50:]) > 0.03


def test_water_is_level_and_hides_the_ground_below_it(renderer):
    scene = Scene.load("coast")
    depth = renderer.render(scene, view="depth")
    rays = pinhole.ray(
        scene.camera, renderer.size, np.arange(160) + 0.5, np.arange(90)[:, None] + 0.5
    )
    near = depth < 3000
    altitude = scene.camera.position[1] + rays[near, 1] * depth[near]
    assert altitude.min() > scene.water.level - 0.3
    assert np.mean(altitude < scene.water.level + 0.3) > 0.4


def test_lazy_rocks_look_the_same_for_a_fraction_of_the_noise():
    scene, results = bare("boulder"), []
    with offscreen_pipeline() as pipeline:
        for lazy in (True, False):
            pipeline.draw(scene.replace({"rocks.lazy": lazy}), FrameRequest((320, 180)))
            results.append(
                (
                    pipeline.result(Picture).picture.read(),
                    pipeline.result(RockHits).rock_hits.read(),
                )
            )
    (lazy, lazy_hits), (eager, eager_hits) = results
    assert np.mean(eager_hits[..., 0] > 0) > 0.05
    assert np.array_equal(lazy, eager)
    assert lazy_hits[..., 2].sum() <= 0.4 * eager_hits[..., 2].sum()


def test_a_smooth_rock_is_a_sphere_in_the_ground_s_depth_buffer(renderer):
    rocks = {"amplitude": 0, "placed": [{"position": (0, -60), "radius": 15, "lift": 0.5}]}
    scene = Scene.load("plane").replace({"rocks": rocks, "camera.yaw": 0})
    rays = pinhole.ray(
        scene.camera, renderer.size, np.arange(160) + 0.5, np.arange(90)[:, None] + 0.5
    )
    center = np.array([0, 7.5 - 20, -60])
    inside = 15**2 - center @ center + (rays @ center) ** 2
    sphere = np.where(inside > 0, rays @ center - np.sqrt(np.abs(inside)), np.inf)
    ground = np.where(rays[..., 1] < 0, -20 / rays[..., 1], np.inf)
    compared = (inside > 5) | ((inside < -5) & (ground < 1000))
    assert np.sum(ground < sphere, where=inside > 5) > 20  # part of it is buried
    depth = renderer.render(scene, view="depth")
    np.testing.assert_allclose(depth[compared], np.minimum(sphere, ground)[compared], rtol=2e-3)


@pytest.mark.parametrize("key", ["tile.seed", "layers.4.alpha_bias"])
def test_a_slow_tile_never_holds_a_frame(monkeypatch, key):
    scene, request, gate = Scene.load("plane"), FrameRequest((32, 18)), threading.Event()
    changed = scene.replace({f"materials.0.{key}": 0})
    with offscreen_pipeline(background=True) as pipeline:
        old = pipeline.draw(scene, request).read()
        monkeypatch.setattr(tile_store, "make_tile", lambda tile: gate.wait(20) and make_tile(tile))
        assert (pipeline.draw(changed, request).read(), pipeline.pending) == (old, True)
        gate.set()
        while pipeline.pending:
            new = pipeline.draw(changed, request).read()
    assert new != old
