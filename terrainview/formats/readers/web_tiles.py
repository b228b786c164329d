"""Web Mercator tiles, which are placed by their names: zoom/x/y, or zoom-x-y."""

import math
import re
from pathlib import Path
from typing import NamedTuple

from terrainview.formats.geodesy import WEB_MERCATOR, WGS84
from terrainview.formats.georeference import Transform
from terrainview.formats.notes import Note
from terrainview.formats.readers.raster import Raster

_ADDRESS = re.compile(r"(?<!\d)(\d{1,2})[-_/](\d{1,7})[-_/](\d{1,7})(?:@\dx)?$")
_MAX_ZOOM = 22
_EQUATOR = math.tau * WGS84[0]  # metres


class WebTile(NamedTuple):
    zoom: int
    x: int
    y: int

    @property
    def longitude(self) -> float:
        return 360 * (self.x + 0.5) / (1 << self.zoom) - 180

    @property
    def latitude(self) -> float:
        return math.degrees(math.atan(math.sinh(math.pi * (1 - (2 * self.y + 1) / 2**self.zoom))))

    def spacing(self, width: int) -> float:
        """Metres of ground a pixel."""
        return _EQUATOR * math.cos(math.radians(self.latitude)) / (width << self.zoom)

    def transform(self, width: int, height: int) -> Transform:
        side = _EQUATOR / 2**self.zoom
        west, north = self.x * side - _EQUATOR / 2, _EQUATOR / 2 - self.y * side
        return side / width, 0, west, 0, -side / height, north


def web_tile(path: Path) -> WebTile | None:
    match = _ADDRESS.search(path.absolute().with_suffix("").as_posix())
    if match is None:
        return None
    tile = WebTile(*map(int, match.groups()))
    return tile if tile.zoom <= _MAX_ZOOM and max(tile.x, tile.y) < 2**tile.zoom else None


def place_by_name(path: Path, raster: Raster) -> None:
    if tile := web_tile(path):
        raster.spacing = (tile.spacing(raster.width),) * 2
        raster.transform, raster.system = tile.transform(raster.width, raster.height), WEB_MERCATOR
        address = "/".join(map(str, tile))
        raster.notes.append(Note("spacing", f"The name is taken for the map tile {address}."))
