"""Small widgets in the panel's style. They know nothing of scenes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from imgui_bundle import ImVec2, ImVec4, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.viewer.ui import theme
from terrainview.viewer.ui.theme import em

_CONTROL_SHARE = 0.52  # of the window's width
_OVERLAY = (
    imgui.WindowFlags_.no_decoration
    | imgui.WindowFlags_.always_auto_resize
    | imgui.WindowFlags_.no_move
    | imgui.WindowFlags_.no_focus_on_appearing
)
_TOOLTIP = imgui.HoveredFlags_.for_tooltip


def printable(text: str) -> str:
    """Text that ImGui can take, even from a file name that is not Unicode."""
    return text.encode(errors="replace").decode()


def literal(text: str) -> str:
    """A user's text as a label, where ImGui would hide all that follows `##`."""
    return printable(text).replace("#", "#\u200b")


def elided(text: str, width: float) -> str:
    """As much of a text as fits in `width` pixels of the present font."""
    text = printable(text)
    natural = imgui.calc_text_size(text).x
    if natural <= width:
        return text
    count = int(len(text) * width / natural)
    while count > 1 and imgui.calc_text_size(f"{text[:count]}…").x > width:
        count -= 1
    return f"{text[:count]}…"


def metres(length: float) -> str:
    if abs(length) >= 1000:
        return f"{length / 1000:,.{0 if abs(length) >= 1e5 else 1}f} km"
    return f"{length:.3g} m" if abs(length) >= 1 or not length else f"{length * 100:.2g} cm"


def tooltip(text: str, footnote: str = "") -> None:
    """Explain the last widget while the pointer rests on it."""
    if (
        text
        and imgui.is_item_hovered(_TOOLTIP)
        and not imgui.is_item_active()
        and imgui.begin_tooltip()
    ):
        imgui.push_text_wrap_pos(em(22))
        colored(text, theme.TEXT)
        if footnote:
            colored(footnote, theme.MUTED)
        imgui.pop_text_wrap_pos()
        imgui.end_tooltip()


def colored(text: str, color: ImVec4) -> None:
    imgui.push_style_color(imgui.Col_.text, color)
    imgui.text_unformatted(printable(text))
    imgui.pop_style_color()


def note(text: str, color: ImVec4 = theme.MUTED) -> None:
    """A wrapped remark in small type."""
    imgui.push_font(None, theme.SMALL_FONT_SIZE)
    imgui.push_text_wrap_pos(0.0)
    colored(text, color)
    imgui.pop_text_wrap_pos()
    imgui.pop_font()


def heading(text: str, size: float = 0.0) -> None:
    imgui.push_font(theme.bold(), size)
    imgui.text_unformatted(printable(text))
    imgui.pop_font()


def section(title: str, *, open: bool = False, active: bool = False) -> bool:
    """A folding section; True while it is unfolded. `active` marks it as switched on."""
    left = imgui.get_cursor_screen_pos().x
    imgui.push_style_color(imgui.Col_.text, theme.CLEAR)  # its arrow and title are drawn below
    imgui.push_style_color(imgui.Col_.header, theme.RAISED)
    unfolded = imgui.collapsing_header(title, imgui.TreeNodeFlags_.default_open if open else 0)
    imgui.pop_style_color(2)
    if imgui.is_item_visible():
        draw, corner = imgui.get_window_draw_list(), imgui.get_item_rect_max()
        size, middle = imgui.get_font_size(), corner.y - imgui.get_frame_height() / 2
        place, text = ImVec2(left, middle - size / 2), title.partition("##")[0]
        draw.add_text(theme.bold(), size, place, imgui.get_color_u32(theme.TEXT), text)
        _chevron(corner.x - em(1.1), middle, down=unfolded)
        if active:
            dot = ImVec2(corner.x - em(2.2), middle)
            draw.add_circle_filled(dot, em(0.2), imgui.get_color_u32(theme.ACCENT))
    return unfolded


def _chevron(x: float, y: float, *, down: bool) -> None:
    icon = icons.ICON_FA_ANGLE_DOWN if down else icons.ICON_FA_ANGLE_RIGHT
    corner = ImVec2(x, y) - imgui.calc_text_size(icon) * 0.5
    imgui.get_window_draw_list().add_text(corner, imgui.get_color_u32(theme.MUTED), icon)


@contextmanager
def fold(title: str, *, open: bool = False) -> Iterator[bool]:
    """A lighter fold within a section: `with fold("More") as shown: if shown: ...`."""
    flags = imgui.TreeNodeFlags_.span_avail_width | (open and imgui.TreeNodeFlags_.default_open)
    imgui.push_style_color(imgui.Col_.text, theme.ACCENT)
    unfolded = imgui.tree_node_ex(title, flags)
    imgui.pop_style_color()
    yield unfolded
    if unfolded:
        imgui.tree_pop()


