"""Quality tiers: guessed from the driver's name, then corrected by measured frame times."""

import re
from dataclasses import dataclass
from statistics import median

from terrainview.scene.scene import Scene
from terrainview.settings.view import Filter, FilterMode
from terrainview.viewer.dynamic_resolution import FRAME_BUDGET

_MODEST_GPUS = (  # integrated ones, and the smallest cards
    r"intel(?!.*arc\S* (pro )?[ab]\d{2,3}\b)",  # but for the Arc cards
    r"radeon\S* (\(tm\) )?(r\d )?graphics|radeon\S* \d{3}m\b|vega (\d|1[01])\b",
    r"raven|renoir|rembrandt|raphael|phoenix|vangogh",  # AMD's, as Mesa names them
    r"apple m\d+$|geforce (mx|gt )|mali|adreno|v3d|videocore",
)
_TIMED_FRAMES = 20  # a verdict takes their median, which ignores hitches such as a compile
_TIMED_SECONDS = 2.0  # or fewer frames, if they take this long together
_FEWEST_FRAMES = 5
_PAUSE_FRAMES = 200  # between verdicts that change nothing: timing a frame stalls the GPU
_TOO_SLOW = 1.25 * FRAME_BUDGET  # at a tier's lowest resolution
_QUICK = FRAME_BUDGET / 4  # at full resolution; the next tier then fits even at thrice the cost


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
    """The first guess."""
    modest = re.search("|".join(_MODEST_GPUS), driver, re.IGNORECASE)
    return TIERS["low" if software else "medium" if modest else "high"]


class TierSelector:
    """Steps down when even the lowest resolution is too slow, and up when there is much room."""

    def __init__(self, guess: Tier) -> None:
        self.tier = guess
        self._tiers = list(TIERS.values())
        self._times: list[float] = []
        self._timed_scale = 0.0
        self._pause = 0
        self.reset()

    def reset(self) -> None:
        """For another scene, which may fit a tier that was too slow for the last."""
        self._highest = len(self._tiers) - 1
        self._times, self._pause = [], 0

    def wants_timing(self, scale: float) -> bool:
        """Call once for each frame in motion. Whether its time could change the tier."""
        self._pause = max(self._pause - 1, 0)
        index = self._tiers.index(self.tier)
        may_fall = scale <= self.tier.lowest_scale and index > 0
        return not self._pause and (may_fall or (scale == 1 and index < self._highest))

    def observe(self, seconds: float, scale: float) -> None:
        """Take the time of a frame that `wants_timing` asked for, without the wait for vsync."""
        self._times = [*self._times, seconds] if scale == self._timed_scale else [seconds]
        self._timed_scale, count = scale, len(self._times)
        if count < (_FEWEST_FRAMES if sum(self._times) > _TIMED_SECONDS else _TIMED_FRAMES):
            return
        typical, index = median(self._times), self._tiers.index(self.tier)
        self._times = []
        if scale < 1 and typical > _TOO_SLOW:
            self.tier, self._highest = self._tiers[index - 1], index - 1  # so that it cannot swing
        elif scale == 1 and typical < _QUICK:
            self.tier = self._tiers[index + 1]
        else:
            self._pause = _PAUSE_FRAMES
