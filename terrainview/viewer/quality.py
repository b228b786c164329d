"""Quality tiers: guessed from the driver's name, then corrected by measured frame times."""

import math
import re
from dataclasses import dataclass
from statistics import median

from terrainview.live.clock import FRAME_BUDGET
from terrainview.scene.scene import Scene
from terrainview.settings.view import Filter, FilterMode

_MODEST_GPUS = (  # integrated ones, and the smallest cards
    r"intel(?!.*arc\S* (pro )?[ab]\d{2,3}\b)",  # but for the Arc cards
    r"radeon\S* (\(tm\) )?(r\d )?graphics|radeon\S* \d{3}m\b|vega (\d|1[01])\b",
    r"raven|renoir|rembrandt|raphael|phoenix|vangogh",  # AMD's, as Mesa names them
    r"apple m\d+$|geforce (mx|gt )|mali|adreno|v3d|videocore",
)
_TIMED_FRAMES = 20  # a verdict takes their median, which ignores hitches such as a compile
_TIMED_SECONDS = 2.0  # or fewer frames, if they take this long together
_FEWEST_FRAMES = 5
_QUICK = FRAME_BUDGET / 4  # the next tier then fits even at thrice the cost


@dataclass(frozen=True)
class Tier:
    name: str
    mode: FilterMode
    taps: int  # at least; presets allow only as many as a software driver can afford
    detail: float  # of triangles and shadows
    lowest_scale: float  # of a draft
    slowest: float  # seconds of a whole frame, past which key frames are too old for this tier
    runs_clock: bool  # from the start; a software driver would then never rest

    def applied_to(self, scene: Scene) -> Scene:
        """The scene with this tier's filter, if it has the default mode."""
        usual = scene.filter.mode == Filter().mode
        return scene.replace(self.filter_for(scene)) if usual else scene

    def filter_for(self, scene: Scene) -> dict[str, object]:
        return {"filter.mode": self.mode, "filter.taps": max(scene.filter.taps, self.taps)}


TIERS = {
    tier.name: tier
    for tier in (
        Tier("low", "isotropic", 1, 1.0, 0.2, math.inf, runs_clock=False),
        Tier("medium", "anisotropic", 8, 1.5, 0.4, 0.2, runs_clock=True),
        Tier("high", "anisotropic", 12, 2.5, 0.6, 0.1, runs_clock=True),
    )
}


def tier_for(driver: str, software: bool) -> Tier:
    """The first guess."""
    modest = re.search("|".join(_MODEST_GPUS), driver, re.IGNORECASE)
    return TIERS["low" if software else "medium" if modest else "high"]


class TierSelector:
    """Steps down when whole frames are far too slow, and up when there is much room."""

    def __init__(self, guess: Tier) -> None:
        self.tier = guess
        self._tiers = list(TIERS.values())
        self.reset()

    def reset(self) -> None:
        """For another scene, which may fit a tier that was too slow for the last."""
        self._highest = len(self._tiers) - 1
        self._times: list[float] = []

    def observe(self, seconds: float) -> None:
        """Take the time of all passes of a frame at full resolution, whole or in slices."""
        self._times.append(seconds)
        enough = _FEWEST_FRAMES if sum(self._times) > _TIMED_SECONDS else _TIMED_FRAMES
        if len(self._times) < enough:
            return
        typical, index = median(self._times), self._tiers.index(self.tier)
        self._times = []
        if typical > self.tier.slowest:
            self.tier, self._highest = self._tiers[index - 1], index - 1  # so that it cannot swing
        elif typical < _QUICK and index < self._highest:
            self.tier = self._tiers[index + 1]
