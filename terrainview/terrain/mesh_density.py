"""How fine the mesh must be, as a map around the eye in heading and the logarithm of distance.

A triangle misses the ground by an amount that grows with its width and with the ground's roughness.
The map holds the width at which that miss, seen from the eye, is just tolerated: least on the
skyline, more on other ground in sight, and any amount behind a hill. Widths are angles: metres over
distance. The map is continuous, so the mesh that follows it has no cracks and does not pop.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal.curves import smoothstep
from terrainview.terrain.field import Field

HEADINGS = 256  # columns to a full turn
CELL = 2 * math.pi / HEADINGS  # radians a column, and the step in log distance a row
WIDEST = 0.06  # of any triangle: then it stays within its patch's height bounds

_PAD = 8  # columns beyond the view: as far as smoothing carries a value, and a triangle's width
_GROWTH = 0.8  # metres that triangles may widen over one metre, so that morphing folds none
_NEAREST = 1.0  # metres; and the share of the clearance within which headings are not told apart
_NADIR = 0.4
_STEPS = 2.0**19  # of a stored width, to a radian
_SUBDIVISIONS = 3  # of a cell, each way
# A mesh of spacing s misses by about these shares of s times the deviation of the slope that it
# lacks, and of the second difference of its heights. Measured on the presets' skylines.
_MISS_BY_SLOPE, _MISS_BY_BEND = 0.35, 0.3
# The map's own heights miss by as much. Ground is taken to be in sight, or on the skyline, while it
# is within so many such misses of being so.
_SIGHT_MARGIN, _SKYLINE_MARGIN = (0.5, 3.0), (1.5, 4.0)
# A summit may pass the cells by so many deviations of what they lack, and so many of their widths.
_SUMMIT_DEVIATIONS, _SUMMIT_CELLS = 5.0, 2.0


class Tolerance(NamedTuple):
    """Radians."""

    narrowest: float  # triangle
    widest: float  # triangle in sight
    skyline_miss: float
    ground_miss: float
    lowest: float  # elevation in the picture; ground below it is out of sight


class Sector(NamedTuple):
    """A map's cells. Column c looks along heading c * CELL, and row r lies exp(r * CELL) away."""

    first_column: int
    first_row: int
    columns: int
    rows: int

    @classmethod
    def around(cls, corner_rays: Array, clearance: float, far: float) -> "Sector":
        """The cells that a view with these four corner rays, in order round it, can see."""
        level = corner_rays[:, 0] * 1j - corner_rays[:, 2]  # its angle is the heading
        turns = np.angle(np.roll(level, -1) * level.conj())
        headings = (np.angle(level[0]) + np.cumsum(turns) - turns) / CELL
        first, last = math.floor(headings.min()), math.ceil(headings.max())
        if abs(turns.sum()) > 1 or last - first > HEADINGS / 2 - 2:  # it sees a pole, or nearly
            first, last = 0, HEADINGS
        near = math.floor(math.log(_nadir_radius(clearance)) / CELL)
        rows = max(math.ceil(math.log(far) / CELL) - near, 2) + 1
        return cls(first - _PAD, near, last - first + 2 * _PAD + 1, rows)

    @property
    def distances(self) -> Array:
        return np.asarray(np.exp(CELL * (self.first_row + np.arange(self.rows))), np.float32)

    def place(self, east: Array, south: Array) -> tuple[Array, Array]:
        """Column and row of points, from the eye. Twin of `shaders/terrain/density.glsl`."""
        middle = (self.columns - 1) / 2
        turned = np.arctan2(east, -south) / CELL - self.first_column - middle + HEADINGS / 2
        row = 0.5 * np.log(east * east + south * south + 1e-12) / CELL - self.first_row
        column = turned - HEADINGS * np.floor(turned / HEADINGS) + (middle - HEADINGS / 2)
        column, row = np.maximum(column, 0), np.maximum(row, 0)
        return np.minimum(column, self.columns - 1), np.minimum(row, self.rows - 1)


@dataclass(frozen=True)
class DensityMap:
    sector: Sector
    widths: Array  # (rows, columns)

    @classmethod
    def even(cls, width: float) -> "DensityMap":
        return cls(Sector(0, 0, 1, 1), np.full((1, 1), width, np.float32))

    def ending_in(self, width: float) -> "DensityMap":
        """With this width in its outermost columns, which stand for all headings beyond them."""
        if self.sector.columns > HEADINGS:
            return self
        columns = np.arange(self.sector.columns)
        kept = np.minimum(np.minimum(columns, columns[::-1]) / (_PAD / 2), 1).astype(np.float32)
        return DensityMap(self.sector, width + kept * (self.widths - width))


