"""The key frames that are kept, their order, and the fade from one to the next."""

import math
from collections.abc import Callable

from terrainview.live.software.coverage import Box, Layer
from terrainview.live.software.key_frame import KeyFrame, Kind, View

_KEPT, _KEPT_QUICK, _KEPT_TILES = 4, 4, 27
_FIRST_OPACITY, _FAINTEST = 0.72, 0.05
_FADE_SECONDS = 0.09  # three frames; a longer fade shows as a double image, and costs a second warp


class KeyRing:
    def __init__(self, discard: Callable[[KeyFrame], None]) -> None:
        self.keys: list[KeyFrame] = []  # the newest first
        self.inverse_depth = 0.0  # of the ground in the newest
        self.rippling = False  # whether it has waves in sight
        self._discard = discard
        self._top: KeyFrame | None = None
        self._fading: tuple[KeyFrame, float] | None = None  # and from when
        self._unshown = False  # whether one has come since the picture was drawn

    @property
    def changing(self) -> bool:
        """Whether the picture would change though the view has not."""
        return self._unshown or self._fading is not None

    def add(self, key: KeyFrame) -> None:
        self.keys.insert(0, key)
        if key.kind is not Kind.TILE:  # which is drawn at rest, and looks elsewhere
            self.inverse_depth, self._unshown = key.inverse_depth, True
            self.rippling = key.wave_seconds < math.inf

    def has(self, shown: View, age: float = math.inf) -> bool:
        """Whether one was drawn for this very pose, at most so many seconds from its time."""
        views = (key.view for key in self.keys)
        return any(view[:2] == shown[:2] and abs(view.time - shown.time) <= age for view in views)

    def clear(self) -> None:
        self._keep([])
        self.rippling = False

    def facing(self, shown: View) -> list[KeyFrame]:
        """Those that can show a part of a view, the best first."""
        turns = {key: key.turn_to(shown) for key in self.keys}
        near = (key for key, turn in turns.items() if turn < key.view.radius + shown.radius)

        def rank(key: KeyFrame) -> tuple[bool, float, bool, float]:
            tile = key.kind is not Kind.VIEW
            return key.smeared, -round(key.worth(shown), 3), tile, tile * turns[key]

        return sorted((key for key in near if key.usable(shown)), key=rank)

    def ranked(self, shown: View) -> list[KeyFrame]:
        """As `facing`, and those of no more use are dropped."""
        ranked = [key for key in self.keys if key.view == shown] or self.facing(shown)
        views, tiles, quick = ([key for key in self.keys if key.kind is kind] for kind in Kind)
        # The newest may be for a pose that is still ahead.
        best = dict.fromkeys([*views[:1], *(key for key in ranked if key.kind is Kind.VIEW)])
        quick = [*quick[:1], *(key for key in quick[1:_KEPT_QUICK] if key.usable(shown))]
        tiles = [key for key in tiles if key.usable(shown)][:_KEPT_TILES]
        self._keep([*list(best)[:_KEPT], *quick, *tiles])
        return [key for key in ranked if key in self.keys]

    def faded(self, layers: list[Layer], shown: View, now: float) -> list[Layer]:
        """These layers, under what is left of the key frame that was on top before."""
        top, old, self._unshown = layers[0].key, self._top, False
        if old and old is not top:
            sharpening = old.sharpness(shown) < 0.5 * top.sharpness(shown)  # no one minds that pop
            alike = Kind.TILE in (old.kind, top.kind) and not old.parallax(top.view.camera)
            self._fading = (old, now) if old.usable(shown) and not (sharpening or alike) else None
        self._top, window = top, [Box(0, 0, *shown.size)]
        if blend := self._between_waves(top, shown):
            self._fading = None
            return [Layer(blend[0], window, 0.0, blend[1]), *layers]
        if self._fading:
            key, start = self._fading
            opacity = _FIRST_OPACITY * (1 - (now - start) / _FADE_SECONDS)
            if opacity > _FAINTEST:
                return [Layer(key, window, 0.0, opacity), *layers]
        self._fading = None
        return layers

    def _between_waves(self, top: KeyFrame, shown: View) -> tuple[KeyFrame, float] | None:
        """Waves cannot be warped, so they are blended in time: with the key frame from the other
        side of this moment, by its share."""
        gap = top.view.time - shown.time
        others = [
            key
            for key in (self.keys if self.rippling else ())
            if key.kind is Kind.VIEW
            and (key.view.time - shown.time) * gap < 0
            and key.usable(shown)
        ]
        if not others:
            return None
        other = min(others, key=lambda key: abs(key.view.time - shown.time))
        return other, gap / (top.view.time - other.view.time)

    def _keep(self, kept: list[KeyFrame]) -> None:
        for key in self.keys:
            if key not in kept:
                self._discard(key)
        self.keys = [key for key in self.keys if key in kept]
        if self._top not in kept:
            self._top = None
        if self._fading and self._fading[0] not in kept:
            self._fading = None
