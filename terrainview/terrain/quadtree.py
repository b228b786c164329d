"""Covering the ground with patches: a camera-centred quadtree, with bounds on each patch's heights.

A node of level L is a square of two patches a side. It is in use within that level's range of the
camera, and each of its quarters is a patch unless the level below has taken it. Distances are
measured in the plane, but are never less than the camera's clearance above the ground.
"""

import math
from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np

from terrainview.arrays import Array
from terrainview.terrain.field import Field

_SIZES = 0.25 * 2.0 ** np.arange(30)  # metres a side of each level's patches
_RANGES = 5.0 * _SIZES  # so a patch spans from a tenth to a fifth of a radian
_WINDOW = 12  # nodes a side whose bounds are kept around the camera, for each level
_SLACK = 2  # nodes that the camera may stray from a window's centre
_UNDERFOOT = 2.0  # metres of clearance within which the finest level is always in use
_OVERHANG = 0.25  # of its side: how far morphing can take a vertex out of its patch


class Boxes(NamedTuple):
    origin: tuple[float, float, float]
    columns: Array  # (5, n), from the origin: the middle's x and z, half a side, bottom and top

    def within(self, eye: tuple[float, float, float], planes: Array) -> Array:
        """Whether each may be within the sides whose inward normals (N, 3) these are."""
        weights = [(x, z, abs(x) + abs(z), min(y, 0), max(y, 0)) for x, y, z in planes.tolist()]
        limits = (planes @ np.subtract(eye, self.origin)).astype(np.float32)
        return np.asarray((np.array(weights, np.float32) @ self.columns >= limits[:, None]).all(0))

    def elevation_beyond(self, distance: float, chosen: Array) -> float:
        """Radians above the origin that no part of the chosen ones reaches from so far away."""
        x, z, half, _, top = self.columns
        beyond = chosen & (np.hypot(abs(x) + half, abs(z) + half) > distance)
        return math.atan(top.max(where=beyond, initial=0.0) / distance)


@dataclass(frozen=True)
class Patches:
    """Squares of ground. Arrays have one row a patch."""

    corner: Array  # world x and z of the north-west corner
    size: Array  # metres
    heights: Array  # the lazy shell: lowest and highest

    def __len__(self) -> int:
        return len(self.size)

    def __getitem__(self, rows: Array) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def boxes(self, field: Field, origin: tuple[float, float, float], slack: float = 0.0) -> Boxes:
        """Around all that may be drawn of each, and `slack` metres more."""
        size, center = self.size, self.corner + self.size[:, None] / 2
        if field.heightmap:  # vertices beyond the edge are drawn on it
            center = np.clip(center, *np.outer([-1, 1], field.heightmap.half_extent))
        heights = np.minimum(self.heights, 1e9) + (np.array([-slack, slack]) - origin[1])
        columns = [*(center - origin[::2]).T, (0.5 + _OVERHANG) * size + slack, *heights.T]
        return Boxes(origin, np.array(columns, np.float32))


def clearance_of(height: float, far: float) -> float:
    """The least distance that counts, for an eye this high. Slopes can be nearer than the ground
    straight below, hence less than the height."""
    return min(max(0.7 * abs(height) - _UNDERFOOT, 0.0), far)


