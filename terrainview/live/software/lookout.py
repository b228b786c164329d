"""Looks ahead for what no key frame will show, and says which quick tile must fill it by when."""

import math

from terrainview.live.clock import Clock, effort
from terrainview.live.software import coverage, quick_tiles
from terrainview.live.software.coverage import Box
from terrainview.live.software.key_frame import View
from terrainview.live.software.key_ring import KeyRing
from terrainview.live.software.motion import Motion

REVIEW_SECONDS = 0.07  # between looks at what lies ahead

_WARNING = (0.3, 0.65)  # least and most seconds before a gap, at which a quick tile is begun
_QUICK_DUTY = 0.3  # share of that time which its slices can count on
# Fields of view that are turned while a sharp key frame is made. Past the first it cannot keep up,
# and the turn counts as fast until it falls below the second.
_FAST_TURN, _SLOW_TURN = 0.4, 0.3
_LONGEST_PERIOD = 0.7  # seconds; a slower machine makes smaller key frames
_SUDDEN_TURN = 1.0  # fields of view a second, in a single frame
_FORESEEN_TURN = 1.15  # fields of view; a turn is not expected to go on for longer
# Seconds of a turn that a quick tile serves: if it is drawn ahead, and if a frame waits for it.
_SERVED, _SERVED_AT_ONCE = 0.6, 0.3
_LEAST_SERVED = 0.3  # fields of view, for the latter
_TURN_PAUSE = 0.7  # seconds without a quick tile, after which a fast turn gets a sharp key frame
_SMEAR_PAUSE = 0.9  # seconds before a smear gets another quick tile, or they starve the sharp ones


class Lookout:
    def __init__(self, clock: Clock, motion: Motion, ring: KeyRing) -> None:
        self.turning = False  # fast
        self._clock, self._motion, self._ring = clock, motion, ring
        self._last_quick = -math.inf
        self._warning = _WARNING[0]

    @property
    def outrun(self) -> bool:
        """Whether a turn needs all the time for quick tiles."""
        return self.turning and self._clock.now() < self._last_quick + _TURN_PAUSE

    @property
    def may_replace_smear(self) -> bool:
        return not self.turning and self._clock.now() > self._last_quick + _SMEAR_PAUSE

    def observe(self, shown: View, period: float) -> None:
        """`period` is the seconds from one sharp key frame to the next."""
        turned = self._motion.mean_turn * min(period, _LONGEST_PERIOD) / shown.camera.fov
        self.turning = turned > (_SLOW_TURN if self.turning else _FAST_TURN)

    def made(self, seconds: float) -> None:
        """Take what a quick tile has just cost."""
        self._last_quick = self._clock.now()
        self._warning = min(max(seconds / _QUICK_DUTY, _WARNING[0]), _WARNING[1])

    def at_once(self, shown: View, gaps: list[Box]) -> View:
        """For these parts of the window as it is now."""
        yaw, pitch = self._motion.turn_rates
        least = _LEAST_SERVED * shown.camera.fov / (math.hypot(yaw, pitch) or math.inf)
        seconds = min(max(_SERVED_AT_ONCE, least), _SERVED)
        return quick_tiles.covering(
            shown, self._worth_a_tile(shown, gaps), (seconds * yaw, seconds * pitch)
        )

    def for_smear(self, shown: View) -> View:
        """For all that is about to be shown."""
        return quick_tiles.covering(self._soon(shown)[0], [Box(0, 0, *shown.size)], (0, 0))

    def ahead(
        self, shown: View, relief: float, replacing: bool, period: float
    ) -> tuple[View, float] | None:
        """For the gaps of a view that is to come, with the seconds until it is needed. There is
        none if a sharp key frame brings `relief` in fewer. When `replacing`, a smear counts as a
        gap. A quick tile of the window's size would take a `period` to come."""
        soon, wait = self._soon(shown)
        if relief < wait and not self.turning:
            return None
        keys = [key for key in self._ring.facing(soon) if not (key.smeared and replacing)]
        if not (self._ring.keys and (gaps := coverage.stack(keys, soon)[1])):
            return None
        yaw, pitch = self._motion.turn_rates
        turn = (_SERVED * yaw, _SERVED * pitch)
        opened = sum(box.area for box in gaps) / shown.size[1] * shown.pixel
        view = quick_tiles.covering(soon, gaps := self._worth_a_tile(soon, gaps), turn)
        if self.turning:  # the gap has been opening for a while, and nothing else needs the time
            wait = max(wait - math.degrees(opened) / math.hypot(yaw, pitch), REVIEW_SECONDS)
            for scale in quick_tiles.SCALES[1:]:
                finer = quick_tiles.covering(soon, gaps, turn, scale)
                if period * effort(finer.size, shown.size) > wait:
                    break
                view = finer
        return view, wait

    def _worth_a_tile(self, view: View, gaps: list[Box]) -> list[Box]:
        """A tile has a fixed cost, and flight soon opens the next gap beside a small one. So it is
        a strip right across the view in a fast turn, and else all of the view."""
        (width, height), (yaw, pitch) = view.size, self._motion.turn_rates
        if not self.turning and math.hypot(yaw, pitch) < _SUDDEN_TURN * view.camera.fov:
            return [Box(0, 0, width, height)]
        if abs(yaw) > abs(pitch):
            return [box._replace(bottom=0, top=height) for box in gaps]
        return [box._replace(left=0, right=width) for box in gaps]

    def _soon(self, shown: View) -> tuple[View, float]:
        """The view for which a quick tile must be begun now, and in how many seconds it comes."""
        motion = self._motion
        foreseen = _FORESEEN_TURN * shown.camera.fov / (math.hypot(*motion.turn_rates) + 1e-9)
        seconds = min(_WARNING[1] if self.turning else self._warning, foreseen)
        return View(motion.camera_in(seconds), shown.size, motion.time_in(seconds)), seconds
