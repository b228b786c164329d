"""The list of keys behind F1, and the first hint of them."""

from imgui_bundle import ImVec2, imgui

from terrainview.viewer.app import App
from terrainview.viewer.steering import CONTROLS
from terrainview.viewer.tool import Command
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em

_HINT = (
    ("Drag", "look"),
    ("W A S D", "fly"),
    ("Double-click", "go there"),
    ("V", "see the aliasing"),
    ("F1", "all keys"),
)
_SLIDERS = (("Right-click", "Type a value"), ("Shift+drag", "Fine steps"))
_COLUMNS = (("Camera", "Window", "Sliders"), ("Lab", "Scene"))


class KeyList:
    def __init__(self, app: App) -> None:
        self.shown = False
        self._app = app
        self._hinting = True  # until the user has moved
        app.commands.append(Command("This list", self.toggle, "F1", group="Window"))

    def toggle(self) -> None:
        self.shown, self._hinting = not self.shown, False

    def draw(self) -> None:
        app = self._app
        self._hinting &= not (app.flight.moving or app.inspecting)
        if self._hinting and app.panel_shown and app.size[0] > em(38):
            self._hint()
        if self.shown:
            self._window()

    def _hint(self) -> None:
        widgets.begin_overlay("hint", (self._app.size[0] / 2, em(0.7)), (0.5, 0), 0.85, inert=True)
        for chord, action in _HINT:
            widgets.colored(chord, theme.ACCENT)
            imgui.same_line()
            imgui.text_unformatted(action)
            imgui.same_line(0, em(1.3))
        imgui.end()

    def _window(self) -> None:
        room = imgui.get_io().display_size
        centre = ImVec2(max(self._app.size[0] / 2, min(em(24), room.x / 2)), room.y / 2)
        imgui.set_next_window_pos(centre, imgui.Cond_.always, ImVec2(0.5, 0.5))
        imgui.set_next_window_size_constraints(ImVec2(0, 0), room)
        flags = imgui.WindowFlags_.always_auto_resize | imgui.WindowFlags_.no_collapse
        _, still_open = imgui.begin("Keys", True, flags | imgui.WindowFlags_.no_move)
        self.shown = bool(still_open) and not imgui.is_key_pressed(imgui.Key.escape)
        groups = {"Camera": [*CONTROLS], "Sliders": [*_SLIDERS]}
        for command in self._app.commands:
            if command.keys:
                row = (command.shown_keys, command.label.rstrip("…"))
                groups.setdefault(command.group, []).append(row)
        for titles in _COLUMNS:
            imgui.begin_group()
            for title in titles:
                _table(title, groups.get(title, []))
            imgui.end_group()
            imgui.same_line(0, em(2))
        imgui.end()


def _table(title: str, rows: list[tuple[str, str]]) -> None:
    widgets.heading(title)
    for chord, action in rows:
        widgets.colored(chord, theme.ACCENT)
        imgui.same_line(em(7.5))
        imgui.text_unformatted(action)
    imgui.dummy(ImVec2(1, em(0.3)))
