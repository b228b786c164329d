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

_BATCH = 1024  # points at a time, so that the octaves' arrays stay in the processor's cache


class Field:
    """A heightmap, if there is one, plus the octaves finer than its spacing."""

    def __init__(self, terrain: Terrain, time: float, heightmap: HeightmapSurface | None) -> None:
        self.terrain, self.heightmap = terrain, heightmap
        self.ladder = Ladder(terrain, time, max(heightmap.spacing) if heightmap else np.inf)
        self.flat = heightmap is None and not self.ladder.amplitudes.any()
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
            result += self.heightmap.sample(points.real, points.imag, spacings)
        height, by_x, by_z = result.reshape(3, *x.shape)
        return height, by_x, by_z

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
            low, high = low + floor, high + ceiling
        return low, high

    def shell(self, spacing: Array) -> Array:
        """How far the ground can be from a mesh with these spacings, in metres."""
        missing = self.ladder.shell(spacing)
        if self.heightmap:  # the data is taken to be as rough as its range over its extent suggests
            grade = 4 * (self.heightmap.high - self.heightmap.low) / max(self.heightmap.half_extent)
            missing = missing + grade * spacing * np.minimum(
                spacing / min(self.heightmap.spacing), 1
            )
        return missing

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
