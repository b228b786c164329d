"""The system's window, with what pyglet 2.1 does differently on each system evened out."""

import importlib
import sys
from collections.abc import Sequence
from typing import Any

import moderngl
import pyglet

from terrainview.errors import MachineError
from terrainview.gpu.context import driver_advice
from terrainview.viewer.ui import x11_drops

MACOS = sys.platform == "darwin"
USUAL_SIZE = (1280, 720)  # at 100% scale
_USUAL_RATE, _RATES = 60.0, (23.0, 600.0)  # Hz
_MOST_OF_SCREEN = 0.9  # a title bar and a task bar need the rest


def open_window(title: str, size: tuple[int, int] | None) -> tuple[Any, moderngl.Context]:
    pyglet.options.debug_gl = False
    pyglet.options["dpi_scaling"] = "platform"
    pyglet.options.shadow_window = not MACOS
    try:
        screen = pyglet.display.get_display().get_default_screen()
    except Exception as error:  # each platform has its own
        raise MachineError(
            f"cannot open a display ({error}). Run the viewer on a desktop, or use "
            "'terrainview render', which needs none."
        ) from None
    size = size or first_size(screen)
    try:
        config = pyglet.gl.Config(  # type: ignore[abstract]
            major_version=3, minor_version=3, forward_compatible=True, double_buffer=True
        )
        window: Any = pyglet.window.Window(
            *size, title, resizable=True, file_drops=True, config=config
        )
        ctx = moderngl.create_context(require=330)
    except Exception as error:
        raise MachineError(
            f"cannot open a window with OpenGL 3.3 ({str(error) or type(error).__name__}). "
            + driver_advice()
        ) from None
    # While the window is dragged, pyglet would also swap the buffers between our frames.
    window.draw = lambda _: None
    x11_drops.patch(window)
    if MACOS:
        _quit_by_closing()
    return window, ctx


def first_size(screen: Any) -> tuple[int, int]:
    scale = 1.0 if MACOS else screen.get_scale()  # macOS counts in points
    return (
        round(min(USUAL_SIZE[0] * scale, screen.width * _MOST_OF_SCREEN)),
        round(min(USUAL_SIZE[1] * scale, screen.height * _MOST_OF_SCREEN)),
    )


def set_vsync(window: Any, wanted: bool) -> None:
    window.set_vsync(wanted)
    window.context.set_vsync(wanted)  # on Windows, pyglet passes it on only in full screen


def switch_full_screen(window: Any, windowed_size: Sequence[int]) -> None:
    """`windowed_size` is the `size_to_restore` from before the screen was filled."""
    if window.fullscreen:
        window.set_fullscreen(False, width=windowed_size[0], height=windowed_size[1])
    else:
        window.set_fullscreen(True, screen=screen_of(window))
    set_vsync(window, window.vsync)


def screen_of(window: Any) -> Any:
    """The monitor that has most of the window. pyglet remembers only the one that it opened on."""
    (left, top), (width, height) = window.get_location(), size_to_restore(window)

    def overlap(screen: Any) -> int:
        across = min(left + width, screen.x + screen.width) - max(left, screen.x)
        down = min(top + height, screen.y + screen.height) - max(top, screen.y)
        return int(max(across, 0) * max(down, 0))

    return max(window.display.get_screens(), key=overlap, default=window.screen)


def refresh_rate(window: Any) -> float:
    """Of that monitor, in Hz. Many systems do not say, or say nonsense."""
    try:
        rate = float(screen_of(window).get_mode().rate)
    except Exception:  # each platform has its own
        return _USUAL_RATE
    return rate if _RATES[0] <= rate <= _RATES[1] else _USUAL_RATE


def size_to_restore(window: Any) -> list[int]:
    """On macOS pyglet reports a size in pixels, and takes one in points."""
    return [round(side / (window.scale if MACOS else 1)) for side in window.get_size()]


def drop_position(window: Any, x: float, y: float) -> tuple[float, float]:
    """In pixels from the top left. On macOS pyglet gives a drop in points, unlike the pointer."""
    scale = window.scale if MACOS else 1
    return x * scale, window.get_framebuffer_size()[1] - y * scale


def wheel_turn(along: float) -> float:
    """Positive away from the user. On macOS pyglet reverses it."""
    return -along if MACOS else along


def _quit_by_closing() -> None:
    """pyglet's Quit item ends the process on the spot, before the last draft is written.

    The item now closes the window, and Cmd+Q arrives as a key press like any other shortcut.
    """
    cocoa: Any = importlib.import_module("pyglet.app.cocoa")  # makes the menu
    menu = cocoa.NSApplication.sharedApplication().mainMenu().itemAtIndex_(0).submenu()
    item = menu.itemAtIndex_(menu.numberOfItems() - 1)
    item.setAction_(cocoa.cocoapy.get_selector("performClose:"))
    item.setKeyEquivalent_(cocoa.cocoapy.get_NSString(""))