class Minima:
    """The least width in any square of a map, from a sparse table of squares that double in size.

    The shader interpolates between cells, and a band of fine triangles is often a fraction of one
    cell wide. So a map that has such triangles is subdivided first.
    """

    def __init__(self, widths: Array, reach: float) -> None:
        """For squares that extend at most `reach` cells from their middles."""
        self._parts = _SUBDIVISIONS if widths.min() < CELL / 2 else 1
        nodes = _subdivided(_subdivided(widths.T * np.float32(_STEPS), self._parts).T, self._parts)
        levels = int(math.log2(2 * reach * self._parts + 3)) + 1
        self._table = np.empty(
            (levels, *nodes.shape), np.uint16
        )  # rounded down; quicker than floats
        self._table[0] = nodes
        for level in range(1, levels):
            last, own, step = self._table[level - 1], self._table[level], 2 ** (level - 1)
            rows = last.copy()
            np.minimum(last[:-step], last[step:], out=rows[:-step])
            own[:, -step:] = rows[:, -step:]
            np.minimum(rows[:, :-step], rows[:, step:], out=own[:, :-step])

    def around(self, column: Array, row: Array, reach: Array) -> Array:
        (_, rows, columns), parts = self._table.shape, self._parts
        left, low = (
            np.floor(parts * (middle - reach)).astype(np.int32) for middle in (column, row)
        )
        right, high = (
            np.ceil(parts * (middle + reach)).astype(np.int32) for middle in (column, row)
        )
        # Four squares of the largest size that fits, one in each corner.
        level = np.frexp(np.minimum(right - left, high - low) + np.float32(1))[1] - 1
        back, first = (1 << level) - 1, level * rows
        xs = np.maximum(np.array([left, right - back]), 0)
        ys = (first + np.maximum(np.array([low, high - back]), 0)) * columns
        return np.asarray(
            self._table.take(ys[:, None] + xs).reshape(4, -1).min(0) / np.float32(_STEPS)
        )


def density_map(
    field: Field,
    sector: Sector,
    heights: Array,
    slope_deviations: Array,
    clearance: float,
    floor: float,
    tolerance: Tolerance,
) -> DensityMap:
    """From the ground at each cell, band-limited to it: its height over the eye, and the slope that
    was filtered away. `floor` is the water's height over the eye."""
    distances = sector.distances[:, None]
    spacings = CELL * distances
    undrawn = field.ladder.deviation(spacings[:, 0])[:, None].astype(np.float32)
    fine = np.minimum(_MISS_BY_SLOPE * slope_deviations * spacings, undrawn)
    fine *= smoothstep(-6.0, -3.0, (heights - floor) / (undrawn + 1e-6))
    heights = np.maximum(heights, np.float32(floor))
    squares = _blurred(fine * fine + _MISS_BY_BEND**2 * _squared_bends(heights))
    # A vertical miss is foreshortened by a steep view.
    ranges = distances * distances + heights * heights
    miss = np.sqrt(squares) * distances / ranges + 1e-7

    elevations = np.arctan(heights / distances)
    horizons = np.maximum.accumulate(elevations - miss)
    sight_lines = np.maximum(horizons, np.float32(tolerance.lowest - 2 * WIDEST))
    in_sight = 1 - smoothstep(*_SIGHT_MARGIN, (sight_lines - elevations) / miss)
    on_skyline = 1 - smoothstep(*_SKYLINE_MARGIN, (horizons[-1] - elevations) / miss)
    on_skyline *= smoothstep(-2 * WIDEST, -WIDEST, elevations + miss - tolerance.lowest)
    demand = np.maximum(in_sight / tolerance.ground_miss, on_skyline / tolerance.skyline_miss)

    widest = min(tolerance.widest, WIDEST)
    unseen = min(2 * widest, WIDEST)
    # Within the clearance, the mesh's spacing goes by the clearance and not by the distance.
    densities = demand * miss / CELL * np.maximum(clearance / distances, 1.0)
    densities = np.maximum(densities, 1 / unseen + in_sight * (1 / widest - 1 / unseen))
    widths = np.maximum(1 / densities, min(tolerance.narrowest, widest))
    for _ in range(math.ceil(unseen / (_GROWTH * CELL))):
        widths = np.minimum(widths, _least_around(widths) + _GROWTH * CELL)
    inner = _nadir_radius(clearance)
    widths = widest + (widths - widest) * smoothstep(inner, 1.5 * inner, distances)
    return DensityMap(sector, widths.astype(np.float32))


def summit(field: Field, sector: Sector, heights: Array, floor: float) -> float:
    """An elevation, in radians, that no ground in the map's cells reaches. A heightmap may hold a
    mast that no cell shows, and so may the ground right beside the eye; then it is the zenith."""
    distances = sector.distances
    highest = np.maximum(heights.max(axis=1), floor)
    highest += _SUMMIT_DEVIATIONS * field.ladder.deviation(CELL * distances)
    if field.heightmap or highest[0] > -distances[0]:
        return math.pi / 2
    return float(np.arctan(highest / distances).max()) + _SUMMIT_CELLS * CELL


def _nadir_radius(clearance: float) -> float:
    return max(_NADIR * clearance, _NEAREST)


def _subdivided(values: Array, parts: int) -> Array:
    """With rows interpolated between its own."""
    shares = (np.arange(parts, dtype=np.float32) / parts)[:, None]
    between = values[:-1, None] + shares * np.diff(values, axis=0)[:, None]
    return np.vstack([between.reshape(-1, values.shape[1]), values[-1:]])


def _least_around(values: Array) -> Array:
    """The minimum of each 3 × 3 block."""
    rows = values.copy()
    np.minimum(rows[1:], values[:-1], out=rows[1:])
    np.minimum(rows[:-1], values[1:], out=rows[:-1])
    least = rows.copy()
    np.minimum(least[:, 1:], rows[:, :-1], out=least[:, 1:])
    np.minimum(least[:, :-1], rows[:, 1:], out=least[:, :-1])
    return least


def _squared_bends(heights: Array) -> Array:
    squares = np.zeros_like(heights)
    squares[1:-1] = np.diff(heights, 2, axis=0) ** 2
    squares[:, 1:-1] += np.diff(heights, 2, axis=1) ** 2
    return squares


def _blurred(values: Array) -> Array:
    """By the mean of each 3 × 3 block, but for the border."""
    values[1:-1] = (values[:-2] + values[1:-1] + values[2:]) / 3
    values[:, 1:-1] = (values[:, :-2] + values[:, 1:-1] + values[:, 2:]) / 3
    return values
