"""The drawn ground against `Scene.height`."""

import numpy as np
import pytest

from terrainview import Renderer, Scene, presets
from terrainview.terrain import pinhole
from tests.render.scenes import above, bare, rms

BARE = {"trees.enabled": False, "underfoot.enabled": False}


def drawn_points(renderer, scene):
    depth = renderer.render(scene, view="depth")
    rows, columns = np.nonzero(np.isfinite(depth))
    rays = pinhole.ray(scene.camera, renderer.size, columns + 0.5, rows + 0.5)
    return (scene.camera.position + rays * depth[rows, columns, None]).T


@pytest.mark.parametrize("preset", ["alpine", "canyon", "desert", "rough", "waves"])
@pytest.mark.parametrize(("place", "seed"), [((3, 4), 1), ((1e7, -1e7), 2**32 - 1)])
@pytest.mark.parametrize("height", [0.3, 1.7])
def test_the_ground_underfoot_is_drawn_within_two_centimetres(
    renderer, preset, place, seed, height
):
    scene = bare(preset).replace(BARE | {"terrain.seed": seed})
    x, y, z = drawn_points(renderer, above(scene, height, place, pitch=-90))
    near = np.hypot(x - place[0], z - place[1]) < 1
    assert near.sum() > 1000
    assert np.abs(y - scene.height(x, z))[near].max() < 0.02


def test_depth_over_flat_ground_is_analytic(renderer):
    scene = Scene.load("plane")
    rays = pinhole.ray(
        scene.camera, renderer.size, np.arange(160) + 0.5, np.arange(90)[:, None] + 0.5
    )
    depth, down = renderer.render(scene, view="depth"), -rays[..., 1]
    assert np.isinf(depth[down <= 0]).all()
    np.testing.assert_allclose(depth[down > 0.001], 20 / down[down > 0.001], rtol=0.01)


@pytest.mark.parametrize(
    "preset", ["alpine", pytest.param("canyon", marks=pytest.mark.slow), "rough"]
)
def test_no_sky_shows_below_the_skyline_along_a_flight(renderer, preset):
    """A level camera's columns are upright planes, in which ground has no gaps."""
    scene = bare(preset).replace(BARE | {"filter.mode": "off"})
    for step, height in enumerate(np.geomspace(0.3, 2e4, 30)):
        place = (1e7 * (step % 2) + 37.0 * step**2, -211.0 * step)
        view = above(scene, height, place, yaw=47 * step, pitch=0, fov=90)
        ground = np.isfinite(renderer.render(view, view="depth"))
        assert ground[-1].all()
        assert np.array_equal(ground, np.maximum.accumulate(ground)), (step, height)


def test_the_view_reaches_fifty_kilometres(renderer):
    depth = renderer.render(above(bare("alpine"), 4000), view="depth")
    assert depth[np.isfinite(depth)].max() > 50_000


@pytest.mark.slow
def test_the_mesh_never_pops(renderer):
    """In a slow climb every level hands over, and the ground at no pixel jumps."""
    scene = bare("alpine").replace({"filter.mode": "off"})
    last = None
    for height in np.geomspace(300, 620, 90):
        fov = 2 * np.degrees(np.arctan(60 / height))
        view = above(scene, height, pitch=-90, fov=fov)
        view = view.replace({"filter.triangle_size": 400 / fov})  # so its angle stays the same
        x, y, z = drawn_points(renderer, view)
        miss = y - scene.height(x, z)
        assert last is None or rms(miss - last) < 0.2 * rms(miss)
        last = miss


@pytest.mark.parametrize("preset", presets())
def test_presets_open_above_the_ground(preset):
    scene = Scene.load(preset)
    x, y, z = scene.camera.position
    assert y >= scene.height(x, z) + 0.3


def test_the_picture_follows_steps_of_millimetres_also_far_away(renderer):
    def change(east, step):
        scene = above(bare("boulder"), 1.7, (east, east), pitch=-60)
        x, y, z = scene.camera.position
        moved = scene.replace({"camera.position": (x + step, y, z)})
        return rms(renderer.render(moved) - renderer.render(scene))

    for east in (50.0, 1e7):
        assert change(east, 6e-3) / change(east, 3e-3) == pytest.approx(2, abs=0.3)


@pytest.fixture(scope="module")
def wide():
    with Renderer((1280, 720)) as renderer:
        yield renderer


@pytest.mark.parametrize(
    ("preset", "changes"),
    [
        ("alpine", {}),
        pytest.param("canyon", {}, marks=pytest.mark.slow),
        pytest.param("coast", {"camera.yaw": 100}, marks=pytest.mark.slow),
        pytest.param("arctic", {"terrain.lacunarity": 2.3}, marks=pytest.mark.slow),
    ],
)
def test_the_skyline_is_drawn_where_the_heights_put_it(wide, preset, changes):
    scene = bare(preset)
    scene = scene.replace({"camera.pitch": 0, "pattern.kind": "plain", **changes})
    camera, columns = scene.camera, np.arange(20, 1280, 40)
    rays = pinhole.screen_point(camera, wide.size, columns + 0.5, 360)
    x, y, z = np.moveaxis(
        camera.position + rays[:, None] * np.geomspace(100, 5e4, 5000)[:, None], -1, 0
    )
    rises = (scene.height(x, z) - y) / np.geomspace(100, 5e4, 5000)
    true_rows = 360 - rises.max(1) / pinhole.pixel_size(camera, wide.size)
    drawn_rows = np.isfinite(wide.render(scene, view="depth"))[:, columns].argmax(0)
    misses = (drawn_rows - true_rows)[(true_rows > 1) & (true_rows < 355)]
    assert len(misses) > 15
    assert rms(misses) < 1 and np.abs(misses).max() < (3.5 if preset == "arctic" else 3)
