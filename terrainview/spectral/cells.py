"""Voronoi cells that wrap around a tile, stretched along any heading."""

import math
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal import fft
from terrainview.settings.material import TILE_SIZE, Tile


class Cells(NamedTuple):
    """What each texel knows of its cell."""

    edge: Array  # about twice the distance to the border, in cells
    value: Array  # normally distributed, one for each cell
    tilt: Array  # the height of a randomly tilted plane through the cell's seed


def wander(random: np.random.Generator, count: int, amount: float) -> tuple[Array, Array]:
    """Texel positions in tiles, shifted by `amount` of one of `count` cells: borders go ragged."""
    frequency = fft.radius(TILE_SIZE)
    gain = fft.power_law(frequency, 1.9) * fft.band_pass(frequency, 0.7 * count, 200)
    east, south = (fft.band_noise(gain, int(seed)) for seed in random.integers(2**32, size=2))
    grid = np.arange(TILE_SIZE, dtype=np.float32) / TILE_SIZE
    return grid + amount / count * east, grid[:, None] + amount / count * south


def cells(tile: Tile, random: np.random.Generator, count: float, x: Array, y: Array) -> Cells:
    """About `count` cells across the tile's direction, at positions given in tiles."""
    (a, b), (c, d) = _lattice(tile, min(count, TILE_SIZE / 3))
    u, v = a * x + b * y, c * x + d * y
    i, j = np.floor(u), np.floor(v)
    u, v = u - i, v - j
    first_i, first_j = int(i.min()) - 1, int(j.min()) - 1
    all_i, all_j = np.mgrid[first_i : int(i.max()) + 2, first_j : int(j.max()) + 2]
    # Two lattice cells are one and the same where their corners differ by whole tiles.
    total = abs(a * d - b * c)
    corner = (d * all_i - b * all_j) % total * total + (a * all_j - c * all_i) % total
    identity = np.unique(corner.ravel(), return_inverse=True)[1]
    # Two seeds that nearly touch would have a blot for a border.
    seed_u, seed_v = 0.1 + 0.8 * random.random((2, total), np.float32)[:, identity]
    value, slope_u, slope_v = random.standard_normal((3, total), np.float32)[:, identity]

    stride = all_i.shape[1]
    home = (i.astype(np.intp) - first_i) * stride + j.astype(np.intp) - first_j
    nearest, second = np.full((2, *u.shape), 9, np.float32)
    owner = home.copy()
    for step_i in (-1, 0, 1):
        for step_j in (-1, 0, 1):
            cell = home + (step_i * stride + step_j)
            distance = np.square((seed_u + step_i).take(cell) - u)
            distance += np.square((seed_v + step_j).take(cell) - v)
            np.copyto(owner, cell, where=distance < nearest)
            np.minimum(second, np.maximum(distance, nearest), out=second)
            np.minimum(nearest, distance, out=nearest)
    from_u = u + i - (all_i.ravel().astype(np.float32) + seed_u).take(owner)
    from_v = v + j - (all_j.ravel().astype(np.float32) + seed_v).take(owner)
    tilt = from_u * slope_u.take(owner) + from_v * slope_v.take(owner)
    return Cells(np.sqrt(second) - np.sqrt(nearest), value.take(owner), tilt)


def _lattice(tile: Tile, count: float) -> tuple[tuple[int, int], tuple[int, int]]:
    """Cells per tile across and along the direction. Whole numbers keep the lattice periodic."""
    sin, cos = math.sin(math.radians(tile.direction)), math.cos(math.radians(tile.direction))
    along = max(count / tile.stretch, 1.5)
    return (round(count * cos), round(count * sin)), (round(along * sin), round(-along * cos))
