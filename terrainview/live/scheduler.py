"""Decides what each frame draws. docs/flight.md explains the method.

It draws nothing itself and reads no time itself, so that a test can give it a painter and a clock.
"""

import math
from typing import Literal, Protocol, TypeAlias

from msgspec import structs

from terrainview.live import coverage, planner
from terrainview.live.clock import FRAME_BUDGET, Clock, effort
from terrainview.live.coverage import Layer
from terrainview.live.dynamic_resolution import DynamicResolution
from terrainview.live.job import Job, Step
from terrainview.live.key_frame import KeyFrame, View
from terrainview.live.key_ring import KeyRing
from terrainview.live.motion import Motion
from terrainview.live.pace import Pace
from terrainview.live.planner import Plan, Planner
from terrainview.scene.scene import Scene
from terrainview.terrain.pinhole import Size

# A frame drawn for this very pose, at once or in slices; key frames, warped; a small frame,
# stretched; and a small frame in big pixels, which is display.py's.
Showing: TypeAlias = Literal["whole", "reprojected", "draft", "big pixels"]

_EDIT_PAUSE = 0.08  # seconds after an edit, before slices may slow the panel down
_REVIEW_SECONDS = 0.15  # between looks at whether the key frame in the making is still of use
_WORTH_A_RESTART = 0.4  # more than that one's worth, and less the earlier it is
_WORTH_A_HURRY = 0.4  # more than the sharpness of what is shown
_CLOUD_SECONDS = 1.5  # between key frames while only clouds move: their shadows are not warped
_TIMED_EVERY = 8  # whole frames, while they are quick; timing one stalls a GPU


class Painter(Protocol):
    @property
    def revision(self) -> object:
        """Changes when the same scene would look different."""

    def whole(self, scene: Scene, size: Size, quick: bool) -> None:
        """Draw the picture at once."""

    def begin(self, scene: Scene, view: View, quick: bool) -> list[Step]:
        """The steps that draw a key frame. A quick one may come amid those of another."""

    def finished(self, quick: bool) -> KeyFrame:
        """The key frame whose steps have all been run."""

    def show(self, layers: list[Layer], scene: Scene, shown: View) -> None:
        """Draw the picture from key frames, the last of them first."""

    def discard(self, key: KeyFrame) -> None: ...


