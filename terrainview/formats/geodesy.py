"""Coordinate systems, and the length on the ground of their units."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from terrainview.arrays import Array

WGS84 = (6_378_137.0, 1 / 298.257223563)  # equatorial radius in metres, and flattening
# The radius, in metres, that each body's elevation models count their heights from.
BODIES = {
    "Earth": 6_371_000.0,
    "Moon": 1_737_400.0,
    "Mars": 3_396_190.0,
    "Mercury": 2_439_400.0,
    "Venus": 6_051_800.0,
}
_SAME_BODY = 0.02  # of the radius; Venus is 5% smaller than the Earth
_ELLIPSOID = re.compile(r'(?:SPHEROID|ELLIPSOID)\["[^"]*",([\d.e+]+),([\d.e+]+)')
_VERTICAL_UNIT = re.compile(r'VERT_?C\w+\[.*?UNIT\["[^"]*",([\d.]+)')
_DOWNWARD = re.compile(r'AXIS\["[^"]*",down', re.I)
# World projections whose scale is far from true away from their standard parallel.
_CYLINDRICAL = ("merc", "webmerc", "eqc", "cea", "mill", "gall")


@dataclass(frozen=True)
class CoordinateSystem:
    definition: str  # well-known text, or an EPSG code
    geographic: bool = False  # the coordinates are longitude and latitude
    unit: float = 1.0  # degrees a unit if geographic, else metres
    ellipsoid: tuple[float, float] = WGS84
    cylindrical: bool = False
    vertical_unit: float | None = None  # metres
    downward: bool = False  # its vertical axis measures depth

    @classmethod
    def of(cls, crs: Any) -> "CoordinateSystem | None":
        """From a rasterio CRS."""
        if not crs:
            return None
        text = crs.to_wkt()
        ellipsoid, vertical = _ELLIPSOID.search(text), _VERTICAL_UNIT.search(text)
        radius, inverse = map(float, ellipsoid.groups()) if ellipsoid else (WGS84[0], 1 / WGS84[1])
        unit = crs.units_factor[1]
        return cls(
            text,
            crs.is_geographic,
            round(math.degrees(unit), 12) if crs.is_geographic else unit,
            (radius, 1 / inverse if inverse else 0.0),
            crs.is_projected and crs.to_dict().get("proj") in _CYLINDRICAL,
            float(vertical[1]) if vertical else None,
            bool(_DOWNWARD.search(text)),
        )

    @property
    def body(self) -> str:
        return body_with_radius(self.ellipsoid[0]) or "another body"

    @property
    def is_local(self) -> bool:
        """Whether it is a site's own grid, which is tied to no place."""
        return self.definition.startswith(("LOCAL_CS", "ENGCRS"))

    @property
    def horizontal_definition(self) -> str:
        """Without a vertical part that would misdescribe altitudes in metres."""
        keeps = not self.downward and self.vertical_unit in (None, 1.0)
        parts = re.match(r'COMPD_CS\["[^"]*",(.*),VERT_CS\[', self.definition)
        return parts[1] if parts and not keeps else self.definition

    def convert(self, points: Array, target: "CoordinateSystem") -> Array:
        """Points, as x + iy, in another system; NaN for those that have no place in it."""
        from rasterio.warp import transform

        flat = points.ravel()
        try:
            x, y = transform(self.definition, target.definition, flat.real, flat.imag)
        except Exception:  # rasterio's errors here have no public base class
            if points.ndim < 2:
                return np.full(points.shape, complex(np.nan, np.nan))
            return np.array([self.convert(row, target) for row in points])
        known = np.isfinite(x) & np.isfinite(y)
        return (np.where(known, x, np.nan) + 1j * np.where(known, y, np.nan)).reshape(points.shape)

    def degrees(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Longitudes and latitudes on the system's own ellipsoid."""
        if self.geographic:
            return x * self.unit, y * self.unit
        radius, flattening = self.ellipsoid
        if self == WEB_MERCATOR:  # map tiles open without rasterio
            return np.degrees(x / radius), np.degrees(np.arctan(np.sinh(y / radius)))
        from rasterio.warp import transform

        own = f"+proj=longlat +a={radius} +b={radius * (1 - flattening)}"
        longitudes, latitudes = transform(self.definition, own, x, y)
        return np.array(longitudes), np.array(latitudes)


DEGREES = CoordinateSystem("EPSG:4326", geographic=True)
WEB_MERCATOR = CoordinateSystem("EPSG:3857", cylindrical=True)


def body_with_radius(metres: float) -> str | None:
    return next((name for name, r in BODIES.items() if abs(metres / r - 1) < _SAME_BODY), None)


def metres_per_degree(
    latitude: float, ellipsoid: tuple[float, float] = WGS84
) -> tuple[float, float]:
    """The length of a degree of longitude and of latitude."""
    radius, flattening = ellipsoid
    eccentricity2 = flattening * (2 - flattening)
    angle = math.radians(latitude)
    w2 = 1 - eccentricity2 * math.sin(angle) ** 2
    normal = math.radians(radius) / math.sqrt(w2)
    return normal * math.cos(angle), normal * (1 - eccentricity2) / w2


def name_latitude(latitude: float, digits: int = 1) -> str:
    return f"{abs(latitude):.{digits}f}° {'S' if latitude < 0 else 'N'}"


def name_longitude(longitude: float, digits: int = 1) -> str:
    longitude = math.remainder(longitude, 360)
    return f"{abs(longitude):.{digits}f}° {'W' if longitude < 0 else 'E'}"
