"""The trees of square tiles of the world, and which tiles an eye needs."""

import math
from itertools import compress
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Inputs
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.forest import NO_REACH, SPACING, Foliage, ForestInputs
from terrainview.render.inputs.relief import HeightFunction
from terrainview.render.inputs.sky import SkyUniforms
from terrainview.shader_constants import vector

TALLEST = 1.6  # of `trees.height`
LONGEST_SHADOW = vector("forest/shadow.frag", "SHADOW_END")[1]  # in its tree's heights
CELLS = 64  # along a tile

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
Point = tuple[float, float, float]


class TreeListInputs(Inputs, frozen=True):
    camera: CameraUniforms
    filter: FilterUniforms
    sky: SkyUniforms
    height: HeightFunction
    forest: ForestInputs


class Picked(NamedTuple):
    """Tiles that a view needs. The arrays have a row for each."""

    tiles: list[Tile]
    corners: Array  # from the eye, at an altitude of zero
    ranges: Array  # metres to the nearest place where a tree can be
    crests: Array  # from zero to one, so that no tile's trees appear at once

    def only(self, chosen: Array | list[bool]) -> "Picked":
        tiles, *arrays = self
        return Picked(list(compress(tiles, chosen)), *(np.compress(chosen, a, 0) for a in arrays))


class _Around(NamedTuple):
    """The tiles on which trees can grow, around one tile."""

    middle: Tile
    radius: float
    tiles: Array
    centers: Array  # of their boxes, in the world
    halves: Array
    probes: Array  # heights and slopes (3, tiles, probes)


def wood_key(frame: Frame, inputs: TreeListInputs) -> object:
    """All that decides where trees stand."""
    land = (frame.field, inputs.height.atlas, frame.programs.generation)
    return land, inputs.forest.woodland, frame.scene.trees.seed


