"""The octave ladder: how large, how high and which way round each octave is."""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from terrainview.arrays import Array
from terrainview.fractal.bases import make_basis
from terrainview.fractal.curves import smoothstep
from terrainview.fractal.noise import seed_keys
from terrainview.settings.terrain import Terrain
from terrainview.shader_constants import pair, scalar

FINEST_WAVELENGTH = 1e-4  # metres; float32 cannot place finer cells, so they are left out
TURN = complex(0.8, 0.6)  # from one octave to the next: about 37°, which never lines up again
# Grid spacing, in cells, over which an octave leaves a mesh or export.
GRID_FADE = pair("frame/filter.glsl", "GRID_FADE")
# How fine gullies are, against plain noise.
GULLY_CYCLES = scalar("terrain/erosion.glsl", "GULLY_CYCLES")
GULLY_HEIGHT_VARIANCE = 0.3  # of one octave on a steep slope, about zero


class Fractal(Protocol):
    @property
    def octaves(self) -> int: ...
    @property
    def persistence(self) -> float: ...
    @property
    def normalization(self) -> str: ...


def normalized_amplitudes(fractal: Fractal) -> Array:
    """Each octave's share of the sum. Unless normalisation is off, they add up to one at most."""
    persistence, octaves = fractal.persistence, fractal.octaves
    scale = {
        "none": 1.0,
        "fixed": 1 - persistence,
        "adaptive": (1 - persistence) / (1 - persistence**octaves),
    }[fractal.normalization]
    return np.asarray(scale * float(persistence) ** np.arange(octaves))


class Ladder:
    """The octaves of a terrain, coarsest first.

    With erosion, the first `guides` octaves steer the next `gullies`. The rest are plain.
    `coarsest` leaves out the octaves that a heightmap stands in for.
    """

    def __init__(self, terrain: Terrain, time: float = 0.0, coarsest: float = np.inf) -> None:
        self.basis = make_basis(terrain.basis, terrain.frequency)
        wavelengths = terrain.wavelength / float(terrain.lacunarity) ** np.arange(terrain.octaves)
        kept = (wavelengths >= FINEST_WAVELENGTH) & (wavelengths <= coarsest)
        self.wavelengths: Array = wavelengths[kept]  # metres
        self.amplitudes: Array = terrain.amplitude * normalized_amplitudes(terrain)[kept]  # metres
        self.keys = seed_keys(terrain.seed, 0, terrain.octaves)[kept]
        count = len(self.wavelengths)

        erosion = terrain.erosion
        self.eroded = erosion.enabled and coarsest == np.inf
        self.carved = terrain.ranges.enabled and coarsest == np.inf  # a map has its own valleys
        self.shapes_ground = terrain.amplitude > 0 and (
            bool(self.amplitudes.any()) or terrain.dunes.enabled
        )
        self.guides = min(erosion.start, count) if self.eroded else 0
        self.gullies = min(erosion.octaves, count - self.guides) if self.eroded else 0
        self.guide = slice(0, self.guides)
        self.gully = slice(self.guides, self.guides + self.gullies)
        self.plain = slice(self.gully.stop, count)
        self.amplitudes[self.gully] *= erosion.depth

        # Gullies have no lattice to hide, and unturned they share one frame with the steering.
        steps = np.arange(count)
        steps[self.gully] = 0
        steps[self.plain] -= self.gully.stop
        self.turn = TURN if self.basis.turns else complex(1)
        self.axes: Array = self.turn**steps / self.wavelengths  # world metres to cells
        self.cycles = np.full(count, self.basis.cycles)
        self.cycles[self.gully] = GULLY_CYCLES

        self.shifts: Array = np.zeros(count, complex)  # cells
        if terrain.basis.startswith("sine"):
            self.shifts += (1 + 1j) * terrain.speed * time * terrain.wavelength / self.wavelengths
            if self.basis.turns:
                self.shifts += 7 * self.keys / 2**32
        else:  # all lattices would otherwise meet, at zero, in the origin
            self.shifts += ((self.keys >> 16) + 1j * (self.keys & 0xFFFF)) / 2**16

    def __len__(self) -> int:
        return len(self.wavelengths)

    def cells(self, points: Array) -> Array:
        """World points (N) in each octave's cells (octaves, N)."""
        return np.asarray(self.axes[:, None] * points + self.shifts[:, None])

    def grid_weights(self, spacing: ArrayLike) -> Array:
        """How much of each octave a grid with this spacing, in metres, carries (octaves, N)."""
        cells = (self.cycles / self.wavelengths)[:, None] * np.asarray(spacing)
        return 1 - smoothstep(*GRID_FADE, cells)

    def deviation(self, spacing: ArrayLike) -> Array:
        """Standard deviation of the octaves that a grid cannot carry, in metres."""
        variances = np.full(len(self), self.basis.variance)
        variances[self.gully] = GULLY_HEIGHT_VARIANCE
        missing = (1 - self.grid_weights(spacing)) ** 2
        return np.asarray(np.sqrt(variances * self.amplitudes**2 @ missing))
