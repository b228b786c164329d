"""A periodic tile of rounded lumps in space, which gives clouds their outline."""

from functools import cache

import numpy as np

from terrainview.arrays import Array

SIZE = 64  # texels a side
_CELLS = (4, 8, 16)  # a side, in each octave; a cell has one lump, on average
_PERSISTENCE = 0.55


@cache
def billow_tile() -> Array:
    """Octaves of Steven Worley's cellular noise, upside down: (SIZE,) * 3, mean 0, deviation 1."""
    random = np.random.default_rng(7)
    tile = np.zeros((SIZE,) * 3, np.float32)
    for octave, cells in enumerate(_CELLS):
        width = SIZE // cells
        corners = width * np.indices((cells,) * 3)
        seeds = np.zeros(tile.shape, bool)
        seeds[tuple(corners + random.integers(width, size=corners.shape))] = True
        # The squared distance is round on top, where the distance itself would have a point.
        squared = squared_distances(seeds, width + width // 4) / width**2
        tile -= _PERSISTENCE**octave * np.minimum(squared, 1.0)
    return np.asarray((tile - tile.mean()) / tile.std(), np.float32)


def squared_distances(seeds: Array, reach: int) -> Array:
    """To the nearest seed on a periodic grid, an axis at a time. Exact up to `reach` texels."""
    squared = np.where(seeds, 0, np.inf).astype(np.float32)
    for axis in range(seeds.ndim):
        before = squared.copy()
        for shift in range(-reach, reach + 1):
            np.minimum(squared, np.roll(before, shift, axis) + shift * shift, out=squared)
    return squared
