"""Which samples are no ground though they hold a number, and which voids lie outside the survey."""

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.repair import regions

_WIDEST_HOLE = 100.0, 0.15  # metres, and share of the shorter side: houses and canals are narrower
_CUT = 5.0, 4.0  # a cut is this high, and this many times the ground's steep steps


def find_zero_collar(values: Float32) -> Array | None:
    """The zeros around a turned tile: one piece of ground, cut off high along straight lines."""
    grid = regions.thinned(values)
    zero = grid == 0
    ground = ~zero & ~np.isnan(grid)
    spans = min(ground.any(axis=axis).mean() for axis in (0, 1))
    if np.count_nonzero(zero[[0, 0, -1, -1], [0, -1, 0, -1]]) < 3 or spans < 0.8:
        return None
    steps = np.abs(np.diff(grid))[ground[:, 1:] & ground[:, :-1]] / regions.stride_of(values)
    bank = regions.bank_of(regions.at_edge(zero)) & ground
    if not (steps.any() and bank.any()):
        return None
    straight = regions.is_straight(bank, ground)
    high = np.abs(grid[bank]) > max(_CUT[0], _CUT[1] * np.percentile(steps, 90))
    if np.mean(straight & high) < 0.3 or regions.largest_share(ground) < 0.8:
        return None
    cut = regions.nearer_to(straight, bank, values.shape)
    return np.asarray(cut & regions.at_edge(values == 0))


def find_fringe(values: Float32) -> Array | None:
    """The samples beside voids, if resampling has blended the voids' code into them."""
    void = np.isnan(values)
    near = void | regions.bank_of(void)
    near |= regions.bank_of(near)
    beside, inner = values[near & ~void], ~near
    if not beside.size or np.count_nonzero(inner) < 4 * beside.size:
        return None
    low, high = values.min(where=inner, initial=np.inf), values.max(where=inner, initial=-np.inf)
    margin = max(0.2 * (high - low), 50.0)
    stray = (beside < low - margin) | (beside > high + margin)
    return near & ~void if stray.mean() > 0.02 else None


def find_outside(void: Array, cell: float) -> Array:
    """The wide voids that run along the map's edge. Those that only touch it are holes."""
    from scipy.ndimage import maximum_filter, minimum_filter

    reach = int(min(_WIDEST_HOLE[0] / cell, _WIDEST_HOLE[1] * min(void.shape)) / 2)  # samples
    if reach > 1:  # the void goes on past the edge, so a sliver along it counts as wide
        wide = minimum_filter(np.pad(void, reach, constant_values=True), 2 * reach + 1)
        void = maximum_filter(wide, 2 * reach + 1)[reach:-reach, reach:-reach]
    outside = np.zeros_like(void)
    for box, region, contact in regions.edge_regions(void):
        runs_along = contact > max(4 * reach, 0.2 * np.count_nonzero(regions.bank_of(region)))
        if runs_along or np.count_nonzero(region) > 0.1 * void.size:
            outside[box] |= region
    return outside
