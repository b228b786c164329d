"""The desktop window and its loop, which sleeps while nothing moves."""

import math
import sys
import time
from pathlib import Path
from typing import Any

import moderngl
import pyglet

from terrainview.errors import MachineError
from terrainview.scene.history import same_work
from terrainview.scene.scene import Scene
from terrainview.viewer.app import Folders
from terrainview.viewer.tool import Command
from terrainview.viewer.ui import x11_drops
from terrainview.viewer.ui.widgets import printable
from terrainview.viewer.viewer import Viewer

TITLE = "TerrainView"
USUAL_SIZE = (1280, 720)  # at 100% scale
_NAP = 0.1  # seconds between chores while idle
_PANEL_INTERVAL = 1 / 60  # seconds between frames in which only the panel changes
_TOOLTIP_DELAY = 0.6  # seconds after the last input; one more frame lets a tooltip appear
_MOST_BACKLOG = 200  # frames


def _open(size: tuple[int, int] | None) -> tuple[Any, moderngl.Context]:
    pyglet.options.debug_gl = False
    pyglet.options["dpi_scaling"] = "platform"
    pyglet.options.shadow_window = sys.platform != "darwin"
    try:
        screen = pyglet.display.get_display().get_default_screen()
    except Exception as error:  # each platform has its own
        raise MachineError(
            f"cannot open a display ({error}). Run the viewer on a desktop, or use "
            "'terrainview render', which needs none."
        ) from None
    if size is None:
        scale = 1.0 if sys.platform == "darwin" else screen.get_scale()  # macOS counts in points
        size = (
            min(round(USUAL_SIZE[0] * scale), screen.width),
            min(round(USUAL_SIZE[1] * scale), screen.height),
        )
    try:
        config = pyglet.gl.Config(  # type: ignore[abstract]
            major_version=3, minor_version=3, forward_compatible=True, double_buffer=True
        )
        native = pyglet.window.Window(*size, TITLE, resizable=True, file_drops=True, config=config)
        return native, moderngl.create_context(require=330)
    except Exception as error:
        raise MachineError(
            f"cannot open a window with OpenGL 3.3 ({str(error) or type(error).__name__}). Update "
            "the graphics driver; on Linux without a GPU, install Mesa (libgl1-mesa-dri, libgl1)."
        ) from None


class Window:
    def __init__(self, size: tuple[int, int] | None, folders: Folders) -> None:
        native, ctx = _open(size)
        from terrainview.viewer.ui.input import Input  # loads pyglet.window, so after the options

        x11_drops.mend(native)
        self._events = pyglet.app.platform_event_loop
        self.native, self._screen = native, ctx.screen
        self.viewer = Viewer(ctx, self._events.notify, folders)
        self.app = self.viewer.app
        self.app.commands += [
            Command("Full screen", self._ask_full_screen, "F11", group="Window"),
            Command("Quit", self.on_close, "Ctrl+Q", in_file_menu=True, group="Window"),
        ]
        self.closing = False
        self._hidden = self._drawn = self._switch_screen = False
        self._warned_of: Scene | None = None  # the work that closing would lose
        self._last_frame = 0.0
        self._tooltip_due = math.inf
        self._input = Input(native, self._on_input)
        native.push_handlers(self._input)
        native.push_handlers(self)
        self._events.start()

    def run(self) -> None:
        while not self.closing:
            self.step()

    def step(self, nap: float = _NAP) -> None:
        """Take the waiting events, then draw a frame if one is wanted, or else sleep."""
        app, started = self.app, time.perf_counter()
        self._events.step(0.0)
        self.native.dispatch_events()
        self.viewer.tend()
        if started > self._tooltip_due:
            self._tooltip_due = math.inf
            app.wake()
        if self._hidden or not app.frames_wanted:
            self._events.step(nap)
        elif not self._drawn and started < self._last_frame + _PANEL_INTERVAL:
            self._events.step(min(nap, self._last_frame + _PANEL_INTERVAL - started))
        else:
            self._last_frame = started
            self.native.switch_to()
            self.on_draw()
            self.native.flip()
            if self._drawn:
                app.picture.took(time.perf_counter() - started)
            self._follow_app()

    def _follow_app(self) -> None:
        app, native = self.app, self.native
        self._input.show_cursor()
        if self._input.held and app.typing:  # a held key repeats
            app.wake()
        title = f"{TITLE} - {printable(app.origin.name)}{' *' * app.history.state.modified}"
        if native.caption != title:
            native.set_caption(title)
        if native.vsync != app.preferences.values.vsync:
            native.set_vsync(app.preferences.values.vsync)
        if self._switch_screen:
            self._switch_screen = False
            self._input.let_go()
            native.set_fullscreen(not native.fullscreen)

    def _on_input(self, queued: bool) -> None:
        """ImGui takes `queued` events, such as a press and its release, a frame apart."""
        self.app.wake()
        self.app.frames_wanted = min(self.app.frames_wanted + queued, _MOST_BACKLOG)
        self._tooltip_due = time.perf_counter() + _TOOLTIP_DELAY

    def _ask_full_screen(self) -> None:
        self._switch_screen = True  # not in the middle of a frame

    def on_draw(self) -> None:
        width, height = self.native.get_framebuffer_size()
        size = (max(width, 1), max(height, 1))
        self._drawn = self.viewer.frame(self._screen, size, self.native.scale)

    def on_close(self) -> bool:
        scene, warned_of = self.app.scene, self._warned_of
        if self.app.autosave.flush() or (warned_of is not None and same_work(warned_of, scene)):
            self.closing = True
        else:
            self._warned_of = scene
            self.app.notices.error("Your changes are not saved. Close again to lose them.")
            self.app.wake()
        return True

    def on_hide(self) -> None:
        self._hidden = True

    def on_show(self) -> None:
        self._hidden = False
        self.app.wake()

    def on_expose(self, *_: float) -> None:
        self.app.wake()

    on_resize = on_scale = on_expose

    def on_file_drop(self, x: float, y: float, paths: list[str]) -> None:
        for path in paths[:1]:
            self.viewer.drop(Path(path), x, self.native.get_framebuffer_size()[1] - y)

    def close(self) -> None:
        self._input.release()
        self.native.switch_to()
        self.viewer.release()
        self._events.stop()
        self.native.close()
