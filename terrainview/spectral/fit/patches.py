"""The alpha of the fine layers: patches that leave each layer an equal share of the ground."""

import math

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.fractal import fft
from terrainview.settings.material import TILE_SIZE
from terrainview.spectral.fit.photo import Photo
from terrainview.spectral.spectrum import band_power, band_sums, decibels, pixel_frequency

_SHAPE = (TILE_SIZE, TILE_SIZE)
_PATCHES_ACROSS = 2.6  # the photo's shorter side
_TOLERANCE = 0.7  # dB
# From crisp to soft: the border's width in texels, and how far it goes round bright things.
_BORDERS = ((3, 0.2), (6, 0.1), (12, 0.0), (24, 0.0), (48, 0.0), (96, 0.0))


def make_masks(photo: Photo, greys: list[Array], rotations: list[float]) -> list[Float32]:
    """Each layer's alpha, with the crispest borders that add no detail which the photo lacks."""
    edges = np.geomspace(4 / photo.side, 0.5, round(math.log2(photo.side / 8)) + 1)
    allowed = decibels(band_power(photo.color @ photo.tone, edges))
    own = np.mean([band_sums(fft.forward(grey), _SHAPE, edges) for grey in greys], axis=0)
    allowed = np.maximum(allowed, decibels(own))
    fields = [_field(photo, rotation, index) for index, rotation in enumerate(rotations)]
    blur = np.exp(-np.square(14 * pixel_frequency(_SHAPE)))
    brights = [fft.standardized(fft.inverse(fft.forward(grey) * blur, _SHAPE)) for grey in greys]

    tried = []
    for width, cling in _BORDERS:
        masks, mixed = [np.ones(_SHAPE, np.float32)], greys[0]
        for index in range(1, len(greys)):
            masks.append(_mask(fields[index] + cling * brights[index], 1 / (index + 1), width))
            mixed = mixed + masks[-1] * (greys[index] - mixed)
        power = band_sums(fft.forward(mixed), _SHAPE, edges)
        excess = float(np.max(decibels(power * own.sum() / max(power.sum(), 1e-20)) - allowed))
        if excess < _TOLERANCE:
            return masks
        tried.append((excess + 0.02 * width, masks))  # soft borders show two things at once
    return min(tried, key=lambda trial: trial[0])[1]


def _field(photo: Photo, rotation: float, seed: int) -> Float32:
    """Smooth noise that lies along the photo's grain, so that long features stay whole."""
    stretch, heading = photo.grain
    cycles = max(_PATCHES_ACROSS * TILE_SIZE / photo.side, 1.6)
    stretch = min(stretch, cycles)
    frequency = fft.radius(TILE_SIZE, stretch, heading - rotation) / stretch**0.25
    return fft.band_noise(fft.band_pass(frequency, 0.7 * cycles, cycles), seed)


def _mask(field: Array, cover: float, width: float) -> Float32:
    slope = np.hypot(*np.gradient(field)).mean()
    rise = np.tanh((field - np.quantile(field[::4, ::4], 1 - cover)) / (0.5 * width * slope))
    return np.asarray(0.5 + 0.5 * rise, np.float32)
