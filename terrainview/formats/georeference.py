"""Where a grid lies in its coordinate system, which way up it is, and how large its cells are."""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from terrainview.arrays import Array, Float32
from terrainview.formats.geodesy import DEGREES, CoordinateSystem, metres_per_degree, name_latitude
from terrainview.formats.notes import Note

# (a, b, c, d, e, f): a cell's corner is at x = a column + b row + c, y = d column + e row + f.
Transform: TypeAlias = tuple[float, float, float, float, float, float]
_LEAST_TURN = 0.06  # degrees; a smaller rotation is rounding


@dataclass(frozen=True)
class Georeference:
    """The coordinates, as x + iy, of a grid's corner samples. Resampling does not change them."""

    first: complex
    across: complex  # from the first column to the last
    down: complex  # from the first row to the last
    system: CoordinateSystem | None

    @classmethod
    def of(
        cls, transform: Transform, size: tuple[int, int], system: CoordinateSystem | None
    ) -> "Georeference":
        a, b, c, d, e, f = transform
        column, row = complex(a, d), complex(b, e)
        first = complex(c, f) + (column + row) / 2
        return cls(first, column * (size[0] - 1), row * (size[1] - 1), system)

    def transform(self, size: tuple[int, int]) -> Transform:
        column, row = self.across / (size[0] - 1), self.down / (size[1] - 1)
        corner = self.first - (column + row) / 2
        return column.real, row.real, corner.real, column.imag, row.imag, corner.imag

    def at(self, across: ArrayLike, down: ArrayLike) -> Array:
        """The coordinates at these shares of the way from the first sample to the last."""
        return np.asarray(
            self.first + np.multiply(across, self.across) + np.multiply(down, self.down)
        )

    def shares(self, points: Array) -> Array:
        """The inverse of `at`, as across + i down."""
        offsets, area = points - self.first, (self.across.conjugate() * self.down).imag
        across = (offsets.conjugate() * self.down).imag / area
        return np.asarray(across + 1j * (self.across.conjugate() * offsets).imag / area)


def north_up(values: Float32, place: Georeference) -> tuple[Float32, Georeference]:
    """Transpose and flip a grid so that its rows run most nearly east, and the first is north."""
    if abs(place.across.real * place.down.imag) < abs(place.across.imag * place.down.real):
        values, place = values.T, replace(place, across=place.down, down=place.across)
    if place.across.real < 0:
        values = values[:, ::-1]
        place = replace(place, first=place.first + place.across, across=-place.across)
    if place.down.imag > 0:
        values = values[::-1]
        place = replace(place, first=place.first + place.down, down=-place.down)
    return np.ascontiguousarray(values), place


def ground_spacing(
    place: Georeference, size: tuple[int, int], relief: float
) -> tuple[Georeference, tuple[float, float], list[Note]]:
    """Metres between samples at the map's middle. The place gains a system if one is guessed."""
    middle, system, notes = complex(place.at(0.5, 0.5)), place.system, []
    if system is None and _looks_like_degrees(place, size, relief):
        place = replace(place, system=DEGREES)
        east, north = metres_per_degree(middle.imag)
        text = "The cell size is taken for degrees, and converted to metres at"
        notes.append(Note("spacing", f"{text} {name_latitude(middle.imag)}."))
    elif system is None:
        east = north = 1.0
        notes.append(Note("spacing", "The cell size has no unit, and is taken for metres."))
    elif system.geographic or system.cylindrical:
        east, north, latitude = _true_scale(system, middle)
        what = "The projection's stretch is corrected"
        what = "Degrees are converted to metres" if system.geographic else what
        notes.append(Note("spacing", f"{what} at {name_latitude(latitude)}."))
    else:
        east = north = system.unit
    column, row = (
        complex(side.real * east, side.imag * north) / (count - 1)
        for side, count in zip((place.across, place.down), size, strict=True)
    )
    turn = math.degrees(math.atan2(column.imag, column.real))
    if abs(turn) > _LEAST_TURN:
        side = "west" if turn > 0 else "east"
        text = f"The grid is turned: its top faces {abs(turn):.1f}° {side} of north."
        notes.append(Note("", text))
    return place, (abs(column), abs(row)), notes


def is_at_origin(place: Georeference, size: tuple[int, int]) -> bool:
    """A grid with a corner at (0, 0) is a model, not a place."""
    cell = 1.01 * abs(place.across) / (size[0] - 1)
    return bool((np.abs(place.at([0, 0, 1, 1], [0, 1, 0, 1])) <= 2 * cell).any())


def _looks_like_degrees(place: Georeference, size: tuple[int, int], relief: float) -> bool:
    corners, width = place.at([0, 0, 1, 1], [0, 1, 0, 1]), abs(place.across)
    cell = width / (size[0] - 1)
    if corners.real.min() < -181 or corners.real.max() > 361 or np.abs(corners.imag).max() > 91:
        return False
    if math.isclose(width + cell, 360, abs_tol=2):
        return True
    if is_at_origin(place, size):
        return cell < 0.005
    return cell < 0.1 or (cell <= 2 and relief > 5 * width)  # in metres it would be a needle


def _true_scale(system: CoordinateSystem, point: complex) -> tuple[float, float, float]:
    """Metres of ground a unit east and north, and the latitude."""
    if system.geographic:
        latitude = point.imag * system.unit
        east, north = metres_per_degree(latitude, system.ellipsoid)
        return east * system.unit, north * system.unit, latitude
    step = np.array([0.0, 1.0])
    try:
        longitudes, latitudes = system.degrees(point.real + step, point.imag + step)
    except Exception:  # rasterio's errors for a point off the globe have no public base class
        return system.unit, system.unit, 0.0
    east, north = metres_per_degree(latitudes[0], system.ellipsoid)
    turn = abs(math.remainder(longitudes[1] - longitudes[0], 360))
    return east * turn, north * abs(latitudes[1] - latitudes[0]), latitudes[0]
