"""Water as a sum of travelling sine waves: the twin of `shaders/water/waves.glsl`."""

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal.ladder import FINEST_WAVELENGTH, normalized_amplitudes
from terrainview.fractal.noise import dot
from terrainview.settings.water import Water
from terrainview.shader_constants import scalar

_GRAVITY = 9.81
_GOLDEN = 0.6180339887
_SPREAD = 1.15  # radians to either side of the heading
# A few plane waves make a lattice, so slower ones bend the plane, each across its heading.
_BEND_LENGTHS = np.array([3.1, 4.7, 7.3, 11.9])  # in longest waves
_BEND_SLOPE = scalar("water/waves.glsl", "BEND_SLOPE")


class Waves:
    """Two waves an octave, to either side of the heading, each as fast as in deep water."""

    def __init__(self, water: Water) -> None:
        index = np.arange(2 * water.octaves)
        lengths = water.wavelength / float(water.lacunarity) ** (index / 2)
        kept = lengths >= FINEST_WAVELENGTH
        index, lengths = index[kept], lengths[kept]
        side = (-1.0) ** index * (0.15 + 0.85 * (index * _GOLDEN % 1))
        heading = np.radians(water.heading - 90) + _SPREAD * side
        self.vectors: Array = np.exp(1j * heading) / lengths  # cycles per metre, x + iz
        self.amplitudes: Array = water.amplitude / 2 * normalized_amplitudes(water)[index // 2]
        self._rates = water.speed * np.sqrt(_GRAVITY / (2 * np.pi * lengths))  # cycles per second
        self._starts = index**2 * _GOLDEN
        headings = np.exp(1j * (np.radians(water.heading) + 2.2 * np.arange(len(_BEND_LENGTHS))))
        self.bend_vectors: Array = headings / (_BEND_LENGTHS * water.wavelength)
        self._bend_shifts = 1j * _BEND_SLOPE / (2 * np.pi * self.bend_vectors.conj())  # metres

    def phases(self, point: complex, time: float) -> Array:
        """Each wave's phase in cycles, wrapped here so that float32 keeps it after any time."""
        return np.asarray(
            (dot(self.vectors, np.array(point)) - self._rates * time + self._starts) % 1
        )

    def bend_phases(self, point: complex) -> Array:
        return np.asarray(dot(self.bend_vectors, np.array(point)) % 1)

    def sample(self, point: complex, time: float) -> tuple[float, complex]:
        """Height and gradient."""
        bends = 2 * np.pi * self.bend_phases(point)
        angles = 2 * np.pi * self.phases(point + self._bend_shifts @ np.sin(bends), time)
        slope = 2 * np.pi * (self.amplitudes * np.cos(angles)) @ self.vectors
        slope += 2 * np.pi * (dot(self._bend_shifts, slope) * np.cos(bends)) @ self.bend_vectors
        return float(self.amplitudes @ np.sin(angles)), complex(slope)
