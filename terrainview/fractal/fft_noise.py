"""A square of 1/f^r noise, from a seed or from a picture in place of the white noise."""

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.fractal import fft

SMALLEST, LARGEST = 16, 8192  # pixels a side
MAX_ROUGHNESS = 6.0
_PRECISE_UP_TO = 2048


def fft_noise(size: int, roughness: float, seed: int, source: Array | None = None) -> Float32:
    """Noise from 0 to 1 that wraps around. `source` is a square grey picture of any size.

    The seed supplies whatever frequencies the picture lacks.
    """
    spectrum = fft.white_spectrum(size, seed)
    if source is not None:
        _copy_frequencies(_whitened(source, roughness, seed, len(source) == size), spectrum)
    across, down = fft.frequencies((size, size))
    gain = across**2 + down[: size // 2 + 1] ** 2  # the other rows mirror these
    gain[0, 0] = 1
    np.power(gain, np.float32(-roughness / 2), out=gain)
    gain[0, 0] = 0
    gain[gain < 1e-20] = 0  # far below rounding, and subnormal numbers are slow
    spectrum[: size // 2 + 1] *= gain
    spectrum[size // 2 + 1 :] *= gain[(size - 1) // 2 : 0 : -1]
    if roughness > 3 and size <= _PRECISE_UP_TO:  # a steep spectrum sinks into float32's rounding
        noise: Array = np.fft.irfft2(spectrum.astype(np.complex128), s=(size, size))
    else:
        noise = fft.inverse(spectrum, (size, size))
    noise -= noise.min()
    noise /= noise.max()
    return noise.astype(np.float32, copy=False)


def _whitened(source: Array, roughness: float, seed: int, is_whole: bool) -> Array:
    """The picture's spectrum without its own slope, which would add to the roughness.

    White noise that is used whole is left as it is, and so gives Bourke's result.
    """
    source = fft.standardized(source)
    size = len(source)
    radius = np.maximum(fft.radius(size), 0.1)
    rings = np.rint(radius).astype(np.int32)
    # Each bin counts by what the power law will make of it. The first and last columns hold their
    # own mirror images, so they count half.
    weights = (np.maximum(rings, 1, dtype=np.float32) / radius) ** roughness
    weights[:, np.arange(size // 2 + 1) * 2 % size == 0] /= 2
    counts = np.bincount(rings.ravel(), weights.ravel())

    def ring_means(values: Array) -> Array:
        return (np.bincount(rings.ravel(), (weights * values).ravel()) / counts).astype(np.float32)

    spectrum: Array = fft.forward(source) * size
    # A ring of n bins of white noise has a power of 1, give or take 1 / sqrt(n).
    is_white = np.all((np.abs(ring_means(np.abs(spectrum) ** 2) - 1) * np.sqrt(counts))[1:] < 6)
    if not is_white:
        spectrum = fft.forward(_faded_round(source)) * size + 1e-4 * fft.white_spectrum(size, seed)
    if not (is_white and is_whole):
        spectrum /= np.maximum(ring_means(np.abs(spectrum)), 1e-20)[rings]
    return spectrum


def _faded_round(source: Array) -> Array:
    """Near its edges the picture gives way to its own middle, which wraps, at equal variance."""
    size = len(source)
    inward = np.minimum((size / 2 - np.abs(np.arange(size) + 0.5 - size / 2)) / (size / 12), 1)
    angle = (np.pi / 2 * np.sin(np.pi / 2 * inward) ** 2).astype(np.float32)
    for _ in range(2):
        source = (np.sin(angle) * source + np.cos(angle) * np.roll(source, size // 2, 1)).T
    return source


def _copy_frequencies(source: Array, target: Array) -> None:
    if source.shape == target.shape:
        target[:] = source
        return
    top = (min(len(source), len(target)) - 1) // 2
    target[: top + 1, : top + 1] = source[: top + 1, : top + 1]
    target[-top:, : top + 1] = source[-top:, : top + 1]
