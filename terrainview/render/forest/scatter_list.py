"""The list of stones and tufts: for one picture, or all round a stream's eye, to serve a while."""

import math
from typing import NamedTuple

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import release
from terrainview.render.forest.quads import Quads
from terrainview.render.forest.scatter import STONES, TUFTS, farthest_first, scattered
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.steps import Steps, Task
from terrainview.render.frame.stream import Follower, Stream
from terrainview.render.inputs.camera import unit_planes
from terrainview.settings.root import Settings

_ALL_ROUND = np.zeros((0, 3))  # planes
_MARGIN = 0.2  # of each lattice's reach
_RENEW = 0.6  # of the least margin: how far the eye moves before the next list is begun
_OUTRUN = 4.0  # margins; an eye that has moved so far gets a list at once


class Listed(NamedTuple):
    made_for: object
    eye: tuple[float, float, float]
    margin: float  # metres that the eye may move
    rows: Array  # the stones, and then the tufts
    stones: int


class ScatterList:
    def __init__(self, ctx: moderngl.Context) -> None:
        self.quads = Quads(ctx)
        self.catching_up = False
        self._follower = Follower()
        self._task: Task[Listed] | None = None
        self._kept: Listed | None = None
        self._uploaded: tuple[Listed, moderngl.Texture] | None = None

    def of(self, frame: Frame, clearance: float) -> tuple[Listed, moderngl.Texture]:
        if stream := frame.request.stream:
            listed = self._follow(frame.scene, clearance, stream)
        else:
            planes = unit_planes(frame.scene.camera, frame.request).astype(float)
            listed = Task(_listing(frame.scene, clearance, planes, 0.0)).finish()
        if self._uploaded is None or self._uploaded[0] is not listed:
            self._uploaded = (listed, self.quads.upload("scatter", listed.rows))
        return self._uploaded

    def release(self) -> None:
        release(self.quads)

    def _follow(self, scene: Settings, clearance: float, stream: Stream) -> Listed:
        self._follower.observe(stream)
        kept, made_for = self._kept, _made_for(scene, clearance)
        moved = math.dist(scene.camera.position, kept.eye) / kept.margin if kept else math.inf
        if kept is None or self._follower.cut or moved > _OUTRUN:
            self._task, kept = None, Task(_listing(scene, clearance, _ALL_ROUND, _MARGIN)).finish()
        elif self._follower.new and (self._task or moved > _RENEW or made_for != kept.made_for):
            self._task = self._task or Task(_listing(scene, clearance, _ALL_ROUND, _MARGIN))
            if listed := self._task.step():
                self._task, kept = None, listed
        self._kept, self.catching_up = kept, bool(self._task) or made_for != kept.made_for
        return kept


def _made_for(scene: Settings, clearance: float) -> object:
    """The ground may rise under a level flight."""
    return scene.underfoot, scene.terrain.seed, round(4 * math.log(max(clearance, 1.0)))


def _listing(scene: Settings, clearance: float, planes: Array, margin: float) -> Steps[Listed]:
    settings, lists, reaches = scene.underfoot, [], []
    for lattices, unit, share in (
        (STONES, settings.stone_size, settings.stones),
        (TUFTS, settings.tuft_height, max(settings.tufts, settings.dry_tufts)),
    ):
        parts = []
        for rows in scattered(scene, lattices, unit, clearance, planes, margin):
            parts.append(rows.compress(rows[:, 4] < share, axis=0))
            reaches.append(float(rows[:, 3].max(initial=0)))
            yield
        lists.append(farthest_first(parts))
    least = min(filter(None, reaches), default=abs(clearance) + 1)
    made_for, eye = _made_for(scene, clearance), scene.camera.position
    return Listed(made_for, eye, margin * least, np.vstack(lists), len(lists[0]))
