"""SRTM tiles: one degree square of big-endian metres, placed by nothing but the file's name."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from terrainview.errors import InputError
from terrainview.formats.geodesy import DEGREES, metres_per_degree
from terrainview.formats.notes import Note
from terrainview.formats.progress import Progress
from terrainview.formats.readers.raster import Raster
from terrainview.settings.heightmap import HeightmapOptions

_CORNER = re.compile(r"([NS])([0-8]\d|90)[_ ]?([EW])(\d{3})", re.IGNORECASE)
_SHAPES = ((1201, 1201), (3601, 3601), (3601, 1801), (7201, 7201))  # rows, columns
_SHAPE_OF_BYTES = {2 * math.prod(shape): shape for shape in _SHAPES}
_VOID = -32768


@contextmanager
def open_srtm(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    length = path.stat().st_size
    if length not in _SHAPE_OF_BYTES:
        raise InputError(
            f"{path}: has {length:,} bytes of heights, and an SRTM tile has 2,884,802 or "
            "25,934,402. It is cut short or is no such tile. Download it again."
        )
    rows, columns = _SHAPE_OF_BYTES[length]
    heights = np.fromfile(path, ">i2").reshape(rows, columns)
    raster = Raster("SRTM", columns, rows, heights.__getitem__, to_metres=(1.0, 0.0), nodata=_VOID)
    across, down = 1 / (columns - 1), 1 / (rows - 1)  # degrees
    # An unpacked tile lies in a folder that is named after its archive.
    if corner := _CORNER.search(f"{path.name} {path.parent.name}"):
        south = int(corner[2]) * (1 if corner[1] in "Nn" else -1)
        west = int(corner[4]) * (1 if corner[3] in "Ee" else -1)
        raster.transform = (across, 0, west - across / 2, 0, -down, south + 1 + down / 2)
        raster.system = DEGREES
    else:
        east, north = metres_per_degree(0.0)
        raster.spacing = (east * across, north * down)
        text = "The name gives no latitude, as N44W072 would, so the tile is put on the equator."
        raster.notes.append(Note("spacing", text))
    yield raster
