"""Where the sea is if a map has one, and a bed for it where the file has no depths."""

from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.facts import SeaKind
from terrainview.formats.progress import each_band
from terrainview.formats.repair import coast, regions

_LEAST_SHARE = 0.005  # of the map
_LEAST_LAND = 3.0  # metres; a map with nothing higher is a tidal flat
_BIN, _TIDE = 0.25, 1.5  # metres; tides and datums put a surveyed sea this far from zero
_SHORE = 5.0, 40.0  # metres: the least and the most that a shore's height may be taken for
_DEPTH, _CHANNEL_DEPTH, _SHORE_DEPTH = 30.0, 10.0, 0.5  # metres
_STREET = 10.0  # metres between samples; a coarser map shows no streets or houses
_SHELF, _WIDEST_SHELF = 300.0, 64  # metres, and samples


class Sea(NamedTuple):
    kind: SeaKind = "none"  # if it is one
    is_evident: bool = False
    surface: tuple[float, float] | None = None  # the heights at which a flat sea is stored
    has_shore: bool = False  # the land falls to that surface


def judge_sea(grid: Array, cell: float, is_named_floor: bool) -> Sea:
    """`grid` and `cell` are as in `coast.py`."""
    void = np.isnan(grid)
    known = grid[~void]
    if not known.size:
        return Sea()
    is_all_low = np.mean(known > 0) < _LEAST_SHARE
    surface = _flat_surface(known) if known.max() >= _LEAST_LAND else None
    level = (grid >= surface[0]) & (grid <= surface[1]) if surface else np.zeros_like(void)
    if not (level[1:, 1:] & level[:-1, 1:] & level[1:, :-1]).any():  # a contour, and no plain
        surface, level = None, np.zeros_like(void)
    is_below = bool(np.mean(known < 0) > _LEAST_SHARE)
    has_floor = is_below and (is_named_floor or coast.shows_floor(grid, cell, bool(surface)))
    if is_all_low and (has_floor or np.mean(known < -_LEAST_LAND) > 0.1):
        return Sea("deep", has_floor)
    surface = None if has_floor and surface and surface[1] < 0 else surface  # a measured shoal
    shores = [coast.has_shore(grid, cell, water) for water in (level, void)]
    is_evident = has_floor or (any(shores) and coast.may_be_flooded(grid, cell, level))
    kind: SeaKind = "floor" if is_below else "none"
    if surface or find_blank_sea(grid, void, cell).any():
        has_depths = np.sum(known < -10) > 0.1 * (np.sum(known <= 0) + np.sum(level & (grid > 0)))
        kind = "mixed" if has_floor or has_depths else "flat"
    return Sea(kind, is_evident and kind != "none", surface, shores[0])


def find_blank_sea(heights: Array, void: Array, cell: float) -> Array:
    """The voids whose banks are low. `heights` may have them filled."""
    sea, rows = np.zeros_like(void), slice(None, None, regions.stride_of(void))
    steps = np.abs(np.diff(heights[rows]))[~(void[rows, 1:] | void[rows, :-1])]
    usual, steep = np.percentile(steps, (50, 90)) if steps.size else (0, 0)
    shore = np.clip(usual, *_SHORE)
    for box, region, _ in regions.edge_regions(void):
        bank = regions.bank_of(region) & ~void[box]
        banks = np.abs(heights[box][bank])
        if np.sum(banks < shore) > 0.05 * banks.size:
            sea[box] |= region & regions.nearer_to(banks < max(4 * steep, 5), bank, region.shape)
    if cell > _STREET and sea.any():  # lagoons; on a finer map such voids are houses
        sea |= void & (np.abs(heights) < 2 * shore) & ~regions.at_edge(void)
    return sea


def find_surface(heights: Float32, void: Array, surface: tuple[float, float], cell: float) -> Array:
    """The samples that hold a flat sea's level, and no depth."""
    from scipy.ndimage import correlate

    level = (heights >= surface[0]) & (heights <= surface[1]) & ~void
    if surface[0] < surface[1] and cell <= _STREET:  # low streets lie within a noisy sea's heights
        level &= regions.at_edge(level | void)
    top = surface[1] + _BIN * (surface[0] < surface[1])  # the noise's extremes stand alone in it
    strays = (heights >= -_TIDE) & (heights <= top) & ~level
    if strays.any():
        level |= strays & (correlate(level.view(np.uint8), np.ones((3, 3), np.uint8)) > 6)
    return np.asarray(level)


def make_bed(heights: Float32, wet: Array, cell: float) -> None:
    """Sink the `wet` samples to a bed that deepens away from the shore."""
    from scipy.ndimage import maximum_filter, uniform_filter

    land = np.where(wet, 0, np.maximum(heights, 0))
    reach = int(np.clip(_SHELF / cell, 2, _WIDEST_SHELF))  # samples
    sides = (2 * reach + 1, reach | 1)

    def lower(rows: slice) -> None:
        if not wet[rows].any():
            return
        start = max(rows.start - 2 * reach, 0)
        around = slice(start, rows.stop + 2 * reach)
        own = slice(rows.start - start, min(rows.stop, len(wet)) - start)
        wide, near = (uniform_filter(wet[around], n, np.float32, "nearest") for n in sides)
        # A straight shore has half of each share. In a bay's mouth, only the near one is higher.
        shelf = np.maximum(2 * wide[own] - 1, near[own] - 0.5).clip(0)
        # A channel has no room for a shelf, and would be shallow enough to show its bed.
        openness = maximum_filter((255 * wide).astype(np.uint8), sides[1])[own] / np.float32(255)
        depth = _SHORE_DEPTH + _DEPTH * shelf
        depth += _CHANNEL_DEPTH * ((0.68 - openness) / 0.15).clip(0, 1)
        # The spline through the samples ripples at the foot of a cliff, so there the bed is deeper.
        depth += 0.5 * uniform_filter(land[around], 5, mode="nearest")[own]
        np.copyto(heights[rows], -depth, where=wet[rows])

    each_band(lower, heights.shape)


def _flat_surface(known: Array) -> tuple[float, float] | None:
    """The ends of a peak in the histogram near zero."""
    near = known[np.abs(known) <= _TIDE]
    if near.size < _LEAST_SHARE * known.size:
        return None
    levels, counts = np.unique(near, return_counts=True)
    level, count = float(levels[counts.argmax()]), int(counts.max())
    if count > max(near.size, int(np.sum((known > level) & (known <= level + 4)))) / 2:
        return level, level
    edges = np.arange(-_TIDE, 2 * _TIDE + _BIN, _BIN)
    histogram = np.histogram(known, edges)[0]
    peak = int(histogram[edges[1:] <= _TIDE].argmax())
    # Data in whole metres has empty bins, so each is judged with the metre above it.
    for index in range(peak + 1, int(np.searchsorted(edges, _TIDE)) + 1):
        background = max(histogram[index], histogram[index : index + 5].sum() / 2)
        if histogram[peak] > max(8 * background, _LEAST_SHARE * known.size / 2):
            return min(2 * edges[peak] - edges[index], 0.0) - _BIN, max(edges[index], 0.0)
    return None
