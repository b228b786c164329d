"""An open heightmap file, whatever its format: rows of stored values and what it says of them."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError, MachineError
from terrainview.formats.geodesy import CoordinateSystem
from terrainview.formats.georeference import Transform
from terrainview.formats.notes import Note
from terrainview.settings.heightmap import Encoding

MAX_STREAMED_SIDE = 32_769  # of a square map in a format that is read in bands
MAX_DECODED_SIDE = 16_385  # of one that is decoded whole
_MAX_LENGTH = 200_000  # samples along the long side of a strip
_PROBE_RUNS, _PROBE_ROWS = 5, 8
HIGHEST_SUMMIT = 9000  # metres; unsigned values past it are shades
RECOPY = "Copy or export it again."


@dataclass
class Raster:
    format: str
    width: int
    height: int
    rows: Callable[[slice], Array]  # stored values, NaN where they are masked
    white: float | None = None  # the stored value of white, if values are shades and not altitudes
    to_metres: tuple[float, float] | None = None  # scale and offset, if the unit is known
    range: tuple[float, float] | None = None  # as `heightmap.range`
    nodata: float | None = None
    spacing: tuple[float, float] | None = None  # metres east and north, in place of the transform's
    transform: Transform | None = None
    system: CoordinateSystem | None = None
    encoding: Encoding = "auto"  # how a colour picture turned out to hold its heights
    named_depth: bool = False  # the values are called depths, which does not settle their sign
    is_sea_floor: bool = False  # the file says that its low ground is under water
    layers: tuple[str, ...] = ()  # the grids that it could give, this one first
    photo: str = ""  # a picture that came with it, or their folder or archive
    notes: list[Note] = field(default_factory=list)


def probe(rows: Callable[[slice], Array], height: int) -> Array:
    """A few runs of rows from all over a map, to judge it by: (runs, rows, columns, ...)."""
    count = min(_PROBE_ROWS, height)
    starts = np.unique(np.linspace(0, height - count, 2 * _PROBE_RUNS + 1)[1::2].astype(int))
    return np.stack([rows(slice(start, start + count)) for start in starts.tolist()])


def check_size(path: Path, width: int, height: int, side: int = MAX_STREAMED_SIDE) -> None:
    if min(width, height) < 2:
        raise InputError(
            f"{path}: has {width} × {height} samples. A heightmap needs 2 × 2 or more."
        )
    if width * height > side**2 or max(width, height) > _MAX_LENGTH:
        raise InputError(
            f"{path}: claims {width} × {height} samples, past this format's limit of "
            f"{side} × {side}. If the file is not damaged, crop or reduce it."
        )


def white_of(dtype: np.dtype[np.generic]) -> float | None:
    """White in a picture of this type. Signed and floating-point values are no shades."""
    return float(256**dtype.itemsize - 1) if dtype.kind == "u" and dtype.itemsize <= 2 else None


def holds_altitudes(raster: Raster) -> bool:
    """Whether 16-bit values stay within the Earth's heights, but for a code for voids."""
    values = probe(raster.rows, raster.height)
    return raster.white == 65535 and len(np.unique(values[values > HIGHEST_SUMMIT])) <= 1


def optional(module: str, path: Path) -> ModuleType:
    """Import a library of the `formats` extra."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MachineError(
            f"{path}: this format needs {module.partition('.')[0]}, which did not load ({error}). "
            'Install the "formats" extra: pip install rasterio OpenEXR laspy lazrs'
        ) from None