class Quadtree:
    """Keeps the height bounds of the nodes around the camera, and chooses among them."""

    def __init__(self) -> None:
        self._field: Field | None = None
        self._stride = 1
        self._windows: dict[float, tuple[Array, Array]] = {}  # node size: first node, bounds

    def select(
        self,
        field: Field,
        eye: tuple[float, float, float],
        clearance: float,
        far: float,
        floor: float = -np.inf,
        stride: int = 1,
    ) -> Patches:
        """Patches all round the eye. The mesh is lifted to `floor`, which is the water's level.

        Only one level in `stride` gets bounds of its own, which is quicker and culls less.
        """
        if field is not self._field or stride != self._stride:
            self._field, self._stride, self._windows = field, stride, {}
        finest, coarsest = _RANGES.searchsorted((clearance, far), "right")
        sizes, ranges = _SIZES[finest : coarsest + 1], _RANGES[finest : coarsest + 1]
        first, bounds = self._bounds(2 * sizes, np.array(eye[::2]))

        # Along each axis (level, axis, index): patch edges relative to the eye, and the gaps.
        size = sizes[:, None, None]
        edges = (2 * first[:, :, None] + np.arange(2 * _WINDOW)) * size
        edges -= np.array(eye[::2])[:, None]
        gaps = np.maximum(np.maximum(edges, -edges - size), 0.0) ** 2
        node_gaps = np.minimum(gaps[..., ::2], gaps[..., 1::2]).repeat(2, axis=2)
        to_patch = gaps[:, 0, None, :] + gaps[:, 1, :, None]
        to_node = node_gaps[:, 0, None, :] + node_gaps[:, 1, :, None]
        taken = np.append(0.0, ranges[:-1])[:, None, None] ** 2
        chosen = (to_node < ranges[:, None, None] ** 2) & (to_patch >= taken) & (to_patch < far**2)
        level, row, column = np.nonzero(chosen)

        size = sizes[level]
        corner = (2 * first[level] + np.stack([column, row], 1)) * size[:, None]
        patches = Patches(corner, size, np.maximum(bounds[level, row // 2, column // 2], floor))
        if field.heightmap:
            # Two rows of vertices beyond the map's edge become its wall.
            center = corner + size[:, None] / 2
            beyond = (np.abs(center) - field.heightmap.half_extent).max(1) + size / 2
            patches.heights[beyond > 0] = (wall_base(field), np.inf)
            return patches[beyond < 2 * size]
        return patches

    def _bounds(self, sizes: Array, eye: Array) -> tuple[Array, Array]:
        """Each level's first node (levels, 2) and bounds (levels, rows, columns, 2)."""
        assert self._field is not None
        wanted = np.round(eye / sizes[:, None]) - _WINDOW // 2
        nowhere = (np.full(2, np.inf), None)
        held = np.array([self._windows.get(size, nowhere)[0] for size in sizes.tolist()])
        stale = np.flatnonzero(np.abs(held - wanted).max(1) > _SLACK)[::-1]
        if len(stale):
            index = wanted[stale, :, None] + np.arange(_WINDOW)
            bounded = (len(sizes) - 1 - stale) % self._stride == 0
            size, places = sizes[stale[bounded], None, None], index[bounded] + 0.5
            x, z, half = np.broadcast_arrays(
                places[:, 0, None, :] * size, places[:, 1, :, None] * size, size / 2
            )
            fresh = np.full((len(stale), _WINDOW, _WINDOW, 2), (-np.inf, np.inf))
            found = self._field.bounds(x.ravel(), z.ravel(), half.ravel())
            fresh[bounded] = np.stack(found, 1).reshape(*x.shape, 2)
            for level, nodes, own in zip(stale, index, fresh, strict=True):
                if level + 1 < len(sizes):  # a child only ever tightens its parent's bounds
                    first, coarser = self._windows[sizes[level + 1]]
                    columns, rows = (nodes // 2 - first[:, None]).astype(int)
                    parent = coarser[rows[:, None], columns]
                    own = np.clip(own, parent[..., :1], parent[..., 1:])
                self._windows[sizes[level]] = (wanted[level], own)
        firsts, bounds = zip(*(self._windows[size] for size in sizes.tolist()), strict=True)
        return np.array(firsts), np.array(bounds)


def wall_base(field: Field) -> float:
    """Altitude of the foot of the wall around a heightmap."""
    assert field.heightmap is not None
    depth = 0.02 * max(field.heightmap.half_extent) + float(field.ladder.amplitudes.sum())
    return float(field.heightmap.low - depth)
