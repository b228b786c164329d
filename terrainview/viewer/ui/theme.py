"""Fonts, colours and spacing."""

from pathlib import Path

import imgui_bundle
from imgui_bundle import ImVec2, ImVec4, imgui

FONT_SIZE = 15.0  # pixels at 100%
SMALL_FONT_SIZE = 13.0
_FONTS = Path(imgui_bundle.__file__).parent / "assets" / "fonts"
_font_height = FONT_SIZE  # at the present scale; a frame asks a hundred times


def _rgb(code: int, alpha: float = 1.0) -> ImVec4:
    return ImVec4((code >> 16) / 255, (code >> 8 & 255) / 255, (code & 255) / 255, alpha)


PANEL = _rgb(0x191C22)
RAISED = _rgb(0x232730)
FIELD = _rgb(0x2B303B)
HOVERED = _rgb(0x39404E)
TEXT = _rgb(0xE4E7EC)
MUTED = _rgb(0x99A2B1)
FAINT = _rgb(0x4A5261)
ACCENT = _rgb(0x6CB8F0)
FILL = _rgb(0x2F5F87)
BRIGHT_FILL = _rgb(0x3B77A8)
WARNING = _rgb(0xF2BC62)
ERROR = _rgb(0xF58B80)
CLEAR = _rgb(0, 0.0)

_COLORS = (
    (TEXT, "text"),
    (MUTED, "text_disabled"),
    (PANEL, "window_bg"),
    (RAISED, "popup_bg title_bg title_bg_collapsed table_header_bg"),
    (FIELD, "frame_bg button title_bg_active table_border_light"),
    (HOVERED, "frame_bg_hovered frame_bg_active button_hovered header_hovered tab_hovered"),
    (HOVERED, "border separator scrollbar_grab table_border_strong resize_grip"),
    (FAINT, "scrollbar_grab_hovered scrollbar_grab_active header_active"),
    (FILL, "header tab_selected tab_dimmed_selected text_selected_bg"),
    (BRIGHT_FILL, "button_active plot_histogram slider_grab"),
    (ACCENT, "check_mark slider_grab_active text_link nav_cursor"),
    (CLEAR, "child_bg scrollbar_bg tab tab_dimmed tab_selected_overline"),
    (_rgb(0x07080A, 0.55), "modal_window_dim_bg"),
)
_SIZES: dict[str, float | tuple[float, float]] = {
    "window_padding": (12, 10),
    "frame_padding": (7, 3),
    "item_spacing": (6, 5),
    "item_inner_spacing": (5, 4),
    "cell_padding": (6, 3),
    "indent_spacing": 10,
    "scrollbar_size": 11,
    "window_rounding": 6,
    "child_rounding": 5,
    "popup_rounding": 6,
    "frame_rounding": 4,
    "grab_rounding": 3,
    "tab_rounding": 4,
    "scrollbar_rounding": 6,
    "separator_text_border_size": 1,
    "separator_text_padding": (0, 3),
}


def load_fonts() -> None:
    """Roboto with Font Awesome's icons merged in, then its bold."""
    fonts = imgui.get_io().fonts
    icons = imgui.ImFontConfig()
    icons.merge_mode = True
    for weight in ("Regular", "Bold"):
        fonts.add_font_from_file_ttf(str(_FONTS / f"Roboto/Roboto-{weight}.ttf"), FONT_SIZE)
        fonts.add_font_from_file_ttf(
            str(_FONTS / "Font_Awesome_6_Free-Solid-900.otf"), FONT_SIZE * 0.85, icons
        )


def bold() -> imgui.ImFont:
    font: imgui.ImFont = imgui.get_io().fonts.fonts[1]
    return font


def apply(scale: float) -> None:
    """Style everything for a display scale; 2 is 200%."""
    global _font_height
    style, _font_height = imgui.get_style(), FONT_SIZE * scale
    style.font_size_base, style.font_scale_dpi = FONT_SIZE, scale
    for name, size in _SIZES.items():
        if isinstance(size, tuple):
            setattr(style, name, ImVec2(round(size[0] * scale), round(size[1] * scale)))
        else:
            setattr(style, name, max(round(size * scale), 1))
    for color, names in _COLORS:
        for name in names.split():
            style.set_color_(getattr(imgui.Col_, name), color)


def em(count: float = 1.0) -> float:
    """A length in font heights, in whole pixels. All layout is in these, to follow the scale."""
    return round(count * _font_height)


def packed(color: ImVec4, alpha: float = 1.0) -> int:
    """A colour for a draw list, dimmed where widgets are disabled."""
    return imgui.get_color_u32(ImVec4(color.x, color.y, color.z, color.w * alpha))