@contextmanager
def disabled(condition: bool = True) -> Iterator[None]:
    if condition:  # within `begin_disabled(False)`, ImGui 1.93 draws colour widgets transparent
        imgui.begin_disabled()
    yield
    if condition:
        imgui.end_disabled()


def row(label: str, help: str = "", footnote: str = "") -> float:
    """Start a labelled row. The next widget takes the control column, whose width is returned."""
    right = imgui.get_cursor_pos_x() + imgui.get_content_region_avail().x - em(1.5)
    width = round(imgui.get_window_width() * _CONTROL_SHARE)
    imgui.align_text_to_frame_padding()
    imgui.text_unformatted(label)
    tooltip(help, footnote)
    imgui.same_line()
    imgui.set_cursor_pos_x(right - width)
    imgui.set_next_item_width(width)
    return width


def button(
    label: str, help: str = "", *, width: float = 0.0, enabled: bool = True, lit: bool = False
) -> bool:
    """A button. `width` -1 fills the row; `lit` marks the main action or a mode that is on."""
    if lit:
        imgui.push_style_color(imgui.Col_.button, theme.FILL)
        imgui.push_style_color(imgui.Col_.button_hovered, theme.BRIGHT_FILL)
    imgui.begin_disabled(not enabled)
    clicked = imgui.button(label, ImVec2(width, 0))
    imgui.end_disabled()
    if lit:
        imgui.pop_style_color(2)
    tooltip(help)
    return clicked


def icon_button(
    icon: str, help: str, *, enabled: bool = True, color: ImVec4 = theme.MUTED, width: float = 1.5
) -> bool:
    """A flat button, `width` font heights wide."""
    imgui.push_style_color(imgui.Col_.button, theme.CLEAR)
    imgui.push_style_color(imgui.Col_.text, color if enabled else theme.FAINT)
    imgui.push_style_var_x(imgui.StyleVar_.frame_padding, 0.0)
    clicked = imgui.button(icon, ImVec2(em(width), 0))
    imgui.pop_style_var()
    imgui.pop_style_color(2)
    tooltip(help)
    return clicked and enabled


def align_right(width: float) -> None:
    """Put the next widget on the same line, `width` pixels from its end."""
    imgui.same_line(0, 0)
    imgui.set_cursor_pos_x(imgui.get_cursor_pos_x() + imgui.get_content_region_avail().x - width)


def begin_overlay(
    name: str,
    place: tuple[float, float],
    pivot: tuple[float, float],
    opacity: float = 0.72,
    *,
    inert: bool = False,
) -> None:
    """A bare window over the picture, as large as its content. Follow it with `imgui.end()`."""
    imgui.set_next_window_pos(ImVec2(*place), imgui.Cond_.always, ImVec2(*pivot))
    imgui.set_next_window_bg_alpha(opacity)
    imgui.push_style_var(imgui.StyleVar_.window_border_size, 0.0)
    imgui.begin(name, None, _OVERLAY | (inert and imgui.WindowFlags_.no_inputs))
    imgui.pop_style_var()


def segments(
    labels: Sequence[str],
    chosen: int,
    helps: Sequence[str] = (),
    width: float = 0.0,
    *,
    even: bool = False,
    touch: tuple[float, float] | None = None,
) -> int | None:
    """A row of exclusive buttons; the index of the one clicked. It fills the row by default.

    `touch` is a point that counts as a click.
    """
    gap = max(em(0.13), 1)
    room = (width or imgui.get_content_region_avail().x) - gap * (len(labels) - 1)
    needs = [1.0 if even else imgui.calc_text_size(label).x + em(0.8) for label in labels]
    share, clicked = room / sum(needs), None
    imgui.push_style_var_x(imgui.StyleVar_.frame_padding, 1.0)
    for index, label in enumerate(labels):
        if index:
            imgui.same_line(0, gap)
        help = helps[index] if helps else ""
        if button(f"{label}##{index}", help, width=needs[index] * share, lit=index == chosen):
            clicked = index
        if touch is not None:
            low, high = imgui.get_item_rect_min(), imgui.get_item_rect_max()
            if low.x <= touch[0] <= high.x and low.y <= touch[1] <= high.y:
                clicked = index
    imgui.pop_style_var()
    return clicked


def combo(name: str, labels: Sequence[str], chosen: int) -> int | None:
    """A drop-down list; the index picked."""
    picked = None
    corner, width = imgui.get_cursor_screen_pos(), imgui.calc_item_width()
    flags = imgui.ComboFlags_.height_large | imgui.ComboFlags_.no_arrow_button
    if imgui.begin_combo(f"##{name}", literal(labels[chosen]), flags):
        for index, label in enumerate(labels):
            if imgui.selectable(f"{literal(label)}##{index}", index == chosen)[0]:
                picked = index
        imgui.end_combo()
    _chevron(corner.x + width - em(0.8), corner.y + imgui.get_frame_height() / 2, down=True)
    return picked
