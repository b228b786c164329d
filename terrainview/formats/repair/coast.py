"""The evidence that a map shows a sea. It only sets the first value of `heightmap.sea`.

Each function takes a thinned grid of metres, with NaN for voids, whose samples are `cell` apart.
"""

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.repair import regions

_LOWEST_POLDER, _LOWEST_BASIN, _LOWEST_LAND = -10.0, -100.0, -450.0  # metres; few basins go lower
_WIDEST_SITE, _WIDEST_PIT = 900.0, 2000.0  # metres
_OPEN_WATER = (
    100.0,
    1000.0,
)  # metres across: of voids that are no canal, and of a plain under cliffs
_TALLEST_COVER = 80.0  # metres; a lower map may hold the heights of trees or houses


def shows_floor(grid: Array, cell: float, has_surface: bool) -> bool:
    """Whether the ground below zero is deeper than land goes, or lies open as a sea does."""
    known = grid[~np.isnan(grid)]
    low = known[known < 0]
    if np.mean(known < _LOWEST_LAND) > 0.005:
        return True
    if np.mean(known < _LOWEST_POLDER) < 0.02 or cell * max(grid.shape) < _WIDEST_PIT:
        return False
    if np.mean(low < 0.95 * np.percentile(low, 1)) > 0.3:  # a salt pan or a lake is level
        return False
    beyond = regions.at_edge(np.pad(np.isnan(grid), 1, constant_values=True))
    open_side = np.mean(grid[regions.bank_of(beyond)[1:-1, 1:-1]] < 0)
    # To a dry basin 0 m is a height like any other, but a shore changes the slope there.
    step = max(3.0, 0.01 * np.ptp(known))
    few, many = sorted(np.mean((side > 0) & (side <= step)) for side in (known, -known))
    has_shore = many > max(2 * few, 0.01) and not has_surface
    is_deep = np.percentile(low, 10) < _LOWEST_BASIN
    return bool((has_shore and open_side > 0.05) or (is_deep and open_side > 0.2))


def has_shore(grid: Array, cell: float, water: Array) -> bool:
    """Whether the land falls to `water`, a mask of level samples or of voids, as at a coast."""
    from scipy.ndimage import minimum_filter, uniform_filter

    land = ~np.isnan(grid) & ~water
    is_level = not np.isnan(grid[water]).any()
    water = water & regions.at_edge(~land)
    bank = regions.bank_of(water) & land
    if not bank.any():
        return False
    top, heights = np.percentile(grid[land], 95), grid[bank]
    in_pieces = regions.largest_share(land) < 0.25
    if top < _TALLEST_COVER and (in_pieces or bank.sum() > 0.2 * land.sum()):
        return False
    total, count = (
        uniform_filter(np.where(land, terms, 0.0), max(grid.shape) // 4 + 2)[bank]
        for terms in (grid, 1.0)
    )
    falls = np.abs(heights) < np.minimum((0.8 if is_level else 0.5) * total / count, 0.15 * top + 1)
    is_open = minimum_filter(water, min(int(_OPEN_WATER[is_level] / cell) + 1, len(grid))).any()
    if not is_level:  # a survey may end anywhere, and often along a straight line
        winding = falls & ~regions.is_straight(bank, land)
        return bool(is_open and top > 10 and (falls.mean() > 0.7 or winding.mean() > 0.25))
    has_cliffs = top > _TALLEST_COVER or np.median(heights) < top / 2
    return bool(falls.mean() > 0.4 or (is_open and has_cliffs))


def may_be_flooded(grid: Array, cell: float, water: Array) -> bool:
    """Not a site, whose zero is often its own, nor land that lies lower than its sea."""
    land = grid[~np.isnan(grid) & ~water]
    return bool(cell * max(grid.shape) > _WIDEST_SITE and np.sum(land < 0) < 0.03 * land.size)
