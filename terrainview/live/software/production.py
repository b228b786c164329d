"""Which key frames are in the making: a sharp one, and at times a quick one that cannot wait."""

import math
from typing import Protocol

from terrainview.live.clock import Clock, effort
from terrainview.live.software import coverage, planner
from terrainview.live.software.job import Job, Step
from terrainview.live.software.key_frame import KeyFrame, View
from terrainview.live.software.key_ring import KeyRing
from terrainview.live.software.motion import Motion
from terrainview.live.software.pace import Pace
from terrainview.live.software.planner import Plan, Planner
from terrainview.scene.scene import Scene

_REVIEW_SECONDS = 0.07  # between looks at what lies ahead
_REPLAN_SECONDS = 0.2  # between doubts about the key frame in the making; each takes milliseconds
_WARNING = (0.25, 0.5)  # least and most seconds before a gap, at which a quick key frame is begun
_QUICK_DUTY = 0.3  # share of that time which its slices can count on
_MENDING_PAUSE = 0.6  # seconds before a smear gets another quick one, or they starve the sharp ones
_WORTH_A_RESTART = (0.2, 0.8)  # more than the key frame in the making: at its start, and its end
_MOST_RESTARTS = 2  # in a row; then one is finished, so that no motion can starve the picture
_WORTH_A_HURRY = 0.55  # more than the sharpness of what is shown
_SPARE_STRAIN = 0.05  # up to which a quick key frame will do for a camera at rest
_CLOUD_SECONDS = 1.5  # between key frames while only clouds move: their shadows are not warped


class KeyPainter(Protocol):
    def begin(self, scene: Scene, view: View, shown: View, quick: bool) -> list[Step]:
        """The steps that draw a key frame of `view`. A quick one's may come amid a sharp one's."""

    def finished(self, quick: bool) -> KeyFrame:
        """The key frame whose steps have all been run."""


