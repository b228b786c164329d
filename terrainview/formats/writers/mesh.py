"""A grid of heights as triangles, for the mesh writers. x is east, y is up and z is south."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.progress import Progress, bands, unreported


@dataclass(frozen=True)
class Mesh:
    heights: Float32  # north first
    normals: Float32
    center: tuple[float, float]  # metres east and south
    spacing: float  # metres
    inside: Array | None = None  # a mask of the samples that triangles may use

    @property
    def extent(self) -> tuple[float, float]:
        rows, columns = self.heights.shape
        return (columns - 1) * self.spacing, (rows - 1) * self.spacing

    def positions(self, rows: slice) -> Array:
        """(rows, columns, 3), about the centre."""
        x, z = (
            np.linspace(-side / 2, side / 2, count)
            for side, count in zip(self.extent, self.heights.shape[::-1], strict=True)
        )
        return np.stack(np.broadcast_arrays(x, self.heights[rows], z[rows, None]), axis=-1)

    def texture_coordinates(self, rows: slice, texels: tuple[int, ...], texel: float) -> Array:
        """From the top left, of a picture whose first texel is centred on the first sample."""
        v, u = (
            (0.5 + np.arange(count) * self.spacing / texel) / side
            for count, side in zip(self.heights.shape, texels[:2], strict=True)
        )
        return np.stack(np.broadcast_arrays(u, v[rows, None]), axis=-1)

    def triangles(self, progress: Progress = unreported) -> Iterator[Array]:
        """Runs of three indices each, anticlockwise from above."""
        height, width = self.heights.shape
        corners = np.array([0, width, 1, 1, width, width + 1])
        for rows in bands((height - 1, width - 1), progress):
            north_west = width * np.arange(rows.start, rows.stop)[:, None] + np.arange(width - 1)
            indices = (north_west[..., None] + corners).reshape(-1, 3)
            yield indices if self.inside is None else indices[self.inside.flat[indices].all(axis=1)]

    @property
    def triangle_count(self) -> int:
        if self.inside is None:
            return 2 * self.heights[1:, 1:].size
        return sum(map(len, self.triangles()))
