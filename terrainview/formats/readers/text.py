"""Text files as people save them, and the small ones that accompany a heightmap."""

import codecs
import os
from pathlib import Path
from typing import TextIO

from terrainview.errors import InputError

_MAX_COMPANION_BYTES = 1 << 20


def open_text(path: Path) -> TextIO:
    """Open UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, with any line ending."""
    with path.open("rb") as file:
        start = file.read(4)
    if start in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        encoding = "utf-32"
    elif start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        encoding = "utf-16"
    elif 0 in start[:2]:
        encoding = "utf-16-be" if start[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    return path.open(encoding=encoding, errors="replace")


def read_small_text(path: Path) -> str:
    if path.stat().st_size > _MAX_COMPANION_BYTES:
        raise InputError(f"{path}: is over 1 MB, too large to describe a heightmap. Rename it.")
    with open_text(path) as file:
        return file.read()


def companion(path: Path, suffix: str) -> Path | None:
    """The file of the same name with another suffix, in either case."""
    names = (path.parent / (path.stem + ending) for ending in (suffix, suffix.upper()))
    return next((name for name in names if os.path.isfile(name)), None)  # noqa: PTH113 (never raises)
