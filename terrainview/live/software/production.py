"""Which key frames are in the making: a sharp one, and at times a quick tile that cannot wait."""

import math
from typing import Protocol

from terrainview.live.clock import Clock, effort
from terrainview.live.software import panorama, quick_tiles
from terrainview.live.software.coverage import Box
from terrainview.live.software.job import Job, Step
from terrainview.live.software.key_frame import KeyFrame, Kind, View
from terrainview.live.software.key_ring import KeyRing
from terrainview.live.software.lookout import REVIEW_SECONDS, Lookout
from terrainview.live.software.motion import Motion
from terrainview.live.software.pace import Pace
from terrainview.live.software.planner import Plan, Planner
from terrainview.scene.scene import Scene

_REPLAN_SECONDS = 0.2  # between doubts about the key frame in the making; each takes milliseconds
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
        self._lookout = Lookout(clock, motion, ring)
        self._reviewed = self._replanned = -math.inf
        self._due = math.inf  # when the quick tile will be needed
        self._sharpness = 1.0  # of the picture

    @property
    def busy(self) -> bool:
        return bool(self._sharp or self._quick)

    @property
    def _may_replace_smear(self) -> bool:
        relieved = self._sharp and self._ends_blur(self._sharp.plan)
        return self._lookout.may_replace_smear and not relieved

    def stop(self) -> None:
        self._sharp = self._quick = None

    def plan(self, scene: Scene, shown: View, pace: Pace, sharpness: float) -> None:
        """Begin what is missing, and give up what is of no more use."""
        now, motion, lookout = self._clock.now(), self._motion, self._lookout
        was_turning, self._sharpness = lookout.turning, sharpness
        lookout.observe(shown, pace.period(hurried=False))
        if motion.resting and not (motion.ticking and self._ring.rippling):
            self._plan_at_rest(scene, shown, pace)
            return
        if self._sharp and self._sharp.kind is Kind.TILE:
            self._sharp = None
        if was_turning and not lookout.turning:  # all was planned for a turn that goes on
            self._quick, self._restarts, self._replanned = None, 0, -math.inf
            self._sharp = None if sharpness < _BLURRED else self._sharp
        outrun = lookout.outrun or (lookout.turning and self._quick)
        due = not self._sharp or now >= self._replanned + _REPLAN_SECONDS
        if due and not outrun and (plan := self._plan_ahead(shown, pace)):
            self._begin_view(scene, shown, plan)
        if now >= self._reviewed + REVIEW_SECONDS and not (self._quick or motion.resting):
            self._reviewed = now
            self._fill_ahead(scene, shown, pace)

    def in_a_hurry(self, shown: View) -> bool:
        """Whether what is in the making is worth some slow frames."""
        job = self._sharp
        if job and self._motion.resting and job.plan.view[:2] == shown[:2]:
            return not self._ring.has(shown)
        # While the picture rests, slow frames harm no one.
        return job is not None and (job.kind is Kind.TILE or self._ends_blur(job.plan))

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
            self._quick = None
            self._lookout.made(job.seconds)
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
            self._begin_quick(scene, shown, self._lookout.for_smear(shown), math.inf)

    def quick_now(self, scene: Scene, shown: View, gaps: list[Box]) -> KeyFrame:
        """A quick tile from the present place, which fills these parts of the window."""
        self._begin_quick(scene, shown, self._lookout.at_once(shown, gaps), self._clock.now())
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
        self._quick, self._restarts = None, 0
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

    def _plan_ahead(self, shown: View, pace: Pace) -> Plan | None:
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
        if self._ends_blur(plan) and not blending:
            plan = judge.best(pace.period(hurried=True), self._last_size, hurried=True)
        return plan

    def _ends_blur(self, plan: Plan) -> bool:
        blurred = self._sharpness < min(plan.worth / _WORTH_A_HURRY, _BLURRED)
        return blurred and not self._lookout.turning

    def _fill_ahead(self, scene: Scene, shown: View, pace: Pace) -> None:
        job, cost = self._sharp, sum(self._costs[Kind.QUICK_TILE].values()) or math.inf
        relief = job.share_left(pace.frame_seconds) * job.plan.seconds if job else math.inf
        period = cost / pace.duty(hurried=False)
        if needed := self._lookout.ahead(shown, relief, self._may_replace_smear, period):
            self._begin_quick(scene, shown, needed[0], self._clock.now() + needed[1])
