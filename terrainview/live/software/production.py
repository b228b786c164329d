"""Which key frames are in the making: a sharp one, and at times a quick tile that cannot wait."""

import math
from typing import Protocol

from terrainview.live.clock import Clock, effort
from terrainview.live.software import coverage, panorama, quick_tiles
from terrainview.live.software.coverage import Box
from terrainview.live.software.job import Job, Step
from terrainview.live.software.key_frame import KeyFrame, Kind, View
from terrainview.live.software.key_ring import KeyRing
from terrainview.live.software.motion import Motion
from terrainview.live.software.pace import Pace
from terrainview.live.software.planner import Plan, Planner
from terrainview.scene.scene import Scene

_REVIEW_SECONDS = 0.07  # between looks at what lies ahead
_REPLAN_SECONDS = 0.2  # between doubts about the key frame in the making; each takes milliseconds
_WARNING = (0.3, 0.65)  # least and most seconds before a gap, at which a quick tile is begun
_QUICK_DUTY = 0.3  # share of that time which its slices can count on
_FAST_TURN = 0.6  # fields of view a second; no sharp key frame can keep up with more
_FORESEEN_TURN = 1.15  # fields of view; a turn is not expected to go on for longer
# Seconds of a turn that a quick tile serves: if it is drawn ahead, and if a frame waits for it.
_SERVED, _SERVED_AT_ONCE = 0.6, 0.3
_LEAST_SERVED = 0.3  # fields of view, for the latter
_TURN_PAUSE = 0.7  # seconds without a quick tile, after which a fast turn gets a sharp key frame
_SMEAR_PAUSE = 0.9  # seconds before a smear gets another quick tile, or they starve the sharp ones
_WORTH_A_RESTART = (0.2, 0.8)  # more than the key frame in the making: at its start, and its end
_MOST_RESTARTS = 2  # in a row; then one is finished, so that no motion can starve the picture
# A key frame is hurried if the picture is less sharp than this, and it is worth so many times more.
_BLURRED, _WORTH_A_HURRY = 0.62, 1.3
_CLOUD_SECONDS = 1.5  # between key frames while only clouds move: their shadows are not warped


class KeyPainter(Protocol):
    def begin(self, scene: Scene, view: View, shown: View, kind: Kind) -> list[Step]:
        """The steps that draw a key frame of `view`. A quick tile's may come amid another's."""

    def finished(self, kind: Kind) -> KeyFrame:
        """The key frame whose steps have all been run."""


