"""The trees of square tiles of the world. A shader places them, around the tile's own corner, so a
tree is the same wherever the eye is."""

import math

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import Target, release
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.variant import ON_GRID
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.forest import SPACING, Woodland, wood_origins
from terrainview.render.inputs.relief import HeightFunction, ladder_table

TALLEST = 1.3  # of `trees.height`

_CELLS = 64  # along a tile
_KEPT = 400  # tiles of trees, at up to 130 kB each
_KEPT_BOUNDS = 20_000

Tile = tuple[int, int]  # east and south


class TreeTiles:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ladder = ladder_table(ctx)
        self._target = Target(ctx, (_CELLS, _CELLS), (4, "f4"), (4, "f4"))
        self._made_for: object = None
        self._bounds: dict[Tile, tuple[float, float]] = {}
        self._trees: dict[Tile, Array] = {}

    def around(
        self,
        frame: Frame,
        function: HeightFunction,
        filter: FilterUniforms,
        woodland: Woodland,
        reach: float,
        planes: Array,
        margin: float,
    ) -> Array:
        """Rows for `shaders/forest/tree.glsl`, of the tiles within `reach` of the eye that come
        within `margin` of the frustum."""
        made_for = (frame.field, woodland, frame.scene.trees.seed, frame.programs.generation)
        if made_for != self._made_for:
            self._made_for, self._trees, self._bounds = made_for, {}, {}
        size, eye = _CELLS * SPACING * woodland.tree_height, np.array(frame.scene.camera.position)
        east, south = (
            np.arange(math.floor((at - reach) / size), math.floor((at + reach) / size) + 1)
            for at in eye[::2]
        )
        tiles = np.stack(np.meshgrid(east, south), -1).reshape(-1, 2)
        low, high = self._altitudes(frame, tiles, size)
        lowest, highest, _, shore = woodland.tree_altitudes
        fertile = (high > max(lowest, shore)) & (low < highest)
        low, high = np.maximum(low, shore), np.minimum(high, highest)
        high += TALLEST * woodland.tree_height
        centers = np.insert((tiles + 0.5) * size, 1, (low + high) / 2, axis=1) - eye
        halves = np.insert(np.full(tiles.shape, size / 2), 1, (high - low) / 2, axis=1)
        near = np.linalg.norm(np.maximum(np.abs(centers) - halves, 0), axis=1) < reach
        seen = (centers @ planes.T + halves @ np.abs(planes.T) > -margin).all(1)

        parts = [np.zeros((0, 8), np.float32)]
        for x, z in tiles[fertile & near & seen].tolist():
            trees = self._trees.pop((x, z), None)
            if trees is None:
                trees = self._place(frame, function, filter, woodland, x * size, z * size)
            self._trees[x, z] = trees  # last, as the most recently used
            corner = np.array([x * size - eye[0], -eye[1], z * size - eye[2], 0, 0, 0, 0, 0])
            parts.append(trees + corner.astype(np.float32))
        while len(self._trees) > max(_KEPT, len(parts)):
            del self._trees[next(iter(self._trees))]
        return np.concatenate(parts)

    def release(self) -> None:
        release(self._ladder, self._target)

    def _altitudes(self, frame: Frame, tiles: Array, size: float) -> Array:
        """The lowest and the highest ground in each tile (2, tiles)."""
        if len(self._bounds) > _KEPT_BOUNDS:
            self._bounds = {}
        names = [(x, z) for x, z in tiles.tolist()]
        if missing := [name for name in names if name not in self._bounds]:
            x, z = (np.array(missing).T + 0.5) * size
            low, high = frame.field.bounds(x, z, np.full(len(x), size / 2))
            self._bounds.update(zip(missing, zip(low, high, strict=True), strict=True))
        return np.array([self._bounds[name] for name in names]).T

    def _place(
        self,
        frame: Frame,
        function: HeightFunction,
        filter: FilterUniforms,
        woodland: Woodland,
        x: float,
        z: float,
    ) -> Array:
        """Offsets are from the corner. The shader's origin is the middle of the first cell."""
        half = SPACING * woodland.tree_height / 2
        relief = function.around(x + half, z + half, self._ladder)
        origins = wood_origins(frame.scene, x + half, z + half)
        self._target.use()
        frame.draw("forest/place.frag", filter, relief, woodland, origins, **ON_GRID)
        rows = np.concatenate([self._target.read(attachment=i) for i in (0, 1)], -1).reshape(-1, 8)
        return np.asarray(rows[rows[:, 3] > 0])
