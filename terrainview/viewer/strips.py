"""A picture cut into strips, each quick enough to draw that the window keeps answering."""

import math
from typing import NamedTuple

from terrainview.render.frame.request import APRON

_PIXELS = {True: 150_000, False: 4_000_000}  # of a strip, by whether the driver is software


class Strip(NamedTuple):
    window: tuple[int, int, int, int]  # to draw: x, y, width and height
    viewport: tuple[int, int, int, int]  # its share of the picture

    @property
    def corner(self) -> tuple[int, int]:
        return self.window[:2]


def strips(size: tuple[int, int], software: bool) -> list[Strip]:
    """From the left; upright, since those share few patches of ground.

    Their windows overlap, and are of one size, to use one set of buffers.
    """
    width, height = size
    count = math.ceil(width * height / _PIXELS[software])
    columns = APRON * math.ceil(width / count / APRON)
    drawn, parts = min(columns + 2 * APRON + width % APRON, width), []
    for left in range(0, width, columns):
        start = min(max(left - APRON, 0), width - drawn)
        viewport = (left, 0, min(columns, width - left), height)
        parts.append(Strip((start, 0, drawn, height), viewport))
    return parts
