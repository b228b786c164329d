"""Splitting the quadtree's patches until each is one grid, as fine as the density map asks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.terrain.mesh_density import CELL, DensityMap, Minima
from terrainview.terrain.quadtree import Patches

FINEST_SPACING = 2.0**-8  # metres; every spacing is a power of two, so positions are exact
_GRID = 8  # cells a side that a patch may have without being split
_SMALLEST = 0.5 * CELL  # radians: the map tells little about the parts of a smaller patch
_FEWEST_CELLS, _MOST_CELLS = 2, 256
_REACH = 10  # cells of the map from a patch's centre to its corner, at most
_HALF_DIAGONAL = 0.7072
_FILTER_ERROR = 0.01  # cells; a GPU interpolates with weights of eight bits
_QUARTERS = np.array([[0.0, 0.0], [0.5, 0.0], [0.0, 0.5], [0.5, 0.5]])


@dataclass(frozen=True)
class Grids(Patches):
    cells: Array  # along each patch's side

    @property
    def triangles(self) -> Array:
        return np.asarray(2 * self.cells**2)


class Demand:
    """The spacing that a density map asks for, around an eye at this x and z."""

    def __init__(self, density: DensityMap, eye: Array, clearance: float) -> None:
        self.sector, self.eye, self.clearance = density.sector, eye, clearance
        self._minima = Minima(density.widths, _REACH)
        self._innermost = max(float(self.sector.distances[0]), 1e-3)

    def within(self, corner: Array, size: Array) -> tuple[Array, Array]:
        """The least spacing in each square, and the angle that the square spans."""
        center = corner - self.eye + size[:, None] / 2
        gaps = np.maximum(np.abs(center) - size[:, None] / 2, 0.0)
        nearest = np.hypot(gaps[:, 0], gaps[:, 1])
        angle = size / np.maximum(nearest, self._innermost)
        column, row = self.sector.place(center[:, 0], center[:, 1])
        reach = np.minimum(_HALF_DIAGONAL / CELL * angle + _FILTER_ERROR, _REACH)
        widths = self._minima.around(column, row, reach)
        return 0.999 * widths * np.maximum(nearest, self.clearance), angle


def tessellate(patches: Patches, demands: Sequence[Demand], seen: Array | None = None) -> Grids:
    """No vertex of a grid wants a finer spacing than the grid has, by any of the demands. Patches
    that are not `seen` are not worth splitting to save triangles."""
    size, heights = patches.size, patches.heights
    source, done = np.arange(len(size)), []
    seen = np.ones(len(size), bool) if seen is None else seen
    places = np.zeros((len(size), 2))  # within the source patch, in metres: exact
    while len(size):
        corner = patches.corner[source] + places
        spacings, angles = zip(*(demand.within(corner, size) for demand in demands), strict=True)
        wanted, angle = np.minimum.reduce(spacings), angles[0]
        spacing = 2.0 ** np.floor(np.log2(np.maximum(wanted, FINEST_SPACING)))
        cells = size / spacing
        split = (cells > _MOST_CELLS) | ((cells > _GRID) & (angle > _SMALLEST) & seen[source])
        whole = ~split
        done.append((source[whole], places[whole], size[whole], cells[whole]))
        places = (places[split, None] + size[split, None, None] * _QUARTERS).reshape(-1, 2)
        source, size = source[split].repeat(4), size[split].repeat(4) / 2
    if not done:
        return Grids(patches.corner, size, heights, np.zeros(0, int))
    source, places, size, cells = map(np.concatenate, zip(*done, strict=True))
    cells = np.maximum(cells, _FEWEST_CELLS).astype(int)
    return Grids(patches.corner[source] + places, size, heights[source], cells)
