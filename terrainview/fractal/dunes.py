"""Dunes across the wind. Twin of `shaders/terrain/dunes.glsl`.

Their profile is a sawtooth: a long windward ramp, a sharp brink and a short slip face. Two noises
bend the crests, and a third lets dunes swell and die away along them.
"""

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal import noise
from terrainview.fractal.curves import smoothstep, smoothstep_slope
from terrainview.settings.terrain import Dunes
from terrainview.shader_constants import pair, scalar, vector

# All by eye. Cells to a wavelength, as turns: two noises that bend, and the one that swells.
AXES = np.array([0.36 * np.exp(0.4j), 1.1 * np.exp(-0.7j), 0.55 * np.exp(1.3j)])
_SHADER = "terrain/dunes.glsl"
BENDS = np.array(vector(_SHADER, "DUNE_BENDS"))  # wavelengths by which the first two shift a crest
SWELL_EDGES = pair(_SHADER, "SWELL_EDGES")  # of the third noise
LOWEST = scalar(_SHADER, "LOWEST_DUNE")  # the share of the height that is left below them
BRINK = scalar(_SHADER, "BRINK")  # of the ramp's height, over which the crest is rounded
MEAN = scalar(_SHADER, "DUNE_MEAN")  # of the profile
_STEEPEST = 4 / 3  # of the profile, against a straight face


def wind_wave(dunes: Dunes) -> complex:
    """Cycles a metre, east + i south."""
    heading = np.radians(dunes.heading)
    return complex(np.sin(heading), -np.cos(heading)) / dunes.wavelength


def dune_cells(dunes: Dunes, seed: int, points: Array) -> tuple[Array, Array]:
    cells = AXES[:, None] * (points / dunes.wavelength) + (0.29 + 0.53j)
    return cells, noise.seed_keys(seed, 4, 3)[:, None]


def _profile(phase: Array, lee: float) -> tuple[Array, Array]:
    """Height about its mean, from -MEAN up, and its derivative by the phase."""
    t = phase - np.floor(phase)
    ramp, face = t / (1 - lee), (1 - t) / lee
    past = np.clip(0.5 + 0.5 * (ramp - face) / BRINK, 0, 1)  # a smooth minimum of the two
    s = ramp + past * (face - ramp) - BRINK * past * (1 - past)
    return s * s * (2 - s) - MEAN, s * (4 - 3 * s) * ((1 - past) / (1 - lee) - past / lee)


def _swell(dunes: Dunes, value: Array) -> Array:
    return dunes.height * (LOWEST + (1 - LOWEST) * smoothstep(*SWELL_EDGES, value))


def _grid_gain(cycles: Array) -> Array:
    return np.asarray(np.exp(-0.5 * (np.pi * cycles) ** 2))


def dune_field(
    dunes: Dunes, seed: int, points: Array, spacing: Array | float
) -> tuple[Array, Array]:
    """Height in amplitudes, and gradient. On too coarse a grid, dunes fade to their mean."""
    values, slopes = noise.gradient_noise(*dune_cells(dunes, seed, points))
    slopes = slopes * AXES[:, None].conj() / dunes.wavelength
    wave = wind_wave(dunes)
    shape, rate = _profile((points * wave.conjugate()).real + BENDS @ values[:2], dunes.lee)
    gain, swell = _grid_gain(np.asarray(spacing) / dunes.wavelength), _swell(dunes, values[2])
    swelling = dunes.height * (1 - LOWEST) * smoothstep_slope(*SWELL_EDGES, values[2]) * slopes[2]
    slope = swell * rate * (wave + BENDS @ slopes[:2]) + shape * swelling
    return gain * swell * shape, gain * slope


def dune_range(dunes: Dunes, seed: int, points: Array, radius: Array) -> tuple[Array, Array]:
    """Bounds within discs, at any spacing up to a quarter of the radius."""
    values, slopes = noise.gradient_noise(*dune_cells(dunes, seed, points))
    reach = radius / dunes.wavelength
    low, high = noise.noise_range(values, slopes, np.abs(AXES)[:, None] * reach)
    phase = (points * wind_wave(dunes).conjugate()).real + BENDS @ (low + high)[:2] / 2
    swing = (reach + BENDS @ (high - low)[:2] / 2) * _STEEPEST / min(dunes.lee, 1 - dunes.lee)
    shape, _ = _profile(phase, dunes.lee)
    lowest, highest = np.maximum(shape - swing, -MEAN), np.minimum(shape + swing, 1 - MEAN)
    least, most = _grid_gain(reach / 4) * _swell(dunes, low[2]), _swell(dunes, high[2])
    return np.minimum(lowest * least, lowest * most), np.maximum(highest * least, highest * most)
