"""Points, in any order, as a grid."""

import math
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.georeference import Transform
from terrainview.formats.notes import Note
from terrainview.formats.readers.raster import MAX_DECODED_SIDE, check_size

_MOST_SCATTERED = 1_000_000  # points; triangulating them takes about ten seconds
_LEAST_FILLED = 0.05  # of a grid's cells; points that fill fewer only seem to lie on it
_SAME_LINE = 1e-3  # of a cell


def grid_of_points(path: Path, x: Array, y: Array, z: Array) -> tuple[Array, Transform, list[Note]]:
    """The heights, north first and NaN where there is no point, and their place."""
    if len(z) < 4 or not np.ptp(x) or not np.ptp(y):
        raise InputError(f"{path}: its points cover no area. A heightmap needs 2 × 2 or more.")
    columns, rows = _grid_lines(x), _grid_lines(-y)
    width, height = int(columns.max()) + 1, int(rows.max()) + 1
    if len(z) < _LEAST_FILLED * width * height:
        known = np.isfinite(z)
        grid = _interpolated(path, x, y, z, known)
        notes = [Note("", "The points lie on no grid, and are interpolated to one.")]
        repeated = len(z) - len(np.unique(x + 1j * y))
        if not known.all():
            notes.append(Note("", f"Rows without a height are dropped: {np.sum(~known):,}."))
    else:
        check_size(path, width, height, MAX_DECODED_SIDE)
        grid, taken = np.full((height, width), np.nan), np.zeros((height, width), bool)
        grid[rows, columns], taken[rows, columns] = z, True
        notes, repeated = [], len(z) - int(taken.sum())
    if repeated:
        notes.append(Note("", f"Rows that repeat another's place are dropped: {repeated:,}."))
    across, down = np.ptp(x) / (grid.shape[1] - 1), np.ptp(y) / (len(grid) - 1)
    return grid, (across, 0, x.min() - across / 2, 0, -down, y.max() + down / 2), notes


def _grid_lines(coordinates: Array) -> Array:
    """Each coordinate's index. Counting from gap to gap forgives coordinates that were rounded."""
    lines, line_of = np.unique(coordinates, return_inverse=True)
    gaps = np.diff(lines)
    usual = np.sort(gaps)[int(0.9 * (len(gaps) - 1))]
    step = np.median(gaps[gaps >= _SAME_LINE * usual])
    steps = np.minimum(np.rint(gaps / step), 1e6).astype(np.int64)
    return np.asarray(np.r_[0, np.cumsum(steps)][line_of])


def _interpolated(path: Path, x: Array, y: Array, z: Array, known: Array) -> Array:
    """Linear within the points' Delaunay triangles, with about as many samples as points."""
    from scipy.interpolate import griddata
    from scipy.spatial import QhullError

    if len(z) > _MOST_SCATTERED:
        raise InputError(
            f"{path}: has {len(z):,} points that lie on no grid, past the limit of "
            f"{_MOST_SCATTERED:,}. Make a grid of them first, such as a GeoTIFF."
        )
    cell = math.sqrt(np.ptp(x) * np.ptp(y) / len(z))
    width, height = (max(round(np.ptp(axis) / cell) + 1, 2) for axis in (x, y))
    check_size(path, width, height, MAX_DECODED_SIDE)
    east, south = np.linspace(0, np.ptp(x), width), np.linspace(0, np.ptp(y), height)
    try:
        points = np.c_[x - x.min(), y.max() - y][known]
        return np.asarray(griddata(points, z[known], (east[None], south[:, None])))
    except (QhullError, ValueError):
        raise InputError(f"{path}: its points lie along one line, and cover no area.") from None
