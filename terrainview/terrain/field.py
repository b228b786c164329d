"""The height of the ground anywhere, on the CPU."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from terrainview.arrays import Array, Float64
from terrainview.fractal.ladder import Ladder
from terrainview.fractal.relief import relief, relief_bounds
from terrainview.settings.root import Settings
from terrainview.settings.terrain import Terrain
from terrainview.terrain.heightmap_surface import HeightmapSurface, heightmap_surface

_EVERYWHERE = 1e12  # metres
_BATCH = 1024  # points at a time, so that the octaves' arrays stay in the processor's cache


class Field:
    """A heightmap, if there is one, plus the octaves finer than its spacing."""

    def __init__(self, terrain: Terrain, time: float, heightmap: HeightmapSurface | None) -> None:
        self.terrain, self.heightmap = terrain, heightmap
        self.ladder = Ladder(terrain, time, max(heightmap.spacing) if heightmap else np.inf)
        self.flat = heightmap is None and not self.ladder.shapes_ground
        self.has_sea = heightmap is not None and heightmap.facts.has_sea
        self.shore_height = self._most_detail() / 2 if self.has_sea else 0.0
        self._last_point = (np.nan, np.nan, 0.0)

    def sample(
        self, x: ArrayLike, z: ArrayLike, spacing: ArrayLike = 0.0
    ) -> tuple[Float64, Float64, Float64]:
        """Height and its derivatives by x and z, band-limited to a grid of `spacing` metres."""
        x, z, spacing = np.broadcast_arrays(*(np.asarray(v, np.float64) for v in (x, z, spacing)))
        points, spacings = (x + 1j * z).ravel(), spacing.ravel()
        result = np.zeros((3, points.size))
        for start in range(0, 0 if self.flat else points.size, _BATCH):
            part = slice(start, start + _BATCH)
            with np.errstate(invalid="ignore"):  # a NaN point gives a NaN height
                height, slope = relief(self.terrain, self.ladder, points[part], spacings[part])
            result[:, part] = height, slope.real, slope.imag
        if self.heightmap:
            data = np.array(self.heightmap.sample(points.real, points.imag, spacings))
            if self.has_sea:
                fade, rate = self.shore_fade(data[0])
                result[1:] = fade * result[1:] + rate * result[0] * data[1:]
                result[0] *= fade
            result += data
        height, by_x, by_z = result.reshape(3, *x.shape)
        return height, by_x, by_z

    def shore_fade(self, altitude: Array) -> tuple[Array, Array]:
        """The share of the octaves that is added at an altitude of the map, and its derivative.

        With octaves of at most 2s, the share h² / (h² + s²) never moves the ground by more than
        |h|, so land stays above the sea and the sea's bed below it.
        """
        ratio = altitude / self.shore_height
        faded = 1 / (1 + ratio**2)
        return 1 - faded, 2 * ratio * faded**2 / self.shore_height

    def _most_detail(self) -> float:
        """Metres that the octaves can add or take away anywhere."""
        origin, everywhere = np.zeros(1, complex), np.full(1, _EVERYWHERE)
        return max(
            float(np.abs(relief_bounds(self.terrain, self.ladder, origin, everywhere)).max()), 1e-3
        )

    def height(self, x: ArrayLike, z: ArrayLike) -> Float64:
        """Altitude in metres, with every octave."""
        return self.sample(x, z)[0]

    def height_at(self, x: float, z: float) -> float:
        """One height. The last is remembered: a frame asks for the camera's several times."""
        last = self._last_point
        if last[:2] != (x, z):
            last = self._last_point = (x, z, float(self.height(x, z)))
        return last[2]

    def bounds(self, x: Array, z: Array, half_size: Array) -> tuple[Array, Array]:
        """Lowest and highest ground in squares (N), at any spacing up to `half_size / 4`."""
        low, high = np.zeros((2, len(x)))
        for start in range(0, 0 if self.flat else len(x), _BATCH):
            part = slice(start, start + _BATCH)
            low[part], high[part] = relief_bounds(
                self.terrain, self.ladder, x[part] + 1j * z[part], np.sqrt(2) * half_size[part]
            )
        if self.heightmap:
            floor, ceiling = self.heightmap.bounds(x, z, half_size)
            if self.has_sea:
                least, _ = self.shore_fade(np.maximum(np.maximum(floor, -ceiling), 0))
                low, high = np.minimum(low, least * low), np.maximum(high, least * high)
            low, high = low + floor, high + ceiling
        return low, high

    def contains(self, x: Array, z: Array) -> Array:
        """Whether there is ground at these points: a heightmap ends at its edge."""
        if self.heightmap:
            return self.heightmap.contains(x, z)
        return (np.abs(x) <= np.inf) & (np.abs(z) <= np.inf)


_field = lru_cache(maxsize=2)(Field)


def field_of(scene: Settings) -> Field:
    terrain = scene.terrain
    moving = terrain.speed != 0 and terrain.basis.startswith("sine")
    heightmap = heightmap_surface(terrain.heightmap, scene.heightmap) if terrain.heightmap else None
    return _field(terrain, scene.time if moving else 0.0, heightmap)
