"""Choosing the patches to draw: a camera-centred quadtree after Filip Strugar's CDLOD.

A node of level L is a square of `2 * patch_size(L)` metres. It is in use within that level's range
of the camera, and each of its quarters is drawn as a patch unless the level below has taken it.
Distances are measured in the plane, but are never less than the camera's clearance above the
ground. They are therefore the same for the CPU and for every patch that shares a vertex.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from terrainview.arrays import Array
from terrainview.terrain.field import Field

FINEST_SPACING = 1 / 32  # metres between vertices; a power of two, so positions are exact
_RANGES = (5.0, 10.0)  # a level's range, in its patches: least (cracks) and most (the window)
_MORPH_START = 0.7  # of the range
_SHELL_SLOPE = 0.25  # shell over spacing of ground that needs the full triangle size
_WINDOW = 16  # nodes a side whose bounds are kept around the camera, for each level
_SLACK = 2  # nodes that the camera may stray from a window's centre
_UNDERFOOT = 2.0  # metres of clearance within which the finest level is always in use


@dataclass(frozen=True)
class Patches:
    """What to draw, nearest first. Arrays have one row a patch."""

    cells: int  # along a patch's side
    corner: Array  # world x and z of the north-west corner
    size: Array  # metres
    morph: Array  # distances at which morphing into the next level starts and ends
    heights: Array  # the lazy shell: lowest and highest
    visible: Array  # false where culled
    clearance: float
    angle: float  # typical spacing of the vertices over their distance


class Quadtree:
    """Keeps the height bounds of the nodes around the camera, and chooses among them."""

    def __init__(self) -> None:
        self._field: Field | None = None
        self._windows: dict[float, tuple[Array, Array]] = {}  # node size: first node, bounds

    def select(
        self,
        field: Field,
        eye: tuple[float, float, float],
        ground: float,
        planes: Array,
        far: float,
        triangle_angle: float,
        floor: float = -np.inf,
    ) -> Patches:
        """Patches for triangles about `triangle_angle` radians wide.

        `ground` is the altitude under the eye, and `planes` are the inward normals (N, 3) of the
        frustum's sides. The mesh is lifted to `floor`, which is the water's level.
        """
        if field is not self._field:
            self._field, self._windows = field, {}
        gap = abs(eye[1] - max(ground, floor))
        clearance = min(max(0.7 * gap - _UNDERFOOT, 0.0), far)
        cells, sizes, ranges = _levels(field, triangle_angle)
        angle = 1.5 * float((sizes / ranges).min()) / cells
        finest, coarsest = ranges.searchsorted((clearance, far), "right")
        sizes, ranges = sizes[finest : coarsest + 1], ranges[finest : coarsest + 1]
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
        order = np.argsort(to_patch[chosen], kind="stable")
        level, row, column = level[order], row[order], column[order]

        size = sizes[level]
        corner = (2 * first[level] + np.stack([column, row], 1)) * size[:, None]
        heights = np.maximum(bounds[level, row // 2, column // 2], floor)
        center = corner + size[:, None] / 2
        visible = np.ones(len(size), bool)
        if field.heightmap:
            # Two rows of vertices beyond the map's edge become its wall.
            beyond = (np.abs(center) - field.heightmap.half_extent).max(1) + size / 2
            visible = beyond < size * (1 + 4 / cells)
            heights[beyond > 0, 0] = wall_base(field)
            heights[beyond > 0, 1] = np.inf
        visible &= _in_frustum(field, center, size, heights, eye, planes)

        # A node reaches one diagonal past its range, and must find its neighbours unmorphed there.
        starts = _MORPH_START * ranges
        starts[1:] = np.maximum(starts[1:], ranges[:-1] + 2.83 * sizes[:-1])
        morph = np.stack([starts, ranges], 1)[level]
        return Patches(cells, corner, size, morph, heights, visible, clearance, angle)

    def _bounds(self, sizes: Array, eye: Array) -> tuple[Array, Array]:
        """Each level's first node (levels, 2) and bounds (levels, rows, columns, 2)."""
        assert self._field is not None
        wanted = np.round(eye / sizes[:, None]) - _WINDOW // 2
        nowhere = (np.full(2, np.inf), None)
        held = np.array([self._windows.get(size, nowhere)[0] for size in sizes.tolist()])
        stale = np.flatnonzero(np.abs(held - wanted).max(1) > _SLACK)[::-1]
        if len(stale):
            index = wanted[stale, :, None] + np.arange(_WINDOW)
            size = sizes[stale, None, None]
            x, z, half = np.broadcast_arrays(
                (index[:, 0, None, :] + 0.5) * size, (index[:, 1, :, None] + 0.5) * size, size / 2
            )
            fresh = np.stack(self._field.bounds(x.ravel(), z.ravel(), half.ravel()), 1)
            for level, nodes, own in zip(stale, index, fresh.reshape(*x.shape, 2), strict=True):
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


@lru_cache(maxsize=2)
def _levels(field: Field, triangle_angle: float) -> tuple[int, Array, Array]:
    """Cells along a patch, and the patch size and range of each level."""
    least, most = _RANGES
    cells_in_range = math.sqrt(2) / triangle_angle
    cells = 2 ** min(max(math.ceil(math.log2(cells_in_range / most)), 3), 6)
    spacings = FINEST_SPACING * 2.0 ** np.arange(28)
    if field.flat:
        cells, spacings = 4, spacings[6:]
    # The thinner the shell that a level leaves undrawn, the nearer it may come.
    need = np.sqrt(np.minimum(field.shell(spacings) / (_SHELL_SLOPE * spacings), 1.0))
    ratios = np.clip(need * cells_in_range / cells, least, most)
    ratios[1:] = np.maximum(ratios[1:], 0.9 * np.maximum.accumulate(ratios)[:-1])
    sizes = cells * spacings
    return cells, sizes, ratios * sizes


def _in_frustum(
    field: Field,
    center: Array,
    size: Array,
    heights: Array,
    eye: tuple[float, float, float],
    planes: Array,
) -> Array:
    if field.heightmap:  # vertices beyond the edge are drawn on it
        center = np.clip(center, *np.outer([-1, 1], field.heightmap.half_extent))
    vertical = (np.minimum(heights, 1e9)[:, :, None] - eye[1]) * planes[:, 1]
    level = (center - eye[::2]) @ planes[:, ::2].T + np.outer(
        size, np.abs(planes[:, ::2]).sum(1) / 2
    )
    return np.asarray((level + vertical.max(1) >= -1e-3 * size[:, None]).all(1))
