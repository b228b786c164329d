"""Heights as text: a list of x, y and z, or a bare grid with one row a line."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.geodesy import DEGREES
from terrainview.formats.notes import Note
from terrainview.formats.progress import Progress
from terrainview.formats.readers.dialect import Dialect, dialect_of
from terrainview.formats.readers.metadata import Metadata, describe
from terrainview.formats.readers.points import grid_of_points
from terrainview.formats.readers.raster import Raster, check_size
from terrainview.formats.readers.text import open_text
from terrainview.formats.readers.web_tiles import place_by_name
from terrainview.formats.units import metres_per_unit
from terrainview.settings.heightmap import HeightmapOptions

_MAX_BYTES = 1 << 30
_MAX_HEADER_LINES = 100
_MOST_POINT_COLUMNS = 9  # a table with more is a grid
_CHUNK = 1 << 19  # characters
_JUDGED_WORDS = 6000
_MOST_DROPPED = 0.1  # of the rows; a table with more bad ones has been misread
_COLUMN_NAMES = (
    r"x|e|lng|(lon|east|rechts|ost|utm.?[xe]).*|.*\bx\b.*|x.?coord.*",
    r"y|n|(lat|north|hoch|nord|utm.?[yn]).*|.*\by\b.*|y.?coord.*",
    r"z|h|(elev|alt|height|h.{1,2}he|depth|tiefe|topo|value|grid|band).*|.*\bz\b.*|z.?coord.*",
)
_Line = tuple[int, str]  # its number, and how it begins


@contextmanager
def open_table(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    names, table, dropped = _read(path, progress)
    found = [_column(names, pattern) for pattern in _COLUMN_NAMES]
    metadata = Metadata()
    if table.shape[1] > _MOST_POINT_COLUMNS and None in found[:2]:
        if dropped:  # the rows below it would move north
            raise _bad_line(path, dropped[0], table.shape[1])
        check_size(path, table.shape[1], len(table))
        raster = Raster("text grid", table.shape[1], len(table), table.__getitem__)
        place_by_name(path, raster)
    else:
        columns = _xyz_columns(table, found)
        x_name, _, z_name = (names[i] if i < len(names) else "" for i in columns)
        placed = np.isfinite(table[:, columns[:2]]).all(axis=1)
        grid, metadata.transform, notes = grid_of_points(path, *table[placed].T[columns])
        raster = Raster("XYZ text", grid.shape[1], len(grid), grid.__getitem__, notes=notes)
        metadata.names, metadata.unit = (z_name,), metres_per_unit(z_name)
        metadata.system = DEGREES if x_name.lower().startswith(("lon", "lng")) else None
        if count := len(dropped) + np.count_nonzero(~placed):
            where = f", such as line {dropped[0][0]}" if dropped else ""
            notes.append(Note("", f"Rows that hold no point are dropped: {count:,}{where}."))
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


def _read(path: Path, progress: Progress) -> tuple[list[str], Array, list[_Line]]:
    """The names of the columns of numbers, if they have any; the numbers; and the bad lines."""
    length = path.stat().st_size
    if length > _MAX_BYTES:
        raise InputError(f"{path}: is over the limit of 1 GB for text. Convert it to a GeoTIFF.")
    with open_text(path) as file:
        lines = (file.read(_CHUNK) + file.readline()).split("\n")
        dialect, start = _dialect_and_start(path, lines)
        blocks, dropped = [], list[_Line]()
        text, number, done = "\n".join(lines[start:]), start + 1, 0
        while text:
            blocks.append(_numbers(dialect, text, number, dropped))
            number, done = number + text.count("\n"), done + len(text)
            if len(dropped) > _MOST_DROPPED * (number - start):
                raise _bad_line(path, dropped[0], len(dialect.columns))
            progress(min(done / length, 1.0))
            text = file.read(_CHUNK) + file.readline()
    return _names(dialect, lines[:start]), np.concatenate(blocks), dropped


def _dialect_and_start(path: Path, lines: list[str]) -> tuple[Dialect, int]:
    """From a table's first lines. The start is the index of its first row of numbers."""
    rows = [line for line in lines if _has_content(line) and re.search(r"\d|e,e", line)]
    rows = rows[min(len(rows) // 2, _MAX_HEADER_LINES) * (len(rows) > 8) :]
    wanted = max(_JUDGED_WORDS * 8 // len(rows[0]), 4) if rows else 1
    if rows and (dialect := dialect_of(rows[:: len(rows) // wanted + 1])):
        for start, words in enumerate(dialect.split(lines[:_MAX_HEADER_LINES])):
            if _has_content(lines[start]) and re.search(r"\d|e,e", lines[start]):
                texts = sum(dialect.number(word) is None for word in words)
                # A first row with one bad value is no header, and is counted like any other.
                is_flawed = len(words) == dialect.width <= _MOST_POINT_COLUMNS and texts == 1
                if is_flawed or dialect.row(words):
                    return dialect, start
    raise InputError(
        f"{path}: is no list of x, y and z, and no grid of heights: its first lines do not hold "
        "three numbers each. Check that it is the right file."
    )


def _has_content(line: str) -> bool:
    return bool(line.strip(' \t,;|"\x1a\ufeff')) and not line.lstrip().startswith("#")


def _names(dialect: Dialect, header: list[str]) -> list[str]:
    for line in reversed(header):  # a line of units may follow the names
        line = line.strip("#%/ ")
        (words,) = dialect.split([line if dialect.separator else re.sub(r" +(?=[(\[])", "", line)])
        names = [words[i].strip("' ") for i in dialect.columns if i < len(words)]
        is_whole = len(names) == len(dialect.columns) and (
            dialect.separator or len(words) <= dialect.width + 1
        )
        if is_whole and any(_column(names, name) is not None for name in _COLUMN_NAMES):
            return names
    return []


def _numbers(dialect: Dialect, text: str, first_line: int, dropped: list[_Line]) -> Array:
    """numpy reads plain rows ten times as fast. The slow way takes more, and can name a line."""
    count = len(dialect.columns)
    has_text = count < dialect.width or dialect.has_remarks
    may_shift = dialect.separator is None and dialect.columns[-1] >= count
    if re.search(r"\d", text) and not (dialect.thousands or may_shift):
        plain = io.StringIO(text if dialect.separator == "," else text.replace(",", "."))
        with suppress(ValueError), warnings.catch_warnings(action="ignore"):
            block = np.loadtxt(
                plain,
                comments=None,
                delimiter=dialect.separator,
                usecols=dialect.columns if has_text else None,
                ndmin=2,
                quotechar='"',
            )
            # A stray quotation mark would swallow the lines after it.
            if block.shape[1] == count and ('"' not in text or len(block) >= text.count("\n")):
                return block
    rows, lines = [], text.split("\n")
    for number, (line, words) in enumerate(
        zip(lines, dialect.split(lines), strict=True), first_line
    ):
        if not _has_content(line):
            continue
        row = dialect.row(words) or dialect.row(next(dialect.split([line.partition("#")[0]])))
        if row:
            rows.append(row)
        else:
            dropped.append((number, line.strip()[:40]))
    return np.array(rows).reshape(-1, count)


def _bad_line(path: Path, line: _Line, count: int) -> InputError:
    return InputError(
        f"{path}, line {line[0]}: {line[1]!r} is not {count} numbers, as the lines before it are. "
        "Mend or remove it."
    )
