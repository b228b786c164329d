"""One frame of the viewer: input, then panels, then the picture. It knows no window system."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import moderngl
from imgui_bundle import ImVec2, imgui, implot

from terrainview.files import IN_CHECKOUT
from terrainview.live.clock import Clock
from terrainview.scene.history import Origin
from terrainview.viewer import actions
from terrainview.viewer.app import App, Folders
from terrainview.viewer.notices import EXPECTED, collecting_warnings, explain
from terrainview.viewer.panels import messages, status
from terrainview.viewer.panels.keys import KeyList
from terrainview.viewer.panels.panel import Panel
from terrainview.viewer.picture import edited_shaders
from terrainview.viewer.steering import Steering
from terrainview.viewer.tools import TOOLS
from terrainview.viewer.ui import theme

_LONGEST_STEP = 0.25  # seconds; after a stall the camera does not leap
_RELOAD_INTERVAL = 0.5  # seconds between looks at the shader files
_LONGEST_RELOAD_INTERVAL = 3.0
_RELOAD_SHARE = 0.01  # of a core, which those looks may take
_PROGRESS_INTERVAL = 0.1  # seconds; more frames would take the processor from the job
_WARMING_INTERVAL = 0.08  # seconds between turns at shaders that are not needed yet
_IDLE_AFTER = 0.7  # seconds without input, before those may take a turn here
_FIRST_STEP = 1 / 60  # of a motion that starts from rest


class Viewer:
    def __init__(
        self,
        ctx: moderngl.Context,
        notify: Callable[[], None],
        folders: Folders,
        clock: Clock | None = None,
    ) -> None:
        """`notify` is called from other threads when there is something new to show."""
        self._contexts = imgui.create_context(), implot.create_context()
        io = imgui.get_io()
        io.set_ini_filename("")
        io.config_input_text_cursor_blink = False  # it would need frames
        io.config_windows_move_from_title_bar_only = True
        io.mouse_double_click_time = 0.4
        io.config_error_recovery_enable_tooltip = False
        theme.load_fonts()
        self._held = ExitStack()
        self._held.enter_context(collecting_warnings())
        self.app = app = App(ctx, notify, folders, clock)
        app.tools = [tool(app) for tool in TOOLS]
        app.commands = actions.commands(app)
        app.commands += [command for tool in app.tools for command in tool.commands()]
        self._keys = KeyList(app)
        self._panel = Panel(app, self._keys.toggle)
        self._steering = Steering(app)
        self._scale = self._next_reload = self._next_warming = self._last_use = 0.0
        self._announced: Origin | None = None
        self._last_frame = time.perf_counter()
        self._continuous = False  # whether this frame follows the last without a sleep
        self._dropped: list[tuple[list[Path], tuple[float, float]]] = []

    def drop(self, paths: list[Path], x: float, y: float) -> None:
        """Files that were dropped together at a pixel."""
        self._dropped.append((paths, (x, y)))
        self.app.wake()

    def housekeep(self) -> None:
        """The work that needs no frame. It asks for one if there is something to show."""
        app = self.app
        if app.jobs.collect() | app.notices.expire() | app.notices.take_warnings():
            app.wake()
        self._warm_shaders()
        progress_due = time.perf_counter() > self._last_frame + _PROGRESS_INTERVAL
        if progress_due and (app.picture.waiting or any(job.title for job in app.jobs.running)):
            app.frames_wanted = max(app.frames_wanted, 1)
        app.autosave.update()
        for tool in app.tools:
            tool.housekeep()
        if IN_CHECKOUT and not app.flight.moving and time.perf_counter() > self._next_reload:
            self._reload_shaders()

    def _warm_shaders(self) -> None:
        app, picture, now = self.app, self.app.picture, time.perf_counter()
        waiting = picture.waiting
        if not (picture.warmer and picture.count) or (now < self._next_warming and not waiting):
            return
        self._next_warming, helping = now + _WARMING_INTERVAL, picture.warmer.helping
        # Drawing the scene will report a fault.
        with suppress(*EXPECTED), edited_shaders(app.pipeline.programs):
            if not (waiting or picture.fault):
                picture.warmer.foresee(app.shown, picture.display.request(app.size))
            resting = picture.display.sharpness == 1 or picture.settled
            picture.warmer.work(idle=resting and now > self._last_use + _IDLE_AFTER)
        progressed = waiting and (picture.warmer.rehearsing or not picture.waiting)
        if progressed or helping != picture.warmer.helping:
            app.wake()

    def _reload_shaders(self) -> None:
        start, interval = time.perf_counter(), _RELOAD_INTERVAL
        if self.app.pipeline.programs.reload():
            self.app.repaint()
        else:  # on Windows and on network drives, even looking at the files is slow
            slow = (time.perf_counter() - start) / _RELOAD_SHARE
            interval = min(max(interval, slow), _LONGEST_RELOAD_INTERVAL)
        self._next_reload = start + interval

    def frame(self, screen: moderngl.Framebuffer, size: tuple[int, int], scale: float) -> bool:
        """Draw on a screen of `size` pixels. True if there was work on the 3D picture."""
        app, io, now = self.app, imgui.get_io(), time.perf_counter()
        start = app.clock.now()
        elapsed, self._last_frame = now - self._last_frame, now
        dt = min(elapsed, _LONGEST_STEP if self._continuous else _FIRST_STEP)
        app.frames_wanted = max(app.frames_wanted - 1, 0)
        self._restyle(scale * app.preferences.values.panel_scale / 100)
        io.display_size, io.delta_time = ImVec2(*size), max(elapsed, 1e-6)
        imgui.new_frame()
        app.picture.display.screen = screen

        self._take_input(size, dt)
        with self._guarded():
            self._panel.draw(size)
        if app.dropping:  # after the panel, which selects the material that it landed on
            self._take_drop(self._dropped.pop(0)[0])
        if not imgui.is_any_mouse_down():
            app.history.seal()
            app.preferences.flush()
        drawn = self._update_picture(start)
        for tool in app.tools if app.picture.count else ():
            with self._guarded():
                tool.overlay()
        status.draw(app)
        messages.draw(app)
        self._keys.draw()
        app.files.draw()
        imgui.render()

        app.picture.display.present(screen, app.size)
        rest = self._panel.present(list(imgui.get_draw_data().cmd_lists), screen)
        app.backend.draw(rest, screen, size)
        app.images.end_frame()
        if drawn:
            app.adapt_tier()
            app.wake()
        self._continuous = app.frames_wanted > 0
        return drawn

    def _take_input(self, size: tuple[int, int], dt: float) -> None:
        app, io = self.app, imgui.get_io()
        app.size = (max(size[0] - self._panel.width(size), 1), size[1])
        on_window = imgui.is_mouse_pos_valid()
        if on_window:
            app.mouse = (io.mouse_pos.x, io.mouse_pos.y)
        app.hovering = on_window and not io.want_capture_mouse
        app.dropping = bool(self._dropped)
        if self._dropped:
            app.mouse = self._dropped[0][1]
        if imgui.is_key_pressed(imgui.Key.escape):
            imgui.internal.close_popups_except_modals()
        actions.run_pressed(app)
        for tool in app.tools:
            with app.notices.catching():
                tool.update(dt)
        self._steering.update(dt)
        if app.flight.moving or imgui.get_current_context().input_events_trail.size():
            self._last_use = time.perf_counter()
        if app.playing and app.animated:
            app.drift({"time": math.fmod(app.scene.time + dt, 1e9)})
            app.wake()

    def _update_picture(self, start: float) -> bool:
        app = self.app
        if app.origin is not self._announced:  # its tiles and shaders may take seconds
            self._announced = app.origin
            messages.announce(app, f"Preparing {app.origin.name}…")
            app.wake()
            return False
        return app.update_picture(start)

    def _take_drop(self, paths: list[Path]) -> None:
        """If no tool takes the files together, the first is taken alone."""
        app = self.app
        with app.notices.catching():
            together = len(paths) > 1 and any(tool.drop_together(paths) for tool in app.tools)
            if not (together or any(tool.drop(paths[0]) for tool in app.tools)):
                app.open(paths[0])
        app.wake()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """Turn a bad file met amid widgets into a notice, and close what they left open."""
        state, io = imgui.internal.ErrorRecoveryState(), imgui.get_io()
        imgui.internal.error_recovery_store_state(state)
        try:
            yield
        except EXPECTED as error:
            self.app.notices.error(explain(error))
            io.config_error_recovery_enable_assert = False
            imgui.internal.error_recovery_try_to_recover_state(state)
            io.config_error_recovery_enable_assert = True

    def _restyle(self, scale: float) -> None:
        if scale != self._scale and not imgui.is_any_mouse_down():
            self._scale = scale
            theme.apply(scale)

    def release(self) -> None:
        self._panel.release()
        self.app.release()
        self._held.close()
        implot.destroy_context(self._contexts[1])
        imgui.destroy_context(self._contexts[0])
