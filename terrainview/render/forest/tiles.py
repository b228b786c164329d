"""The trees of square tiles of the world. A shader places them, around the tile's own corner, so a
tree is the same wherever the eye is."""

import math
from typing import NamedTuple

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import Target, release
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.variant import ON_GRID
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.forest import NO_REACH, SPACING, Foliage, Woodland, wood_origins
from terrainview.render.inputs.relief import HeightFunction, ladder_table

TALLEST = 1.6  # of `trees.height`

_CELLS = 64  # along a tile
_KEPT = 300  # tiles of trees, at up to 130 kB each
_KEPT_SURVEYS = 10_000
_PROBES = (np.arange(4) / 3 - 0.5)[:, None] * [1, 1j]  # along each side, in tiles from the middle
_PROBES = (_PROBES[:, :1] + _PROBES[:, 1]).ravel()
# A tree is on a crest if the ray to its foot climbs less than this over the ground, either way; as
# in shaders/forest/impostor.vert.
_CREST = 0.11
# A tile has a crest as far as its probes' least and greatest climb pass from the one to the other.
_TURNED_AWAY, _FACING = (0.04, -0.02), (-0.12, -0.06)
_SHRINKING = (0.9, 1.0)  # of the trees' reach, over which those of a tile with no crest go

Tile = tuple[int, int]  # east and south


class Wanted(NamedTuple):
    tile: Tile
    crests_only: bool
    crest: float  # from zero to one, so that no tile's trees appear at once


