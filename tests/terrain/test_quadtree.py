import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import map_coordinates

from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.steps import Task
from terrainview.render.inputs.camera import corner_rays, frustum_planes
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.mesh_density import Minima, Sector, Tolerance, density_map
from terrainview.terrain.quadtree import Quadtree, clearance_of
from terrainview.terrain.tessellation import FINEST_SPACING, Demand, tessellating
from tests.terrains import any_field, field

SIZE, FAR = (160, 90), 60_000.0
places = st.tuples(*[st.floats(-1e7, 1e7)] * 2)
heights = st.floats(0, 1).map(lambda share: 0.3 * (2e4 / 0.3) ** share)


def select(ground, place, height, yaw=0.0, pitch=-20.0, tree=None):
    camera = Camera((place[0], ground.height_at(*place) + height, place[1]), yaw, pitch)
    clearance = clearance_of(height, FAR)
    return camera, (tree or Quadtree()).select(ground, camera.position, clearance, FAR)


def holders(patches, points):
    """(points, patches): whether each patch holds each point."""
    within = (points[:, None] - patches.corner) / patches.size[:, None]
    return ((within >= 0) & (within < 1)).all(-1)


def around(place, count=400):
    random = np.random.default_rng(0)
    offsets = 0.99 * FAR * 1e-6 ** random.random(count) * np.exp(2j * np.pi * random.random(count))
    return offsets.view(float).reshape(-1, 2) + place


@settings(max_examples=10)
@given(any_field, places, heights, st.integers(0, 99))
def test_grids_cover_the_ground_once_and_as_finely_as_the_map_asks(ground, place, height, seed):
    """A grid that is too coarse for one of its vertices would leave a crack there."""
    camera, patches = select(ground, place, height)
    clearance = clearance_of(height, FAR)
    sector = Sector.around(corner_rays(camera, FrameRequest(SIZE)), clearance, FAR)
    bumps = np.random.default_rng(seed).normal(size=(sector.rows, sector.columns)) ** 5
    above = 0.003 * bumps * sector.distances[:, None]
    tolerance = Tolerance(0.008, 0.03, 0.002, 0.01, -1.6)
    density = density_map(ground, sector, above, 0 * above, clearance, -1e9, tolerance)
    grids = Task(tessellating(patches, [Demand(density, np.array(place), clearance)])).finish()
    points = around(place, 200)
    held = holders(grids, points)
    assert np.all(held.sum(1) == 1)
    east, south = (points - place).T
    column, row = sector.place(east, south)
    widths = map_coordinates(density.widths, [row, column], order=1)
    wanted = np.maximum(widths * np.maximum(np.hypot(east, south), clearance), FINEST_SPACING)
    in_sector = (column > 0) & (column < sector.columns - 1)
    assert np.all(((grids.size / grids.cells)[held.argmax(1)] <= wanted)[in_sector])


@given(st.integers(0, 99), st.sampled_from([0.004, 0.03]))
def test_the_least_width_around_a_point_is_safe_and_close_to_brute_force(seed, narrowest):
    random = np.random.default_rng(seed)
    widths = random.uniform(narrowest, 0.05, (23, 17)).astype(np.float32)
    column, row, reach = random.uniform(0, (16, 22, 3), (40, 3)).T
    found = Minima(widths, 3).around(column, row, reach)

    def least(reach):
        steps = np.linspace(-1, 1, 61) * reach[:, None]
        rows, columns = (row[:, None] + steps)[:, :, None], (column[:, None] + steps)[:, None]
        points = np.broadcast_arrays(rows, columns)
        return map_coordinates(widths, points, order=1, mode="nearest").min((1, 2))

    inside = np.minimum(column, row) > reach + 1
    assert np.all(found <= least(reach) + 1e-6)
    assert np.all(found[inside] >= least(reach + 1.1)[inside] - 0.007)  # for the gaps between steps


@given(any_field, places, heights)
def test_bounds_of_every_third_level_hold_the_true_ones(ground, place, height):
    camera, tight = select(ground, place, height)
    loose = Quadtree().select(ground, camera.position, clearance_of(height, FAR), FAR, stride=3)
    assert np.array_equal(loose.corner, tight.corner) and np.isfinite(loose.heights).all()
    assert np.all((loose.heights - tight.heights) * (-1, 1) >= -1e-6 * ground.terrain.amplitude)


def test_the_mesh_is_finest_on_the_skyline_and_coarsest_behind_it():
    sector = Sector(0, 200, 40, 200)
    rows = np.arange(200)[:, None]
    ripples = 0.006 * np.random.default_rng(0).normal(size=(200, 40))
    above = (0.3 - 0.006 * np.abs(rows - 100) + ripples) * sector.distances[:, None]
    tolerance = Tolerance(0.001, 0.015, 0.0005, 0.003, -1.6)
    widths = density_map(field("gradient"), sector, above, 0 * above, 0, -1e9, tolerance).widths
    in_front, ridge, behind = np.median(widths[[50, 100, 150]], axis=1)
    assert 3 * ridge < in_front < 0.6 * behind


@given(any_field, places, heights)
def test_no_height_leaves_its_patch(ground, place, height):
    _, patches = select(ground, place, height)
    within = np.random.default_rng(1).random((2, *patches.corner.shape))
    x, z = np.moveaxis(patches.corner + within * patches.size[:, None], -1, 0)
    spacings = patches.size * [[0], [0.25]]  # the true ground, and the coarsest mesh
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
    visible = patches.boxes(ground, (place[0] + 30, 20, place[1])).within(
        camera.position, frustum_planes(camera, FrameRequest(SIZE))
    )
    assert visible[holders(patches, points[seen]).argmax(1)].all()
    assert visible.mean() < 0.8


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
