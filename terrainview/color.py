"""The sRGB transfer curve. Scenes and pictures are sRGB; all blending is linear."""

import numpy as np
from numpy.typing import ArrayLike

from terrainview.arrays import Array


def to_linear(srgb: ArrayLike) -> Array:
    value = np.maximum(np.asarray(srgb), 0.0)
    curve: Array = ((value + 0.055) / 1.055) ** 2.4
    return np.where(value <= 0.04045, value / 12.92, curve)


def to_srgb(linear: ArrayLike) -> Array:
    value = np.clip(np.asarray(linear), 0.0, 1.0)
    curve: Array = 1.055 * value ** (1 / 2.4) - 0.055
    return np.where(value <= 0.0031308, value * 12.92, curve)
