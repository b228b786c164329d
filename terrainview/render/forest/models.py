"""The trees' shapes, grown from seeds. A tree is one unit tall, and is a cloud of cards: flat
sprigs that turn about their own axis to face the eye."""

import math
from functools import cache

import numpy as np

from terrainview.arrays import Array
from terrainview.render.forest.sprigs import Sprig
from terrainview.shader_constants import scalar

VARIANTS = int(scalar("forest/place.frag", "VARIANTS"))  # of each kind; the conifers come first
CARDS = 896  # at most, in one tree

_UP = np.array([0.0, 1.0, 0.0])
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_VOXELS = 40  # along a tree's height
_EXTINCTION = 0.17  # the share of a card's area that stops light from a random direction; by eye
_WRAP, _LEAST_FACING = 0.55, 0.12  # light on a clump: added to its cosine, and at least; by eye
_WOOD_LIGHT = 0.36  # the same on all wood, or its pieces would show; by eye
_SIDE_RISE = 0.45  # rise over run of the light that counts as coming from a side


class _Tree:
    """Rows of centre, sprig; half the axis, half-width; taper, tone; where its clump faces."""

    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.rows: list[tuple[float, ...]] = []

    def sprig(
        self, kind: Sprig, start: Array, run: Array, aspect: float, tone: float, facing: Array
    ) -> None:
        half_width = 0.5 * aspect * math.hypot(*run)
        self.rows.append(
            (*(start + 0.42 * run), kind, *(0.5 * run), half_width, 1.0, tone, *facing)
        )

    def wood(self, points: list[Array], first: float, last: float, tone: float = 0.5) -> None:
        """A limb through these points, with these radii at its ends."""
        radii = np.linspace(first, last, len(points))
        for start, end, thick, thin in zip(points, points[1:], radii, radii[1:], strict=False):
            half = 0.51 * (end - start)
            self.rows.append(
                (*(start + end) / 2, Sprig.BARK, *half, thick, thin / thick, tone, 0, 0, 0)
            )


def _level(heading: float) -> Array:
    return np.array([math.cos(heading), 0.0, math.sin(heading)])


def _unit(vector: Array) -> Array:
    return vector / math.hypot(*vector)


def _conifer(seed: int, spread: float, bare: float, droop: float) -> _Tree:
    """Whorls of boughs that sag and turn up at the tip, with sprays beside and under them."""
    tree = _Tree(seed)
    uniform = tree.random.uniform
    tree.wood([_UP * height for height in np.linspace(-0.08, 0.97, 15)], 0.012, 0.001, 1.0)
    tree.sprig(Sprig.NEEDLES, 0.94 * _UP, 0.065 * _UP, 0.35, 1.1, _UP)
    heading = 0.0
    for height in np.arange(0.08, bare, 0.02):  # dead stubs
        heading += _GOLDEN_ANGLE
        stub = uniform(0.02, 0.07) * (_level(heading) - uniform(0, 0.5) * _UP)
        tree.wood([height * _UP, height * _UP + stub], 0.0011, 0.0004)
    height = 0.965
    while height > bare:
        depth = (1 - height) / (1 - bare)
        whorl = spread * (0.06 + depth**0.85) * min(1.0, 0.55 + 3 * (1 - depth)) * uniform(0.85, 1)
        for _ in range(5 if depth < 0.3 else 6):
            heading += _GOLDEN_ANGLE + uniform(-0.3, 0.3)
            length, tone = whorl * uniform(0.6, 1.18), uniform(0.75, 1.25)
            rise = 0.5 - droop * depth**0.5 + uniform(-0.1, 0.1)
            _bough(tree, (height + uniform(-0.008, 0.008)) * _UP, heading, length, rise, tone)
        height -= (0.024 + 0.024 * depth) * uniform(0.8, 1.2)
    return tree


def _bough(
    tree: _Tree, root: Array, heading: float, length: float, rise: float, tone: float
) -> None:
    uniform, out = tree.random.uniform, _level(heading)
    facing = _unit(out + 0.5 * _UP)
    size = min(0.022 + 0.45 * length, 0.078)

    def at(share: float) -> Array:
        return np.asarray(root + length * share * (out + (rise + 0.22 * share**2) * _UP))

    tip = _unit(out + (rise + 0.45) * _UP)
    tree.sprig(Sprig.NEEDLES, at(1.0) - 0.8 * size * tip, size * tip, 0.7, 1.2 * tone, facing)
    if length > 0.08:
        tree.wood([root, at(0.6)], 0.0018, 0.001)
    for index, share in enumerate(np.arange(0.8, 0.15, -0.021 / length)):
        aside = _level(heading + (-1) ** index * uniform(0.4, 1.0))
        hang = _unit(aside + (rise - uniform(0.0, 1.1)) * _UP)
        tree.sprig(
            Sprig.NEEDLES,
            at(share),
            size * uniform(0.8, 1.1) * hang,
            0.8,
            tone * (0.55 + 0.5 * share),
            facing,
        )