class Production:
    def __init__(self, painter: KeyPainter, clock: Clock, motion: Motion, ring: KeyRing) -> None:
        self.key_frames = self.quick_frames = 0  # counts
        self._painter, self._clock, self._motion, self._ring = painter, clock, motion, ring
        self._jobs: dict[bool, Job] = {}  # by whether they are quick
        self._costs: dict[bool, dict[str, float]] = {False: {}, True: {}}
        self._last_size: tuple[int, int] | None = None
        self._outlook: tuple[float, ...] = ()  # as it was when the sharp one was planned
        self._restarts = 0  # in a row
        self._reviewed = self._replanned = self._last_quick = -math.inf
        self._warning = _WARNING[0]

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    @property
    def _may_mend(self) -> bool:
        return self._clock.now() > self._last_quick + _MENDING_PAUSE

    def stop(self) -> None:
        self._jobs.clear()

    def plan(
        self, scene: Scene, shown: View, pace: Pace, sharpness: float, quick_scale: float
    ) -> None:
        """Begin what is missing, and give up what is of no more use."""
        now = self._clock.now()
        review = now >= self._reviewed + _REVIEW_SECONDS
        self._reviewed = now if review else self._reviewed
        if self._motion.resting and not (self._motion.ticking and self._ring.rippling):
            plan = self._plan_at_rest(shown, pace)
        else:
            due = False not in self._jobs or now >= self._replanned + _REPLAN_SECONDS
            plan = self._plan_ahead(shown, pace, sharpness) if due else None
        if plan:
            self._begin(scene, shown, plan, quick=False)
            self._last_size, self._outlook = (
                plan.view.size,
                self._motion.outlook(self._ring.inverse_depth),
            )
        if (
            True not in self._jobs
            and (review or not self._jobs)
            and (view := self._uncovered(shown, pace))
        ):
            self._begin_quick(scene, shown, view, quick_scale)

    def in_a_hurry(self, shown: View, sharpness: float) -> bool:
        """Whether what is in the making is worth some slow frames."""
        job = self._jobs.get(False)
        if job and self._motion.resting and job.plan.view[:2] == shown[:2]:
            return not self._ring.has(shown)
        return job is not None and job.plan.worth > sharpness + _WORTH_A_HURRY

    def advance(self, deadline: float) -> float | None:
        """Work until about then. If that finishes a sharp key frame, gives the seconds that one of
        the window's size would have taken."""
        quick = True in self._jobs
        job = self._jobs[quick]
        job.advance(self._clock, deadline)
        if not job.done:
            return None
        del self._jobs[quick]
        key = self._painter.finished(quick)
        key.quick, key.seconds = quick, job.seconds
        self._ring.add(key)
        if quick:
            self._last_quick = self._clock.now()
            self._warning = min(max(job.seconds / _QUICK_DUTY, _WARNING[0]), _WARNING[1])
        self.quick_frames += quick
        self.key_frames += not quick
        return None if quick else job.seconds / job.effort

    def finish_quick(self, shown: View) -> bool:
        """Finish the quick key frame that is in the making, if it looks the right way."""
        job = self._jobs.get(True)
        if job is None or not planner.encloses(job.plan.view, shown):
            return False
        self.advance(math.inf)
        return True

    def quick_soon(self, scene: Scene, shown: View, scale: float) -> None:
        """Begin a quick key frame for what is about to be shown, if there is time for one."""
        if True not in self._jobs and self._may_mend:
            self._begin_quick(scene, shown, self._soon(shown), scale)

    def quick_now(self, scene: Scene, shown: View, scale: float) -> KeyFrame:
        """A quick key frame from the present place, which fills the window."""
        self._begin_quick(scene, shown, shown, scale)
        self.advance(math.inf)
        return self._ring.keys[0]

    def _begin(self, scene: Scene, shown: View, plan: Plan, quick: bool) -> None:
        steps = self._painter.begin(scene, plan.view, shown, quick)
        self._jobs[quick] = Job(plan, steps, effort(plan.view.size, shown.size), self._costs[quick])

    def _begin_quick(self, scene: Scene, shown: View, served: View, scale: float) -> None:
        view = planner.around(served, self._motion.turn_rate, scale)
        self._begin(scene, shown, Plan(view, 0.0, 0.0), quick=True)

    def _plan_at_rest(self, shown: View, pace: Pace) -> Plan | None:
        job, ticking = self._jobs.get(False), self._motion.ticking
        if job and job.plan.view[:2] == shown[:2] and (ticking or job.plan.view == shown):
            return None
        if self._ring.has(shown, _CLOUD_SECONDS * ticking):
            spare = planner.spare(shown)
            if not (ticking or self._ring.has(spare.view)):
                return None if job and job.plan == spare else spare
            self._jobs.pop(False, None)
            return None
        self._jobs.pop(True, None)
        self._restarts = 0
        return Plan(shown, 1.0, pace.period(hurried=False))

    def _plan_ahead(self, shown: View, pace: Pace, sharpness: float) -> Plan | None:
        job, ring = self._jobs.get(False), self._ring
        if job and self._restarts >= _MOST_RESTARTS:
            return None
        if job and math.dist(self._motion.outlook(ring.inverse_depth), self._outlook) < 1:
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
        if plan.worth > sharpness + _WORTH_A_HURRY and not blending:
            plan = judge.best(pace.period(hurried=True), self._last_size)
        return plan

    def _soon(self, shown: View) -> View:
        motion = self._motion
        return View(motion.camera_in(self._warning), shown.size, motion.time_in(self._warning))

    def _uncovered(self, shown: View, pace: Pace) -> View | None:
        """A view that is about to come, and that the key frames will not fill."""
        motion, keys, job = self._motion, self._ring.keys, self._jobs.get(False)
        if motion.resting:  # it may set off in any direction
            ready = any(key.quick and key.strain(shown.camera) < _SPARE_STRAIN for key in keys)
            return None if job or ready else shown
        if not keys or (
            job and job.share_left(pace.frame_seconds) * job.plan.seconds < self._warning / 2
        ):
            return None
        soon, mend = self._soon(shown), self._may_mend
        _, gaps = coverage.stack(
            [key for key in keys if key.usable(soon) and not (key.worn and mend)], soon
        )
        return soon if gaps else None
