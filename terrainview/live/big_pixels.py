"""Chooses how large the lab's pixels are, where whole frames of true pixels are too slow."""

import math
from collections import deque
from statistics import median

from terrainview.terrain.pinhole import Size

LARGEST_ZOOM = 4
_BUDGET = 1 / 20  # seconds
_HEADROOM = 0.85
_FEWEST_PIXELS = 30_000  # a smaller picture is hardly quicker, since a frame has a fixed cost
_FRAMES = 7  # a verdict takes their median


def shrunk(size: Size, zoom: int) -> Size:
    """So many big pixels fill the window. The last row and column may be cut short."""
    return math.ceil(size[0] / zoom), math.ceil(size[1] / zoom)


class BigPixels:
    """Only frames that follow each other change the zoom, so it is the same at rest."""

    def __init__(self) -> None:
        self._zoom, self._largest = 1, 1
        self._size: Size | None = None
        self._times: deque[float] = deque(maxlen=_FRAMES)

    def zoom(self, size: Size, frame_seconds: float) -> int:
        """`frame_seconds` is the cost of a frame that fills the window, for a first guess."""
        if size != self._size:
            most = math.isqrt(size[0] * size[1] // _FEWEST_PIXELS)
            self._size, self._largest = size, min(max(most, 1), LARGEST_ZOOM)
            self._move_to(math.ceil(math.sqrt(frame_seconds / (_BUDGET / 2))))
        return self._zoom

    def forget(self) -> None:
        self._size = None

    def observe(self, seconds: float) -> None:
        """Take the duration of a frame that was drawn at the zoom, right after another."""
        self._times.append(seconds)
        if len(self._times) < _FRAMES:
            return
        typical, zoom = median(self._times), self._zoom
        if typical > _BUDGET:
            self._move_to(zoom + 1)
        elif zoom > 1 and typical * (zoom / (zoom - 1)) ** 2 < _HEADROOM * _BUDGET:
            self._move_to(zoom - 1)

    def _move_to(self, zoom: int) -> None:
        self._zoom = min(max(zoom, 1), self._largest)
        self._times.clear()
