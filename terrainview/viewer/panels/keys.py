"""The list of keys behind F1, and the first hint of them."""

from imgui_bundle import ImVec2, imgui

from terrainview.viewer.app import App
from terrainview.viewer.steering import CONTROLS
from terrainview.viewer.tool import Command
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em

_HINT = "Drag to look  ·  W A S D to fly  ·  double-click to go there  ·  F1 for all keys"
_SLIDERS = (("Right-click a slider", "Type its value"), ("Shift+drag a slider", "Fine steps"))


class KeyList:
    def __init__(self, app: App) -> None:
        self.shown = False
        self._app = app
        self._hinting = True  # until the user has moved
        app.commands.append(Command("This list", self.toggle, "F1"))

    def toggle(self) -> None:
        self.shown, self._hinting = not self.shown, False

    def draw(self) -> None:
        app = self._app
        self._hinting &= not (app.flight.moving or app.scale_held)
        if self._hinting and app.panel_shown and app.size[0] > em(36):
            widgets.begin_overlay("hint", (app.size[0] / 2, em(0.7)), (0.5, 0), inert=True)
            imgui.text_unformatted(_HINT)
            imgui.end()
        if self.shown:
            self._window()

    def _window(self) -> None:
        room = imgui.get_io().display_size
        centre = ImVec2(max(self._app.size[0] / 2, min(em(24), room.x / 2)), room.y / 2)
        imgui.set_next_window_pos(centre, imgui.Cond_.always, ImVec2(0.5, 0.5))
        imgui.set_next_window_size_constraints(ImVec2(0, 0), room)
        flags = imgui.WindowFlags_.always_auto_resize | imgui.WindowFlags_.no_collapse
        _, still_open = imgui.begin("Keys", True, flags | imgui.WindowFlags_.no_move)
        self.shown = bool(still_open) and not imgui.is_key_pressed(imgui.Key.escape)
        commands = [(c.shown_keys, c.label.rstrip("…")) for c in self._app.commands if c.keys]
        rows = [
            *CONTROLS,
            *sorted(
                commands, key=lambda row: (row[0].startswith(("Ctrl", "Cmd")), row[0][1:].isdigit())
            ),
            *_SLIDERS,
        ]
        half = (len(rows) + 1) // 2
        for index, part in enumerate((rows[:half], rows[half:])):
            if index:
                imgui.same_line(0, em(1.5))
            imgui.begin_group()
            self._table(part)
            imgui.end_group()
        imgui.end()

    def _table(self, rows: list[tuple[str, str]]) -> None:
        column = max(imgui.calc_text_size(chord).x for chord, _ in rows) + em(1)
        for chord, action in rows:
            widgets.colored(chord, theme.ACCENT)
            imgui.same_line(column)
            imgui.text_unformatted(action)
