"""FXAA and TAA, and the flicker that an eye sees which follows the ground."""

from contextlib import closing

import numpy as np
import pytest

from terrainview import Scene
from terrainview.gpu.targets import texture
from terrainview.lab import meter
from terrainview.lab.cures import Cured
from terrainview.lab.flight_measure import station_at
from terrainview.lab.flights import LiveFlight
from terrainview.lab.measure import finish
from terrainview.lab.sampler import PipelineSampler, offscreen_pipeline
from terrainview.render.frame.request import FrameRequest
from terrainview.terrain import pinhole
from terrainview.terrain.field import field_of

SIZE = (96, 54)
STRIPES = Scene().replace(
    {
        "terrain.amplitude": 0,
        "pattern": {"kind": "palette", "wavelength": 30},
        "camera": {"position": [0, 30, 0], "pitch": -30},
        "filter.mode": "off",
    }
)


@pytest.fixture(scope="module")
def pipeline():
    with offscreen_pipeline() as pipeline:
        yield pipeline


@pytest.mark.parametrize("turned", [False, True])
def test_fxaa_finds_the_coverage_of_a_slanted_edge(pipeline, turned):
    y, x = np.mgrid[:32, :32] + 0.5
    depth = y - (12 + x / 8)
    stepped, covered = (
        a.T if turned else a for a in (1.0 * (depth > 0), np.clip(depth + 0.5, 0, 1))
    )
    picture = texture(pipeline.ctx, (32, 32), 4, "f2", smooth=True)
    picture.write((0.2 + 0.2 * stepped[..., None].repeat(4, 2)).astype(np.float16).tobytes())
    cure = Cured(pipeline, "fxaa", softening=0.0)
    texels = cure.resolve(STRIPES, FrameRequest((32, 32)), picture).read()
    result = np.frombuffer(texels, np.float16).reshape(32, 32, 4)[..., 0] / 0.2 - 1
    cure.release()
    picture.release()
    inner = np.s_[8:-8, 8:-8]
    assert meter.error(result[inner], covered[inner]) < 0.35 * meter.error(
        stepped[inner], covered[inner]
    )


def test_taa_follows_a_moving_camera_and_leaves_no_ghost_of_another_scene(pipeline):
    path = LiveFlight(STRIPES, 1)
    views = [path(frame / 30) for frame in range(20)]
    darker = views[-1].replace({"sky.exposure": -3})
    with closing(PipelineSampler(pipeline, SIZE)) as sampler:
        cured, after = finish(sampler.last_two([*views, darker], "taa"))
        plain, true, dark = (
            finish(sampler.picture(*asked))
            for asked in ((views[-1], 1), (views[-1], 64), (darker, 1))
        )
    assert meter.error(cured, true) < 0.6 * meter.error(plain, true)
    assert after.mean() - dark.mean() < 0.35 * (true.mean() - dark.mean())  # unclamped: over 0.9


def test_an_error_that_moves_with_the_ground_is_no_flicker(pipeline):
    smooth = STRIPES.replace({"pattern.wavelength": 600, "camera.pitch": -60, "sky.aerial": 0})
    station = station_at(pipeline, LiveFlight(smooth, 1), SIZE, 0.2, 0.3)
    with closing(PipelineSampler(pipeline, SIZE)) as sampler:
        pictures = tuple(finish(sampler.picture(view, 1)) for view in station.views)
    black = (0 * pictures[0],) * 2
    assert meter.flicker(pictures, black, station.follow) < 0.25 * meter.flicker(pictures, black)


def test_detail_is_the_laplacians_gain_on_a_cosine():
    wave = np.tile(np.cos(np.pi / 2 * (np.arange(400) + 0.5))[:, None], (3, 1, 3))
    assert meter.detail(wave) == pytest.approx(2 / np.sqrt(2), rel=1e-3)


@pytest.mark.parametrize("height", [2, 300])
def test_a_live_flight_starts_at_its_height_keeps_its_speed_and_clears_the_ground(height):
    scene = Scene.load("canyon")
    path = LiveFlight(scene, 20, height)
    x, y, z = np.array([path(t).camera.position for t in np.arange(0, 20, 0.1)]).T
    assert (y - scene.height(x, z)).min() > 0.2 * height
    assert np.hypot(np.diff(x), np.diff(z)) == pytest.approx(max(0.6 * height, 2.5) / 10, rel=0.01)
    assert (x[0], z[0]) == scene.camera.position[::2]


def test_a_live_flight_keeps_a_heightmap_in_sight(tmp_path):
    np.save(tmp_path / "map.npy", np.arange(900.0).reshape(30, 30))
    scene = Scene.load(tmp_path / "map.npy")
    east, south = field_of(scene).heightmap.half_extent
    x, y, _ = pinhole.project(
        LiveFlight(scene, 8)(8).camera, SIZE, [0, scene.height(0, -south / 2), -south / 2]
    )
    assert 0 < x < SIZE[0] and 0 < y < SIZE[1]
    x, _, z = LiveFlight(scene, 8, height=1e4)(8).camera.position
    assert abs(x) < east and abs(z) < south
