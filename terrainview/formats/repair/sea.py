"""Finding the sea in a map's heights, and giving a flat sea a bed."""

from typing import Literal, TypeAlias

import numpy as np

from terrainview.arrays import Array, Float32

# flat: its surface is stored. floor: its bed is, beside land. deep: nothing but its bed is.
SeaKind: TypeAlias = Literal["none", "flat", "floor", "deep"]

_SAMPLE_SIDE = 1024
_LEAST_SHARE = 0.005  # of the map
_LEAST_LAND = 3.0  # metres; a map with nothing higher is a tidal flat
_BIN = 0.25  # metres
_HIGHEST_SURFACE = 1.5  # metres; tides and datums put a surveyed sea this far from zero
_PEAK = 8.0  # times as many samples at the sea's level as in the bins above it
_DEPTH, _SHELF_SLOPE, _SHORE_DEPTH = 30.0, 0.1, 0.5  # metres, rise over run, metres


def find_sea(heights: Float32, outside: Array | None) -> tuple[SeaKind, float]:
    """The kind of sea, and the height in metres at and below which a sample belongs to it."""
    sparse = (slice(None, None, max(heights.shape) // _SAMPLE_SIDE + 1),) * 2
    grid = (
        heights[sparse] if outside is None else np.where(outside[sparse], np.nan, heights[sparse])
    )
    known = grid[~np.isnan(grid)]
    if not known.size:
        return "none", 0.0
    if known.min() < -_LEAST_LAND and np.mean(known >= 0) < _LEAST_SHARE:
        return "deep", 0.0
    if known.max() >= _LEAST_LAND and (surface := _flat_surface(known)) is not None:
        return "flat", surface
    # Low ground that higher ground encloses is a dry basin.
    below = grid < 0
    open_water = below & _beside_edge(np.isnan(grid))
    if known.max() >= _LEAST_LAND and below.sum() > _LEAST_SHARE * known.size and open_water.any():
        return "floor", 0.0
    return "none", 0.0


def lower_sea(heights: Float32, surface: float, cell: float) -> None:
    """Sink the samples at or below `surface` to a bed that deepens away from the shore."""
    from scipy.ndimage import uniform_filter

    wet = heights <= surface
    if surface > 0:  # the highest of a noisy sea's samples stand alone in it
        wet |= (heights <= surface + _BIN) & (uniform_filter(wet.astype(np.float32), 3) > 0.7)
    reach = int(np.clip(_DEPTH / _SHELF_SLOPE / cell, 1, 300))  # samples
    depth = uniform_filter(wet.astype(np.float32), 2 * reach + 1, mode="nearest")
    depth = np.clip(2 * depth - 1, 0, 1, out=depth)  # 0 on a straight shore, 1 in open water
    depth *= -_DEPTH
    # The spline through the samples ripples at the foot of a cliff, so there the bed is deeper.
    depth -= 0.5 * uniform_filter(np.maximum(heights, 0), 5, mode="nearest") + _SHORE_DEPTH
    np.minimum(heights, depth, out=heights, where=wet)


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