class Production:
    def __init__(self, painter: KeyPainter, clock: Clock, motion: Motion, ring: KeyRing) -> None:
        self.spare_time = True  # for the panorama
        self.made = dict.fromkeys(Kind, 0)
        self._painter, self._clock, self._motion, self._ring = painter, clock, motion, ring
        self._sharp: Job | None = None  # for the window's view, or a tile at rest
        self._quick: Job | None = None
        self._costs: dict[Kind, dict[str, float]] = {kind: {} for kind in Kind}
        self._last_size: tuple[int, int] | None = None
        self._trend: tuple[float, ...] = ()  # as it was when the sharp one was planned
        self._restarts = 0  # in a row
        self._reviewed = self._replanned = self._last_quick = -math.inf
        self._warning = _WARNING[0]
        self._due = math.inf  # when the quick tile will be needed
        self._turning = False  # fast
        self._hurrying = False  # whether the sharp one is to end a blur

    @property
    def busy(self) -> bool:
        return bool(self._sharp or self._quick)

    @property
    def _may_replace_smear(self) -> bool:
        awaited = self._turning or (self._sharp and self._hurrying)
        return not awaited and self._clock.now() > self._last_quick + _SMEAR_PAUSE

    def stop(self) -> None:
        self._sharp = self._quick = None

    def plan(self, scene: Scene, shown: View, pace: Pace, sharpness: float) -> None:
        """Begin what is missing, and give up what is of no more use."""
        now, motion = self._clock.now(), self._motion
        if motion.resting and not (motion.ticking and self._ring.rippling):
            self._plan_at_rest(scene, shown, pace)
            return
        was_turning = self._turning
        self._turning = math.hypot(*motion.turn_rates) > _FAST_TURN * shown.camera.fov
        if was_turning and not self._turning:  # all was planned for a turn that goes on
            self.stop()
        elif self._sharp and (self._sharp.kind is Kind.TILE or self._turning > was_turning):
            self._sharp = None
        outrun = self._turning and (self._quick or now < self._last_quick + _TURN_PAUSE)
        due = not self._sharp or now >= self._replanned + _REPLAN_SECONDS
        if due and not outrun and (plan := self._plan_ahead(shown, pace, sharpness)):
            self._begin_view(scene, shown, plan)
        if now >= self._reviewed + _REVIEW_SECONDS and not (self._quick or motion.resting):
            self._reviewed = now
            self._fill_ahead(scene, shown, pace)

    def in_a_hurry(self, shown: View) -> bool:
        """Whether what is in the making is worth some slow frames."""
        job = self._sharp
        if job and self._motion.resting and job.plan.view[:2] == shown[:2]:
            return not self._ring.has(shown)
        # While the picture rests, slow frames harm no one.
        return job is not None and (job.kind is Kind.TILE or self._hurrying)

    def least_allowance(self, pace: Pace) -> float:
        """Seconds of each frame with which the quick tile comes in time. Better some slightly
        slow frames than one that waits for it."""
        if not self._quick or self._due == math.inf:
            return 0.0
        return pace.allowance_for(self._quick.seconds_left, self._due - self._clock.now())

    def advance(self, deadline: float) -> float | None:
        """Work until about then. If that finishes a key frame for the window's view, gives the
        seconds that one of the window's size would have taken."""
        job = self._quick or self._sharp
        assert job
        job.advance(self._clock, deadline)
        if not job.done:
            return None
        key = self._painter.finished(job.kind)
        key.kind, key.seconds = job.kind, job.seconds
        self._ring.add(key)
        self.made[job.kind] += 1
        if job is self._quick:
            self._quick, self._last_quick = None, self._clock.now()
            self._warning = min(max(job.seconds / _QUICK_DUTY, _WARNING[0]), _WARNING[1])
        else:
            self._sharp = None
        return job.seconds / job.effort if job.kind is Kind.VIEW else None

    def finish_quick(self, shown: View, gaps: list[Box]) -> bool:
        """Finish the quick tile that is in the making, if it looks the right way."""
        if self._quick is None or not quick_tiles.looks_at(self._quick.plan.view, shown, gaps):
            return False
        self.advance(math.inf)
        return True

    def quick_soon(self, scene: Scene, shown: View) -> None:
        """Begin a quick tile for all that is about to be shown, if there is time for one."""
        if not self._quick and self._may_replace_smear:
            view = quick_tiles.covering(self._soon(shown)[0], [Box(0, 0, *shown.size)], (0, 0))
            self._begin_quick(scene, shown, view, math.inf)

    def quick_now(self, scene: Scene, shown: View, gaps: list[Box]) -> KeyFrame:
        """A quick tile from the present place, which fills these parts of the window."""
        yaw, pitch = self._motion.turn_rates
        least = _LEAST_SERVED * shown.camera.fov / (math.hypot(yaw, pitch) or math.inf)
        seconds = min(max(_SERVED_AT_ONCE, least), _SERVED)
        view = quick_tiles.covering(shown, gaps, (seconds * yaw, seconds * pitch))
        self._begin_quick(scene, shown, view, self._clock.now())
        self.advance(math.inf)
        return self._ring.keys[0]

    def _job(self, scene: Scene, shown: View, plan: Plan, kind: Kind) -> Job:
        steps = self._painter.begin(scene, plan.view, shown, kind)
        return Job(plan, kind, steps, effort(plan.view.size, shown.size), self._costs[kind])

    def _begin_view(self, scene: Scene, shown: View, plan: Plan) -> None:
        self._sharp, self._last_size = self._job(scene, shown, plan, Kind.VIEW), plan.view.size
        self._trend = self._motion.trend(self._ring.inverse_depth)

    def _begin_quick(self, scene: Scene, shown: View, view: View, due: float) -> None:
        self._quick = self._job(scene, shown, Plan(view, 0.0, 0.0), Kind.QUICK_TILE)
        self._due = due

    def _plan_at_rest(self, scene: Scene, shown: View, pace: Pace) -> None:
        """First the window's own view, and then the panorama."""
        job, ticking, ring = self._sharp, self._motion.ticking, self._ring
        self._quick, self._restarts, self._turning, self._hurrying = None, 0, False, False
        if job and job.plan.view[:2] == shown[:2] and (ticking or job.plan.view == shown):
            return
        tiles = panorama.at_rest(shown.camera, shown.size)
        if job and job.plan.view[:2] in tiles and ring.has(shown):
            return
        if not ring.has(shown, _CLOUD_SECONDS * ticking):
            self._begin_view(scene, shown, Plan(shown, 1.0, pace.period(hurried=False)))
            return
        missing = (view for tile in tiles if not ring.has(view := View(*tile, shown.time)))
        tile = next(missing, None) if self.spare_time else None
        self._sharp = tile and self._job(scene, shown, Plan(tile, 0.0, 0.0), Kind.TILE)

    def _plan_ahead(self, shown: View, pace: Pace, sharpness: float) -> Plan | None:
        job, ring = self._sharp, self._ring
        if job and self._restarts >= _MOST_RESTARTS:
            return None
        if job and math.dist(self._motion.trend(ring.inverse_depth), self._trend) < 1:
            return None  # lateness alone is no reason to give up
        self._replanned = self._clock.now()
        judge = Planner(shown, self._motion, ring.ranked(shown))
        blending = self._motion.ticking and ring.rippling  # then a late key frame stops the waves
        period = pace.longest_period() if blending else pace.period(hurried=False)
        plan = judge.best(period, self._last_size)
        if job:
            left, (early, late) = job.share_left(pace.frame_seconds), _WORTH_A_RESTART
            gain = plan.worth - judge.worth(job.plan, left * job.plan.seconds)
            if gain < late + left * (early - late):
                return None
        self._restarts = self._restarts + 1 if job else 0
        blurred = sharpness < min(plan.worth / _WORTH_A_HURRY, _BLURRED)
        self._hurrying = blurred and not (blending or self._turning)
        if self._hurrying:
            plan = judge.best(pace.period(hurried=True), self._last_size, hurried=True)
        return plan

    def _soon(self, shown: View) -> tuple[View, float]:
        """The view for which a quick tile must be begun now, and in how many seconds it comes."""
        motion = self._motion
        foreseen = _FORESEEN_TURN * shown.camera.fov / (math.hypot(*motion.turn_rates) + 1e-9)
        seconds = min(_WARNING[1] if self._turning else self._warning, foreseen)
        return View(motion.camera_in(seconds), shown.size, motion.time_in(seconds)), seconds

    def _fill_ahead(self, scene: Scene, shown: View, pace: Pace) -> None:
        """Begin a quick tile for what the key frames will not fill of a view that is to come."""
        job, (soon, wait) = None if self._turning else self._sharp, self._soon(shown)
        if job and job.share_left(pace.frame_seconds) * job.plan.seconds < wait:
            return
        replacing = self._may_replace_smear
        keys = [key for key in self._ring.facing(soon) if not (key.smeared and replacing)]
        if not (self._ring.keys and (gaps := coverage.stack(keys, soon)[1])):
            return
        yaw, pitch = self._motion.turn_rates
        turn = (_SERVED * yaw, _SERVED * pitch)
        view = quick_tiles.covering(soon, gaps, turn)
        if self._turning:  # the gap has been opening for a while, and nothing else needs the time
            opened = sum(box.area for box in gaps) / shown.size[1] * shown.pixel
            wait = max(wait - math.degrees(opened) / math.hypot(yaw, pitch), _REVIEW_SECONDS)
            cost = sum(self._costs[Kind.QUICK_TILE].values()) or math.inf
            for scale in quick_tiles.SCALES[1:]:
                finer = quick_tiles.covering(soon, gaps, turn, scale)
                if cost * effort(finer.size, shown.size) > pace.duty(hurried=False) * wait:
                    break
                view = finer
        self._begin_quick(scene, shown, view, self._clock.now() + wait)
