"""Heights as text: a list of x, y and z, or a bare grid with one row a line."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.geodesy import DEGREES
from terrainview.formats.notes import Note
from terrainview.formats.progress import Progress
from terrainview.formats.readers.metadata import Metadata, describe
from terrainview.formats.readers.points import grid_of_points
from terrainview.formats.readers.raster import Raster, check_size
from terrainview.formats.readers.text import open_text
from terrainview.formats.readers.web_tiles import place_by_name
from terrainview.formats.units import metres_per_unit, names_depth
from terrainview.settings.heightmap import HeightmapOptions

_MAX_BYTES = 1 << 30
_MAX_HEADER_LINES = 100
_MOST_POINT_COLUMNS = 9  # a table with more is a grid
_CHUNK = 1 << 19  # characters
_PLAIN = str.maketrans({'"': "", "'": "", "\xa0": " ", "\x1a": "", "\ufeff": "", "−": "-"})
_MISSING = re.compile(r"(?<![\w.])(e|na|n/a|null|none|nodata|\*)(?![\w.])", re.I)  # GSI writes e
_NUMBER = re.compile(r"[-+]?((\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?|nan|inf)", re.I)
_COLUMN_NAMES = (
    r"x|e|lng|(lon|east|rechts|ost|utm.?[xe]).*|.*\bx\b.*|x.?coord.*",
    r"y|n|(lat|north|hoch|nord|utm.?[yn]).*|.*\by\b.*|y.?coord.*",
    r"z|h|(elev|alt|height|h.{1,2}he|depth|tiefe|topo|value|grid|band).*|.*\bz\b.*|z.?coord.*",
)


class _Dialect(NamedTuple):
    separator: str | None  # None for any white space
    decimal_comma: bool

    def plain(self, text: str) -> str:
        """With decimal points, and NaN wherever a value is missing."""
        if self.separator == "," and '"' in text:  # a decimal comma is then within quotes
            text = re.sub(r'"([-+]?\d*),(\d+)"', r"\1.\2", text)
        text = text if text.isascii() and '"' not in text else text.translate(_PLAIN)
        text = text.replace(",", ".") if self.decimal_comma else text
        if self.separator:
            gap = re.escape(self.separator)
            text = (
                re.sub(rf"(?m)[{gap} ]+$", "", text) if re.search(f"{gap} *(\n|$)", text) else text
            )
            if 2 * self.separator in text:
                text = re.sub(f"{gap}(?={gap})", f"{self.separator}nan", text)
        return _MISSING.sub("nan", text) if re.search("[a-zA-Z*]", text) else text


@contextmanager
def open_table(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    names, table = _read(path, progress)
    found = [_column(names, pattern) for pattern in _COLUMN_NAMES]
    metadata = Metadata()
    if table.shape[1] > _MOST_POINT_COLUMNS and None in found[:2]:
        check_size(path, table.shape[1], len(table))
        raster = Raster("text grid", table.shape[1], len(table), table.__getitem__)
        place_by_name(path, raster)
    else:
        columns = _xyz_columns(table, found)
        x_name, _, z_name = (names[i] if i < len(names) else "" for i in columns)
        grid, metadata.transform, scattered = grid_of_points(path, *table.T[columns])
        raster = Raster("XYZ text", grid.shape[1], len(grid), grid.__getitem__)
        raster.named_depth, metadata.unit = names_depth(z_name), metres_per_unit(z_name)
        metadata.system = DEGREES if x_name.lower().startswith(("lon", "lng")) else None
        if scattered:
            raster.notes.append(Note("", "The points lie on no grid, and are interpolated to one."))
    describe(raster, path, metadata)
    yield raster


def _column(names: list[str], pattern: str) -> int | None:
    words = (name.replace("_", " ").strip() for name in names)
    return next((i for i, word in enumerate(words) if re.fullmatch(pattern, word, re.I)), None)


def _xyz_columns(table: Array, found: list[int | None]) -> list[int]:
    x, y, z = found
    if x is None or y is None or x == y:
        numbered = table.shape[1] > 3 and (np.diff(table[:, 0]) == 1).all()
        x, y, z = 0 + numbered, 1 + numbered, None
        first, second = np.abs(np.nan_to_num(table[:, [x, y]])).max(axis=0)
        if first <= 90 < second <= 360 and np.nanmin(np.abs(table[:, y])) > 10:  # latitude first
            x, y = y, x
    others = [i for i in range(table.shape[1]) if i not in (x, y)]
    return [int(x), int(y), z if z in others else next((i for i in others if i > y), others[0])]


def _read(path: Path, progress: Progress) -> tuple[list[str], Array]:
    """The columns' names, if there are any, and the numbers."""
    length = path.stat().st_size
    if length > _MAX_BYTES:
        raise InputError(f"{path}: is over the limit of 1 GB for text. Convert it to a GeoTIFF.")
    with open_text(path) as file:
        header = []
        for line in islice(file, _MAX_HEADER_LINES):
            if dialect := _dialect_of(line):
                break
            header.append(line)
        else:
            raise InputError(
                f"{path}: is no list of x, y and z, and no grid of heights: none of its first "
                "lines holds three numbers. Check that it is the right file."
            )
        blocks, number, done = [], len(header) + 1, 0
        width = len(dialect.plain(line).split(dialect.separator))
        text = line + file.read(_CHUNK) + file.readline()
        while text:
            blocks.append(_numbers(path, dialect, text, number, width))
            number, done = number + text.count("\n"), done + len(text)
            progress(min(done / length, 1.0))
            text = file.read(_CHUNK) + file.readline()
    table = np.concatenate(blocks)
    for line in reversed(header):  # a line of units may follow the names
        words = line.translate(_PLAIN).strip("#%/ \n")
        names = (words if dialect.separator else re.sub(r" +(?=[(\[])", "", words)).split(
            dialect.separator
        )
        if len(names) == width and any(_column(names, name) is not None for name in _COLUMN_NAMES):
            return names, table
    return [], table


def _dialect_of(line: str) -> _Dialect | None:
    """The first way of splitting the line that gives three or more numbers, and nothing else."""
    for separator in (";", "|", "\t", None, ","):
        dialect = _Dialect(separator, separator != ",")
        words = [word.strip() for word in dialect.plain(line).split(separator)]
        if separator is None and any(word.endswith(",") for word in line.split()):
            continue
        if len(words) >= 3 and all(map(_NUMBER.fullmatch, words)) and re.search(r"\d|e,e", line):
            return _Dialect(None, True) if separator == "\t" else dialect
    return None


def _numbers(path: Path, dialect: _Dialect, text: str, first_line: int, width: int) -> Array:
    plain = dialect.plain(text)
    try:
        if plain.strip():
            block = np.loadtxt(io.StringIO(plain), delimiter=dialect.separator, ndmin=2)
            if block.shape[1] == width:
                return block
    except ValueError:
        pass  # the slow way takes more, and can name the line
    rows = []
    for number, line in enumerate(plain.split("\n"), first_line):
        if not (line := line.partition("#")[0].strip()):
            continue
        words = line.split(dialect.separator)
        if dialect.separator and len(words) == width - 1:  # a spreadsheet's empty last cell
            words.append("nan")
        try:
            rows.append(np.array(words, np.float64).reshape(width))
        except ValueError:
            raise InputError(
                f"{path}, line {number}: {line[:40]!r} is not {width} numbers, as the lines "
                "before it are. Mend or remove it."
            ) from None
    return np.array(rows).reshape(-1, width)
