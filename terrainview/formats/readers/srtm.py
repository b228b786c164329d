"""SRTM tiles: one degree square of big-endian metres, placed by nothing but the file's name."""

import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from terrainview.errors import InputError
from terrainview.formats.geodesy import metres_per_degree, name_latitude
from terrainview.formats.progress import Progress
from terrainview.formats.readers.raster import Note, Raster
from terrainview.settings.heightmap import HeightmapOptions

_CORNER = re.compile(r"([NS])([0-8]\d|90)[_ ]?[EW]\d{3}", re.IGNORECASE)
_SHAPES = ((1201, 1201), (3601, 3601), (3601, 1801), (7201, 7201))  # rows, columns
_SHAPE_OF_BYTES = {2 * math.prod(shape): shape for shape in _SHAPES}
_VOID = -32768


@contextmanager
def open_srtm(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    if path.suffix.lower() == ".zip":
        name, data = _unzip(path)
    else:
        _check_length(path, path.stat().st_size)
        name, data = path.name, path.read_bytes()
    heights = np.frombuffer(data, ">i2").reshape(_SHAPE_OF_BYTES[len(data)])
    rows, columns = heights.shape
    if corner := _CORNER.search(f"{name} {path.name}"):
        latitude = int(corner[2]) * (1 if corner[1] in "Nn" else -1) + 0.5
        text = f"Degrees are converted to metres at {name_latitude(latitude)}, from the name."
    else:
        latitude = 0.0
        text = "The name gives no latitude, as N44W072 would, so the tile is put on the equator."
    east, north = metres_per_degree(latitude)
    yield Raster(
        "SRTM",
        columns,
        rows,
        lambda span: heights[span],
        to_metres=(1.0, 0.0),
        nodata=_VOID,
        spacing=(east / (columns - 1), north / (rows - 1)),
        notes=[Note("spacing", text)],
    )


def _unzip(path: Path) -> tuple[str, bytes]:
    try:
        with zipfile.ZipFile(path) as archive:
            tiles = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(".hgt")
                and not Path(member.filename).name.startswith("._")  # macOS's resource forks
            ]
            if len(tiles) != 1:
                raise InputError(
                    f"{path}: holds {len(tiles)} .hgt files, not one. Unpack it and open the map."
                )
            _check_length(path, tiles[0].file_size)
            with archive.open(tiles[0]) as tile:
                data = tile.read(tiles[0].file_size + 1)
            _check_length(path, len(data))
            return tiles[0].filename, data
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{path}: cannot be unpacked ({error}). Download it again.") from None


def _check_length(path: Path, length: int) -> None:
    if length not in _SHAPE_OF_BYTES:
        raise InputError(
            f"{path}: has {length:,} bytes of heights, and an SRTM tile has 2,884,802 or "
            "25,934,402. It is cut short or is no such tile. Download it again."
        )
