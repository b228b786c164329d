"""Chooses how large the lab's pixels are, where whole frames of true pixels are too slow."""

import math
from collections import deque
from statistics import median

from terrainview.terrain.pinhole import Size

LARGEST_ZOOM = 4
_BUDGET = 1 / 20  # seconds
_HEADROOM = 0.85
_FEWEST_PIXELS = 30_000  # a smaller picture is hardly quicker, since a frame has a fixed cost
_QUICK_GAIN = 2.0  # at most
_FRAMES = 5  # a verdict takes their median


def shrunk(size: Size, zoom: int) -> Size:
    """So many big pixels fill the window. The last row and column may be cut short."""
    return math.ceil(size[0] / zoom), math.ceil(size[1] / zoom)


class BigPixels:
    """Only frames that follow each other change the zoom, so it is the same at rest.

    Where even the largest pixels are too slow, one more step makes them `quick`: they then have
    the mesh, shadows and clouds of a draft.
    """

    def __init__(self) -> None:
        self._step, self._last_step = 1, 1
        self._size: Size | None = None
        self._times: deque[float] = deque(maxlen=_FRAMES)

    @property
    def quick(self) -> bool:
        return self._step > LARGEST_ZOOM

    def zoom(self, size: Size, frame_seconds: float) -> int:
        """`frame_seconds` is the cost of a frame that fills the window, for a first guess."""
        if size != self._size:
            most = max(math.isqrt(size[0] * size[1] // _FEWEST_PIXELS), 1)
            self._size, self._last_step = size, most if most < LARGEST_ZOOM else LARGEST_ZOOM + 1
            self._move_to(min(math.ceil(math.sqrt(frame_seconds / (_BUDGET / 2))), LARGEST_ZOOM))
        return min(self._step, LARGEST_ZOOM)

    def forget(self) -> None:
        self._size = None

    def observe(self, seconds: float) -> None:
        """Take the duration of a frame that was drawn at the zoom, right after another."""
        self._times.append(seconds)
        if len(self._times) < _FRAMES:
            return
        typical, step = median(self._times), self._step
        if typical > _BUDGET:
            self._move_to(step + 1)
        elif step > 1:
            growth = _QUICK_GAIN if self.quick else (step / (step - 1)) ** 2
            if typical * growth < _HEADROOM * _BUDGET:
                self._move_to(step - 1)

    def _move_to(self, step: int) -> None:
        self._step = min(max(step, 1), self._last_step)
        self._times.clear()
