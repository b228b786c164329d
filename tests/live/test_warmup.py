"""Shaders that are compiled ahead: rehearsals, the helper, and the picture that waits for them."""

import time

import moderngl
import pytest

from terrainview import Scene
from terrainview.lab.sampler import offscreen_pipeline
from terrainview.live.clock import ModelClock
from terrainview.live.display import Wishes
from terrainview.live.warmup import helper, warmer
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.stream import Stream
from terrainview.render.pipeline import Pipeline, Unrehearsed
from terrainview.render.rehearsal import rehearsing
from terrainview.viewer.picture import Picture
from terrainview.viewer.quality import TIERS
from tests.render.scenes import above

SIZE = (48, 32)
FLAT = Scene.load("stripes").replace({"filter.mode": "anisotropic"})


@pytest.fixture
def compiles(monkeypatch):
    made, program = [], moderngl.Context.program
    monkeypatch.setattr(
        moderngl.Context, "program", lambda *a, **k: made.append(1) or program(*a, **k)
    )
    return made


@pytest.mark.slow
@pytest.mark.parametrize("name", ["forest", "boulder"])
@pytest.mark.parametrize("stream", [None, Stream(0, cut=True)])
def test_a_rehearsal_from_high_above_compiles_all_that_the_ground_needs(compiles, name, stream):
    scene, request = Scene.load(name), FrameRequest(SIZE, stream=stream)
    with offscreen_pipeline() as pipeline:
        shares = list(rehearsing(pipeline, above(scene, 9000, pitch=-90), request))
        assert shares == sorted(shares) and 0.9 < shares[-1] <= 1 and len(compiles) > 20
        compiles.clear()
        for pose in (scene, above(scene, 2, scene.camera.position[::2], pitch=0)):
            pipeline.draw(pose, request)
        pipeline.draw(pose.replace({"sun.azimuth": 11}), request)
        assert not compiles


def test_the_helper_fills_the_drivers_cache_and_ends(tmp_path, monkeypatch):
    monkeypatch.setenv("MESA_SHADER_CACHE_DIR", str(tmp_path))
    process = helper.Helper([helper.Order(FLAT, FrameRequest(SIZE))], rewriting=False)
    deadline = time.monotonic() + 120
    while not process.ended:
        assert time.monotonic() < deadline
        time.sleep(0.05)
    process.release()
    assert process.progress == 1
    with offscreen_pipeline() as pipeline:
        mesa = "Mesa" in pipeline.ctx.info["GL_VERSION"]
    assert not mesa or any(path.is_file() for path in tmp_path.rglob("*"))


class IdleHelper:
    """It makes progress only when it is told to."""

    def __init__(self, orders, rewriting):
        self.modes = [order.scene.filter.mode for order in orders]
        self.progress, self.ended, self.killed = 0.0, False, False
        self.started.append(self)

    def release(self):
        self.killed = True


@pytest.fixture
def picture(tmp_path, monkeypatch):
    monkeypatch.setattr(warmer, "Helper", IdleHelper)
    monkeypatch.setattr(warmer, "_COMPILED", 1e9)
    IdleHelper.started = []
    with offscreen_pipeline() as pipeline:
        picture = Picture(pipeline, TIERS["low"], ModelClock(0.001))
        picture.warmer = warmer.Warmer(pipeline, tmp_path)
        picture.show = lambda scene: picture.update(scene, SIZE, 0.0, Wishes())
        yield picture
        picture.release()


def work(picture, idle=False):
    for _ in range(60):
        picture.warmer.work(idle)


def opened(picture):
    picture.show(FLAT)
    work(picture)
    IdleHelper.started[-1].progress = 1.0
    work(picture)
    assert picture.show(FLAT)


def test_a_sketch_stands_in_until_the_helper_is_done_and_nothing_compiles_meanwhile(
    picture, compiles
):
    picture.show(FLAT)
    sketch = picture.pixels()
    assert picture.waiting and not picture.settled and sketch.std() > 5
    compiles.clear()
    work(picture)
    IdleHelper.started[-1].progress = 0.5
    work(picture)
    assert not picture.show(FLAT) and not compiles and 0.3 < picture.warmer.progress < 0.6
    opened(picture)
    assert not picture.waiting and picture.count == 2


def test_the_other_modes_are_loaded_while_the_user_is_idle_and_then_show_at_once(picture, compiles):
    opened(picture)
    picture.warmer.foresee(FLAT, picture.display.request(SIZE))
    work(picture, idle=True)
    assert IdleHelper.started[-1].modes == ["anisotropic", "off", "isotropic"]
    IdleHelper.started[-1].progress = 3.0
    compiles.clear()
    work(picture, idle=False)
    assert not compiles
    work(picture, idle=True)
    compiles.clear()
    for mode in ("off", "distance", "isotropic"):
        assert picture.show(FLAT.replace({"filter.mode": mode})) and not picture.waiting
    assert not compiles


def test_a_change_of_mind_stops_the_wait_and_a_failed_helper_only_delays_it(picture):
    opened(picture)
    before, cloudy = picture.pixels(), FLAT.replace({"filter.cosine": "box"})
    assert not picture.show(cloudy) and (picture.pixels() == before).all()
    work(picture)
    assert picture.show(FLAT) and not picture.waiting
    work(picture)
    assert IdleHelper.started[-1].killed
    picture.show(cloudy)
    work(picture)
    IdleHelper.started[-1].ended = True
    work(picture)
    assert picture.show(cloudy)


def test_what_the_driver_has_cached_needs_no_helper_in_the_next_run(picture, tmp_path):
    opened(picture)
    picture.warmer, started = warmer.Warmer(picture._pipeline, tmp_path), len(IdleHelper.started)
    picture.show(FLAT.replace({"camera.yaw": 5, "sun.azimuth": 5}))
    assert picture.waiting
    work(picture)
    assert not picture.waiting
    assert not any("anisotropic" in helper.modes for helper in IdleHelper.started[started:])


def test_a_running_clock_does_not_take_a_gpus_variant_away_from_the_helper(picture, compiles):
    opened(picture)
    picture._pipeline.programs.software, other = False, FLAT.replace({"filter.cosine": "box"})
    compiles.clear()
    for time_ in range(3):
        picture.show(other.replace({"time": time_}))
        work(picture)
    assert picture.waiting and not compiles
    assert not picture.can_draw(picture._pipeline, other, FrameRequest(SIZE))


def test_a_second_pipeline_can_be_freed_while_it_is_waited_for(picture):
    opened(picture)
    second = Pipeline(picture._pipeline.ctx, programs=picture._pipeline.programs)
    picture.warmer.need(
        Unrehearsed(second, FLAT.replace({"filter.cosine": "box"}), FrameRequest(SIZE))
    )
    picture.warmer.forget(second)
    second.release()
    work(picture)
    assert not picture.waiting
