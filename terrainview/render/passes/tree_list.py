"""Lists the trees that are drawn one by one, nearest first."""

from dataclasses import replace

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import release
from terrainview.render.forest.tiles import TALLEST, TreeTiles
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.resource import Inputs, Resource
from terrainview.render.inputs.camera import frustum_planes
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.forest import Foliage, Woodland
from terrainview.render.inputs.relief import HeightFunction
from terrainview.settings.view import Camera

CROWN = 0.4  # the widest crown's radius, in its tree's heights
LONGEST_SHADOW = 4.0  # in its tree's heights; as in shaders/forest/shadow.vert


class TreeList(Resource, frozen=True):
    """The trees of the whole picture, and those just outside it, which may cast shadows into it."""

    trees: Array  # rows for shaders/forest/tree.glsl
    ranges: Array  # metres to their middles, rising


class TreeListInputs(Inputs, frozen=True):
    filter: FilterUniforms
    height: HeightFunction
    woodland: Woodland | None
    foliage: Foliage | None


class TreeListPass(Pass):
    """All windows and jittered samples of a picture share one list."""

    timer = "trees"

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._tiles: TreeTiles | None = None
        self._last: tuple[object, TreeList] | None = None

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["TREES"])

    def run(self, frame: Frame, inputs: TreeListInputs) -> TreeList:
        woodland, scene = inputs.woodland, frame.scene
        assert woodland and inputs.foliage
        reach = inputs.foliage.tree_reach
        planes = unit_planes(scene.camera, replace(frame.request, window=None))
        key = (frame.field, woodland, scene.trees.seed, scene.camera, reach, planes.tobytes())
        if self._last is None or self._last[0] != (key, frame.programs.generation):
            self._tiles = self._tiles or TreeTiles(self.ctx)
            margin = (LONGEST_SHADOW + 1) * TALLEST * woodland.tree_height
            trees = self._tiles.around(
                frame, inputs.height, inputs.filter, woodland, reach, planes, margin
            )
            self._last = ((key, frame.programs.generation), _sorted(trees, planes, reach, margin))
        return self._last[1]

    def release(self) -> None:
        release(self._tiles)


def unit_planes(camera: Camera, request: FrameRequest) -> Array:
    planes = frustum_planes(camera, request)
    return np.asarray(planes / np.linalg.norm(planes, axis=1, keepdims=True), np.float32)


def touching(planes: Array, trees: Array, *ends: tuple[float, float, float]) -> Array:
    """Whether each tree may reach into a frustum, as a crown swept from its foot to these offsets,
    which are in its own heights."""
    beyond = np.max(planes @ np.array([(0, 0, 0), *ends]).T, axis=1) + CROWN
    inside = np.column_stack([planes, beyond]).astype(np.float32) @ trees[:, :4].T
    return np.asarray(inside.min(0) > 0)


def _sorted(trees: Array, planes: Array, reach: float, margin: float) -> TreeList:
    x, y, z, height = trees.T[:4]
    ranges = np.sqrt(x * x + np.square(y + 0.5 * height) + z * z)
    kept = np.flatnonzero((ranges < reach) & ((planes @ trees[:, :3].T).min(0) > -margin))
    # Sixteen bits are sorted by radix, ten times faster than floats.
    order = kept[np.argsort((ranges[kept] * (65535 / reach)).astype(np.uint16), kind="stable")]
    return TreeList(trees.take(order, axis=0), ranges[order])
