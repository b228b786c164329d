"""Finding the codes for voids that a file does not declare, by how far they stand from the rest."""

import re

import numpy as np

from terrainview.arrays import Array

_KEPT = 16  # distinct values at each end
_MOST_CODES = 4  # at each end
_SAMPLE = 100_000
# A gap that sets a code apart is at least this many metres, and this share of the map's relief.
# A value that reads like a code needs least, and towers and buttes are commoner than shafts.
_CODE_GAP, _LOW_GAP, _HIGH_GAP = (50.0, 0.25), (300.0, 0.25), (900.0, 0.5)
_OVER_OTHER_GAPS = 10.0  # real extremes thin out gradually
_BEYOND_ANY_GROUND = 5000.0  # metres from nearly all the samples


class Tails:
    """The lowest and highest distinct values of a map that is read in bands, and a sample of it."""

    def __init__(self, count: int) -> None:
        self._lowest = self._highest = np.empty(0, np.float32)
        self._stride = count // _SAMPLE | 1
        self._samples: list[Array] = []

    def add(self, values: Array) -> None:
        self._samples.append(values.ravel()[:: self._stride].copy())
        if len(self._lowest) == _KEPT:
            values = values[(values < self._lowest[-1]) | (values > self._highest[0])]
        distinct = np.unique(np.concatenate([self._lowest, self._highest, values.ravel()]))
        self._lowest, self._highest = distinct[:_KEPT].copy(), distinct[-_KEPT:].copy()

    def outliers(self, metres: float, *, are_shades: bool) -> list[float]:
        """The stored values that are no heights. `metres` is the size of a stored unit."""
        if len(self._lowest) < 2 or not metres:
            return []
        lowest, highest = self._lowest.astype(float), self._highest[::-1].astype(float)
        codes = [] if are_shades else self._far_ends(metres)
        if len(lowest) == _KEPT:
            relief = highest[_MOST_CODES] - lowest[_MOST_CODES]
            low_gap = _CODE_GAP if re.fullmatch(r"-?(0|[9.]+)", f"{lowest[0]:g}") else _LOW_GAP
            for tail, (least, share) in ((lowest, low_gap), (highest, _HIGH_GAP)):
                # A picture may use any part of its shades, so there the gap must be plainer.
                codes += _past_gap(tail, max(least / metres, relief * (2 if are_shades else share)))
        return sorted(set(codes))

    def _far_ends(self, metres: float) -> list[float]:
        """Resampling smears a code into the ground around it, which leaves no gap."""
        sample, ends = np.concatenate(self._samples), (self._lowest[0], self._highest[-1])
        rest = sample[(sample != ends[0]) & (sample != ends[1])]
        low, high = np.percentile(rest if rest.size else sample, (3, 97), method="nearest")
        reach = max(_BEYOND_ANY_GROUND / metres, 3 * (float(high) - float(low)))
        far = [end for end in ends if not low - reach < end < high + reach]
        # A lone summit or trench is continuous with the rest, and is not repeated.
        return [float(end) for end in far if len(self._lowest) < _KEPT or (sample == end).sum() > 3]


def _past_gap(tail: Array, least: float) -> list[float]:
    """The outer values of a tail, which starts at its extreme, beyond the innermost wide gap."""
    gaps = np.abs(np.diff(tail))
    for index in reversed(range(_MOST_CODES)):
        if gaps[index] > max(least, _OVER_OTHER_GAPS * np.median(gaps[index + 1 :])):
            return [float(value) for value in tail[: index + 1]]
    return []
