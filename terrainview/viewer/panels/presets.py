"""Picking a preset by its thumbnail."""

from functools import cache
from itertools import takewhile

import numpy as np
from imgui_bundle import ImVec2, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.arrays import Array
from terrainview.scene.library import PRESETS, examples, preset_file, presets
from terrainview.viewer.app import App
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em, packed

_TEST_SCENES = ("plane", "rough", "stripes")
_COLUMNS = 4  # where the window has room
_CARD = 11.0  # font heights wide
_ASPECT = 108 / 192
_names, _examples = cache(presets), cache(examples)


def _thumbnail(name: str) -> Array | None:
    from PIL import Image

    try:
        with Image.open(PRESETS / f"{name}.jpg") as image:
            return np.asarray(image.convert("RGB"))
    except OSError:
        return None


@cache
def _description(name: str) -> str:
    """The comment that a preset's file opens with."""
    lines = preset_file(name).read_text(encoding="utf-8").splitlines()
    comment = takewhile(lambda line: line.startswith(("#", "//")), lines)
    return " ".join(line.lstrip("#/ ") for line in comment)


def chooser(app: App) -> None:
    """The present preset's card, which unfolds the others."""
    current = app.origin.name if app.origin.path is None and app.origin.name in _names() else ""
    if _card(app, current, f"Presets  {icons.ICON_FA_ANGLE_DOWN}", em(5.8), lit=False):
        imgui.open_popup("presets")
    widgets.tooltip("Choose a landscape, a test scene for aliasing, or an example pattern.")
    corner = ImVec2(imgui.get_io().display_size.x - em(0.5), imgui.get_item_rect_max().y + em(0.4))
    imgui.set_next_window_pos(corner, imgui.Cond_.always, ImVec2(1, 0))
    room = ImVec2(corner.x, max(imgui.get_io().display_size.y - corner.y - em(0.5), em(8)))
    imgui.set_next_window_size_constraints(ImVec2(0, 0), room)  # it scrolls in a low window
    if not imgui.begin_popup("presets"):
        return
    columns = min(max(int(corner.x / em(_CARD + 1)), 1), _COLUMNS)
    landscapes = [name for name in _names() if name not in (*_TEST_SCENES, *_examples())]
    for title, names in (
        ("Landscapes", landscapes),
        ("Test scenes for aliasing", _TEST_SCENES),
        ("Patterns in GLSL, without and with a filter", _examples()),
    ):
        widgets.heading(title)
        for index, name in enumerate(names):
            if index % columns:
                imgui.same_line()
            if _card(app, name, name, em(_CARD), lit=name == current):
                app.open(name)
                imgui.close_current_popup()
            widgets.tooltip(_description(name))
    imgui.end_popup()


def _card(app: App, name: str, caption: str, width: float, *, lit: bool) -> bool:
    clicked = imgui.invisible_button(caption, ImVec2(width, round(width * _ASPECT)))
    low, high = imgui.get_item_rect_min(), imgui.get_item_rect_max()
    draw, rounding = imgui.get_window_draw_list(), em(0.3)
    image = app.images.get(("preset", name), None, lambda: _thumbnail(name), background=True)
    if image is None:
        draw.add_rect_filled(low, high, packed(theme.FILL), rounding)
        icon = icons.ICON_FA_MOUNTAIN
        place = (low + high - imgui.calc_text_size(icon) - ImVec2(0, em(1.3))) * 0.5
        draw.add_text(place, packed(theme.ACCENT), icon)
    else:
        draw.add_image_rounded(image, low, high, ImVec2(0, 0), ImVec2(1, 1), 0xFFFFFFFF, rounding)
    band = ImVec2(low.x, high.y - em(1.3))
    draw.push_clip_rect(band, high, True)
    draw.add_rect_filled(low, high, packed(theme.PANEL, 0.7), rounding)
    draw.pop_clip_rect()
    draw.add_text(ImVec2(band.x + em(0.45), band.y + em(0.15)), packed(theme.TEXT), caption)
    hovered = imgui.is_item_hovered()
    edge = theme.ACCENT if lit or hovered else theme.HOVERED
    draw.add_rect(low, high, packed(edge), rounding, thickness=em(0.13) if lit else 1.0)
    return clicked
