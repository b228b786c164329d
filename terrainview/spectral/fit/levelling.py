"""Evening out the lowest octaves, so that a photo-sized view has the same power anywhere.

Such a view holds so few of their waves that chance alone would vary them by several dB. Each
Fourier coefficient of a view is a linear filter of the field, so the field can be moved, by least
squares, towards one in which every view's bands have their average power.
"""

import math

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal import fft

_OCTAVES = ((1, 2), (2, 4))  # cycles across the view's shorter side
_REACH = 5.5  # cycles; nothing finer is touched
_STEPS = 24


def levelled(spectrum: Array, view: tuple[float, float], drift: float) -> Array:
    """A square field's spectrum, with its three lowest octaves evened out.

    `view` is (rows, columns) as shares of the field. A view's mean may stray by `drift`.
    """
    for _ in range(2):  # each step undoes a little of the other
        spectrum = spectrum + _lowest_octaves_change(spectrum, view, drift)
        spectrum = spectrum + _third_octave_change(spectrum, view)
    return spectrum


def _lowest_octaves_change(spectrum: Array, view: tuple[float, float], drift: float) -> Array:
    top = math.ceil(_REACH / min(view))
    cycles = np.fft.fftfreq(2 * top, 0.5 / top)
    down, across = cycles[:, None] * view[0], cycles * view[1]
    bands = [
        _responses(down, across, view, *octave, hann) for octave in _OCTAVES for hann in (0, 1)
    ]
    to_mean = np.sinc(down) * np.sinc(across)
    weight = sum(np.square(band).sum(0) for band in bands)
    weight = (weight + np.roll(np.flip(weight), 1, (0, 1))) / 2 + to_mean**2 + 0.1

    rows = cycles.astype(int)
    start = np.fft.irfft2(spectrum[rows, : top + 1], s=(2 * top, 2 * top), norm="forward")
    field = start.copy()
    for _ in range(_STEPS):
        whole = np.fft.fft2(field).astype(np.complex64)
        means = np.fft.ifft2(whole * to_mean).real
        pull = to_mean * np.fft.fft2(np.clip(means, -drift, drift) - means)
        for band in bands:
            coefficients = np.fft.ifft2(whole * band)
            power = np.square(np.abs(coefficients)).sum(0) + 1e-20
            error = np.sqrt(power.mean() / power) - 1
            pull += (band * np.fft.fft2(coefficients * error)).sum(0)
        field += 1.7 * np.fft.ifft2(pull / weight).real
    change = np.zeros_like(spectrum)
    change[rows, :top] = np.fft.rfft2(field - start, norm="forward")[:, :top]
    return change


def _third_octave_change(spectrum: Array, view: tuple[float, float]) -> Array:
    """Its waves are short enough to be scaled by their envelope."""
    size = len(spectrum)
    cycles = fft.radius(size) * min(view)
    share = np.clip(3 - 5 * np.abs(np.log2(np.maximum(cycles, 1) / (4 * math.sqrt(2)))), 0, 1)
    blur = np.exp(-2 * (np.pi * 0.15 * cycles) ** 2)  # about the square of a Hann window
    change = np.zeros_like(spectrum)
    for _ in range(4):
        band = fft.inverse((spectrum + change) * share, (size, size))
        power = np.maximum(fft.inverse(fft.forward(band * band) * blur, band.shape), 1e-20)
        change += share * fft.forward(band * (np.clip(np.sqrt(power.mean() / power), 0.5, 2) - 1))
    return change


def _responses(
    down: Array, across: Array, view: tuple[float, float], low: int, high: int, hann: int
) -> Array:
    """The filters that give a band's coefficients, in a view whose mean is taken off first."""

    def window(offset: Array | float) -> Array:
        lobes = np.sinc(offset) + hann * (np.sinc(offset - 1) + np.sinc(offset + 1)) / 2
        return np.asarray(lobes / (1.5 if hann else 1) ** 0.5)

    short = min(view)
    tall, wide = (math.ceil(high * length / short) for length in view)
    filters = [
        window(down - i) * window(across - j)
        - np.sinc(down) * np.sinc(across) * window(i) * window(j)
        for i in range(-tall, tall + 1)
        for j in range(0 if i > 0 else 1, wide + 1)  # one of each mirrored pair
        if low <= math.hypot(i / view[0], j / view[1]) * short + 1e-6 < high
    ]
    return np.array(filters, np.float32)
