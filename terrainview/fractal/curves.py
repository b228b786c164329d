"""Small shaping curves."""

import numpy as np
from numpy.typing import ArrayLike

from terrainview.arrays import Array


def smoothstep(low: float, high: float, value: ArrayLike) -> Array:
    t = np.minimum(np.maximum((np.asarray(value) - low) / (high - low), 0.0), 1.0)
    return np.asarray(t * t * (3 - 2 * t))


def smoothstep_slope(low: float, high: float, value: Array) -> Array:
    t = np.minimum(np.maximum((value - low) / (high - low), 0.0), 1.0)
    return np.asarray(6 * t * (1 - t) / (high - low))
