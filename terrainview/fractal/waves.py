"""Water as a sum of travelling sine waves: the twin of `shaders/water/waves.glsl`."""

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal.ladder import FINEST_WAVELENGTH, normalized_amplitudes
from terrainview.fractal.noise import dot
from terrainview.settings.water import Water

_GRAVITY = 9.81
_GOLDEN = 0.6180339887
_SPREAD = 1.15  # radians to either side of the heading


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

    def phases(self, point: complex, time: float) -> Array:
        """Each wave's phase in cycles, wrapped here so that float32 keeps it after any time."""
        return np.asarray(
            (dot(self.vectors, np.array(point)) - self._rates * time + self._starts) % 1
        )

    def sample(self, point: complex, time: float) -> tuple[float, complex]:
        """Height and gradient."""
        angles = 2 * np.pi * self.phases(point, time)
        slope = 2 * np.pi * (self.amplitudes * np.cos(angles)) @ self.vectors
        return float(self.amplitudes @ np.sin(angles)), complex(slope)
