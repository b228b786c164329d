"""Finding the sea in a map's heights, and giving a flat sea a bed."""

from typing import Literal, TypeAlias

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.progress import each_band

# flat: its surface is stored. floor: its bed is, beside land. mixed: some of each. deep: nothing
# but its bed is.
SeaKind: TypeAlias = Literal["none", "flat", "mixed", "floor", "deep"]

_SAMPLE_SIDE = 1024
_LEAST_SHARE = 0.005  # of the map
_LEAST_LAND = 3.0  # metres; a map with nothing higher is a tidal flat
_LEAST_FLOOR, _FLOOR_SHARE = 10.0, 0.1  # metres deep, over this share of the sea
_BIN = 0.25  # metres
_HIGHEST_SURFACE = 1.5  # metres; tides and datums put a surveyed sea this far from zero
_PEAK = 8.0  # times as many samples at the sea's level as in the bins above it
_DEPTH, _SHELF_SLOPE, _SHORE_DEPTH = 30.0, 0.1, 0.5  # metres, rise over run, metres
_WIDEST_SHELF = 64  # samples


def find_sea(heights: Float32, outside: Array | None) -> tuple[SeaKind, float]:
    """The kind of sea, and the height in metres at and below which a sample belongs to it."""
    sparse = (slice(None, None, max(heights.shape) // _SAMPLE_SIDE + 1),) * 2
    grid = (
        heights[sparse] if outside is None else np.where(outside[sparse], np.nan, heights[sparse])
    )
    known = grid[~np.isnan(grid)]
    if not known.size:
        return "none", 0.0
    if np.mean(known < -_LEAST_LAND) > _FLOOR_SHARE and np.mean(known > 0) < _LEAST_SHARE:
        return "deep", 0.0
    if known.max() >= _LEAST_LAND and (surface := _flat_surface(known)) is not None:
        has_floor = np.mean(known[known <= surface] < -_LEAST_FLOOR) > _FLOOR_SHARE
        return "mixed" if has_floor else "flat", surface
    # Low ground that higher ground encloses is a dry basin.
    below = grid < 0
    open_water = below & _beside_edge(np.isnan(grid))
    if known.max() >= _LEAST_LAND and below.sum() > _LEAST_SHARE * known.size and open_water.any():
        return "floor", 0.0
    return "none", 0.0


def lower_sea(heights: Float32, surface: float, cell: float) -> None:
    """Sink the samples at or below `surface` to a bed that deepens away from the shore."""
    from scipy.ndimage import uniform_filter

    wet, land = heights <= surface, np.maximum(heights, 0)
    reach = int(np.clip(_DEPTH / _SHELF_SLOPE / cell, 2, _WIDEST_SHELF))  # samples

    def lower(rows: slice) -> None:
        if not wet[rows].any():
            return
        start = max(rows.start - reach, 0)
        around, own = slice(start, rows.stop + reach), slice(rows.start - start, rows.stop - start)
        water, sunk = wet[around].astype(np.float32), wet[rows]
        if surface > 0:  # the highest of a noisy sea's samples stand alone in it
            sunk = sunk | (
                (heights[rows] <= surface + _BIN) & (uniform_filter(water, 3)[own] > 0.7)
            )
        share = uniform_filter(water, 2 * reach + 1, mode="nearest")[own]
        depth = _SHORE_DEPTH + _DEPTH * np.clip(2 * share - 1, 0, 1)  # a straight shore has half
        # The spline through the samples ripples at the foot of a cliff, so there the bed is deeper.
        depth += 0.5 * uniform_filter(land[around], 5, mode="nearest")[own]
        np.minimum(heights[rows], -depth, out=heights[rows], where=sunk)

    each_band(lower, heights.shape)


def _flat_surface(known: Array) -> float | None:
    """The top of a peak in the histogram near zero."""
    near = known[np.abs(known) <= _HIGHEST_SURFACE]
    if near.size < _LEAST_SHARE * known.size:
        return None
    levels, counts = np.unique(near, return_counts=True)
    level, count = float(levels[counts.argmax()]), counts.max()
    above = np.count_nonzero((known > level) & (known <= level + 4))
    if count > near.size / 2 and count > above / 2:  # one exact value
        return max(level, 0.0)
    edges = np.arange(-_HIGHEST_SURFACE, 2 * _HIGHEST_SURFACE + _BIN, _BIN)
    histogram = np.histogram(known, edges)[0]
    peak = int(histogram[edges[1:] <= _HIGHEST_SURFACE].argmax())
    # Data in whole metres has empty bins, so each is judged with the metre above it.
    for index in range(peak + 1, int(np.searchsorted(edges, _HIGHEST_SURFACE)) + 1):
        background = max(histogram[index], histogram[index : index + 5].sum() / 2)
        if histogram[peak] > max(_PEAK * background, _LEAST_SHARE * known.size / 2):
            return max(float(edges[index]), 0.0)
    return None


def _beside_edge(outside: Array) -> Array:
    beyond = np.pad(outside, 1, constant_values=True)
    return np.asarray(beyond[:-2, 1:-1] | beyond[2:, 1:-1] | beyond[1:-1, :-2] | beyond[1:-1, 2:])
