"""Quality tiers, and the governor that trades resolution for frame rate while things move."""

import re
from collections import deque
from dataclasses import dataclass
from statistics import median

from terrainview.scene.scene import Scene
from terrainview.settings.view import Filter, FilterMode

FRAME_BUDGET = 1 / 30  # seconds
SCALES = (0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0)  # few, as each allocates targets

_INTEGRATED = re.compile(r"intel|mali|adreno|v3d|videocore|radeon\(tm\) graphics|vega \d\b", re.I)
_AIM = 0.9 * FRAME_BUDGET
_SLOW_FRAMES = 3  # the median of these ignores one hitch, such as a compile
_QUICK_FRAMES = 15


@dataclass(frozen=True)
class Tier:
    name: str
    mode: FilterMode
    taps: int
    lowest_scale: float
    runs_clock: bool  # whether waves and clouds move from the start

    def applied_to(self, scene: Scene) -> Scene:
        """The scene with this tier's filter, wherever it has the default one."""
        usual = Filter()
        changes = {
            f"filter.{name}": getattr(self, name)
            for name in ("mode", "taps")
            if getattr(scene.filter, name) == getattr(usual, name)
        }
        return scene.replace(changes)


TIERS = {
    tier.name: tier
    for tier in (
        Tier("low", "isotropic", Filter().taps, 0.25, runs_clock=False),
        Tier("medium", "anisotropic", 6, 0.4, runs_clock=True),
        Tier("high", "anisotropic", Filter().taps, 0.6, runs_clock=True),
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

    def observe(self, seconds: float) -> None:
        """Take the duration of a whole frame that was drawn at `scale`."""
        self._times.append(seconds)
        if len(self._times) < _SLOW_FRAMES:
            return
        recent = median(list(self._times)[-_SLOW_FRAMES:])
        if recent > FRAME_BUDGET:
            self._move_to(self._largest_for(recent))
        elif len(self._times) == _QUICK_FRAMES:
            self._move_to(max(self.scale, self._largest_for(median(self._times))))

    def _largest_for(self, seconds: float) -> float:
        # As if all the cost were per pixel. Part is not, so this errs on the side of staying
        # put, going up as well as down, and does not hunt.
        fitting = [s for s in self._scales if seconds * (s / self.scale) ** 2 <= _AIM]
        return max(fitting, default=self._scales[0])

    def _move_to(self, scale: float) -> None:
        if scale != self.scale:
            self.scale = scale
            self._times.clear()
