import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terrainview.render.frame.request import FrameRequest
from terrainview.render.inputs.camera import frustum_planes
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.quadtree import Quadtree
from tests.terrains import any_field, field

SIZE, FAR = (160, 90), 60_000.0
places = st.tuples(*[st.floats(-1e7, 1e7)] * 2)
heights = st.floats(0, 1).map(lambda share: 0.3 * (2e4 / 0.3) ** share)


def select(ground, place, height, yaw=0.0, pitch=-20.0, angle=0.02, tree=None):
    below = ground.height_at(*place)
    camera = Camera((place[0], below + height, place[1]), yaw, pitch)
    planes = frustum_planes(camera, FrameRequest(SIZE))
    return camera, (tree or Quadtree()).select(ground, camera.position, below, planes, FAR, angle)


def holders(patches, points):
    """(points, patches): whether each patch holds each point."""
    within = (points[:, None] - patches.corner) / patches.size[:, None]
    return ((within >= 0) & (within < 1)).all(-1)


def around(place, count=400):
    random = np.random.default_rng(0)
    offsets = 0.99 * FAR * 1e-6 ** random.random(count) * np.exp(2j * np.pi * random.random(count))
    return offsets.view(float).reshape(-1, 2) + place


@given(any_field, places, heights, st.floats(0.002, 0.5))
def test_patches_cover_the_ground_exactly_once(ground, place, height, angle):
    _, patches = select(ground, place, height, angle=angle)
    assert np.all(holders(patches, around(place)).sum(1) == 1)


@given(any_field, places, heights, st.floats(0.002, 0.5))
def test_neighbours_agree_on_the_spacing_along_their_border(ground, place, height, angle):
    """Which is what leaves no crack: a finer patch has fully morphed where it meets a coarser."""
    _, patches = select(ground, place, height, angle=angle)
    some = slice(None, None, len(patches.size) // 150 + 1)
    corner, size = patches.corner[some], patches.size[some, None]

    def spacing(index, points):
        distance = np.maximum(np.linalg.norm(points - place, axis=1), patches.clearance)
        start, end = patches.morph[index].T
        return patches.size[index] * (1 + np.clip((distance - start) / (0.999 * end - start), 0, 1))

    for side, outward in (((0, 0.1), (-1, 0)), ((1, 0.9), (1, 0)), ((0.4, 1), (0, 1))):
        border = corner + size * side
        held = holders(patches, border + 1e-3 * size * outward)
        own, other = np.arange(len(patches.size))[some], held.argmax(1)
        met = held.any(1)
        np.testing.assert_allclose(spacing(own, border)[met], spacing(other, border)[met])


@given(any_field, places, heights)
def test_no_height_leaves_its_patch(ground, place, height):
    _, patches = select(ground, place, height)
    within = np.random.default_rng(1).random((2, *patches.corner.shape))
    x, z = np.moveaxis(patches.corner + within * patches.size[:, None], -1, 0)
    spacings = patches.size / patches.cells * [[0], [2]]  # the true ground, and the morphed mesh
    found, slack = ground.sample(x, z, spacings)[0], 1e-7 * ground.terrain.amplitude
    assert np.all(found >= patches.heights[:, 0] - slack)
    assert np.all(found <= patches.heights[:, 1] + slack)


@settings(max_examples=15)
@given(places, heights, st.floats(0, 360), st.floats(-90, 30))
def test_only_what_cannot_be_seen_is_culled(place, height, yaw, pitch):
    ground, points = field("everything"), around(place, 2000)
    camera, patches = select(ground, place, height, yaw, pitch)
    world = np.insert(points, 1, ground.height(*points.T), axis=1)
    pixels = pinhole.project(camera, SIZE, world)[:, :2]
    seen = ((pixels >= 0) & (pixels <= SIZE)).all(1)
    assert patches.visible[holders(patches, points[seen]).argmax(1)].all()
    assert patches.visible.mean() < 0.8


def test_kept_bounds_still_hold_along_a_flight():
    ground, tree = field("eroded"), Quadtree()
    for step in range(40):
        place = (0.5 * 1.3**step, -0.2 * 1.3**step)
        _, patches = select(ground, place, 1 + 40 * (step % 7) ** 2, tree=tree)
        found = ground.height(*(patches.corner + 0.3 * patches.size[:, None]).T)
        assert np.all((patches.heights[:, 0] <= found) & (found <= patches.heights[:, 1]))
        assert np.all(holders(patches, around(place, 50)).sum(1) == 1)


@pytest.mark.parametrize("pitch", [90, -90, 0, 33])
def test_projecting_undoes_a_ray(pitch):
    camera = Camera((1e7, 50, -3), yaw=123, pitch=pitch)
    points = camera.position + 70 * pinhole.ray(camera, SIZE, [0, 31.5], [90, 4])
    np.testing.assert_allclose(
        pinhole.project(camera, SIZE, points)[:, :2], [[0, 90], [31.5, 4]], atol=1e-5
    )


def test_yaw_is_clockwise_from_north():
    for yaw, forward in ((0, (0, 0, -1)), (90, (1, 0, 0))):
        ray = pinhole.ray(Camera(yaw=yaw, pitch=0), SIZE, 80, 45)
        np.testing.assert_allclose(ray, forward, atol=1e-12)
