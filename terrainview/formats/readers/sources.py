"""Finding a map's files among those in folders and archives."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from terrainview.errors import InputError
from terrainview.formats.readers.archive import Unpacker
from terrainview.formats.readers.identify import (
    ARCHIVE_SUFFIXES,
    CLOUD_SUFFIXES,
    PICTURE_SUFFIXES,
    SUFFIXES,
    TEXT_SUFFIXES,
    identify,
)
from terrainview.formats.readers.layers import series_of
from terrainview.formats.readers.photo import is_photo
from terrainview.formats.readers.raster import RECOPY
from terrainview.formats.readers.text import companion
from terrainview.settings.heightmap import MAX_TILES

_MAX_ENTRIES = 20_000  # in a folder and those below it
_MAX_NESTING = 4  # archives within archives
_DESCRIPTIONS = re.compile(
    r"\.(prj|hdr|json|xml|wld|[a-z]{2}w|ovr|aux|rrd|msk|stx|sgrd|rdc)$", re.I
)
_DATA_OF_HEADER = {
    ".hdr": (".bil", ".flt", ".bsq", ".bip", ".dem", ".img", ".dat", ".raw", ""),
    ".sgrd": (".sdat",),
    ".rdc": (".rst",),
}
# The other layers that come with the heights, in downloads and in our own exports.
_NOT_HEIGHTS = re.compile(
    r"(?<![a-z])(num|msk|stk|mask|wbm|edm|flm|hem|tid|ql|qa|src|source|matchtag|count|hillshade"
    r"|shade|slope|aspect|ortho|drape|browse|preview|thumb(nail)?|normal|albedo|weights|readme"
    r"|licen[cs]e|meta(data)?)(?![a-z])",
    re.I,
)
# Pictures in colour that do not show the ground as it looks.
_NOT_PHOTOS = re.compile(
    r"normal|nrm|weights|splat|mask|browse|preview|thumb|legend|logo|slope|aspect", re.I
)


class Sources(NamedTuple):
    heights: list[Path]  # the most promising
    others: list[Path]  # grids that seem to hold something else
    photos: list[Path]


def find_sources(paths: Sequence[Path], unpacker: Unpacker, seeks_photos: bool = True) -> Sources:
    """Sort any mix of files, folders and archives."""
    rest: list[Path] = []
    best = _find_tiles(paths, unpacker, rest, 0)
    photos = _photos_among(best + rest) if seeks_photos and (rest or len(best) > 1) else []
    rest = [file for file in rest if file not in photos]
    heights = [file for file in best if file not in photos]
    heights = heights or _likely_heights([f for f in rest if not _NOT_HEIGHTS.search(f.stem)])
    if not heights:  # then their brightness is the height
        return Sources(best, [], [])
    others = [
        f for f in rest if f not in heights and f.suffix.lower() not in (".vrt", *PICTURE_SUFFIXES)
    ]
    return Sources(heights, others, [file for file in photos if not _NOT_PHOTOS.search(file.stem)])


def find_photos(path: Path, unpacker: Unpacker) -> list[Path]:
    """Those in a folder or an archive."""
    found = find_sources([path], unpacker)
    return found.photos or _photos_among(found.heights)


def _photos_among(files: list[Path]) -> list[Path]:
    """Telling means decoding a picture, so the largest of a series answers for all of it."""
    verdicts: dict[object, bool] = {}
    keys = {f: series_of(f) if f.suffix.lower() in PICTURE_SUFFIXES else f for f in files}
    for file in sorted(files, key=lambda file: -file.stat().st_size):
        if keys[file] not in verdicts:
            verdicts[keys[file]] = is_photo(file)
    return [file for file in files if verdicts[keys[file]]]


def _find_tiles(
    paths: Sequence[Path], unpacker: Unpacker, rest: list[Path], depth: int
) -> list[Path]:
    """The files of the most promising sort. The other rasters are added to `rest`."""
    files = [file for path in paths for file in (_files_in(path) if path.is_dir() else [path])]
    if len(files) > 1:
        rasters = [file for file in files if _rank(file) is not None]
        files = _likely_heights(rasters)
        passed_over = sorted({*rasters} - {*files})[:MAX_TILES]
        rest += [file for file in passed_over if file.suffix.lower() not in ARCHIVE_SUFFIXES]
    if paths[0].suffix.lower() == ".npz" and paths[0].is_dir():  # the others are its axes
        files = sorted(files, key=lambda file: file.stat().st_size)[-1:]
    if not files:
        raise InputError(f"{paths[0]}: holds no heightmap. Check that it is the right one.")
    _check_count(paths[0], len(files))
    tiles = []
    for file in map(_data_file, files):
        if file.stat().st_size == 0:
            raise InputError(f"{file}: is empty. {RECOPY}")
        if identify(file) != "archive":
            tiles.append(file)
        elif depth < _MAX_NESTING:
            tiles += _find_tiles([unpacker.unpack(file)], unpacker, rest, depth + 1)
        else:
            raise InputError(f"{file}: has archives nested too deeply. Unpack it yourself.")
        _check_count(paths[0], len(tiles))
    return tiles


def walk(folder: Path) -> Iterator[Path]:
    """The files in and below a folder, in order, without hidden ones. It may stop early."""

    def entries() -> Iterator[Path]:
        for parent, folders, names in os.walk(folder):
            folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
            yield from (Path(parent, name) for name in sorted(names) if not name.startswith("."))

    return islice(entries(), _MAX_ENTRIES + 1)


def _files_in(folder: Path) -> list[Path]:
    files = list(walk(folder))
    if len(files) > _MAX_ENTRIES:
        raise InputError(
            f"{folder}: holds over {_MAX_ENTRIES:,} files. Open the tiles' own folder."
        )
    return [file for file in files if file.is_file()]


def _likely_heights(files: list[Path]) -> list[Path]:
    """A download also holds previews, masks and notes."""
    ranks = {file: rank for file in files if (rank := _rank(file)) is not None}
    best = min(ranks.values(), default=None)
    return [file for file, rank in ranks.items() if rank == best]


def _rank(file: Path) -> tuple[bool, int] | None:
    suffix = file.suffix.lower()
    if _DESCRIPTIONS.search(file.name) or (suffix == ".adf" and file.stem.lower() != "hdr"):
        return None
    if suffix in TEXT_SUFFIXES or suffix not in SUFFIXES:
        with suppress(InputError, OSError):
            if identify(file, by_content=True) != "unknown":
                return bool(_NOT_HEIGHTS.search(file.stem)), 1
        return None
    if suffix == ".img" and companion(file, ".lbl"):
        return None  # its label is opened
    later = {".vrt": 2, **dict.fromkeys(ARCHIVE_SUFFIXES, 3), **dict.fromkeys(PICTURE_SUFFIXES, 4)}
    rank = (later | {".jpg": 5, ".jpeg": 5} | dict.fromkeys(CLOUD_SUFFIXES, 2)).get(suffix, 0)
    if rank == 3 and not any(file.with_name(Path(file.stem).stem + s).exists() for s in SUFFIXES):
        rank = 0  # not yet unpacked, so it is a tile like the others
    return bool(_NOT_HEIGHTS.search(file.stem)), rank


def _data_file(file: Path) -> Path:
    """The file to open, for someone who picked the other one of a pair."""
    suffix = file.suffix.lower()
    others = (".lbl",) if suffix == ".img" else _DATA_OF_HEADER.get(suffix, ())
    return next(filter(None, (companion(file, other) for other in others)), file)


def _check_count(path: Path, count: int) -> None:
    if count > MAX_TILES:
        raise InputError(f"{path}: has over {MAX_TILES} tiles, the limit. Open fewer of them.")
