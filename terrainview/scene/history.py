"""Undo and redo. Flying and the running clock change the scene but are not steps."""

from collections import deque
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec

from terrainview.scene.scene import Scene
from terrainview.settings.view import Filter

MAX_STEPS = 500


@dataclass(eq=False)
class Origin:
    """What a scene was opened from, shared by all of its steps."""

    name: str
    opened: Scene  # what each control resets to
    saved: Scene | None  # None if it exists nowhere else
    path: Path | None = None  # the scene file that Save writes


@dataclass(frozen=True)
class State:
    scene: Scene
    origin: Origin

    @property
    def modified(self) -> bool:
        """Whether anything but the viewpoint and the clock is unsaved."""
        saved = self.origin.saved
        return saved is None or not same_work(saved, self.scene)


@dataclass(frozen=True)
class _Step:
    """A state to return to, and whether the viewpoint and the clock return with it."""

    state: State
    moves: bool
    retimes: bool


def _pose(scene: Scene) -> dict[str, object]:
    camera = scene.camera
    return {"position": camera.position, "yaw": camera.yaw, "pitch": camera.pitch}


def _with_pose_and_time(scene: Scene, pose_from: Scene, time_from: Scene) -> Scene:
    camera = msgspec.structs.replace(scene.camera, **_pose(pose_from))
    return msgspec.structs.replace(scene, camera=camera, time=time_from.time)


def same_work(one: Scene, other: Scene) -> bool:
    """Whether two scenes differ at most in viewpoint and clock."""
    return _with_pose_and_time(one, other, other) == other


class History:
    """The present state and the steps around it. Changes join one step until `seal`."""

    def __init__(self, state: State) -> None:
        self.state = state
        self._undo: deque[_Step] = deque(maxlen=MAX_STEPS)
        self._redo: list[_Step] = []
        self._open: _Step | None = None

    @property
    def can_undo(self) -> bool:
        return bool(self._undo or self._open)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo) and self._open is None

    def latest(self) -> list[State]:
        """The present state, then the nearest of each other scene that undo or redo reaches."""
        nearest = {self.state.origin: self.state}
        for step in (*reversed(self._undo), *reversed(self._redo)):
            nearest.setdefault(step.state.origin, step.state)
        return list(nearest.values())

    def drift(self, scene: Scene) -> None:
        """Move the camera or the clock without making a step."""
        self.state = State(scene, self.state.origin)

    def amend(self, old: Filter, new: Filter) -> None:
        """Replace a filter in every step of the present scene, as if it had been opened so."""
        origin = self.state.origin

        def amended(scene: Scene) -> Scene:
            return msgspec.structs.replace(scene, filter=new) if scene.filter == old else scene

        def amended_step(step: _Step) -> _Step:
            same = step.state.origin is origin
            return replace(step, state=State(amended(step.state.scene), origin)) if same else step

        origin.opened, origin.saved = amended(origin.opened), origin.saved and amended(origin.saved)
        self.state = State(amended(self.state.scene), origin)
        self._undo = deque(map(amended_step, self._undo), MAX_STEPS)
        self._redo = list(map(amended_step, self._redo))
        self._open = self._open and amended_step(self._open)

    def change(self, scene: Scene, origin: Origin | None = None) -> None:
        before = self.state
        self.state = State(scene, origin or before.origin)
        if self.state == before:
            return
        step = self._open or _Step(before, moves=False, retimes=False)
        self._open = replace(
            step,
            moves=step.moves or origin is not None or _pose(scene) != _pose(before.scene),
            retimes=step.retimes or scene.time != before.scene.time,
        )

    def seal(self) -> None:
        """End the step in progress. One that ends where it began is dropped."""
        step, self._open = self._open, None
        if step is not None and self._destination(step) != self.state:
            self._undo.append(step)
            self._redo.clear()

    def step(self, scene: Scene, origin: Origin | None = None) -> None:
        """A change that is a step of its own, even in the middle of a drag."""
        self.seal()
        self.change(scene, origin)
        self.seal()

    def undo(self) -> None:
        self.seal()
        if self._undo:
            self._redo.append(self._take(self._undo.pop()))

    def redo(self) -> None:
        self.seal()
        if self._redo:
            self._undo.append(self._take(self._redo.pop()))

    def _destination(self, step: _Step) -> State:
        then, now = step.state.scene, self.state.scene
        scene = _with_pose_and_time(
            then, then if step.moves else now, then if step.retimes else now
        )
        return State(scene, step.state.origin)

    def _take(self, step: _Step) -> _Step:
        """Go to a step's state, and give the step that leads back."""
        back = replace(step, state=self.state)
        self.state = self._destination(step)
        return back
