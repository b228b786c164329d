"""One grid for several tiles, and each tile's place on it."""

import math
from collections import Counter
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.geodesy import WEB_MERCATOR, CoordinateSystem
from terrainview.formats.georeference import Georeference
from terrainview.formats.readers.sandbox import gdal_sandbox

_ALIGNED = 0.05  # cells; a tile that is this near to the grid is copied, not resampled
_ANY_PLANE = 'LOCAL_CS["plane",UNIT["metre",1]]'


@dataclass
class Tile:
    path: Path
    stored: Path  # its samples, north up, as .npy
    place: Georeference

    @property
    def size(self) -> tuple[int, int]:
        rows, columns = np.load(self.stored, mmap_mode="r").shape
        return columns, rows

    @property
    def cell_area(self) -> float:
        columns, rows = self.size
        return abs(self.place.across) * abs(self.place.down) / ((columns - 1) * (rows - 1))


def common_grid(tiles: list[Tile]) -> tuple[Georeference, tuple[int, int]]:
    """The finest grid in the commonest system, widened to hold every tile."""
    systems = Counter(tile.place.system for tile in tiles if tile.place.system)
    system = max(systems, key=systems.__getitem__, default=None)
    for tile in tiles:
        tile.place = replace(tile.place, system=tile.place.system or system)
    own = [tile for tile in tiles if tile.place.system == system]
    finest = min(own, key=lambda tile: float(f"{tile.cell_area:.4g}"))
    if system and (turn := _full_turn(system, finest)):
        _join_across_wrap(own, turn)
    cells = np.concatenate([outline_on(tile, finest.place, finest.size) for tile in tiles])
    (left, right), (top, bottom) = (_span(axis) for axis in (cells.real, cells.imag))
    columns, rows = (count - 1 for count in finest.size)
    place = finest.place
    first = complex(place.at(left / columns, top / rows))
    across, down = place.across * (right - left) / columns, place.down * (bottom - top) / rows
    return Georeference(first, across, down, system), (right - left + 1, bottom - top + 1)


def on_grid(tile: Tile, grid: Georeference, size: tuple[int, int]) -> tuple[int, int, int]:
    """The tile's first column, first row and number of rows. It is resampled if it must be."""
    cells = outline_on(tile, grid, size)
    (left, right), (top, bottom) = (_span(axis) for axis in (cells.real, cells.imag))
    columns, rows = tile.size
    exact = complex(left, top) + _perimeter(columns, rows)
    if np.abs(cells - exact).max() < _ALIGNED:
        return left, top, rows
    left, top = max(left - 1, 0), max(top - 1, 0)
    shape = (min(bottom + 2, size[1]) - top, min(right + 2, size[0]) - left)
    with gdal_sandbox(tile.path) as rasterio:
        from rasterio.warp import Resampling, reproject

        resampled = np.full(shape, np.nan, np.float32)
        a, b, c, d, e, f = grid.transform(size)
        reproject(
            np.load(tile.stored),
            resampled,
            src_transform=rasterio.Affine(*tile.place.transform((columns, rows))),
            dst_transform=rasterio.Affine(
                a, b, c + a * left + b * top, d, e, f + d * left + e * top
            ),
            src_crs=_definition(tile.place.system),
            dst_crs=_definition(grid.system),
            src_nodata=np.nan,
            dst_nodata=np.nan,
            resampling=Resampling.bilinear,
        )
    np.save(tile.stored, resampled)
    return left, top, shape[0]


def _definition(system: CoordinateSystem | None) -> str:
    return system.definition if system else _ANY_PLANE


def _span(cells: Array) -> tuple[int, int]:
    """The grid lines within the cells that are centred on these positions."""
    return math.ceil(cells.min() - 0.5 + _ALIGNED), math.floor(cells.max() + 0.5 - _ALIGNED)


def _perimeter(columns: int, rows: int) -> Array:
    """The corners of a tile's cells and points between them, as column + i row."""
    along = np.arange(32) / 8
    across, down = (np.interp(along, range(5), turn) for turn in ([0, 1, 1, 0, 0], [0, 0, 1, 1, 0]))
    return np.asarray(across * (columns - 1) + 1j * down * (rows - 1))


def outline_on(tile: Tile, grid: Georeference, size: tuple[int, int]) -> Array:
    return cells_on(tile, _perimeter(*tile.size), grid, size)


def cells_on(tile: Tile, cells: Array, grid: Georeference, size: tuple[int, int]) -> Array:
    """Places on a tile, as column + i row, in the same terms on another grid."""
    columns, rows = tile.size
    points = tile.place.at(cells.real / (columns - 1), cells.imag / (rows - 1))
    if tile.place.system and grid.system and tile.place.system != grid.system:
        with gdal_sandbox(tile.path):
            points = tile.place.system.convert(points, grid.system)
        if not np.isfinite(points).all():
            raise InputError(f"{tile.path}: lies nowhere near the other tiles. Open it alone.")
    shares = grid.shares(points)
    return np.asarray(shares.real * (size[0] - 1) + 1j * shares.imag * (size[1] - 1))


def _full_turn(system: CoordinateSystem, tile: Tile) -> float | None:
    """The width of the world, in a system whose x goes round it."""
    if not system.cylindrical:
        return 360 / system.unit if system.geographic else None
    step = 1e6 / system.unit
    with nullcontext() if system == WEB_MERCATOR else gdal_sandbox(tile.path):
        longitudes, _ = system.degrees(np.array([0, step]), np.zeros(2))
    return 360 * step / abs(math.remainder(longitudes[1] - longitudes[0], 360))


def _join_across_wrap(tiles: list[Tile], turn: float) -> None:
    """Move tiles by full turns, if that brings them nearer together."""
    middles = np.array([tile.place.at(0.5, 0.5).real for tile in tiles])
    around = np.sort(middles % turn)
    gaps = np.diff(around, append=around[0] + turn)
    west = around[(gaps.argmax() + 1) % len(tiles)]  # just past the widest gap
    west -= turn * (west > turn / 2)
    shifts = -turn * np.floor((middles - west) / turn + 1e-9)
    if np.ptp(middles + shifts) < np.ptp(middles) - turn / 100:
        for tile, shift in zip(tiles, shifts.tolist(), strict=True):
            tile.place = replace(tile.place, first=tile.place.first + shift)
