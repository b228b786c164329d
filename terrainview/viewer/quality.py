"""Quality tiers: guessed from the driver's name, then corrected by measured frame times."""

import re
from dataclasses import dataclass

from terrainview.scene.scene import Scene
from terrainview.settings.view import Filter, FilterMode

_MODEST_GPUS = (  # integrated ones, and the smallest cards
    r"intel(?!.*arc\S* (pro )?[ab]\d{2,3}\b)",  # but for the Arc cards
    r"radeon\S* (\(tm\) )?(r\d )?graphics|radeon\S* \d{3}m\b|vega (\d|1[01])\b",
    r"raven|renoir|rembrandt|raphael|phoenix|vangogh",  # AMD's, as Mesa names them
    r"apple m\d+$|geforce (mx|gt )|mali|adreno|v3d|videocore",
)


@dataclass(frozen=True)
class Tier:
    name: str
    mode: FilterMode
    taps: int  # at least; presets allow only as many as a software driver can afford
    detail: float  # of triangles and shadows
    lowest_scale: float  # of the resolution, while the camera moves or a slider is dragged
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
        Tier("low", "anisotropic", 1, 1.0, 0.2, runs_clock=False),
        Tier("medium", "anisotropic", 8, 1.5, 0.5, runs_clock=True),
        Tier("high", "anisotropic", 12, 2.5, 0.6, runs_clock=True),
    )
}


def tier_for(driver: str, software: bool) -> Tier:
    """The first guess."""
    modest = re.search("|".join(_MODEST_GPUS), driver, re.IGNORECASE)
    return TIERS["low" if software else "medium" if modest else "high"]


class TierSelector:
    """Steps down when even small frames are too slow, and up when there is much room."""

    def __init__(self, guess: Tier) -> None:
        self.tier = guess
        self._tiers = list(TIERS.values())
        self.reset()

    def reset(self) -> None:
        """For another scene, which may fit a tier that was too slow for the last."""
        self._highest = len(self._tiers) - 1

    def step(self, step: int) -> None:
        """Up for 1 and down for -1. It does not go back up to a tier that was too slow."""
        index = min(max(self._tiers.index(self.tier) + step, 0), self._highest)
        self.tier, self._highest = self._tiers[index], index if step < 0 else self._highest
