"""Forwards a pyglet window's input to Dear ImGui, from which the whole viewer reads it."""

from collections.abc import Callable
from typing import Any

from imgui_bundle import imgui
from pyglet.window import key, mouse

from terrainview.viewer.native import wheel_turn

_Key = imgui.Key
_SAME_NAME = (
    "tab home end insert delete backspace space enter escape apostrophe comma minus period slash "
    "semicolon equal backslash"
)
_KEYS = {
    **{getattr(key, name.upper()): getattr(_Key, name) for name in _SAME_NAME.split()},
    **{getattr(key, name.upper()): getattr(_Key, name) for name in "abcdefghijklmnopqrstuvwxyz"},
    **{getattr(key, f"_{n}"): getattr(_Key, f"_{n}") for n in range(10)},
    **{getattr(key, f"NUM_{n}"): getattr(_Key, f"_{n}") for n in range(10)},
    **{getattr(key, f"F{n}"): getattr(_Key, f"f{n}") for n in range(1, 13)},
    key.LEFT: _Key.left_arrow,
    key.RIGHT: _Key.right_arrow,
    key.UP: _Key.up_arrow,
    key.DOWN: _Key.down_arrow,
    key.PAGEUP: _Key.page_up,
    key.PAGEDOWN: _Key.page_down,
    key.BRACKETLEFT: _Key.left_bracket,
    key.BRACKETRIGHT: _Key.right_bracket,
    key.LINEFEED: _Key.enter,
    key.NUM_ENTER: _Key.keypad_enter,
}
_MODIFIERS = (
    (_Key.mod_ctrl, key.MOD_CTRL, (key.LCTRL, key.RCTRL)),
    (_Key.mod_shift, key.MOD_SHIFT, (key.LSHIFT, key.RSHIFT)),
    (_Key.mod_alt, key.MOD_ALT | key.MOD_OPTION, (key.LALT, key.RALT, key.LOPTION, key.ROPTION)),
    (_Key.mod_super, key.MOD_COMMAND, (key.LCOMMAND, key.RCOMMAND)),
)
_BUTTONS = {mouse.LEFT: 0, mouse.RIGHT: 1, mouse.MIDDLE: 2}
_CURSORS = {
    imgui.MouseCursor_.text_input: "text",
    imgui.MouseCursor_.hand: "hand",
    imgui.MouseCursor_.resize_ew: "size_left_right",
    imgui.MouseCursor_.resize_ns: "size_up_down",
    imgui.MouseCursor_.resize_nwse: "size_down_right",
    imgui.MouseCursor_.resize_nesw: "size_down_left",
    imgui.MouseCursor_.resize_all: "size",
}


class Input:
    """pyglet event handlers. `wake` is called for each event, with False for mere motion."""

    def __init__(self, window: Any, wake: Callable[[bool], None]) -> None:
        self._window, self._wake = window, wake
        self._io = imgui.get_io()
        self._cursor = imgui.MouseCursor_.arrow
        self.held: set[int] = set()
        platform = imgui.get_platform_io()
        platform.platform_get_clipboard_text_fn = lambda _: window.get_clipboard_text()
        platform.platform_set_clipboard_text_fn = lambda _, text: window.set_clipboard_text(text)

    def release(self) -> None:
        platform = imgui.get_platform_io()
        platform.platform_get_clipboard_text_fn = lambda _: ""
        platform.platform_set_clipboard_text_fn = lambda _, text: None

    def show_cursor(self) -> None:
        cursor, window = imgui.MouseCursor_(imgui.get_mouse_cursor()), self._window
        if cursor != self._cursor:
            self._cursor = cursor
            window.set_mouse_visible(cursor != imgui.MouseCursor_.none)
            window.set_mouse_cursor(window.get_system_mouse_cursor(_CURSORS.get(cursor)))

    def on_key_press(self, symbol: int, modifiers: int) -> bool:
        self.held.add(symbol)
        self._key(symbol, modifiers, True)
        if modifiers & (key.MOD_CTRL | key.MOD_COMMAND) and symbol in _KEYS:
            # Let go at once, or a slow frame would see the key together with Ctrl's release.
            # macOS never reports the release of a key that was pressed with Cmd.
            self.held.discard(symbol)
            self._key(symbol, modifiers, False)
        return True  # or pyglet would close the window on Escape

    def on_key_release(self, symbol: int, modifiers: int) -> None:
        self.held.discard(symbol)
        self._key(symbol, modifiers, False)

    def on_text(self, text: str) -> None:
        if text.isprintable():
            self._io.add_input_characters_utf8(text)
            self._wake(True)

    def on_mouse_motion(self, x: float, y: float, *_: float) -> None:
        self._io.add_mouse_pos_event(x, self._window.get_framebuffer_size()[1] - 1 - y)
        self._wake(False)

    on_mouse_drag = on_mouse_motion

    def on_mouse_press(self, x: float, y: float, button: int, modifiers: int) -> None:
        self._modifiers(modifiers)
        self._button(x, y, button, True)

    def on_mouse_release(self, x: float, y: float, button: int, _: int) -> None:
        self._button(x, y, button, False)

    def on_mouse_scroll(self, x: float, y: float, across: float, along: float) -> None:
        self.on_mouse_motion(x, y)
        self._io.add_mouse_wheel_event(across, wheel_turn(along))

    def on_mouse_leave(self, *_: float) -> None:
        if not imgui.is_any_mouse_down():
            self._io.add_mouse_pos_event(-imgui.FLT_MAX, -imgui.FLT_MAX)
            self._wake(True)

    def on_activate(self) -> None:
        self._io.add_focus_event(True)
        self._wake(True)

    def on_deactivate(self) -> None:
        self._io.add_focus_event(False)
        self.let_go()

    def let_go(self) -> None:
        """Release every key and button, whose real release this window will not see."""
        for held in self.held.intersection(_KEYS):
            self._io.add_key_event(_KEYS[held], False)
        for button in _BUTTONS.values():
            self._io.add_mouse_button_event(button, False)
        self.held.clear()
        self._modifiers(0)
        # On X11, pyglet would swallow the next press of a key that was let go elsewhere.
        getattr(self._window, "pressed_keys", set()).clear()
        self._wake(True)

    def _key(self, symbol: int, modifiers: int, down: bool) -> None:
        self._modifiers(modifiers, symbol)
        if symbol in _KEYS:
            self._io.add_key_event(_KEYS[symbol], down)
        self._wake(True)

    def _modifiers(self, modifiers: int, symbol: int = 0) -> None:
        for flag, mask, symbols in _MODIFIERS:
            # X11 reports a modifier's own event with the state from before it.
            down = self.held.intersection(symbols) if symbol in symbols else modifiers & mask
            self._io.add_key_event(flag, bool(down))

    def _button(self, x: float, y: float, button: int, down: bool) -> None:
        self.on_mouse_motion(x, y)
        if button in _BUTTONS:
            self._io.add_mouse_button_event(_BUTTONS[button], down)
            self._wake(True)
