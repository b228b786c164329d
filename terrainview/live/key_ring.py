"""The key frames that are kept, their order, and the fade from one to the next."""

import math
from collections.abc import Callable

from terrainview.live.coverage import Box, Layer
from terrainview.live.key_frame import KeyFrame, View

_KEPT = 5
_FADE_SECONDS = 0.1  # three frames; a longer fade shows as a double image, and costs a second warp


class KeyRing:
    def __init__(self, discard: Callable[[KeyFrame], None]) -> None:
        self.keys: list[KeyFrame] = []  # the newest first
        self.nearness = 0.0  # of the ground in the newest
        self._discard = discard
        self._top: KeyFrame | None = None
        self._fading: tuple[KeyFrame, float, float] | None = None  # from when, and for how long
        self._unshown = False  # whether one has come since the picture was drawn
        self._period = 0.0  # seconds from one to the next, while the clock runs

    @property
    def rippling(self) -> bool:
        """Whether there are waves in sight."""
        return any(key.wave_seconds < math.inf for key in self.keys[:1])

    @property
    def changing(self) -> bool:
        """Whether the picture would change though the view has not."""
        return self._unshown or self._fading is not None

    def add(self, key: KeyFrame, period: float) -> None:
        self.keys.insert(0, key)
        self.nearness, self._unshown = key.nearness, True
        self._period = period or self._period

    def has(self, shown: View, age: float = math.inf) -> bool:
        """Whether one was drawn for this very pose, at most so many seconds from its time."""
        views = (key.view for key in self.keys)
        return any(view[:2] == shown[:2] and abs(view.time - shown.time) <= age for view in views)

    def clear(self) -> None:
        self._keep([])

    def ranked(self, shown: View) -> list[KeyFrame]:
        """The best first. Those of no more use are dropped."""
        usable = [key for key in self.keys if key.usable(shown)]
        exact = [key for key in usable if key.view == shown]
        ranked = exact or sorted(usable, key=lambda key: -round(key.worth(shown), 3))
        # The newest may be for a pose that is still ahead.
        sharp, quick = ([key for key in self.keys if key.quick == kind] for kind in (False, True))
        kept = [*sharp[:1], *quick[:1], *ranked]
        self._keep(list(dict.fromkeys(kept))[:_KEPT])
        return [key for key in ranked if key in self.keys]

    def faded(self, layers: list[Layer], shown: View, now: float) -> list[Layer]:
        """These layers, under what is left of the key frame that was on top before.

        Waves cannot be warped, so among them a fade lasts until the next one begins.
        """
        top, old, self._unshown = layers[0].key, self._top, False
        if old and old is not top:
            seconds = max(self._period * self.rippling, _FADE_SECONDS)
            sharpening = old.sharpness(shown) < 0.5 * top.sharpness(shown)  # no one minds that pop
            self._fading = None if sharpening else (old, now, seconds)
        self._top = top
        if self._fading:
            key, start, seconds = self._fading
            opacity = 1 - (now - start + _FADE_SECONDS / 3) / (seconds + _FADE_SECONDS / 6)
            if opacity > 0.05:
                return [Layer(key, [Box(0, 0, *shown.size)], 0.0, opacity), *layers]
        self._fading = None
        return layers

    def _keep(self, kept: list[KeyFrame]) -> None:
        for key in self.keys:
            if key not in kept:
                self._discard(key)
        self.keys = [key for key in self.keys if key in kept]
        if self._top not in kept:
            self._top = None
        if self._fading and self._fading[0] not in kept:
            self._fading = None