class Scheduler:
    def __init__(self, painter: Painter, clock: Clock, guess: float, lowest_scale: float) -> None:
        """`guess` is the seconds that a million pixels take, until a frame has been timed."""
        self.painter, self.clock = painter, clock
        self.pace = Pace(guess)
        self.drafts = DynamicResolution(lowest_scale, 1.0 if guess < FRAME_BUDGET else lowest_scale)
        self.showing: Showing = "whole"
        self.sharpness = 1.0  # pixels drawn to one shown, along each side
        self.settled = False  # whether more frames of the same scene would change nothing
        self.idle = False  # whether the last frame left most of its time unused
        self.timings: list[float] = []  # seconds of whole frames, for whoever empties the list
        self.key_frames = self.quick_frames = 0  # counts
        self._motion, self._ring = Motion(), KeyRing(painter.discard)
        self._job: Job | None = None
        self._step_costs: dict[str, float] = {}
        self._size: Size = (1000, 1000)
        self._key_size: Size | None = None
        self._look: object = None
        self._outlook: tuple[float, ...] = ()  # as it was when the job was planned
        self._drawn: View | None = None
        self._edited = self._reviewed = -math.inf
        self._start = self._end = self._slices = self._last_seconds = 0.0  # of the last frame
        self._hurried = self._drafted = False
        self._untimed = 0

    def reset(self) -> None:
        """Forget every picture, so that the next frame draws anew."""
        self._ring.clear()
        self._look = self._job = self._drawn = None
        self.settled = False

    def pace_for(self, size: Size) -> Pace:
        if size != self._size:
            self.pace.resize(math.prod(self._size), math.prod(size))
        self._size = size
        return self.pace

    def frame(self, scene: Scene, size: Size, start: float) -> bool:
        """Do the work of a frame that began at `start`. True if the picture has changed."""
        shown = View(scene.camera, size, scene.time if moves(scene) else 0.0)
        self.pace_for(size)
        self._start, self._slices = start, 0.0
        self._hurried = self._drafted = self.idle = False
        self._motion.observe(start, scene.camera, shown.time, self._ring.nearness)
        look = (_look_of(scene), size, self.painter.revision)
        edited = look != self._look or self._motion.retimed
        if edited:
            self.reset()
            self._look, self._edited = look, start
        if self.settled and shown == self._drawn:
            return False
        if self.pace.whole or edited:
            self._draw_at_once(scene, shown, 1.0 if self.pace.whole else self.drafts.scale)
            changed = True
        else:
            changed = self._reproject(scene, shown)
            self._work_ahead(scene, shown)
        self._end = self.clock.now()
        return changed

    def took(self, seconds: float) -> None:
        """Take the whole duration of the last frame, with the panel and the flip."""
        self._last_seconds = seconds
        if self._drafted:
            self.drafts.observe(seconds)
        elif self._slices:
            tail = max(self._start + seconds - self._end, 0.0)
            self.pace.observe_end(seconds, self._slices, tail, self._hurried)

    def _draw_at_once(self, scene: Scene, shown: View, scale: float) -> None:
        self._ring.clear()
        self._job, self._drawn, self._untimed = None, shown, self._untimed + 1
        size, begun = planner.scaled(shown.size, scale, scale), self.clock.now()
        self.painter.whole(scene, size, quick=scale < 1)
        self.showing, self.sharpness = "whole" if scale == 1 else "draft", scale
        self.settled, self._drafted = scale == 1, not self.pace.whole
        quick = self.pace.whole and 0 < self._last_seconds < 0.6 * FRAME_BUDGET
        if not quick or self._untimed >= _TIMED_EVERY:
            self.clock.wait("frame", effort(size, shown.size))
            if scale == 1:
                self._timed(self.clock.now() - begun)

    def _reproject(self, scene: Scene, shown: View) -> bool:
        ring, drawn = self._ring, self._drawn
        if drawn and not ring.keys and drawn.camera == shown.camera and not _ripples(scene, drawn):
            return False  # the frame that is there will do until a key frame comes
        if shown == drawn and not ring.changing:
            return False
        layers, gaps = coverage.stack(ring.ranked(shown), shown)
        if gaps:
            cover = self._quick_key_frame(scene, shown)
            layers.append(Layer(cover, gaps, 1 - sum(layer.share for layer in layers)))
        self.sharpness = sum(layer.share * layer.key.sharpness(shown) for layer in layers)
        layers = ring.faded(layers, shown, self._start)
        self.painter.show(layers, scene, shown)
        areas = sum(box.area for layer in layers for box in layer.boxes)
        self.clock.wait("warp", areas / (shown.size[0] * shown.size[1]))
        self.settled = layers[0].key.view == shown and len(layers) == 1
        self.showing, self._drawn = "whole" if self.settled else "reprojected", shown
        return True

    def _quick_key_frame(self, scene: Scene, shown: View) -> KeyFrame:
        size = planner.scaled(shown.size, self.drafts.scale, self.drafts.scale)
        view = planner.cover(shown, self._motion, size)
        for step in self.painter.begin(scene, view, quick=True):
            step.run(0.0, 1.0)
        self.clock.wait("frame", effort(size, shown.size))
        self.quick_frames += 1
        return self._ring.add(self.painter.finished(quick=True), 0.0)

    def _work_ahead(self, scene: Scene, shown: View) -> None:
        clock, begun = self.clock, self.clock.now()
        plan = self._next_plan(shown)
        if plan:
            steps = self.painter.begin(scene, plan.view, quick=False)
            self._job = Job(plan, steps, effort(plan.view.size, shown.size), self._step_costs)
            self._key_size = plan.view.size
        job = self._job
        self.idle = job is None and self._motion.resting
        if job is None:
            return
        self._hurried = self._in_a_hurry(job.plan, shown)
        job.advance(clock, begun + self.pace.allowance(begun - self._start, self._hurried))
        self._slices = clock.now() - begun
        if job.done:
            self._ring.add(
                self.painter.finished(quick=False), job.plan.seconds * self._motion.ticking
            )
            self._job, self.key_frames = None, self.key_frames + 1
            self._timed(job.seconds / job.effort)

    def _next_plan(self, shown: View) -> Plan | None:
        """The key frame to start now, in place of the one in the making if there is one."""
        job, motion, ring = self._job, self._motion, self._ring
        if motion.resting and not (motion.ticking and ring.rippling):
            views = [key.view for key in ring.keys] + ([job.plan.view] if job else [])
            age = _CLOUD_SECONDS * motion.ticking
            if any(view[:2] == shown[:2] and abs(view.time - shown.time) <= age for view in views):
                return None
            if job and motion.ticking and job.plan.view[:2] == shown[:2]:
                return None  # however late it is
            self._outlook = motion.outlook(ring.nearness)
            return Plan(shown, 1.0, self.pace.period(hurried=False))
        if job and self._start < self._reviewed + _REVIEW_SECONDS:
            return None
        outlook, self._reviewed = motion.outlook(ring.nearness), self._start
        if job and math.dist(outlook, self._outlook) < 1:  # lateness alone is no reason to give up
            return None
        judge = Planner(shown, motion, ring.ranked(shown))
        plan = judge.best(self.pace.period(hurried=False), self._key_size)
        if job:
            left = max(1 - job.seconds / (job.effort * self.pace.frame_seconds + 1e-9), 0.0)
            gain = plan.worth - judge.worth(job.plan, left * job.plan.seconds)
            if gain < _WORTH_A_RESTART * (2 - 1.5 * left):
                return None
        self._outlook = outlook
        if self._in_a_hurry(plan, shown):
            plan = judge.best(self.pace.period(hurried=True), self._key_size)
        return plan

    def _in_a_hurry(self, plan: Plan, shown: View) -> bool:
        if self._start < self._edited + _EDIT_PAUSE:
            return False
        if self._motion.resting and plan.view[:2] == shown[:2]:
            return not any(key.view[:2] == shown[:2] for key in self._ring.keys)
        return plan.worth > self.sharpness + _WORTH_A_HURRY

    def _timed(self, seconds: float) -> None:
        self._untimed = 0
        self.pace.observe_frame(seconds)
        self.timings = [*self.timings[-7:], seconds]


def moves(scene: Scene) -> bool:
    """Whether the picture depends on the clock."""
    return bool((scene.clouds.enabled and scene.clouds.speed) or has_waves(scene))


def has_waves(scene: Scene) -> bool:
    """Whether something moves that a warp cannot move."""
    return bool(scene.water.enabled and scene.water.speed) or _ground_moves(scene)


def _ground_moves(scene: Scene) -> bool:
    return bool(scene.terrain.speed and scene.terrain.basis.startswith("sine"))


def _ripples(scene: Scene, drawn: View) -> bool:
    return has_waves(scene) and scene.time != drawn.time


def _look_of(scene: Scene) -> Scene:
    """All that a warp cannot make up for."""
    camera = structs.replace(scene.camera, position=(0, 0, 0), yaw=0.0, pitch=0.0)
    time = scene.time if _ground_moves(scene) else 0.0
    return structs.replace(scene, camera=camera, time=time, bookmarks=())
