"""Numbers that are dragged or typed. ImGui's own are 32-bit: too coarse for a seed or a clock."""

import math
from dataclasses import dataclass

from imgui_bundle import ImVec2, imgui

from terrainview.viewer.ui import theme

HINT = "Right-click to type. Hold Shift for fine steps."
_FINE = 0.1


@dataclass(frozen=True)
class Track:
    """The values along a slider."""

    low: float
    high: float
    log: bool = False
    whole: bool = False

    @property
    def _shift(self) -> float:
        """A logarithmic track that reaches zero is linear below about this value."""
        return 0.0 if self.low > 0 else min((self.high - self.low) / 200, 0.2) - self.low

    def share(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if not self.log:
            return (value - self.low) / (self.high - self.low)
        low = self.low + self._shift
        return math.log((value + self._shift) / low) / math.log((self.high + self._shift) / low)

    def value(self, share: float) -> float:
        """Rounded to about a thousandth of the track, so that scene files stay readable."""
        if not 0 < share < 1:
            return self.high if share >= 1 else self.low
        if self.log:
            low, high = self.low + self._shift, self.high + self._shift
            value = low * (high / low) ** share - self._shift
            step = (value + self._shift) / 100
        else:
            value, step = self.low + share * (self.high - self.low), (self.high - self.low) / 1000
        digits = 0 if self.whole else -math.floor(math.log10(step) + 0.1)
        return float(min(max(round(value, digits), self.low), self.high))


@dataclass
class _ActiveSlider:
    """The one slider that is being dragged or typed into."""

    typing: int = 0  # its ImGui id
    text: str = ""
    frame: int = 0  # in which the text box was last drawn
    fresh: bool = False
    to_type: bool = False  # the press was a Ctrl+click
    share: float = 0.0


_active = _ActiveSlider()
_texts: dict[int, str] = {}  # what has been typed and not yet entered, by ImGui id


def show(value: float, unit: str = "") -> str:
    text = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.{5 if abs(value) >= 10 else 4}g}"
    unit = unit[:-1] if text == "1" and unit in ("cells", "stops") else unit
    return text + (unit if unit in ("", "°", "%", "×") else f" {unit}")


def parse(text: str) -> float | None:
    """A typed number, with a point or a decimal comma; None if it is unclear."""
    text = text.strip().replace("−", "-").replace(" ", "")
    whole, comma, rest = text.partition(",")
    if comma and len(rest) == 3 and whole.lstrip("+-") not in ("", "0"):
        return None  # 1,500 is one and a half or fifteen hundred, by country
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def exact(value: float) -> str:
    return f"{value:.12g}"


def typed(name: str, shown: str) -> str | None:
    """A text box; what was typed, once it is entered or left."""
    identity = imgui.get_id(name)
    mine = _active.typing == identity
    if mine and _active.fresh:
        imgui.set_keyboard_focus_here()
    changed, text = imgui.input_text(f"##{name}", shown, imgui.InputTextFlags_.auto_select_all)
    if imgui.is_item_activated():
        _active.fresh = False
    if changed:
        _texts[identity] = text
    if mine:
        _active.frame = imgui.get_frame_count()
        if not _active.fresh and not imgui.is_item_active():
            _active.typing = 0
    if imgui.is_item_active():
        return None
    text = _texts.pop(identity, shown)
    return None if text == shown else text


def slider(
    name: str, value: float, track: Track, width: float, unit: str = ""
) -> float | str | None:
    """A filled bar. It gives the value dragged to, or the text typed, or None."""
    identity = imgui.get_id(name)
    if _active.typing == identity and imgui.get_frame_count() - _active.frame <= 1:
        imgui.set_next_item_width(width)
        return typed(name, exact(value))
    corner, height = imgui.get_cursor_screen_pos(), imgui.get_frame_height()
    imgui.invisible_button(f"{name}.bar", ImVec2(max(width, 1.0), height))
    if not imgui.is_item_visible():
        return None
    hovered, active, io = imgui.is_item_hovered(), imgui.is_item_active(), imgui.get_io()
    share, dragged, pressed = track.share(value), None, imgui.is_item_activated()
    if pressed:
        _active.to_type = io.key_ctrl
    released = imgui.is_item_deactivated()  # a slow frame brings the last motion with it
    if (hovered and imgui.is_mouse_released(1)) or (released and _active.to_type):
        _active.typing, _active.frame, _active.fresh = identity, imgui.get_frame_count(), True
    elif (active or released) and not _active.to_type:
        if io.key_shift:
            _active.share = share if pressed else _active.share + _FINE * io.mouse_delta.x / width
        elif imgui.is_mouse_pos_valid():
            _active.share = (io.mouse_pos.x - corner.x) / width
        if io.mouse_delta.x or (pressed and not io.key_shift):
            dragged = track.value(_active.share)
            share = track.share(dragged)
    label = show(value if dragged is None else dragged, unit)
    zero = track.share(0.0) if track.low < 0 else 0.0
    _paint(corner, width, height, (min(zero, share), max(zero, share)), label, hovered or active)
    return None if dragged == value else dragged


def _paint(
    corner: ImVec2, width: float, height: float, filled: tuple[float, float], text: str, hot: bool
) -> None:
    draw, color = imgui.get_window_draw_list(), imgui.get_color_u32
    x, y, rounding = corner.x, corner.y, height * 0.19
    trough, fill = (theme.HOVERED, theme.BRIGHT_FILL) if hot else (theme.FIELD, theme.FILL)
    draw.add_rect_filled(corner, ImVec2(x + width, y + height), color(trough), rounding)
    left = x + min(filled[0] * width, width - rounding)
    end = ImVec2(max(x + filled[1] * width, left + rounding), y + height)
    draw.add_rect_filled(ImVec2(left, y), end, color(fill), rounding)
    size = imgui.calc_text_size(text)
    centred = ImVec2(x + (width - size.x) // 2, y + (height - size.y) // 2)
    draw.add_text(centred, color(theme.TEXT), text)
