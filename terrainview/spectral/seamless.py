"""Making a picture wrap around.

Opposite margins are laid over each other. Fine detail changes sides along the path where the two
differ least (Efros and Freeman's cut), so nothing is ghosted; coarse colour fades across the whole
margin, so no step is left.
"""

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.fractal import fft

MARGIN = 64  # texels that a tile gives up to the overlap
_FEATHER = 3.0  # texels


def wrapped(picture: Array, size: int) -> Float32:
    """A periodic (size, size, channels) from a square picture that is larger by its margin."""
    for _ in range(2):
        picture = _wrap_columns(picture, size).swapaxes(0, 1)
    return np.ascontiguousarray(picture, np.float32)


def _wrap_columns(picture: Array, size: int) -> Array:
    margin = picture.shape[1] - size
    difference = picture[:, size:] - picture[:, :margin]
    coarse = _blurred(difference, margin / 6)
    fine = difference - coarse
    columns = np.arange(margin)
    cut = _cheapest_path(np.square(fine[..., :3]).sum(-1))
    before_cut = np.clip(0.5 + (cut[:, None] - columns) / _FEATHER, 0, 1)
    fade = 0.5 + 0.5 * np.cos(np.pi * columns / margin)
    result = picture[:, :size].copy()
    result[:, :margin] += before_cut[..., None] * fine + fade[:, None] * coarse
    return result


def _blurred(strip: Array, sigma: float) -> Array:
    """A Gaussian blur that wraps down the strip and is mirrored across it."""
    mirrored = np.moveaxis(np.concatenate([strip, strip[:, ::-1]], axis=1), -1, 0)
    rows, columns = shape = mirrored.shape[1:]
    across, down = fft.frequencies(shape)
    gain = np.exp(-2 * (np.pi * sigma) ** 2 * ((across / columns) ** 2 + (down / rows) ** 2))
    return np.moveaxis(fft.inverse(fft.forward(mirrored) * gain, shape), 0, -1)[:, : columns // 2]


def _cheapest_path(cost: Array) -> Array:
    """A column for each row. It starts and ends in the middle, so that the path wraps as well."""
    rows, columns = cost.shape
    edge = int(_FEATHER)
    total = np.full((rows, columns), np.inf)
    total[0, columns // 2] = 0
    for row in range(1, rows):
        above = total[row - 1]
        best = np.minimum(np.minimum(above[:-2], above[2:]), above[1:-1])
        total[row, edge:-edge] = (cost[row, 1:-1] + best)[edge - 1 : 1 - edge]
    path = np.full(rows, columns // 2)
    for row in range(rows - 2, -1, -1):
        left = path[row + 1] - 1
        path[row] = left + total[row, left : left + 3].argmin()
    return path
