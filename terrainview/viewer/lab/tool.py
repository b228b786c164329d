"""The lab's state, its keys, and its place in each frame."""

import math
import time
from collections.abc import Callable
from pathlib import Path

import moderngl
from imgui_bundle import imgui

from terrainview.lab.creep import crept
from terrainview.render.views import VIEWS
from terrainview.scene.pattern_file import is_pattern
from terrainview.scene.scene import Scene
from terrainview.viewer.app import App
from terrainview.viewer.lab import loupe, overlays, panel
from terrainview.viewer.lab.options import SECOND
from terrainview.viewer.lab.state import LabState
from terrainview.viewer.tool import Command
from terrainview.viewer.ui.theme import em

_CREEP_RADIUS = 16.0  # pixels; the drift goes round, so that the view is not lost
_BUSY_BUDGET, _IDLE_BUDGET = 0.008, 0.08  # seconds of background drawing in one frame
_IDLE_AFTER = 0.5  # seconds since the pointer was last used


class Lab(LabState):
    tab_title = "Lab"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._origin = app.origin
        self._dragging = False
        self._heading = 0.0  # of the creep, in radians
        self._restarted = False  # whether the reference started again in this frame
        self._last_input = 0.0
        self._beside: Scene | None = None  # the second scene, as it was last drawn

    def commands(self) -> list[Command]:
        rows = (
            ("Split the view", self._split, "V"),
            ("Flip between the two sides", self._flip, "F"),
            ("Loupe", lambda: self.set(loupe=not self.options.loupe), "Z"),
            ("Creep", lambda: self.set(creep=not self.options.creep), "C"),
            ("Error heat map", lambda: self.set(heat=not self.options.heat), "H"),
            ("Freeze LOD", lambda: self.set(freeze=not self.options.freeze), "L"),
            ("Next debug view", lambda: self._step_view(1), "N"),
            ("Previous debug view", lambda: self._step_view(-1), "Shift+N"),
            ("Switch the lab's views off", self.clear, "X"),
        )
        return [Command(label, run, keys, group="Lab") for label, run, keys in rows]

    def update(self, dt: float) -> None:
        app, io = self.app, imgui.get_io()
        if app.origin is not self._origin:  # the frozen camera belongs to another scene
            self._origin = app.origin
            self.set(freeze=False)
        if app.hovering:
            self.cursor = (app.mouse[0] / app.size[0], app.mouse[1] / app.size[1])
        if io.mouse_delta.x or io.mouse_delta.y or io.mouse_wheel or imgui.is_any_mouse_down():
            self._last_input = time.perf_counter()
        if self.options.creep and not app.picture.fault:
            step = self.options.creep_speed
            self._heading += step / _CREEP_RADIUS
            right, down = step * math.cos(self._heading), step * math.sin(self._heading)
            app.drift({"camera": crept(app.shown, self.size, right, down).camera})
            app.wake()
        self._follow_second_scene()
        if self.compositor.settling(self.options) and not app.picture.fault:
            app.repaint()

    def _follow_second_scene(self) -> None:
        """Its pattern file is watched only while it is asked for."""
        options, beside = self.options, None
        if options.layout != "single" and SECOND in (options.first, options.second):
            beside = self.second.beside(self.app.shown)[1]
        else:
            self.second.release()
        if beside != self._beside:
            self._beside = beside
            self.app.repaint()

    def pointer(self) -> bool:
        app = self.app
        if self.options.layout != "split":
            return False
        near = abs(app.mouse[0] - self.divider) <= em(0.7)
        held = imgui.is_mouse_down(0)
        self._dragging = near if imgui.is_mouse_clicked(0) else self._dragging and held
        if self._dragging or (near and not held):
            imgui.set_mouse_cursor(imgui.MouseCursor_.resize_ew)
        divider = min(max(app.mouse[0] / app.size[0], 0.01), 0.99)
        if self._dragging and divider != self.options.divider:
            self.set(divider=divider)
        return self._dragging

    def drop_together(self, paths: list[Path]) -> bool:
        """Two patterns open side by side."""
        if len(paths) != 2 or not all(map(is_pattern, paths)):
            return False
        self.app.open(paths[0])
        self.compare_with(paths[1])
        return True

    def needs_true_pixels(self) -> bool:
        return self.options.inspecting

    def compose(self, scene: Scene, size: tuple[int, int]) -> moderngl.Texture | None:
        options, request = self.options, self._request(size)
        if options.needs_reference:
            self._restarted |= self.compositor.reference.want(scene, request, options.samples)
        elif options.layout == "single":
            self.compositor.release()
            if not options.inspecting:
                return None
        request = self._in_flight(request)
        if options.layout == "single" and not options.needs_reference:
            return self.app.pipeline.draw(scene, request)
        return self.compositor.compose(scene, request, options)

    def tab(self) -> None:
        panel.draw(self)

    def overlay(self) -> None:
        self._work()
        overlays.draw(self)
        if self.options.loupe and self.app.hovering and not self._dragging:
            loupe.draw(self)

    def release(self) -> None:
        self.meter.cancel()
        self.compositor.release()
        self.second.release()

    def _work(self) -> None:
        """Spend part of the frame on the meter, or else on the reference if the view rests."""
        app, reference = self.app, self.compositor.reference
        restarted, self._restarted = self._restarted, False
        if self.meter.running:
            self._repeat(self.meter.step, lambda: self.meter.running)
        elif self.options.needs_reference and not reference.done and not app.picture.fault:
            app.wake()
            count = reference.count
            if not restarted and app.picture.settled:
                self._repeat(reference.step, lambda: not reference.done)
            if reference.count != count:
                app.repaint()

    def _repeat(self, step: Callable[[], None], unfinished: Callable[[], bool]) -> None:
        start = time.perf_counter()
        budget = _IDLE_BUDGET if start > self._last_input + _IDLE_AFTER else _BUSY_BUDGET
        with self._offscreen_work():
            while unfinished() and time.perf_counter() < start + budget:
                step()
                self.app.ctx.finish()  # or a GPU would be handed seconds of work in an instant
            self.app.wake()

    def _split(self) -> None:
        self.set(layout="single" if self.options.layout == "split" else "split", flipped=False)

    def _flip(self) -> None:
        if self.options.layout == "single":
            self.set(layout="flip", flipped=False)
        else:
            self.set(flipped=not self.options.flipped)

    def _step_view(self, step: int) -> None:
        names = list(VIEWS)
        self.set(view=names[(names.index(self.options.view) + step) % len(names)])
