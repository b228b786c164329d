"""A photograph, parted into its mean, its coarse mottling and its fine detail."""

import math
from functools import cached_property
from pathlib import Path

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.color import to_linear
from terrainview.errors import InputError
from terrainview.formats.image import Picture, read_picture
from terrainview.fractal import fft
from terrainview.settings.material import TILE_SIZE
from terrainview.spectral.spectrum import pixel_frequency
from terrainview.spectral.stack import channel_means
from terrainview.spectral.tile import LUMA

SMALLEST_PHOTO = 64  # pixels a side
MOST_PIXELS = 2048**2  # a larger photo is reduced
_LONGEST_ASPECT = 3
_CROP_ROOM = 1.5  # a crop's side, with its margin and turned, over its side in the tile
_SPLIT_CYCLES = (3.5, 0.6)  # per crop: anything coarser would give the tile's period away


class Photo:
    """What the fit needs to know of a photograph."""

    def __init__(self, color: Array, full_width: int | None = None) -> None:
        """`full_width` is the width in pixels before any cropping."""
        self.color = color
        self.shape = color.shape[:2]
        self.full_width = full_width or self.shape[1]
        self.side = min(self.shape)
        self.mean = channel_means(color)
        self.crop = min(TILE_SIZE, 2 ** int(math.log2(self.side / _CROP_ROOM)))
        self.linear = to_linear(color)
        self.base = channel_means(self.linear)
        luma = self.linear @ LUMA
        # Mottling is added light. It would wash out the blacks of a stark photo, so there the
        # crops keep more of their own.
        self.starkness = float(np.interp(luma.std() / (luma.mean() + 1e-3), (0.5, 1.0), (0, 1)))
        self.split = float(np.interp(self.starkness, (0, 1), _SPLIT_CYCLES)) / self.crop

    @cached_property
    def tone(self) -> Array:
        """Weights from a colour to the grey that is matched: luma, unless only hue varies."""
        covariance = np.cov(self.color[::3, ::3].reshape(-1, 3).T)
        variances, axes = np.linalg.eigh(covariance)
        has_luma = LUMA @ covariance @ LUMA >= 0.02 * variances[-1]
        return LUMA if has_luma else axes[:, -1].astype(np.float32)

    @cached_property
    def fine(self) -> Float32:
        """(3, rows, columns): the detail above the split."""
        spectrum = fft.periodic_spectrum(np.moveaxis(self.color - self.mean, -1, 0))
        return fft.inverse(spectrum * (1 - self.low_pass(self.shape)), self.shape)

    @cached_property
    def grain(self) -> tuple[float, float]:
        """Stretch and heading of the fine detail, by its structure tensor."""
        grey = np.tensordot(self.tone, self.fine, 1)
        across, down = fft.frequencies(self.shape)
        across, down = across / self.shape[1], down / self.shape[0]
        power = np.square(np.abs(fft.forward(grey))).astype(np.float64) + 1e-30
        power[:, 0] /= 2
        squared = across**2 + down**2 + 1e-12
        salience = power / np.sqrt(squared)  # the eye follows long features, not the finest grain
        doubled = np.sum(salience * (across + 1j * down) ** 2 / squared) / salience.sum()
        stretch = min((1 + abs(doubled)) / (1.001 - abs(doubled)), 4.0)
        return max(float(stretch), 1.0), math.degrees(np.angle(doubled)) / 2

    def low_pass(self, shape: tuple[int, ...], pixel: float = 1.0) -> Float32:
        """The share that is coarse, for a field whose samples are `pixel` apart."""
        return fft.band_pass(pixel_frequency(shape) / pixel, 0, 0.84 * self.split)


def read_photo(path: Path) -> Photo:
    """Read a photo for fitting. Of a long strip, the middle is used."""
    picture = read_picture(path, MOST_PIXELS)
    full_width = picture.color.shape[1]
    color = _without_holes(picture)
    rows, columns = color.shape[:2]
    if min(rows, columns) < SMALLEST_PHOTO:
        raise InputError(
            f"{path}: {columns}×{rows} pixels are too small to fit; use a photo of at least "
            f"{SMALLEST_PHOTO}×{SMALLEST_PHOTO}"
        )
    longest = _LONGEST_ASPECT * min(rows, columns)
    top, left = max(rows - longest, 0) // 2, max(columns - longest, 0) // 2
    return Photo(color[top : top + longest, left : left + longest], full_width)


def _without_holes(picture: Picture) -> Array:
    """Alpha counts only in a cut-out, whose clear pixels are one blank colour."""
    color = picture.color
    if picture.alpha is None:
        return color
    clear = picture.alpha == 0
    if not 0.005 < clear.mean() < 0.9 or color[clear].std(0).max() > 0.01:
        return color
    rows, columns = np.flatnonzero(~clear.all(1)), np.flatnonzero(~clear.all(0))
    box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    color, clear = color[box].copy(), picture.alpha[box] < min(0.99, picture.alpha.max())
    for shift in np.random.default_rng(0).integers(0, clear.shape, (40, 2)):
        patch = clear & ~np.roll(clear, shift, (0, 1))
        color[patch] = np.roll(color, shift, (0, 1))[patch]
        clear &= ~patch
        if not clear.any():
            break
    color[clear] = color[~clear].mean(0)
    return color
