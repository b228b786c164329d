"""Trades resolution for frame rate while a slider is dragged."""

import math
from collections import deque
from statistics import median

DRAFT_BUDGET = 1 / 26  # seconds
SCALES = (0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0)  # few, as each allocates targets

_TARGET = 0.95 * DRAFT_BUDGET
_HEADROOM = 0.8 * DRAFT_BUDGET
_CHEAPER = 0.85
_SLOW_FRAMES = 3  # the median of these ignores one hitch, such as a compile
_QUICK_FRAMES = 12


class DynamicResolution:
    """Finds the largest scale whose frames fit the budget."""

    def __init__(self, lowest: float, start: float = 1.0) -> None:
        self._scales = [scale for scale in SCALES if scale >= lowest]
        self.scale = max(start, lowest)
        self._times: deque[float] = deque(maxlen=_QUICK_FRAMES)
        self._tried: dict[float, float] = {}  # scale: its frame time when the next was last tried

    def observe(self, seconds: float) -> None:
        """Take the duration of a whole frame that was drawn at `scale`."""
        self._times.append(seconds)
        if len(self._times) < _SLOW_FRAMES:
            return
        recent = median(list(self._times)[-_SLOW_FRAMES:])
        if recent > DRAFT_BUDGET:
            self._move_to(self._fitting_scale(recent))
        elif len(self._times) == _QUICK_FRAMES:
            self._climb(median(self._times))

    def _climb(self, seconds: float) -> None:
        scale = self._fitting_scale(seconds)
        # Only part of a frame's cost is per pixel, so the next scale may fit all the same. It
        # is tried once, and again only when the view has become cheaper.
        worth_trying = min(_HEADROOM, _CHEAPER * self._tried.get(self.scale, math.inf))
        if scale <= self.scale < 1 and seconds < worth_trying:
            self._tried[self.scale] = seconds
            scale = self._scales[self._scales.index(self.scale) + 1]
        if scale > self.scale:
            self._tried.pop(scale, None)
            self._move_to(scale)

    def _fitting_scale(self, seconds: float) -> float:
        """The largest that would fit if all of the cost were per pixel."""
        fitting = [s for s in self._scales if seconds * (s / self.scale) ** 2 <= _TARGET]
        return max(fitting, default=self._scales[0])

    def _move_to(self, scale: float) -> None:
        if scale != self.scale:
            self.scale = scale
            self._times.clear()
