"""Giving one set of values the distribution of another."""

import numpy as np

from terrainview.arrays import Array

_LEVELS = 0.5 - 0.5 * np.cos(np.linspace(0.02, np.pi - 0.02, 65))  # closer together in the tails
_SAMPLES = 60_000


def quantiles(values: Array) -> Array:
    """An outline of the distribution."""
    flat = values.ravel()
    outline: Array = np.quantile(flat[:: len(flat) // _SAMPLES | 1], _LEVELS)
    return outline


def matched(values: Array, target: Array) -> Array:
    """`values` in the same order, moved to the `quantiles` of a target, but never far."""
    own = quantiles(values)
    reach = 0.5 * np.abs(own) + 0.25 * values.std()
    moved: Array = values + np.interp(values, own, np.clip(target - own, -reach, reach))
    return moved.astype(np.float32)
