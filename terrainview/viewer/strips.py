"""A picture cut into strips, each quick enough to draw that the window keeps answering."""

import math
from typing import NamedTuple

_PIXELS = {True: 150_000, False: 4_000_000}  # of a strip, by whether the driver is software


class Strip(NamedTuple):
    window: tuple[int, int, int, int]  # to draw: x, y, width and height from the top left
    viewport: tuple[int, int, int, int]  # its share of the picture, from the bottom left
    corner: tuple[int, int]  # of the window, from the bottom left


def strips(size: tuple[int, int], software: bool, apron: int = 0) -> list[Strip]:
    """From the top down. Windows reach `apron` rows past their share, and are all of one size,
    so that they use one set of buffers."""
    width, height = size
    rows = math.ceil(height / math.ceil(width * height / _PIXELS[software]))
    drawn, parts = min(rows + 2 * apron, height), []
    for top in range(0, height, rows):
        bottom, start = min(top + rows, height), min(max(top - apron, 0), height - drawn)
        viewport = (0, height - bottom, width, bottom - top)
        parts.append(Strip((0, start, width, drawn), viewport, (0, height - start - drawn)))
    return parts