class TreeTiles:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ladder = ladder_table(ctx)
        self._target = Target(ctx, (_CELLS, _CELLS), (4, "f4"), (4, "f4"))
        self._made_for: object = None
        self._size = 0.0  # metres
        self._surveys: dict[Tile, Array] = {}
        self._trees: dict[Tile, Array] = {}

    def choose(
        self, frame: Frame, woodland: Woodland, foliage: Foliage, planes: Array, margin: float
    ) -> list[Wanted]:
        """The tiles within reach of the eye that come within `margin` of the frustum."""
        made_for = (frame.field, woodland, frame.scene.trees.seed, frame.programs.generation)
        if made_for != self._made_for:
            self._made_for, self._trees, self._surveys = made_for, {}, {}
        if foliage.tree_reach <= NO_REACH:
            return []
        size = self._size = _CELLS * SPACING * woodland.tree_height
        eye, reach = np.array(frame.scene.camera.position), foliage.crest_reach
        east, south = (
            np.arange(math.floor((at - reach) / size) - 1, math.floor((at + reach) / size) + 2)
            for at in eye[::2]
        )
        tiles = np.stack(np.meshgrid(east, south), -1).reshape(-1, 2)
        middles = (tiles + 0.5) * size - eye[::2]
        gaps = np.linalg.norm(np.maximum(np.abs(middles) - size / 2, 0), axis=1)
        close, soon = gaps < reach, tiles[gaps < reach + size]
        tiles, middles = tiles[close], middles[close]
        surveys = self._survey(frame, tiles, soon)
        (low, high), (heights, by_x, by_z) = surveys[:, :2].T, np.hsplit(surveys[:, 2:], 3)

        lowest, highest, _, shore = woodland.tree_altitudes
        low, high = np.maximum(low, max(lowest, shore)), np.minimum(high, highest)
        fertile, high = low <= high, high + TALLEST * woodland.tree_height
        centers = np.insert(middles, 1, (low + high) / 2 - eye[1], axis=1)
        halves = np.insert(np.full(tiles.shape, size / 2), 1, (high - low) / 2, axis=1)
        ranges = np.linalg.norm(np.maximum(np.abs(centers) - halves, 0), axis=1)
        seen = (centers @ planes.T + halves @ np.abs(planes.T) > -margin).all(1)

        probes = (middles @ [1, 1j])[:, None] + size * _PROBES
        climbs = (by_x * probes.real + by_z * probes.imag + eye[1] - heights) / (abs(probes) + 1)
        crests = _ramp(_TURNED_AWAY, climbs.min(1)) * _ramp(_FACING, climbs.max(1))
        far = ranges >= foliage.tree_reach
        chosen = fertile & seen & (~far | (crests > 0) & (ranges < reach))
        parts = zip(*(each[chosen].tolist() for each in (tiles, far, crests)), strict=True)
        return [Wanted((x, z), crests_only, crest) for (x, z), crests_only, crest in parts]

    def missing(self, wanted: list[Wanted]) -> list[Tile]:
        return [tile for tile, *_ in wanted if tile not in self._trees]

    def place(
        self,
        frame: Frame,
        function: HeightFunction,
        filter: FilterUniforms,
        woodland: Woodland,
        tile: Tile,
    ) -> None:
        """Offsets are from the corner. The shader's origin is the middle of the first cell."""
        x, z = ((index + 0.5 / _CELLS) * self._size for index in tile)
        relief, origins = function.around(x, z, self._ladder), wood_origins(frame.scene, x, z)
        self._target.use()
        frame.draw("forest/place.frag", filter, relief, woodland, origins, **ON_GRID)
        rows = np.concatenate([self._target.read(attachment=i) for i in (0, 1)], -1).reshape(-1, 8)
        self._trees[tile] = rows[rows[:, 3] > 0]

    def trees(self, wanted: list[Wanted], eye: tuple[float, float, float], reach: float) -> Array:
        """Rows for `shaders/forest/tree.glsl`, from tiles that have been placed."""
        parts = [np.zeros((0, 8), np.float32)]
        for tile, crests_only, crest in wanted:
            trees = self._trees[tile] = self._trees.pop(tile)  # last, as the most recently used
            corner = np.zeros(8, np.float32)
            corner[:3] = tile[0] * self._size - eye[0], -eye[1], tile[1] * self._size - eye[2]
            rows = trees + corner
            if crests_only:
                rows = rows.compress(on_crest(rows), axis=0)
            if crest < 1:
                ranges = np.sqrt(np.einsum("ij,ij->i", rows[:, :3], rows[:, :3]))
                rows[:, 3] *= 1 - (1 - crest) * _ramp(_SHRINKING, ranges / reach)
            parts.append(rows)
        while len(self._trees) > max(_KEPT, len(wanted)):
            del self._trees[next(iter(self._trees))]
        return np.concatenate(parts)

    def release(self) -> None:
        release(self._ladder, self._target)

    def _survey(self, frame: Frame, tiles: Array, soon: Array) -> Array:
        """For each tile: its lowest and highest ground, and its probes' heights and slopes.

        A few cost as much as many, so those that are needed `soon` are taken along.
        """
        if len(self._surveys) > _KEPT_SURVEYS:
            self._surveys = {}
        names, size = [(x, z) for x, z in tiles.tolist()], self._size
        if not all(name in self._surveys for name in names):
            missing = [(x, z) for x, z in soon.tolist() if (x, z) not in self._surveys]
            x, z = (np.array(missing).T + 0.5) * size
            bounds = frame.field.bounds(x, z, np.full(len(x), size / 2))
            probes = (x + 1j * z)[:, None] + size * _PROBES
            samples = frame.field.sample(probes.real, probes.imag, size / 12)
            self._surveys.update(zip(missing, np.column_stack([*bounds, *samples]), strict=True))
        return np.array([self._surveys[name] for name in names])


def _ramp(ends: tuple[float, float], values: Array) -> Array:
    return np.clip((values - ends[0]) / (ends[1] - ends[0]), 0, 1)


def on_crest(trees: Array) -> Array:
    x, y, z, _, by_x, by_z = trees.T[:6]
    return np.asarray(np.square(by_x * x + by_z * z - y) < _CREST**2 * (x * x + z * z))
