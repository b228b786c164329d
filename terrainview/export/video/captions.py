"""What is written over a film: the divider, the names of its sides, and a view's legend."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from terrainview.arrays import Array
from terrainview.export.video.shot import Shot
from terrainview.lab.heat import HEAT_COLORS
from terrainview.render.views import VIEWS, Color
from terrainview.terrain.pinhole import Size

_PAPER, _INK = (25, 28, 34, 217), (228, 231, 236, 255)
_LINES = 26  # of text that would fill the picture's height
_SMALLEST_FONT = 11  # pixels
_LEGEND_WIDTH = 14  # font heights
_LEAST_ROOM = (8, 6)  # font heights of picture, with less of which text would hide it


class Captions:
    """They are drawn once, and laid over every frame."""

    def __init__(self, shot: Shot, size: Size, divider: int) -> None:
        self._sheet = Image.new("RGBA", size)
        self._pen = ImageDraw.Draw(self._sheet)
        self._em = em = max(round(min(size) / _LINES), _SMALLEST_FONT)
        self._font = _font(em)
        labels = [side.label for side in shot.sides]
        if len(labels) > 1:
            half = max(em // 16, 1)
            self._pen.rectangle((divider - half, 0, divider + half - 1, size[1]), _INK)
        if size[0] >= _LEAST_ROOM[0] * em and size[1] >= _LEAST_ROOM[1] * em:
            if len(labels) > 1:
                self._label(labels[0], divider - em // 2, 1.0, divider)
                self._label(labels[1], divider + em // 2, 0.0, size[0] - divider)
            else:
                self._label(labels[0], size[0] // 2, 0.5, size[0])
            self._legend(shot)
        layer = np.asarray(self._sheet)
        self._covered = np.nonzero(layer[..., 3])
        self._colors = layer[self._covered].astype(np.float32) / 255

    def over(self, picture: Array) -> Array:
        """This overwrites `picture`."""
        color, alpha = self._colors[:, :3], self._colors[:, 3:]
        picture[self._covered] += alpha * (color - picture[self._covered])
        return picture

    def _label(self, text: str, x: int, pivot: float, room: int) -> None:
        em, text = self._em, "".join(c if c.isprintable() else " " for c in text)
        while len(text) > 1 and self._font.getlength(text) + 1.5 * em > room:
            text = f"{text[:-2]}…"
        if text.strip("…"):
            width = self._font.getlength(text) + em
            left = round(x - pivot * width)
            self._plate(left, em // 2, width, 1.7 * em)
            self._pen.text((left + em // 2, em // 2 + 0.85 * em), text, _INK, self._font, "lm")

    def _legend(self, shot: Shot) -> None:
        view, most = VIEWS[shot.view], shot.heat_range
        if most is not None:
            marks = ["0", "", f"{most / 2:.2g}", "", f"{most:.2g}"]
            self._card("Error, in sRGB values", list(zip(HEAT_COLORS, marks, strict=True)), True)
        elif view.legend:
            self._card(view.title, view.legend, view.span is not None)

    def _card(self, title: str, legend: Sequence[tuple[Color, str]], is_ramp: bool) -> None:
        """In the lower right corner, if it leaves most of the picture free."""
        em, small = self._em, _font(round(0.8 * self._em))
        width, rows = _LEGEND_WIDTH * em, 2 if is_ramp else (len(legend) + 1) // 2
        height = round((1.6 + 1.1 * rows) * em)
        x, y = self._sheet.width - width - em, self._sheet.height - height - em
        if x < width / 2 or y < height:
            return
        self._plate(x - em // 2, y - em // 4, width + em, height + 0.75 * em)
        self._pen.text((x, y), title, _INK, self._font)
        y += round(1.6 * em)
        colors = np.rint(255 * np.array([color for color, _ in legend])).astype(np.uint8)
        if is_ramp:
            stops = np.linspace(0, width - 1, len(legend))
            ramp = np.dstack([np.interp(range(width), stops, channel) for channel in colors.T])
            self._sheet.paste(Image.fromarray(ramp.astype(np.uint8).repeat(em * 3 // 4, 0)), (x, y))
        for index, (_, text) in enumerate(legend):
            if is_ramp:
                left = x + (width - small.getlength(text)) * index / (len(legend) - 1)
                self._pen.text((left, y + em), text, _INK, small)
            else:
                left, top = x + index % 2 * width // 2, y + round(index // 2 * 1.1 * em)
                self._pen.rectangle((left, top, left + 0.8 * em, top + 0.8 * em), (*colors[index],))
                self._pen.text((left + 1.2 * em, top), text, _INK, small)

    def _plate(self, x: float, y: float, width: float, height: float) -> None:
        self._pen.rounded_rectangle((x, y, x + width, y + height), self._em // 4, _PAPER)


def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """The panel's own typeface, found without loading the window's libraries."""
    package = find_spec("imgui_bundle")
    folder = Path(package.origin).parent if package and package.origin else Path()
    file = folder / "assets/fonts/Roboto/Roboto-Regular.ttf"
    return ImageFont.truetype(file, size) if file.is_file() else ImageFont.load_default(size)
