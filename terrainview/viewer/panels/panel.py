"""The panel at the window's right edge.

Its widgets cost as much Python as the rest of the viewer, so they are drawn into a texture, and
while only the camera or the clock moves, or the picture sharpens, that is shown for several
frames.
"""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial

import moderngl
from imgui_bundle import ImVec2, imgui

from terrainview.live.canvas import Canvas
from terrainview.scene.history import same_work
from terrainview.viewer.app import App
from terrainview.viewer.panels import ground, header, view, world
from terrainview.viewer.ui import theme
from terrainview.viewer.ui.changes import Changes
from terrainview.viewer.ui.theme import em

REFRESH_SECONDS = 0.25  # the longest that a kept panel is shown
_TOOLTIP_DELAY = 0.15  # seconds; there are none in flight
_LAYOUT_FRAMES = 2  # that ImGui may need to answer an input
_NAME = "panel"  # of its ImGui window; those of its children start with it
_WIDTH = 23.0  # font heights
_LEAST_PICTURE = 4.0  # a window with less room than this beside the panel shows no panel
_FIXED = (
    imgui.WindowFlags_.no_decoration
    | imgui.WindowFlags_.no_move
    | imgui.WindowFlags_.no_background  # its texture is cleared to that colour, which is cheaper
    | imgui.WindowFlags_.no_bring_to_front_on_focus
    | imgui.WindowFlags_.no_scroll_with_mouse
)


def _in_use() -> bool:
    """Whether the pointer does more to a widget than rest on it."""
    io = imgui.get_io()
    return io.want_capture_mouse and bool(
        io.mouse_delta.x
        or io.mouse_delta.y
        or io.mouse_wheel
        or imgui.is_any_mouse_down()
        or imgui.is_mouse_released(0)
        or imgui.is_mouse_released(1)
        or imgui.is_any_item_active()
        or imgui.is_popup_open("", imgui.PopupFlags_.any_popup)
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
    def __init__(self, app: App, list_keys: Callable[[], None]) -> None:
        self._app, self._list_keys = app, list_keys
        self._tabs: dict[str, Callable[[], None]] = {
            "Ground": partial(ground.draw, app),
            "World": partial(world.draw, app),
            **{tool.tab_title: tool.tab for tool in app.tools if tool.tab_title},
            "View": partial(view.draw, app),
        }
        self._canvas = Canvas(app.ctx, app.pipeline.programs)
        self._size = (0, 0)
        self._scene = app.scene  # of the last frame
        self._kept = False  # whether this frame shows the texture as it is
        self._edited = False  # whether the scene was, since the last frame
        self._changes = Changes()  # of the texture, during such frames
        self._tooltip = False  # whether the last frame had one, which lasts only while it is made
        self._quiet = 0  # frames since the last input
        self._built = 0.0  # when the widgets were last made
        self._top = self._height = 0.0  # of the tab's content

    def width(self, size: tuple[int, int]) -> int:
        fits = size[0] >= em(_WIDTH + _LEAST_PICTURE)
        return int(em(_WIDTH)) if self._app.panel_shown and fits else 0

    def draw(self, window: tuple[int, int]) -> None:
        app = self._app
        size = (window[0] - app.size[0], window[1])
        handled = imgui.get_current_context().input_events_trail.size()
        self._quiet = 0 if handled else self._quiet + 1
        self._kept = size == self._size and self._only_the_picture_changes()
        self._edited = size == self._size and not same_work(app.scene, self._scene)
        self._size, self._scene = size, app.scene
        if not self._kept:
            self._built = time.perf_counter()
            app.panel_count += 1
        imgui.get_style().hover_delay_short = math.inf if app.flight.moving else _TOOLTIP_DELAY
        if not size[0]:
            return
        imgui.set_next_window_pos(ImVec2(app.size[0], 0))
        imgui.set_next_window_size(ImVec2(*size))
        imgui.begin(_NAME, None, _FIXED)
        if not self._kept:
            header.draw(app, self._list_keys)
            self._tab_bar()
            self._top = imgui.get_cursor_pos_y()
        self._content()
        imgui.end()

    def present(
        self, lists: Sequence[imgui.ImDrawList], screen: moderngl.Framebuffer
    ) -> list[imgui.ImDrawList]:
        """Put the panel on the screen, and give back the lists that are not its own."""
        app = self._app
        self._tooltip = any(commands._owner_name.startswith("##Tooltip") for commands in lists)
        own = [commands for commands in lists if commands._owner_name.startswith(_NAME)]
        if self._size[0]:
            if not self._kept:
                self._redraw(own)
            self._canvas.show(screen, app.size[0], self._size)
        return [commands for commands in lists if commands not in own]

    def release(self) -> None:
        self._canvas.release()

    def _redraw(self, lists: list[imgui.ImDrawList]) -> None:
        """While a slider is dragged, a software driver needs its time for the picture."""
        app, (width, height), rows = self._app, self._size, None
        if self._edited and app.pipeline.programs.software:
            app.backend.update_atlases()
            rows = self._changes.rows(lists)
        else:
            self._changes = Changes()
        top, bottom = (min(max(row, 0), height) for row in rows or (0, height))
        target = self._canvas.use(self._size)
        if top < bottom:
            target.scissor = (0, height - bottom, width, bottom - top)
            target.clear(*theme.PANEL)
            app.backend.draw(lists, target, self._size, app.size[0], (top, bottom))

    def _only_the_picture_changes(self) -> bool:
        app = self._app
        sharpening = self._quiet > _LAYOUT_FRAMES and not app.picture.settled
        return (
            time.perf_counter() < self._built + REFRESH_SECONDS
            and not (app.typing or app.dropping or self._tooltip or _in_use())
            and (app.scene != self._scene or sharpening)
            and same_work(app.scene, self._scene)
        )

    def _tab_bar(self) -> None:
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

    def _content(self) -> None:
        # The scroll bar lies in the right margin, so that rows keep their place when it comes.
        tab, width, style = self._app.tab, self._size[0], imgui.get_style()
        margin = style.window_padding.x
        imgui.set_cursor_pos(ImVec2(0, self._top))
        imgui.set_next_window_content_size(ImVec2(width - 2 * margin, 0))
        imgui.push_style_var(imgui.StyleVar_.window_padding, ImVec2(margin, 1))
        imgui.begin_child(tab, ImVec2(width, 0), imgui.ChildFlags_.always_use_window_padding)
        imgui.pop_style_var()
        if self._kept:
            imgui.dummy(ImVec2(1, self._height))  # which holds the scroll position
        else:
            start = imgui.get_cursor_pos_y()
            self._tabs[tab]()
            self._height = imgui.get_cursor_pos_y() - start - style.item_spacing.y
        imgui.end_child()
