"""Telling what a blank region at a map's edge is: the sea, or the collar outside the map.

Ground falls to about zero where it meets the sea. Where a collar begins, it is cut off at whatever
height it has.
"""

from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.repair.fill import fill_voids

_LEAST_SAMPLES = 16  # a smaller region is a hole, and is filled
_LEAST_AREA = 0.01  # of the map, or else
_LEAST_EDGE = 0.1  # of its shorter side, along the edge
_SHORE = (5.0, 40.0)  # metres: the least and the most that a shore's height may be taken for
_CUT_STEPS = 4.0  # an edge this many times higher than the ground's steep steps is a cut
_LEAST_COAST = 0.05  # of a region's border
_MOSTLY = 0.9
_LEAST_CUT = 0.25
_COARSE_SIDE = 256  # samples, of the grid on which a region is divided into sea and collar
_FRINGE = 2  # samples that resampling may have blended with a void


class Margins(NamedTuple):
    outside: Array  # a mask
    sea: Array


def find_margins(
    values: Float32, blank: Array, to_metres: tuple[float, float] | None, *, are_zeros: bool = False
) -> Margins:
    """Without `to_metres` there is no sea. Zeros may be heights, so only a cut removes them."""
    from scipy import ndimage

    outside, sea = np.zeros((2, *blank.shape), bool)
    if not _rim(blank).any():
        return Margins(outside, sea)
    labels, count = ndimage.label(blank)
    on_edge = np.bincount(_rim(labels), minlength=count + 1)
    gain, offset = to_metres or (1.0, 0.0)
    usual_step, steep_step = abs(gain) * _steps(values, blank)
    if are_zeros and not steep_step:  # a drawn shape on level ground
        return Margins(outside, sea)
    shore, cut = np.clip(usual_step, *_SHORE), max(_CUT_STEPS * steep_step, _SHORE[0])
    # Around a survey of the sea's floor, it is the land that is blank.
    known = values[~blank][:: blank.size // 100_000 | 1]
    is_sea_floor = np.mean(gain * known + offset < 0) > _MOSTLY if known.size else False
    for label, box in enumerate(ndimage.find_objects(labels), 1):
        if not on_edge[label]:
            continue
        box = tuple(slice(max(side.start - 1, 0), side.stop + 1) for side in box)
        region = labels[box] == label
        area = np.count_nonzero(region)
        long = on_edge[label] >= _LEAST_EDGE * min(blank.shape)
        if area < _LEAST_SAMPLES or not (long or area >= _LEAST_AREA * blank.size):
            continue
        border = _grown(region) & ~blank[box] & ~np.isnan(values[box])
        heights = gain * values[box][border] + offset
        if not heights.size:
            continue
        is_cut = np.abs(heights) > cut
        coastal = to_metres is not None and np.mean(np.abs(heights) < shore) >= _LEAST_COAST
        coastal = coastal and not is_sea_floor
        if not coastal and (not are_zeros or is_cut.mean() > 0.5):
            outside[box] |= region
            continue
        if coastal and is_cut.mean() > _LEAST_CUT:
            outside[box] |= region & _nearer_to_cut(border, is_cut)
        sea[box] |= region & ~outside[box]
    if sea.any() and not are_zeros:
        sea |= _lagoons(gain * values + offset, labels, count, shore) & ~outside
    return Margins(outside, sea)


def _lagoons(heights: Array, labels: Array, count: int, shore: float) -> Array:
    """The voids, however small or enclosed, whose banks are as low as the sea's."""
    void = labels > 0
    rows, columns = np.nonzero(_grown(void) & ~void)
    banks, lowest = np.abs(heights[rows, columns]), np.full(count + 1, np.inf)
    total, length = np.zeros((2, count + 1))
    for down, across in ((0, 1), (1, 0), (0, -1), (-1, 0)):
        beside = labels[
            (rows + down).clip(0, len(void) - 1), (columns + across).clip(0, void.shape[1] - 1)
        ]
        np.minimum.at(lowest, beside, banks)
        total += np.bincount(beside, banks, count + 1)
        length += np.bincount(beside, None, count + 1)
    is_lagoon = (total < 2 * shore * length) & (lowest < shore / 2)
    return np.asarray(is_lagoon[labels] & void)


def find_fringe(values: Float32) -> Array | None:
    """The samples beside voids, if resampling has blended the voids' code into them."""
    void = np.isnan(values)
    near = void
    for _ in range(_FRINGE):
        near = _grown(near)
    beside, inner = values[near & ~void], ~near
    if not beside.size or np.count_nonzero(inner) < 4 * beside.size:
        return None
    low, high = values.min(where=inner, initial=np.inf), values.max(where=inner, initial=-np.inf)
    margin = max(0.2 * (high - low), 50.0)
    stray = (beside < low - margin) | (beside > high + margin)
    return near & ~void if stray.mean() > 0.02 else None


def _rim(grid: Array) -> Array:
    return np.concatenate([grid[0], grid[-1], grid[1:-1, 0], grid[1:-1, -1]])


def _grown(mask: Array) -> Array:
    grown = mask.copy()
    grown[1:] |= mask[:-1]
    grown[:-1] |= mask[1:]
    taller = grown.copy()
    grown[:, 1:] |= taller[:, :-1]
    grown[:, :-1] |= taller[:, 1:]
    return grown


def _steps(values: Float32, blank: Array) -> Array:
    """The median and the 90th percentile of the difference between neighbours on the ground."""
    rows = slice(None, None, max(len(values) // 200, 1))
    steps = np.abs(np.diff(np.where(blank[rows], np.nan, values[rows])))
    steps = steps[~np.isnan(steps)]
    return np.percentile(steps, (50, 90)) if steps.size else np.zeros(2)


def _nearer_to_cut(border: Array, is_cut: Array) -> Array:
    """Spreads the verdicts on a region's border smoothly over the region."""
    from scipy.ndimage import gaussian_filter, zoom

    factor = max(border.shape) // _COARSE_SIDE + 1
    shape = [-(-side // factor) for side in border.shape]
    cells = np.ravel_multi_index([axis // factor for axis in np.nonzero(border)], shape)
    votes, counts = (
        np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape).astype(np.float32)
        for weights in (is_cut, None)
    )
    share = gaussian_filter(votes, 2) / np.maximum(gaussian_filter(counts, 2), 1e-9)
    share[counts == 0] = np.nan
    fill_voids(share)
    return np.asarray(zoom(share, np.divide(border.shape, shape), order=1) > 0.5)
