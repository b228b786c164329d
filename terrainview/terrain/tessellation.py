"""Splitting the quadtree's patches until each is one grid, as fine as the density map asks."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from terrainview.arrays import Array
from terrainview.terrain.mesh_density import CELL, DensityMap, Minima
from terrainview.terrain.quadtree import Patches

FINEST_SPACING = 2.0**-8  # metres; every spacing is a power of two, so positions are exact
_GRID = 8  # cells a side that a patch may have without being split
_SMALLEST = 0.5 * CELL  # radians: the map tells little about the parts of a smaller patch
CELL_COUNTS = 2 ** np.arange(1, 9)  # that a patch can have along its side
_FEWEST_CELLS, _MOST_CELLS = int(CELL_COUNTS[0]), int(CELL_COUNTS[-1])
_REACH = 10  # cells of the map from a patch's centre to its corner, at most
_HALF_DIAGONAL = 0.7072
_FILTER_ERROR = 0.01  # cells; a GPU interpolates with weights of eight bits
_WORK_IN_A_STEP = 16_000  # patches that are held against a demand: a few milliseconds
_QUARTERS = np.array([[-1.0, 1.0, -1.0, 1.0], [-1.0, -1.0, 1.0, 1.0]])  # east and south


@dataclass(frozen=True)
class Grids(Patches):
    cells: Array  # along each patch's side

    @cached_property
    def triangles(self) -> Array:
        return np.asarray(2 * self.cells**2)


class Demand:
    """The spacing that a density map asks for, around an eye at this x and z."""

    def __init__(self, density: DensityMap, eye: Array, clearance: float) -> None:
        self.sector, self.eye, self.clearance = density.sector, eye, clearance
        self._minima = Minima(density.widths, _REACH)
        self._innermost = max(float(self.sector.distances[0]), 1e-3)

    def within(self, x: Array, z: Array, half: Array) -> tuple[Array, Array]:
        """The least spacing in squares with these centres, and the angle that each spans."""
        east, south = (x - self.eye[0]).astype(np.float32), (z - self.eye[1]).astype(np.float32)
        gaps = np.maximum(np.abs(east) - half, 0), np.maximum(np.abs(south) - half, 0)
        nearest = np.sqrt(np.square(gaps[0]) + np.square(gaps[1]))
        angle = 2 * half / np.maximum(nearest, self._innermost)
        reach = np.minimum(_HALF_DIAGONAL / CELL * angle + _FILTER_ERROR, _REACH)
        widths = self._minima.around(*self.sector.place(east, south), reach)
        return 0.999 * widths * np.maximum(nearest, self.clearance), angle


def tessellating(
    patches: Patches, demands: Sequence[Demand], seen: Array | None = None
) -> Generator[None, None, Grids]:
    """No vertex of a grid wants a finer spacing than the grid has, by any of the demands. Patches
    that are not `seen` are not worth splitting to save triangles. Small grids come first.

    It pauses now and then, so that the work can be spread over frames.
    """
    half, source = patches.size.astype(np.float32) / 2, np.arange(len(patches))
    done: list[list[Array]] = []
    x, z = patches.corner.T + half  # exact, as every size is a power of two
    seen = np.ones(len(patches), bool) if seen is None else seen
    work = 0
    while len(half) or not done:
        if (work := work + len(half) * len(demands)) > _WORK_IN_A_STEP:
            work = len(half) * len(demands)
            yield
        spacings, angles = zip(*(demand.within(x, z, half) for demand in demands), strict=True)
        _, exponents = np.frexp(np.maximum(np.minimum.reduce(spacings), FINEST_SPACING))
        cells = np.ldexp(half, 2 - exponents)
        split = (cells > _MOST_CELLS) | ((cells > _GRID) & (angles[0] > _SMALLEST) & seen[source])
        whole, split = np.flatnonzero(~split), np.flatnonzero(split)
        done.append([each.take(whole) for each in (x, z, half, source, cells)])
        half, source = half[split] / 2, source[split].repeat(4)
        x, z = (
            (at[split, None] + half[:, None] * way).ravel()
            for at, way in zip((x, z), _QUARTERS, strict=True)
        )
        half = half.repeat(4)
    *columns, cells = map(np.concatenate, zip(*done, strict=True))
    cells = np.maximum(cells, _FEWEST_CELLS).astype(np.int16)
    order = np.argsort(cells, kind="stable")
    x, z, half, source = (column.take(order) for column in columns)
    corners, heights = np.column_stack([x - half, z - half]), patches.heights.take(source, axis=0)
    return Grids(corners, 2.0 * half.astype(float), heights, cells.take(order).astype(int))
