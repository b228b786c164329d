"""A picture cut into strips, each quick enough to draw that the window keeps answering."""

import math
from typing import NamedTuple

_PIXELS = {True: 150_000, False: 4_000_000}  # of a strip, by whether the driver is software
# Pixels. Silhouettes and clouds draw on their neighbours, and windows start on multiples of this so
# that the clouds' coarser columns line up.
_APRON = 6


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
    columns = _APRON * math.ceil(width / count / _APRON)
    drawn, parts = min(columns + 2 * _APRON + width % _APRON, width), []
    for left in range(0, width, columns):
        start = min(max(left - _APRON, 0), width - drawn)
        viewport = (left, 0, min(columns, width - left), height)
        parts.append(Strip((start, 0, drawn, height), viewport))
    return parts
