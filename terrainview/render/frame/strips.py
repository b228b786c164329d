"""A picture cut into strips, each quick enough that a window keeps answering and no driver times
out."""

import math
from typing import NamedTuple

from terrainview.render.frame.request import APRON

Box = tuple[int, int, int, int]  # x, y, width and height

_LONGEST = 2560  # pixels of a side; with three rows of depth to each, that fits any GPU


class Strip(NamedTuple):
    window: Box  # to draw, from the picture's top left
    viewport: Box  # its share of the picture, from the bottom left
    corner: tuple[int, int]  # where the window begins, from the bottom left


def strips(size: tuple[int, int], pixels: int) -> list[Strip]:
    """Of about so many pixels, from the left; upright, since those share few patches of ground.

    Their windows overlap, and are of one size, to use one set of buffers.
    """
    width, height = size
    bands = math.ceil(height / _LONGEST)
    count = math.ceil(max(width * height / bands / pixels, width / _LONGEST))
    return [
        Strip(
            (x, y, across, down), (left, height - top - rows, columns, rows), (x, height - y - down)
        )
        for x, across, left, columns in _spans(width, count)
        for y, down, top, rows in _spans(height, bands)
    ]


def _spans(length: int, count: int) -> list[Box]:
    """Along one axis: where each window starts and its length, and the same for its own share."""
    share = APRON * math.ceil(length / count / APRON)
    drawn = min(share + 2 * APRON + length % APRON, length)
    return [
        (min(max(start - APRON, 0), length - drawn), drawn, start, min(share, length - start))
        for start in range(0, length, share)
    ]
