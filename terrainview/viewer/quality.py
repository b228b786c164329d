"""Quality tiers, and the governor that trades resolution for frame rate while things move."""

import math
import re
from collections import deque
from dataclasses import dataclass
from statistics import median

from terrainview.scene.scene import Scene
from terrainview.settings.view import Filter, FilterMode

FRAME_BUDGET = 1 / 30  # seconds
SCALES = (0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0)  # few, as each allocates targets

_INTEGRATED = re.compile(r"intel|mali|adreno|v3d|videocore|radeon\(tm\) graphics|vega \d\b", re.I)
_AIM = 0.95 * FRAME_BUDGET
_ROOMY = 0.8 * FRAME_BUDGET
_CHEAPER = 0.85
_SLOW_FRAMES = 3  # the median of these ignores one hitch, such as a compile
_QUICK_FRAMES = 12


@dataclass(frozen=True)
class Tier:
    name: str
    mode: FilterMode
    taps: int  # at least; presets allow only as many as a software driver can afford
    detail: float  # of triangles and shadows
    lowest_scale: float
    runs_clock: bool  # whether waves and clouds move from the start

    def applied_to(self, scene: Scene) -> Scene:
        """The scene with this tier's filter, if it has the default mode."""
        usual = scene.filter.mode == Filter().mode
        return scene.replace(self.filter_for(scene)) if usual else scene

    def filter_for(self, scene: Scene) -> dict[str, object]:
        return {"filter.mode": self.mode, "filter.taps": max(scene.filter.taps, self.taps)}


TIERS = {
    tier.name: tier
    for tier in (
        Tier("low", "isotropic", 1, 1.0, 0.25, runs_clock=False),
        Tier("medium", "anisotropic", 8, 1.5, 0.4, runs_clock=True),
        Tier("high", "anisotropic", 12, 2.5, 0.6, runs_clock=True),
    )
}


def tier_for(driver: str, software: bool) -> Tier:
    return TIERS["low" if software else "medium" if _INTEGRATED.search(driver) else "high"]


class Governor:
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
        if recent > FRAME_BUDGET:
            self._move_to(self._sure_scale(recent))
        elif len(self._times) == _QUICK_FRAMES:
            self._climb(median(self._times))

    def _climb(self, seconds: float) -> None:
        scale = self._sure_scale(seconds)
        # Only part of a frame's cost is per pixel, so the next scale may fit all the same. It
        # is tried once, and again only when the view has become cheaper.
        worth_trying = min(_ROOMY, _CHEAPER * self._tried.get(self.scale, math.inf))
        if scale <= self.scale < 1 and seconds < worth_trying:
            self._tried[self.scale] = seconds
            scale = self._scales[self._scales.index(self.scale) + 1]
        if scale > self.scale:
            self._tried.pop(scale, None)
            self._move_to(scale)

    def _sure_scale(self, seconds: float) -> float:
        """The largest that would fit if all of the cost were per pixel."""
        fitting = [s for s in self._scales if seconds * (s / self.scale) ** 2 <= _AIM]
        return max(fitting, default=self._scales[0])

    def _move_to(self, scale: float) -> None:
        if scale != self.scale:
            self.scale = scale
            self._times.clear()
