"""From degrees and map tiles to metres on the ground."""

import math
import re
from pathlib import Path

WGS84 = (6_378_137.0, 1 / 298.257223563)  # equatorial radius in metres, and flattening
_TILE_ADDRESS = re.compile(r"(?<!\d)(\d{1,2})[-_/](\d{1,7})[-_/](\d{1,7})(?:@\dx)?$")
_MAX_ZOOM = 22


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


def name_latitude(latitude: float) -> str:
    return f"{abs(latitude):.1f}° {'S' if latitude < 0 else 'N'}"


def tile_spacing(path: Path, width: int) -> tuple[str, float] | None:
    """The address and metres a pixel of a Web Mercator tile named zoom/x/y, or zoom-x-y."""
    match = _TILE_ADDRESS.search(path.with_suffix("").as_posix())
    if match is None:
        return None
    zoom, x, y = map(int, match.groups())
    if zoom > _MAX_ZOOM or max(x, y) >= 2**zoom:
        return None
    shrink = 1 / math.cosh(math.pi * (1 - (2 * y + 1) / 2**zoom))  # the cosine of its latitude
    return f"{zoom}/{x}/{y}", math.tau * WGS84[0] * shrink / (2**zoom * width)
