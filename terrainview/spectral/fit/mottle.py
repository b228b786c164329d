"""The coarse layer: new mottling with the photo's spectrum, direction, colours and histogram.

The photo's coarse part, laid in a larger tile, gets random phases that are the same in each
channel (Galerne, Gousseau and Morel's random phase noise). The alpha repeats how the strength of
the photo's fine detail follows its coarse colour and that colour's slope.
"""

from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear
from terrainview.formats.image import resized
from terrainview.fractal import fft
from terrainview.settings.material import TILE_SIZE
from terrainview.spectral.fit.histogram import matched, quantiles
from terrainview.spectral.fit.levelling import levelled
from terrainview.spectral.fit.photo import Photo
from terrainview.spectral.spectrum import pixel_frequency
from terrainview.spectral.tile import LUMA

_SHAPE = (TILE_SIZE, TILE_SIZE)
_CROPS_ACROSS = 18
_MEAN_DRIFT = 0.005  # sRGB
_DETAIL_RANGE = (0.35, 1.35)  # of the fine detail's strength, about a mean of 1


@dataclass(frozen=True, eq=False)
class Mottle:
    """The coarse layer."""

    texel: float  # pixels
    spectrum: Array  # of (3, 512, 512), linear, about the photo's mean
    shading: Array  # the part of that spectrum which follows its grey
    detail: Array  # (512, 512): how strong the fine detail is here
    axis: Array  # the direction in linear RGB along which the colour varies most
    deviation: float  # along that axis

    @property
    def frequency(self) -> Array:
        """Of each bin, in cycles per pixel."""
        return pixel_frequency(_SHAPE) / self.texel

    def texels(self, gain: Array) -> Array:
        """(512, 512, 3), with the grey's spectrum scaled by `gain` and other hues left alone."""
        return np.dstack(list(fft.inverse(self.spectrum + (gain - 1) * self.shading, _SHAPE)))


def make_mottle(photo: Photo) -> Mottle:
    texel = _CROPS_ACROSS * photo.crop / TILE_SIZE
    rows, columns = (round(length / texel) for length in photo.shape)

    def small(planes: Array) -> Array:
        return np.moveaxis(resized(np.moveaxis(planes, 0, -1), rows, columns), -1, 0)

    linear = np.moveaxis(photo.linear, -1, 0)
    coarse = small(linear)
    coarse -= coarse.mean((1, 2), keepdims=True)
    above_split = 1 - photo.low_pass((rows, columns), texel)
    coarse -= fft.inverse(fft.periodic_spectrum(coarse) * above_split, (rows, columns))
    variances, axes = np.linalg.eigh(np.cov(coarse.reshape(3, -1)))
    axes = axes.astype(np.float32)
    field = _random_phase(coarse, photo, texel)
    for axis in axes.T:
        along = np.tensordot(axis, field, 1)
        target = np.tensordot(axis, coarse, 1)
        target *= along.std() / max(target.std(), 1e-12)
        field += axis[:, None, None] * (matched(along, quantiles(target)) - along)
    spectrum, shading = _levelled(field * (1 - 0.8 * photo.starkness), photo, texel)

    # The depth of the shadows, not of all detail: that is what added light would spoil first.
    fine = photo.linear @ LUMA
    fine -= fft.inverse(fft.periodic_spectrum(fine) * photo.low_pass(photo.shape), photo.shape)
    strength = np.sqrt(np.maximum(small(np.square(np.minimum(fine, 0))[None])[0], 0))
    detail = _predicted(strength, coarse, fft.inverse(spectrum, _SHAPE))
    deviation = float(np.sqrt(abs(variances[-1]))) * (1 - photo.starkness)
    return Mottle(texel, spectrum, shading, detail, axes[:, -1], deviation)


def _random_phase(coarse: Array, photo: Photo, texel: float) -> Array:
    rows, columns = coarse.shape[1:]
    window = np.sqrt(np.outer(np.hanning(rows + 2)[1:-1], np.hanning(columns + 2)[1:-1]))
    spot = np.zeros((3, *_SHAPE), np.float32)
    spot[:, :rows, :columns] = coarse * window * TILE_SIZE / np.linalg.norm(window)
    # What the photo lost to the fine layers and to the split's overlap comes back in calibration.
    gain = fft.band_pass(pixel_frequency(_SHAPE) / texel, 0.9 / photo.side, 2 * photo.split)
    return fft.inverse(fft.forward(spot) * gain * fft.white_spectrum(TILE_SIZE, 7), _SHAPE)


def _levelled(field: Array, photo: Photo, texel: float) -> tuple[Array, Array]:
    """The field's spectrum with its grey levelled, and the part of it that follows that grey."""
    grey = np.tensordot(photo.tone, field, 1)
    color_per_grey = (field * grey).mean((1, 2)) / max(float(np.mean(grey * grey)), 1e-20)
    per_srgb = float(np.ptp(to_linear(photo.mean.mean() + np.array([0, 0.01])))) / 0.01
    view = photo.shape[0] / texel / TILE_SIZE, photo.shape[1] / texel / TILE_SIZE
    start = fft.forward(grey)
    level = levelled(start, view, _MEAN_DRIFT * per_srgb)
    follow = color_per_grey[:, None, None]
    return fft.forward(field) + follow * (level - start), follow * level


def _predicted(strength: Array, coarse: Array, field: Array) -> Array:
    """The detail's strength over `field`, by a ridge regression of the photo's on `coarse`."""

    def features(planes: Array) -> Array:
        grey = np.tensordot(LUMA, planes, 1)
        slopes = (np.roll(grey, -1, axis) - np.roll(grey, 1, axis) for axis in (0, 1))
        return np.dstack([*planes, *slopes])

    known = features(coarse)[1:-1, 1:-1].reshape(-1, 5).astype(np.float64)
    wanted = strength[1:-1, 1:-1].ravel() / max(float(strength.mean()), 1e-9)
    scale = known.std(0) + 1e-4
    known = (known - known.mean(0)) / scale
    normal = known.T @ known / len(known) + 0.05 * np.eye(5)
    weights = np.linalg.solve(normal, known.T @ wanted / len(known)) / scale
    detail: Array = np.clip(1 + features(field) @ weights.astype(np.float32), *_DETAIL_RANGE)
    return detail
