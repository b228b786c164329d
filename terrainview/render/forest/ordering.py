"""Puts the trees of one picture, and the near trees' cards, in order from the eye, and cuts them
into batches. All of it follows from the whole picture, so that its windows agree."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from terrainview.arrays import Array
from terrainview.render.forest.models import CARDS, card_table

IMPOSTOR_AREA = 0.4  # of a typical quad, in its tree's heights squared
_QUAD_COST = 60.0  # pixels that take llvmpipe as long as one more quad does
_BATCH_COST = 1.6  # times the picture's pixels, with which a batch ends
_MOST_BATCHES = 7


@dataclass(frozen=True)
class Ordered:
    rows: Array  # for the shaders, nearest first
    spheres: Array  # around each: centre and radius
    costs: Array  # in pixels, added up from the first
    cuts: Array  # the rows at which batches begin, and the number of rows


def spheres_around(trees: Array) -> Array:
    spheres = trees[:, :4] * np.array([1, 1, 1, 0.6], np.float32)
    spheres[:, 1] += 0.5 * trees[:, 3]
    return np.asarray(spheres)


def ordered_trees(trees: Array, reach: float, pixel: float, pixels: int) -> Ordered:
    spheres = spheres_around(trees)
    ranges = np.sqrt(np.einsum("ij,ij->i", spheres[:, :3], spheres[:, :3]))
    kept = np.flatnonzero(ranges < reach)
    order = kept[_sorting(ranges[kept], reach)]
    trees, sizes = trees.take(order, axis=0), trees[order, 3] / (ranges[order] + 1e-3)
    areas = IMPOSTOR_AREA * np.square(sizes / pixel) * (sizes < 0.5)
    return _batched(trees, spheres.take(order, axis=0), areas, pixels)


def ordered_cards(
    trees: Ordered, card_reach: float, planes: Array, pixel: float, pixels: int
) -> Ordered:
    """Rows as from `card_order`. `card_reach` is in each tree's own heights."""
    centers, heights = trees.spheres[:, :3], trees.rows[:, 3]
    near = np.flatnonzero(np.einsum("ij,ij->i", centers, centers) < (card_reach * heights) ** 2)
    near = near[touching(planes, trees.spheres[near])]
    places, lengths, widths = _cards_of(trees.rows[near])
    radii = lengths + widths + 0.06 * heights[near, None]  # a tree may be stretched that much wider
    spheres = np.dstack([*places, radii]).reshape(-1, 4)
    kept = np.flatnonzero(touching(planes, spheres) & (widths.ravel() > 0))
    ranges = np.sqrt(np.einsum("ij,ij->i", spheres[:, :3], spheres[:, :3]))
    order = kept[_sorting(ranges[kept], ranges.max(initial=1))]
    tree, card = np.divmod(order, CARDS)
    areas = 2 * (lengths * widths).ravel()[order] / np.square(pixel * np.maximum(ranges[order], 2))
    return _batched((CARDS * near[tree] + card).astype(np.float32), spheres[order], areas, pixels)


def card_order(trees: Array) -> tuple[Array, Array]:
    """All cards of these trees, nearest first, each as its number plus `CARDS` times its tree's.
    With their distances, in no order."""
    terms, used = _card_terms()
    models, eyes, heights = trees[:, 7].astype(int), -trees[:, :3], trees[:, 3]
    level = (eyes[:, 0] + 1j * eyes[:, 2]) * np.exp(-2j * np.pi * (trees[:, 7] % 1))
    # The squared distance is linear in a card's place in its tree, and in that place's square.
    towards = -2 * heights * np.array([level.real, eyes[:, 1], level.imag])
    weights = np.vstack([towards, heights**2, (eyes * eyes).sum(1)]).T.astype(np.float32)
    squares = np.empty((len(trees), CARDS), np.float32)
    for model in np.unique(models).tolist():
        squares[models == model] = weights[models == model] @ terms[model]
    kept = np.flatnonzero(used[models])
    ranges = np.sqrt(np.abs(squares.take(kept)))
    return kept.astype(np.float32).take(_sorting(ranges, ranges.max(initial=1))), ranges


@cache
def _card_terms() -> tuple[Array, Array]:
    """By model: each card's place, its square and one (5, CARDS); and whether it is used."""
    x, y, z = card_table()[..., :3].transpose(2, 0, 1)
    terms = np.stack([x, y, z, x * x + y * y + z * z, np.ones_like(x)], axis=1)
    return terms.astype(np.float32), card_table()[..., 7] > 0


def _cards_of(trees: Array) -> tuple[Array, Array, Array]:
    """Their places from the eye (3, trees, CARDS), half-lengths and half-widths."""
    codes, heights = trees[:, 7], trees[:, 3:4]
    table = card_table()[codes.astype(int), :, :8]
    level = (table[..., 0] + 1j * table[..., 2]) * np.exp(2j * np.pi * (codes % 1))[:, None]
    places = np.array([level.real, table[..., 1], level.imag]) * heights + trees.T[:3, :, None]
    return places, heights * np.linalg.norm(table[..., 4:7], axis=-1), heights * table[..., 7]


def _sorting(ranges: Array, farthest: float) -> Array:
    """Sixteen bits are sorted by radix, ten times faster than floats."""
    return np.argsort((ranges * (65535 / farthest)).astype(np.uint16), kind="stable")


def touching(planes: Array, spheres: Array) -> Array:
    """Whether each sphere reaches into a frustum, which has unit normals."""
    return np.asarray((np.column_stack([planes, np.ones(4, np.float32)]) @ spheres.T).min(0) > 0)


def batch_cuts(areas: Array, pixels: int, most: int = _MOST_BATCHES) -> tuple[Array, Array]:
    """Where batches of things with these areas begin, and their end; and the areas added up."""
    covered = np.append(0, np.cumsum(np.minimum(areas, pixels), dtype=float))
    step = max(_BATCH_COST * pixels, covered[-1] / most)
    starts = np.searchsorted(covered, np.arange(0, covered[-1], step))
    return np.array(sorted({0, *starts.tolist(), len(areas)})), covered


def _batched(rows: Array, spheres: Array, areas: Array, pixels: int) -> Ordered:
    cuts, covered = batch_cuts(areas, pixels)
    return Ordered(rows, spheres, covered + _QUAD_COST * np.arange(len(covered)), cuts)