class Wood:
    """The trees of one terrain and one set of parameters."""

    def __init__(self, frame: Frame, inputs: TreeListInputs) -> None:
        assert inputs.forest.woodland
        self.source, self.key = (frame, inputs), wood_key(frame, inputs)
        self.woodland = inputs.forest.woodland
        self.size = CELLS * SPACING * self.woodland.tree_height  # metres
        # Metres beside the view from which a tree's shadow can fall into it.
        self.margin = (LONGEST_SHADOW + 1) * TALLEST * self.woodland.tree_height
        self.trees: dict[Tile, Array] = {}  # of the tiles that have been placed
        self._surveys: dict[Tile, Array] = {}
        self._around: _Around | None = None

    def pick(self, eye: Point, foliage: Foliage, planes: Array) -> Picked:
        """The tiles within reach of the eye that come within `margin` of the frustum."""
        if foliage.tree_reach <= NO_REACH:
            return Picked([], np.zeros((0, 3)), np.zeros(0), np.zeros(0))
        around, centers, ranges = self._ranges(eye, foliage.crest_reach)
        seen = (planes @ centers.T + np.abs(planes) @ around.halves.T).min(0) > -self.margin
        seen = np.flatnonzero(seen & (ranges < foliage.crest_reach))
        centers, ranges, (heights, by_x, by_z) = centers[seen], ranges[seen], around.probes[:, seen]
        x, z = centers[:, :1] + self.size * _PROBES.real, centers[:, 2:] + self.size * _PROBES.imag
        climbs = (by_x * x + by_z * z + eye[1] - heights) / (np.sqrt(x * x + z * z) + 1)
        crests = _ramp(_TURNED_AWAY, climbs.min(1)) * _ramp(_FACING, climbs.max(1))
        chosen = (ranges < foliage.tree_reach) | (crests > 0)
        corners = centers[chosen] - self.size / 2
        corners[:, 1] = -eye[1]
        return Picked(_named(around.tiles[seen[chosen]]), corners, ranges[chosen], crests[chosen])

    def within(self, eye: Point, reach: float) -> list[Tile]:
        """All round the eye, nearest first."""
        around, _, ranges = self._ranges(eye, reach)
        return _named(around.tiles[np.argsort(ranges)[: np.count_nonzero(ranges < reach)]])

    def missing(self, tiles: list[Tile]) -> list[Tile]:
        return [tile for tile in tiles if tile not in self.trees]

    def keep(self, tiles: list[Tile]) -> None:
        """If there are too many, forget others, the earliest placed first."""
        if (excess := len(self.trees) - max(_KEPT, len(tiles))) > 0:
            wanted = set(tiles)
            for tile in [tile for tile in self.trees if tile not in wanted][:excess]:
                del self.trees[tile]

    def listed(self, picked: Picked, reach: float) -> Array:
        """Rows for `shaders/forest/tree.glsl`, from tiles that have been placed."""
        parts, shift = [np.zeros((0, 8), np.float32)], np.zeros(8, np.float32)
        for tile, shift[:3], range_, crest in zip(*picked, strict=True):
            rows = self.trees[tile] + shift
            if range_ >= reach:
                rows = rows.compress(on_crest(rows), axis=0)
            if crest < 1:
                ranges = np.sqrt(np.einsum("ij,ij->i", rows[:, :3], rows[:, :3]))
                rows[:, 3] *= shrinking(float(crest), ranges / reach)
            parts.append(rows)
        return np.concatenate(parts)

    def _ranges(self, eye: Point, reach: float) -> tuple[_Around, Array, Array]:
        """With the boxes' centres from the eye, and their distances."""
        middle = (math.floor(eye[0] / self.size), math.floor(eye[2] / self.size))
        around, radius = self._around, reach / self.size
        if around is None or around.middle != middle or around.radius < radius:
            radius = max(radius, around.radius if around else 0)
            around = self._around = self._tiles_around(middle, math.ceil(radius))
        centers = around.centers - eye
        gaps = np.maximum(np.abs(centers) - around.halves, 0)
        return around, centers, np.sqrt(np.einsum("ij,ij->i", gaps, gaps))

    def _tiles_around(self, middle: Tile, radius: int) -> _Around:
        steps = np.mgrid[-radius - 2 : radius + 3, -radius - 2 : radius + 3].reshape(2, -1).T
        gaps = np.linalg.norm(np.maximum(np.abs(steps) - 1, 0), axis=1)
        tiles = middle + steps[gaps < radius]
        surveys = self._survey(_named(tiles), _named(middle + steps[gaps < radius + 1]))
        lowest, highest, _, shore = self.woodland.tree_altitudes
        low, high = (
            np.maximum(surveys[:, 0], max(lowest, shore)),
            np.minimum(surveys[:, 1], highest),
        )
        fertile, high = low <= high, high + TALLEST * self.woodland.tree_height
        centers = np.insert((tiles + 0.5) * self.size, 1, (low + high) / 2, axis=1)
        halves = np.insert(np.full(tiles.shape, self.size / 2), 1, (high - low) / 2, axis=1)
        probes = surveys[fertile, 2:].reshape(-1, 3, len(_PROBES)).swapaxes(0, 1)
        return _Around(middle, radius, tiles[fertile], centers[fertile], halves[fertile], probes)

    def _survey(self, tiles: list[Tile], soon: list[Tile]) -> Array:
        """For each tile: its lowest and highest ground, and its probes' heights and slopes.

        A few cost as much as many, so those that are needed `soon` are taken along.
        """
        if len(self._surveys) > _KEPT_SURVEYS:
            self._surveys = {}
        field, size = self.source[0].field, self.size
        if not all(tile in self._surveys for tile in tiles):
            missing = [tile for tile in soon if tile not in self._surveys]
            x, z = (np.array(missing).T + 0.5) * size
            bounds = field.bounds(x, z, np.full(len(x), size / 2))
            probes = (x + 1j * z)[:, None] + size * _PROBES
            samples = field.sample(probes.real, probes.imag, size / 12)
            self._surveys.update(zip(missing, np.column_stack([*bounds, *samples]), strict=True))
        return np.array([self._surveys[tile] for tile in tiles])


def _named(tiles: Array) -> list[Tile]:
    return list(zip(*tiles.T.tolist(), strict=True))


def _ramp(ends: tuple[float, float], values: Array) -> Array:
    return np.asarray(np.minimum(np.maximum((values - ends[0]) / (ends[1] - ends[0]), 0), 1))


def shrinking(crests: Array | float, shares: Array) -> Array:
    """The factor on the height of trees at these shares of their reach."""
    return np.asarray(1 - (1 - crests) * _ramp(_SHRINKING, shares))


def on_crest(trees: Array) -> Array:
    x, y, z, _, by_x, by_z = trees.T[:6]
    return np.asarray(np.square(by_x * x + by_z * z - y) < _CREST**2 * (x * x + z * z))
