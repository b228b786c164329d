"""A window over the picture that files can be dropped on."""

from collections.abc import Callable

from imgui_bundle import ImVec2, imgui

from terrainview.viewer.app import App
from terrainview.viewer.ui.theme import em

_FLAGS = imgui.WindowFlags_.always_auto_resize | imgui.WindowFlags_.no_collapse


class Window:
    def __init__(self, app: App, title: str, width: float) -> None:
        """`width` is in em."""
        self.is_open = False
        self._app, self._title, self._width = app, title, width
        self._box = (0.0, 0.0, 0.0, 0.0)

    def show(self) -> None:
        self.is_open = True
        self._app.wake()

    def draw(self, content: Callable[[], None]) -> None:
        if not self.is_open:
            return
        room = imgui.get_io().display_size
        width, height = (
            max(min(em(self._width), room.x - em(1.6)), em(8)),
            max(room.y - em(4), em(6)),
        )
        imgui.set_next_window_pos(ImVec2(em(0.8), em(3.2)), imgui.Cond_.appearing)
        imgui.set_next_window_size_constraints(ImVec2(width, 0), ImVec2(width, height))
        self.is_open = bool(imgui.begin(self._title, True, _FLAGS)[1])
        corner, size = imgui.get_window_pos(), imgui.get_window_size()
        self._box = corner.x, corner.y, corner.x + size.x, corner.y + size.y
        content()
        imgui.end()

    @property
    def is_under_pointer(self) -> bool:
        (x, y), (left, top, right, bottom) = self._app.mouse, self._box
        return self.is_open and left <= x < right and top <= y < bottom
