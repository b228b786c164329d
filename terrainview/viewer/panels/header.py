"""The top of the panel: the preset, the scene's name, the File menu and undo."""

from collections.abc import Callable

from imgui_bundle import ImVec2, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.viewer import actions
from terrainview.viewer.app import App
from terrainview.viewer.panels import presets
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em

_NAME_SIZE = 17.0  # pixels at 100%


def draw(app: App, list_keys: Callable[[], None]) -> None:
    presets.chooser(app)
    imgui.same_line(0, em(0.6))
    imgui.begin_group()
    _name(app)
    if widgets.button(f"File  {icons.ICON_FA_ANGLE_DOWN}"):
        imgui.open_popup("file")
    _file_menu(app)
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
        list_keys()
    imgui.end_group()


def _name(app: App) -> None:
    origin, modified = app.origin, app.history.state.modified
    imgui.push_font(theme.bold(), _NAME_SIZE)
    name = widgets.elided(origin.name, imgui.get_content_region_avail().x - em(1))
    imgui.text_unformatted(name + " •" * modified)
    imgui.pop_font()
    place = str(origin.path or f"{origin.name} has no scene file of its own.")
    widgets.tooltip(place, "There are unsaved changes." * modified)


def _file_menu(app: App) -> None:
    if imgui.is_popup_open("file"):
        below = ImVec2(imgui.get_item_rect_min().x, imgui.get_item_rect_max().y + em(0.2))
        imgui.set_next_window_pos(below)
    if imgui.begin_popup("file"):
        for command in app.commands:
            if (
                command.in_file_menu
                and imgui.menu_item(command.label, command.shown_keys, False)[0]
            ):
                actions.run(app, command)
        imgui.end_popup()
