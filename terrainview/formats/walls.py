"""How much of a map is sheer: the walls of houses, quays and benches, or the edges of woods."""

import numpy as np

from terrainview.arrays import Array, Float32

SOME_WALLS = 2e-4  # a spline would overshoot where it is seen
MANY_WALLS = 0.01  # the place is built, and is no landscape
_LEAST_HEIGHT = 2.5  # metres
_OVER_USUAL = 8.0  # times the median step; rough ground has lesser ones by chance
_COARSEST = 40.0  # metres between samples; no wall shows on a coarser map
_COARSEST_IN_MOUNTAINS, _MOUNTAINS = 8.0, 500.0  # metres; past both, what is sheer is a cliff
_LINES = 256  # rows, and columns


def share_of_walls(heights: Float32, void: Array, relief: float, cell: float) -> float:
    """The share of steps that rise steeply within two cells, with nearly level ground each side."""
    if min(heights.shape) < 5 or cell > (
        _COARSEST_IN_MOUNTAINS if relief > _MOUNTAINS else _COARSEST
    ):
        return 0.0
    shares = []
    for grid, blank in ((heights, void), (heights.T, void.T)):
        lines = slice(None, None, len(grid) // _LINES + 1)
        steps = np.diff(np.where(blank[lines], np.nan, grid[lines]))
        usual = 0.0 if np.isnan(steps).all() else float(np.nanmedian(np.abs(steps)))
        rise = np.abs(steps[:, 1:-2] + steps[:, 2:-1])
        beside = np.abs(steps[:, :-3]) + np.abs(steps[:, 3:])
        least = max(_LEAST_HEIGHT, 0.8 * cell, _OVER_USUAL * usual)
        shares.append(np.mean((rise > least) & (beside < rise / 5)))
    return float(np.mean(shares))
