"""Measuring how a picture's variance is spread over frequency."""

import numpy as np

from terrainview.arrays import Array, Float32, Float64
from terrainview.fractal import fft


def pixel_frequency(shape: tuple[int, ...]) -> Float32:
    """Each bin's distance from DC, in cycles per pixel."""
    across, down = fft.frequencies(shape)
    distance: Float32 = np.hypot(across / shape[1], down / shape[0])
    return distance


def band_sums(spectrum: Array, shape: tuple[int, ...], edges: Array) -> Float64:
    """The variance between `edges`, in cycles per pixel, averaged over leading axes."""
    power = np.square(spectrum.real) + np.square(spectrum.imag)
    power = power.reshape(-1, *power.shape[-2:]).mean(0)
    power[:, 1 : (shape[1] + 1) // 2] *= 2  # these columns stand for their mirror images too
    band = np.searchsorted(edges * (1 - 1e-5), pixel_frequency(shape).ravel())
    return np.asarray(np.bincount(band, power.ravel(), len(edges) + 1)[1:-1], np.float64)


def band_power(planes: Array, edges: Array) -> Float64:
    """The mean variance in each band of planes (..., rows, columns) that need not tile.

    With and without a Hann window, one picture's bands can disagree, so this is the geometric mean
    of both. From 4 cycles up, the unwindowed one leaves out what the mismatched edges add; below
    that, leaving it out would add more error than it removes.
    """
    planes = planes - planes.mean((-2, -1), keepdims=True)
    rows, columns = shape = planes.shape[-2:]
    window = np.outer(np.hanning(rows), np.hanning(columns))
    window = (window / np.sqrt(np.mean(window**2))).astype(np.float32)
    windowed, plain, periodic = (
        band_sums(spectrum, shape, edges)
        for spectrum in (
            fft.forward(planes * window),
            fft.forward(planes),
            fft.periodic_spectrum(planes),
        )
    )
    return np.sqrt(windowed * np.where(edges[1:] * min(shape) < 4.01, plain, periodic))


def decibels(power: Array) -> Array:
    """Variance in dB, down to a floor that no eye or 8-bit file resolves."""
    level: Array = 10 * np.log10(np.maximum(power, 1e-12))
    return level
