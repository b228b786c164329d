"""ESRI ASCII grids.

GDAL reads a word as zero and ignores surplus values, so it is given a checked, clean copy.
"""

import math
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

import numpy as np

from terrainview.errors import InputError
from terrainview.formats.progress import Progress
from terrainview.formats.readers.gdal import first_band, open_dataset
from terrainview.formats.readers.raster import RECOPY, Raster, check_size, optional
from terrainview.formats.readers.text import open_text
from terrainview.settings.heightmap import HeightmapOptions

_HEADER_LINE = re.compile(
    r"\s*(ncols|nrows|[xy]ll(?:corner|center)|cellsize|dx|dy|nodata_value)[\s=:;,]+([^\s;]+)", re.I
)
_DATA_LINE = re.compile(r"\s*([-+−]?[.,]?\d|[-+]?nan\b)[^:]*$", re.I)
_MAX_HEADER_LINES = 50
_CHUNK = 1 << 17  # characters; few, since checking them keeps other threads waiting
_PLAIN = str.maketrans({",": ".", ";": " ", "\xa0": " ", "\x1a": " ", "\ufeff": " ", "−": "-"})


@contextmanager
def open_esri(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    optional("rasterio", path)
    with tempfile.TemporaryDirectory() as folder:
        clean = Path(folder) / "clean.asc"
        with open_text(path) as source, clean.open("wb") as copy:
            header, first_line, line_number = _read_header(path, source)
            copy.write("".join(f"{key} {value:.17g}\n" for key, value in header.items()).encode())
            columns, rows = int(header["ncols"]), int(header["nrows"])
            count = 0
            text = first_line
            while text:
                count += _copy_values(path, text, line_number, copy)
                line_number += text.count("\n")
                progress(min(count / (columns * rows), 1.0))
                text = source.read(_CHUNK) + source.readline()
        if count != columns * rows:
            mend = f"It is cut short. {RECOPY}" if count < columns * rows else "Mend the header."
            raise InputError(
                f"{path}: has {count} values, and its header promises {columns} × {rows}. {mend}"
            )
        with open_dataset(path, ["AAIGrid"], clean, DATATYPE="Float64") as dataset:
            yield first_band(path, "ESRI ASCII", dataset)


def _read_header(path: Path, source: TextIO) -> tuple[dict[str, float], str, int]:
    """The header's numbers, the first line of values, and that line's number."""
    header: dict[str, float] = {}
    for number in range(1, _MAX_HEADER_LINES):
        line = source.readline(_CHUNK)
        if match := _HEADER_LINE.match(line):
            key, value = match[1].lower(), _number(path, match[2].translate(_PLAIN), number)
            if key != "nodata_value" and not math.isfinite(value):
                raise InputError(f"{path}, line {number}: {key} cannot be {value}. Mend it.")
            header[key] = value
        elif header and _DATA_LINE.match(line[:40]):
            break
    missing = [key for key in ("ncols", "nrows") if key not in header]
    if "cellsize" not in header and not {"dx", "dy"} <= header.keys():
        missing.append("cellsize")
    if missing:
        raise InputError(
            f"{path}: is not an ESRI ASCII grid: its header lacks {' and '.join(missing)}. {RECOPY}"
        )
    check_size(path, int(header["ncols"]), int(header["nrows"]))
    if not line.endswith("\n"):
        line += source.readline()
    return {"ncols": header["ncols"], "nrows": header["nrows"]} | header, line, number


def _copy_values(path: Path, text: str, line_number: int, copy: BinaryIO) -> int:
    plain = text.translate(_PLAIN)
    words = plain.split()
    try:
        np.array(words, np.float64)
    except ValueError:
        for number, line in enumerate(text.split("\n"), start=line_number):
            for word in line.replace(";", " ").split():
                _number(path, word, number)
    # GDAL takes a first line that starts with a letter for more header, so NaN goes as a number.
    copy.write((" ".join(words).lower().replace("nan", "3e38") + "\n").encode("ascii", "replace"))
    return len(words)


def _number(path: Path, word: str, line_number: int) -> float:
    try:
        return float(word.translate(_PLAIN))
    except ValueError:
        raise InputError(
            f"{path}, line {line_number}: {word[:30]!r} is not a number. "
            "Values are plain numbers with spaces between them."
        ) from None