def _broadleaf(seed: int, spread: float, fork: float) -> _Tree:
    """Boughs from a forked trunk, each ending in a dome of leafy twigs."""
    tree = _Tree(seed)
    uniform, normal = tree.random.uniform, tree.random.normal
    stem = [np.array([0, -0.08, 0]), np.zeros(3)]
    for height in np.linspace(0, 0.8, 9)[1:]:
        stem.append(stem[-1] * (1, 0, 1) + normal(0, 0.006, 3) * (1, 0, 1) + height * _UP)
    tree.wood(stem, 0.017, 0.003, 1.1)
    lobes, middle = 30, 0.5 * (fork + 0.93) - 0.05
    for index in range(lobes):
        rise = 1 - 1.8 * (index + 0.3) / lobes
        out = _level(_GOLDEN_ANGLE * index + uniform(-0.4, 0.4)) * math.sqrt(1 - rise**2)
        radius, reach = uniform(0.05, 0.085), uniform(0.6, 1.08)
        center = middle * _UP + reach * ((spread - 0.09) * out + (0.88 - middle) * rise * _UP)
        root = stem[1 + int(np.clip(10 * center[1] - 2.2, 10 * fork - 1, 7))]
        elbow = 0.5 * (root + center) + 0.035 * (out - 0.5 * _UP) + normal(0, 0.008, 3)
        tree.wood([root, elbow, center], 0.005, 0.0015)
        tone = uniform(0.85, 1.15)
        for _ in range(int(24 * (radius / 0.065) ** 1.5)):
            way = _unit(_unit(normal(0, 1, 3)) + 0.45 * (out + 0.8 * _UP))
            run = uniform(0.06, 0.085) * _unit(way * (1, 0.5, 1) + normal(0, 0.5, 3) - 0.2 * _UP)
            place = center + radius * uniform(0.65, 1.15) * way * (1.1, 0.75, 1.1)
            tree.sprig(Sprig.LEAVES, place - 0.4 * run, run, 0.95, tone * uniform(0.85, 1.15), way)
    return tree


def _openness(rows: Array) -> Array:
    """The light (cards, 5) that passes the tree's own foliage from +x, -x, +z, -z and above."""
    centers = rows[:, :3] + (0.5, 0, 0.5)
    areas = 4 * np.linalg.norm(rows[:, 4:7], axis=1) * rows[:, 7] * (rows[:, 3] != Sprig.BARK)
    grid, _ = np.histogramdd(centers, _VOXELS, [(0, 1)] * 3, weights=areas)
    for axis in range(3):  # a card is larger than a voxel
        grid = 0.5 * grid + 0.25 * (np.roll(grid, 1, axis) + np.roll(grid, -1, axis))
    grid = np.pad(grid, 1) * _EXTINCTION * _VOXELS**2
    sides = [_unit(_level(math.pi * turn) + _SIDE_RISE * _UP) for turn in (0, 1, 0.5, 1.5)]
    ways = np.array([*sides, _UP])
    steps = np.arange(1.5, _VOXELS / 2)[:, None, None, None]
    points = _VOXELS * centers[:, None] + steps * ways + 1
    voxels = np.clip(points, 0, _VOXELS + 1).astype(int)
    passing = np.exp(-grid[voxels[..., 0], voxels[..., 1], voxels[..., 2]].sum(0))
    return np.asarray(passing * np.maximum(_WRAP + rows[:, 10:] @ ways.T, _LEAST_FACING))


@cache
def card_table() -> Array:
    """The rows (models, CARDS, 16) that `shaders/forest/card.glsl` reads; spare ones are zero."""
    trees = (
        _conifer(1, spread=0.225, bare=0.13, droop=1.0),
        _conifer(2, spread=0.185, bare=0.2, droop=1.2),
        _conifer(3, spread=0.235, bare=0.27, droop=0.75),
        _broadleaf(4, spread=0.32, fork=0.24),
        _broadleaf(5, spread=0.27, fork=0.16),
        _broadleaf(6, spread=0.34, fork=0.28),
    )
    table = np.zeros((len(trees), CARDS, 16), np.float32)
    for cards, tree in zip(table, trees, strict=True):
        rows = np.array(tree.rows)
        light = np.where(rows[:, 3:4] == Sprig.BARK, _WOOD_LIGHT, _openness(rows))
        cards[: len(rows), :10] = rows[:, :10]
        cards[: len(rows), 10], cards[: len(rows), 12:] = light[:, 4], light[:, :4]
    return table
