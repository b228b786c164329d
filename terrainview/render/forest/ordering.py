"""Puts the trees of one picture, and the near trees' cards, in order from the eye, and cuts them
into batches. All of it follows from the whole picture, so that its windows agree."""

from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.render.forest.models import card_table

_IMPOSTOR_AREA = 0.4  # of a typical quad, in its tree's heights squared
_QUAD_COST = 60.0  # pixels that take llvmpipe as long as one more quad does
_BATCH_COST = 1.6  # times the picture's pixels, with which a batch ends
_MOST_BATCHES = 7


@dataclass(frozen=True)
class Ordered:
    rows: Array  # for the shaders, nearest first
    spheres: Array  # around each: centre and radius
    costs: Array  # in pixels, added up from the first
    cuts: Array  # the rows at which batches begin, and the number of rows


def ordered_trees(trees: Array, reach: float, pixel: float, pixels: int) -> Ordered:
    spheres = trees[:, :4] * np.array([1, 1, 1, 0.6], np.float32)
    spheres[:, 1] += 0.5 * trees[:, 3]
    ranges = np.sqrt(np.einsum("ij,ij->i", spheres[:, :3], spheres[:, :3]))
    kept = np.flatnonzero(ranges < reach)
    # Sixteen bits are sorted by radix, ten times faster than floats.
    order = kept[np.argsort((ranges[kept] * (65535 / reach)).astype(np.uint16), kind="stable")]
    trees, sizes = trees.take(order, axis=0), trees[order, 3] / (ranges[order] + 1e-3)
    areas = _IMPOSTOR_AREA * np.square(sizes / pixel) * (sizes < 0.5)
    return _batched(trees, spheres.take(order, axis=0), areas, pixels)


def ordered_cards(
    trees: Ordered, card_reach: float, planes: Array, pixel: float, pixels: int
) -> Ordered:
    """Rows of a card's number and its tree's. `card_reach` is in each tree's own heights."""
    centers, heights = trees.spheres[:, :3], trees.rows[:, 3]
    near = np.flatnonzero(np.einsum("ij,ij->i", centers, centers) < (card_reach * heights) ** 2)
    near = near[touching(planes, trees.spheres[near])]
    codes, heights = trees.rows[near, 7], heights[near, None]
    table = card_table()[codes.astype(int), :, :8]
    level = (table[..., 0] + 1j * table[..., 2]) * np.exp(2j * np.pi * (codes % 1))[:, None]
    places = np.stack([level.real, table[..., 1], level.imag], -1) * heights[..., None]
    lengths, widths = heights * np.linalg.norm(table[..., 4:7], axis=-1), heights * table[..., 7]
    radii = lengths + widths + 0.06 * heights  # a tree may be stretched that much wider
    spheres = np.dstack([places + trees.rows[near, None, :3], radii]).reshape(-1, 4)
    kept = np.flatnonzero(touching(planes, spheres) & (widths.ravel() > 0))
    ranges = np.linalg.norm(spheres[kept, :3], axis=1)
    order, ranges = kept[np.argsort(ranges)], np.sort(ranges)
    rows = np.zeros((len(order), 4), np.float32)
    tree, rows[:, 0] = np.divmod(order, table.shape[1])
    rows[:, 1] = near[tree]
    areas = 2 * (lengths * widths).ravel()[order] / np.square(pixel * np.maximum(ranges, 2))
    return _batched(rows, spheres[order].astype(np.float32), areas, pixels)


def touching(planes: Array, spheres: Array) -> Array:
    """Whether each sphere reaches into a frustum, which has unit normals."""
    return np.asarray((np.column_stack([planes, np.ones(4, np.float32)]) @ spheres.T).min(0) > 0)


def _batched(rows: Array, spheres: Array, areas: Array, pixels: int) -> Ordered:
    covered = np.append(0, np.cumsum(np.minimum(areas, pixels), dtype=float))
    step = max(_BATCH_COST * pixels, covered[-1] / _MOST_BATCHES)
    starts = np.searchsorted(covered, np.arange(0, covered[-1], step))
    cuts = np.unique([0, *starts.tolist(), len(rows)])
    return Ordered(rows, spheres, covered + _QUAD_COST * np.arange(len(covered)), cuts)
