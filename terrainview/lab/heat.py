"""The colours of an error map. shaders/lab/compare.frag is given the same ones."""

import numpy as np

from terrainview.arrays import Array

# sRGB, from no error to the most that is shown. Lightness rises throughout.
HEAT_COLORS = ((0, 0, 0.02), (0.3, 0.06, 0.45), (0.75, 0.2, 0.35), (0.98, 0.55, 0.1), (1, 1, 0.75))
HEAT_RANGE = 0.1  # the error at the top of the scale, in sRGB values


def heat(errors: Array, most: float = HEAT_RANGE) -> Array:
    """Errors (H, W) as colours (H, W, 3)."""
    stops = np.linspace(0, most, len(HEAT_COLORS))
    return np.dstack([np.interp(errors, stops, channel) for channel in np.array(HEAT_COLORS).T])
