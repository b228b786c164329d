"""A tile as the GPU holds it: 8 bits a channel, with its mip levels side by side.

The levels are blurred more than a box filter would, which makes a read between two of them close
to the reference's Gaussian. `shaders/material/atlas.glsl` knows the layout.
"""

from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.settings.material import TILE_SIZE
from terrainview.spectral.tile import TileImage

TOP_LEVEL = 7  # 4 × 4 texels, all the tile's mean
SLICE_SIZE = (772, 522)
_MIDDLE = 128 / 255  # stands for zero
_LEVEL_VARIANCE = 0.583  # level L is blurred by this times (4^L - 1) texels squared
LEVEL_WIDTHS = 2 * np.sqrt(_LEVEL_VARIANCE * (4.0 ** np.arange(TOP_LEVEL + 1) - 1)) / TILE_SIZE
_FAINT = 0.2  # of the tile's contrast: a level with less is replaced by the mean
_HALF = 127 / 255
_SLOPE_RMS = 0.13  # of a stored slope, which leaves room for nearly four times that


@dataclass(frozen=True, eq=False)
class Slice:
    """Texels (rows, columns, 4), and what is needed to decode and to replace them."""

    texels: Array
    widest: float  # pixel width, in tiles, from which a read gives only the mean
    variances: Array  # of each level's green, over level 0's
    gain: float  # from a texel's distance to the middle, to a share of the mean or a unit slope
    mean_color: Array  # linear
    mean_alpha: float
    mean_deviation: Array  # of the decoded texels
    samples: Array  # a few decoded texels of level 0 (N, 4), for statistics


def color_slice(
    image: TileImage, alpha_gain: float, alpha_bias: float, constant_alpha: bool, opaque: bool
) -> Slice:
    """RGB is the colour's relative distance from its mean, times alpha unless the layer is opaque.

    Premultiplied, a mip level blends exactly as its texels do on average.
    """
    planes = np.empty((4, TILE_SIZE, TILE_SIZE), np.float32)
    color, alpha = planes[:3], planes[3]
    alpha[:] = image.alpha.mean() if constant_alpha else image.alpha
    np.clip(alpha_gain * alpha + (0.5 - 0.5 * alpha_gain + alpha_bias), 0, 1, out=alpha)
    color[:] = image.color.transpose(2, 0, 1)
    mean = color.mean((1, 2))
    color -= mean[:, None, None]
    color /= np.maximum(mean, 1e-4)[:, None, None]
    if not opaque:
        color *= alpha
    gain = max(float(color.max()), -float(color.min()), 1e-6) / _HALF
    deviation, samples = color.mean((1, 2)), planes[:, 3::11, 5::11].reshape(4, -1).T.copy()
    color *= 1 / gain
    color += _MIDDLE
    return Slice(
        *_laid_out(planes, 3 if opaque else 4), gain, mean, float(alpha.mean()), deviation, samples
    )


def relief_slice(image: TileImage) -> Slice:
    """RG is the slope of the tile's height, and B four times its variance along one axis."""
    height = image.height
    planes = np.zeros((4, TILE_SIZE, TILE_SIZE), np.float32)
    slopes = planes[:2]
    slopes[0] = np.roll(height, -1, 1) - np.roll(height, 1, 1)
    slopes[1] = np.roll(height, -1, 0) - np.roll(height, 1, 0)
    slopes *= _SLOPE_RMS / max(float(slopes.std()), 1e-6)
    np.clip(slopes, -_HALF, _HALF, out=slopes)
    planes[2] = 2 * (slopes[0] ** 2 + slopes[1] ** 2)
    slopes += _MIDDLE
    return Slice(
        *_laid_out(planes, 2), 1 / _SLOPE_RMS, np.zeros(3), 0.0, np.zeros(3), np.zeros((0, 4))
    )


def level_corner(level: int) -> tuple[int, int]:
    """Column and row of a level's first texel, inside its border."""
    return (TILE_SIZE + 3, TILE_SIZE - 1 - 2 * ((TILE_SIZE >> level) - level)) if level else (1, 1)


def _laid_out(planes: Array, telling: int) -> tuple[Array, float, Array]:
    """The first `telling` planes decide from which level the tile is only its mean."""
    texels = np.zeros((SLICE_SIZE[1], SLICE_SIZE[0], 4), np.uint8)
    faint, top = _FAINT * planes[:telling, ::4, ::4].std((1, 2)) + 1e-5, TOP_LEVEL
    variances = np.empty(TOP_LEVEL + 1)
    for level in range(TOP_LEVEL + 1):
        if level:
            planes = _halved(_halved(planes).swapaxes(1, 2)).swapaxes(1, 2)
        if level == TOP_LEVEL or (level >= 3 and (planes[:telling].std((1, 2)) < faint).all()):
            planes[:], top = planes.mean((1, 2), keepdims=True), min(top, level)
        variances[level] = planes[1].var() + 1e-12
        stored = np.pad((planes * 255 + 0.5).astype(np.uint8), ((0, 0), (1, 1), (1, 1)), "wrap")
        (x, y), size = level_corner(level), planes.shape[1]
        for channel, plane in enumerate(stored):
            texels[y - 1 : y + size + 1, x - 1 : x + size + 1, channel] = plane
    return texels, float(LEVEL_WIDTHS[top]), variances / variances[0]


def _halved(planes: Array) -> Array:
    """Half the rows, by the binomial filter of six taps."""
    rows = np.concatenate([planes[:, -2:], planes, planes[:, :2]], axis=1)
    halved: Array = 2 * (rows[:, 2:-2:2] + rows[:, 3:-1:2])
    halved += rows[:, 1:-3:2] + rows[:, 4::2]
    halved *= 5
    halved += rows[:, :-4:2] + rows[:, 5::2]
    halved *= 1 / 32
    return halved
