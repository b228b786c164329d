"""Tileable 1/f^r noise by frequency synthesis, after Paul Bourke and Shubham Gupta.

The amplitude falls as f^-r, so the power falls as f^-2r. Spectra are half-planes, as `rfft2`
gives them, and frequencies are in cycles per tile.
"""

import math
from typing import Any

import numpy as np

from terrainview.arrays import Array, Float32

_SCIPY_FROM = 1024 * 1024 + 1  # texels; below this its import costs more than its threads save


def _backend(texels: int) -> tuple[Any, dict[str, int]]:
    if texels < _SCIPY_FROM:
        return np.fft, {}
    import scipy.fft

    return scipy.fft, {"workers": -1}


def forward(field: Array) -> Array:
    """The spectrum over the last two axes, scaled so that its DC is the mean."""
    fft, options = _backend(field.shape[-2] * field.shape[-1])
    spectrum: Array = fft.rfft2(field.astype(np.float32, copy=False), norm="forward", **options)
    return spectrum


def inverse(spectrum: Array, shape: tuple[int, ...]) -> Float32:
    """The field of `shape` (rows, columns) that has this spectrum."""
    fft, options = _backend(shape[0] * shape[1])
    field: Float32 = fft.irfft2(spectrum, s=shape, norm="forward", **options)
    return field.astype(np.float32, copy=False)


def frequencies(shape: tuple[int, ...]) -> tuple[Float32, Float32]:
    """Cycles per tile across (a row vector) and down (a column vector)."""
    rows, columns = shape
    across = np.arange(columns // 2 + 1, dtype=np.float32)
    down = np.rint(np.fft.fftfreq(rows) * rows).astype(np.float32)
    return across[None, :], down[:, None]


def periodic_spectrum(field: Array) -> Array:
    """The spectrum without the cross that mismatched edges add (Moisan's periodic component)."""
    rows, columns = field.shape[-2:]
    jumps = np.zeros(field.shape, np.float32)
    for side, sign in ((0, 1), (-1, -1)):
        jumps[..., side, :] += sign * (field[..., -1, :] - field[..., 0, :])
        jumps[..., side] += sign * (field[..., -1] - field[..., 0])
    across, down = frequencies((rows, columns))
    laplacian = -4 * (np.sin(np.pi * across / columns) ** 2 + np.sin(np.pi * down / rows) ** 2)
    laplacian[0, 0] = np.inf
    spectrum: Array = forward(field) - forward(jumps) / laplacian
    return spectrum


def radius(size: int, stretch: float = 1.0, heading: float = 0.0) -> Float32:
    """Each bin's frequency, counted `stretch` times along a heading, which draws features out."""
    across, down = frequencies((size, size))
    sin, cos = math.sin(math.radians(heading)), math.cos(math.radians(heading))
    along, sideways = stretch * (across * sin - down * cos), across * cos + down * sin
    distance: Float32 = np.sqrt(along * along + sideways * sideways)
    return distance


def band_pass(frequency: Array, low_cut: float, high_cut: float) -> Float32:
    """A gain with smooth edges, so that nothing rings. Each cut is at half power."""
    edge = math.log(2) / 2
    gain = np.exp(-edge * np.square(np.square(frequency / high_cut)))
    if low_cut > 0.01:
        gain *= np.sqrt(-np.expm1(-2 * edge * np.square(np.square(frequency / low_cut))))
    return np.asarray(gain, np.float32)


def power_law(frequency: Array, roughness: float) -> Float32:
    """1/f^r, and nothing at f = 0."""
    return np.asarray(np.maximum(frequency, 1e-3) ** -roughness * (frequency > 0), np.float32)


def white_spectrum(size: int, seed: int | tuple[int, ...]) -> Array:
    """Unit amplitudes with random phases: white noise whose slope is exact even at 16²."""
    phase = np.random.default_rng(seed).random((size, size // 2 + 1), dtype=np.float32)
    phase *= np.float32(2 * np.pi)
    # These columns are their own mirror images, so a real field needs odd phases down them.
    for column in (0, size // 2) if size % 2 == 0 else (0,):
        phase[size // 2 + 1 :, column] = -phase[(size - 1) // 2 : 0 : -1, column]
        for row in (0, size // 2) if size % 2 == 0 else (0,):
            phase[row, column] = np.pi * (phase[row, column] > np.pi)
    spectrum = np.empty(phase.shape, np.complex64)
    np.cos(phase, out=spectrum.real)
    np.sin(phase, out=spectrum.imag)
    return spectrum


def standardized(field: Array) -> Float32:
    """Mean 0 and deviation 1; all zeros where the field is flat."""
    centred = np.asarray(field - field.mean(), np.float32)
    peak = float(np.abs(centred).max())
    if peak <= 1e-6 * abs(float(field.mean())) or peak < 1e-30:
        return np.zeros_like(centred)
    centred /= peak  # first, so that the squares cannot underflow
    centred /= centred.std()
    return centred


def band_noise(gain: Array, seed: int | tuple[int, ...]) -> Float32:
    """Standardized noise with the amplitude spectrum `gain`."""
    size = len(gain)
    return standardized(inverse(white_spectrum(size, seed) * gain, (size, size)))
