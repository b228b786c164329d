"""The panel at the window's right edge: its header and tabs."""

from collections.abc import Callable
from functools import partial

from imgui_bundle import ImVec2, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.viewer import actions
from terrainview.viewer.app import App
from terrainview.viewer.panels import ground, messages, presets, status, view, world
from terrainview.viewer.panels.keys import KeyList
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em

_WIDTH = 23.0  # font heights
_LEAST_PICTURE = 4.0  # a window with less room than this beside the panel shows no panel
_NAME_SIZE = 17.0  # pixels at 100%
_FIXED = (
    imgui.WindowFlags_.no_decoration
    | imgui.WindowFlags_.no_move
    | imgui.WindowFlags_.no_background  # the screen is cleared to its colour, which is cheaper
    | imgui.WindowFlags_.no_bring_to_front_on_focus
    | imgui.WindowFlags_.no_scroll_with_mouse
)


def _tab(title: str, width: float, *, chosen: bool) -> bool:
    imgui.push_style_color(imgui.Col_.button, theme.CLEAR)
    imgui.push_style_color(imgui.Col_.text, theme.TEXT if chosen else theme.MUTED)
    clicked = imgui.button(title, ImVec2(width, em(1.9)))
    imgui.pop_style_color(2)
    corner = imgui.get_item_rect_max()
    start = ImVec2(corner.x - width, corner.y - em(0.14 if chosen else 0.07))
    color = imgui.get_color_u32(theme.ACCENT if chosen else theme.HOVERED)
    imgui.get_window_draw_list().add_rect_filled(start, corner, color)
    return clicked


class Panel:
    def __init__(self, app: App) -> None:
        self._app = app
        self._keys = KeyList(app)
        self._status = status.Status(app)
        self._tabs: dict[str, Callable[[], None]] = {
            "Ground": partial(ground.draw, app),
            "World": partial(world.draw, app),
            **{tool.tab_title: tool.tab for tool in app.tools if tool.tab_title},
            "View": partial(view.draw, app),
        }

    def width(self, size: tuple[int, int]) -> int:
        fits = size[0] >= em(_WIDTH + _LEAST_PICTURE)
        return int(em(_WIDTH)) if self._app.panel_shown and fits else 0

    def draw(self, size: tuple[int, int]) -> None:
        width = size[0] - self._app.size[0]
        if not width:
            return
        imgui.set_next_window_pos(ImVec2(size[0] - width, 0))
        imgui.set_next_window_size(ImVec2(width, size[1]))
        imgui.begin("panel", None, _FIXED)
        self._header()
        self._tab_bar(width)
        imgui.end()

    def overlay(self) -> None:
        """What lies over the picture."""
        self._status.draw()
        messages.draw(self._app)
        self._keys.draw()

    def _header(self) -> None:
        app = self._app
        presets.chooser(app)
        imgui.same_line(0, em(0.6))
        imgui.begin_group()
        self._name()
        if widgets.button(f"File  {icons.ICON_FA_ANGLE_DOWN}"):
            imgui.open_popup("file")
        self._file_menu()
        imgui.same_line(0, em(0.4))
        history = app.history
        if widgets.icon_button(icons.ICON_FA_REPLY, "Undo (Ctrl+Z)", enabled=history.can_undo):
            history.undo()
        imgui.same_line(0, 0)
        if widgets.icon_button(icons.ICON_FA_SHARE, "Redo (Ctrl+Y)", enabled=history.can_redo):
            history.redo()
        widgets.align_right(em(3))
        if widgets.icon_button(icons.ICON_FA_CAMERA, "Save a screenshot (F12)"):
            actions.screenshot(app)
        imgui.same_line(0, 0)
        if widgets.icon_button(icons.ICON_FA_KEYBOARD, "List the keys (F1)"):
            self._keys.toggle()
        imgui.end_group()

    def _name(self) -> None:
        origin, modified = self._app.origin, self._app.history.state.modified
        imgui.push_font(theme.bold(), _NAME_SIZE)
        name = widgets.elided(origin.name, imgui.get_content_region_avail().x - em(1))
        imgui.text_unformatted(name + " •" * modified)
        imgui.pop_font()
        place = str(origin.path or f"{origin.name} has no scene file of its own.")
        widgets.tooltip(place, "There are unsaved changes." * modified)

    def _file_menu(self) -> None:
        if imgui.is_popup_open("file"):
            below = ImVec2(imgui.get_item_rect_min().x, imgui.get_item_rect_max().y + em(0.2))
            imgui.set_next_window_pos(below)
        if imgui.begin_popup("file"):
            for command in filter(lambda command: command.in_file_menu, self._app.commands):
                if imgui.menu_item(command.label, command.shown_keys, False)[0]:
                    actions.run(self._app, command)
            imgui.end_popup()

    def _tab_bar(self, width: int) -> None:
        app = self._app
        each = imgui.get_content_region_avail().x / len(self._tabs)
        imgui.push_font(theme.bold(), 0.0)
        for index, title in enumerate(self._tabs):
            if index:
                imgui.same_line(0, 0)
            if _tab(title, each, chosen=title == app.tab):
                app.tab = title
        imgui.pop_font()
        imgui.spacing()
        # The scroll bar lies in the right margin, so that rows keep their place when it comes.
        style = imgui.get_style()
        margin = style.window_padding.x
        imgui.set_cursor_pos_x(0)
        imgui.set_next_window_content_size(ImVec2(width - 2 * margin, 0))
        imgui.push_style_var(imgui.StyleVar_.window_padding, ImVec2(margin, 1))
        imgui.begin_child(app.tab, ImVec2(width, 0), imgui.ChildFlags_.always_use_window_padding)
        imgui.pop_style_var()
        self._tabs[app.tab]()
        imgui.end_child()
