"""The viewer in a desktop window, which draws only while something moves."""

import math
import time
from pathlib import Path

from terrainview.gpu.context import raise_gl_error
from terrainview.live.clock import FRAME_BUDGET
from terrainview.scene.history import same_work
from terrainview.scene.scene import Scene
from terrainview.spectral.tile import forget_tiles
from terrainview.viewer import native
from terrainview.viewer.app import Folders
from terrainview.viewer.hooks import Command
from terrainview.viewer.loop import Loop
from terrainview.viewer.memory import Heap
from terrainview.viewer.ui.widgets import printable
from terrainview.viewer.viewer import Viewer

TITLE = "TerrainView"
_IDLE_INTERVAL = 0.1  # seconds between housekeeping calls while nothing is drawn
_PANEL_INTERVAL = 1 / 60  # seconds between frames in which only the panel changes
_SYNCED_INTERVAL = 1 / 250  # seconds between frames at least, for drivers that ignore vsync
_TOOLTIP_DELAY = 0.6  # seconds after the last input; one more frame lets a tooltip appear
_PLACING = 0.5  # seconds
_MOST_BACKLOG = 200  # frames
_FULL_SCREEN_KEYS = "Ctrl+Shift+F or F11" if native.MACOS else "F11"  # macOS takes F11 itself


class Window:
    def __init__(self, size: tuple[int, int] | None, folders: Folders) -> None:
        self._heap = Heap()
        self.native, ctx = native.open_window(TITLE, size)
        from terrainview.viewer.ui.input import Input  # loads pyglet.window, so after the options

        self._screen = ctx.screen
        self._loop = Loop(self._tick)
        self.viewer = Viewer(ctx, self._loop.notify, folders)
        self.app = self.viewer.app
        self.app.commands += [
            Command("Full screen", self._ask_full_screen, _FULL_SCREEN_KEYS, group="Window"),
            Command("Quit", self.on_close, "Ctrl+Q", in_file_menu=True, group="Window"),
        ]
        self.closing = False
        self._hidden = self._drawn = self._switch_screen = False
        self._warned_of: Scene | None = None  # the work that closing would lose
        self._shown_origin: object = None
        self._last_frame = 0.0
        self._tooltip_due = math.inf
        self._placed = 0.0  # when a window that has moved is taken to have found its monitor
        self._vsync: bool | None = None
        self._windowed_size = native.size_to_restore(self.native)
        self._input = Input(self.native, self._on_input)
        self.native.push_handlers(self._input)
        self.native.push_handlers(self)

    def run(self) -> None:
        """Until the window is closed."""
        self._loop.run()

    def step(self, longest_wait: float = _IDLE_INTERVAL) -> None:
        """Run the loop for one frame, or for one idle wait. Scripts drive the window with it."""
        self._loop.wake(longest_wait)
        self._loop.run(once=True)

    def _tick(self) -> float | None:
        """Draw a frame if one is wanted and due. Returns when to come back."""
        if self.closing:
            return None
        app, now = self.app, time.perf_counter()
        self.viewer.housekeep()
        if now > self._tooltip_due:
            self._tooltip_due = math.inf
            app.wake()
        if self._next_frame() <= now:
            self._last_frame = now
            self._draw()
            self._follow_app()
        return min(self._next_frame(), now + _IDLE_INTERVAL)

    def _next_frame(self) -> float:
        if self._hidden or not self.app.frames_wanted:
            return math.inf
        if not self._drawn:
            return self._last_frame + _PANEL_INTERVAL
        if self.app.picture.display.idle:
            return self._last_frame + FRAME_BUDGET
        return self._last_frame + (_SYNCED_INTERVAL if self._vsync else 0.0)

    def _draw(self) -> None:
        self.native.switch_to()
        width, height = self.native.get_framebuffer_size()
        size = (max(width, 1), max(height, 1))
        self._drawn = self.viewer.frame(self._screen, size, self.native.scale)
        self.native.flip()
        if self._drawn:
            self.app.picture.took(time.perf_counter() - self._last_frame)
        else:  # asking stalls a threaded driver, so not in flight
            with self.app.notices.catching():
                raise_gl_error(self.app.ctx)

    def _follow_app(self) -> None:
        app, window = self.app, self.native
        self._input.show_cursor()
        if app.origin is not self._shown_origin and self._drawn and not app.pipeline.pending:
            self._shown_origin = app.origin
            forget_tiles()  # the GPU has them now
        if not app.flight.moving:
            self._heap.trim()
        if self._placed < time.perf_counter():
            self._placed, app.picture.display.refresh = math.inf, native.refresh_rate(window)
        if self._input.held and app.typing:  # a held key repeats
            app.wake()
        title = f"{TITLE} - {printable(app.origin.name)}{' *' * app.history.state.modified}"
        if window.caption != title:
            window.set_caption(title)
        if self._vsync != app.preferences.values.vsync:
            self._vsync = app.preferences.values.vsync
            native.set_vsync(window, self._vsync)
        if self._switch_screen:
            self._switch_screen = False
            self._input.let_go()
            if not window.fullscreen:
                self._windowed_size = native.size_to_restore(window)
            native.switch_full_screen(window, self._windowed_size)

    def _wake(self) -> None:
        self.app.wake()
        self._loop.wake()

    def _on_input(self, queued: bool) -> None:
        """ImGui takes `queued` events, such as a press and its release, a frame apart."""
        self._wake()
        self.app.frames_wanted = min(self.app.frames_wanted + queued, _MOST_BACKLOG)
        self._tooltip_due = time.perf_counter() + _TOOLTIP_DELAY

    def _ask_full_screen(self) -> None:
        self._switch_screen = True  # not in the middle of a frame

    def on_close(self) -> bool:
        scene, warned_of = self.app.scene, self._warned_of
        if self.app.autosave.flush() or (warned_of is not None and same_work(warned_of, scene)):
            self.closing = True
        else:
            self._warned_of = scene
            self.app.notices.error("Your changes are not saved. Close again to lose them.")
        self._wake()
        return True

    def on_hide(self) -> None:
        self._hidden = True

    def on_show(self) -> None:
        self._hidden = False
        self._wake()

    def on_expose(self, *_: float) -> None:
        self._wake()

    on_resize = on_scale = on_expose

    def on_move(self, *_: int) -> None:
        self._placed = time.perf_counter() + _PLACING

    def on_file_drop(self, x: float, y: float, paths: list[str]) -> None:
        if paths:
            self.viewer.drop(
                [Path(path) for path in paths], *native.drop_position(self.native, x, y)
            )
        self._wake()

    def close(self) -> None:
        self._loop.close()
        self.native.pop_handlers()  # closing sends events, which nothing is left to take
        self.native.pop_handlers()
        self._input.release()
        self.native.switch_to()
        self.viewer.release()
        self.native.close()
