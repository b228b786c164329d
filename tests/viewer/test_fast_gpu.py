"""The viewer under a GPU's name, which must neither wait for the GPU nor compile in flight."""

from collections import Counter

import moderngl
import pytest
from imgui_bundle import imgui

from terrainview import Scene
from terrainview.gpu.context import offscreen
from terrainview.live.clock import RealClock
from terrainview.render.frame.steps import LATENCY
from terrainview.viewer.lab.tool import Lab
from tests.drivers.disguises import call_it_a_gpu
from tests.render.scenes import above
from tests.viewer.driver import Driver

PLAIN = {"clouds.enabled": False, "water.reflections": False, "terrain.cliffs.enabled": False}


class Watchdog:
    """Counts the calls that would stop a GPU's queue, and reads of results that are too new."""

    def __init__(self, patch):
        self.faults, self.late_reads, self._written = Counter(), 0, {}
        for owner, name in (
            (moderngl.Context, "finish"),
            (moderngl.Context, "program"),
            (moderngl.Framebuffer, "read"),
            (moderngl.Texture, "read"),
            (moderngl.Texture, "read_into"),
        ):
            self._before(patch, owner, name, lambda *_, name=name: self.faults.update([name]))
        self._before(
            patch, moderngl.Framebuffer, "read_into", lambda _, into, *__: self._write(into)
        )
        self._before(patch, moderngl.Query, "__exit__", lambda query, *_: self._write(query))
        self._before(patch, moderngl.Buffer, "read", self._read)
        patch.setattr(moderngl.Query, "elapsed", property(lambda query: self._read(query) or 1000))
        patch.setattr(moderngl.Query, "samples", property(lambda query: self._read(query) or 0))

    def _before(self, patch, owner, name, note):
        call = getattr(owner, name)
        patch.setattr(owner, name, lambda *a, **k: (note(*a), call(*a, **k))[1])

    def _write(self, into):
        self._written[id(into)] = imgui.get_frame_count()
        if not isinstance(into, moderngl.Buffer | moderngl.Query):
            self.faults["read_into"] += 1

    def _read(self, source, *_):
        self.late_reads += 1
        if imgui.get_frame_count() - self._written[id(source)] < LATENCY:
            self.faults[f"early {type(source).__name__}"] += 1


@pytest.fixture
def gpu(folders, monkeypatch):
    call_it_a_gpu(monkeypatch)
    ctx, watchdog = offscreen(), Watchdog(monkeypatch)
    driver = Driver(ctx, folders, monkeypatch, (48, 32))
    driver.app.picture.display.clock = RealClock(ctx)
    driver.app.preferences.set("quality", "low")
    driver.app.apply_preferred_tier()
    yield driver, watchdog
    driver.release()
    ctx.release()


def fly(driver, frames):
    for _ in range(frames):
        x, y, z = driver.app.scene.camera.position
        driver.app.drift(
            {"camera": {"position": (x + 6, y, z), "yaw": driver.app.scene.camera.yaw + 2}}
        )
        driver.frames()


@pytest.mark.parametrize(
    ("name", "lab"),
    [
        ("forest", {}),
        pytest.param("forest", {"layout": "split", "loupe": True}, marks=pytest.mark.slow),
        ("grid_filtered", {"layout": "split", "second": "TAA", "loupe": True}),
    ],
)
def test_nothing_waits_or_compiles_in_flight(gpu, name, lab):
    (driver, watchdog), scene = gpu, Scene.load(name).replace(PLAIN)
    driver.app.begin(above(scene, 400, (80, -6300), pitch=-30), name, {})
    if scene.pattern.file:
        driver.app.patterns.allow(scene.pattern.file)
    next(tool for tool in driver.app.tools if isinstance(tool, Lab)).set(**lab)
    driver.point((20, 4))
    driver.settle()
    assert watchdog.faults["program"] > 5
    watchdog.faults.clear()
    watchdog.late_reads, pictures = 0, driver.app.picture.count
    fly(driver, 40)
    assert not watchdog.faults and watchdog.late_reads > 30
    assert (
        driver.app.picture.count == pictures + 40 and driver.app.picture.display.showing == "whole"
    )
