"""Sections as TOML files: a whole scene, or a part of one such as a material."""

import codecs
import os
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import tomli_w

from terrainview.errors import InputError
from terrainview.files import replacing
from terrainview.settings import keys, values
from terrainview.settings.declare import Section
from terrainview.settings.describe import parameters
from terrainview.settings.keys import Libraries, S
from terrainview.settings.root import FORMAT_VERSION

Table: TypeAlias = dict[str, Any]

SUFFIX = ".toml"
MAX_BYTES = 1_000_000

# MIGRATIONS[n] rewrites a table of format n as format n + 1, given the class that it describes.
MIGRATIONS: dict[int, Callable[[type[Section], Table], Table]] = {}

_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_NUMBERS_ON_LINES = re.compile(r"\[\n((?: +[-+.e\d]+,\n)+) *\]")


def load_section(section: type[S], path: Path, libraries: Libraries | None = None) -> S:
    """Read a file. Keys that it leaves out take their defaults."""
    try:
        return loads(section, _decode(_read(path)), path.resolve().parent, libraries)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def save_section(section: Section, path: Path) -> None:
    """Write a file, or leave the old one whole."""
    if path.suffix.lower() != SUFFIX:
        raise InputError(f"{path}: the file is TOML; end its name with {SUFFIX}")
    text = dumps(section, path.resolve().parent)
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="\n")


def loads(
    section: type[S], text: str, folder: Path | None = None, libraries: Libraries | None = None
) -> S:
    """A section from TOML whose relative paths start at `folder`."""
    table = _migrated(section, _parse(text))
    result = keys.replace(keys.defaults(section), table, folder=folder, libraries=libraries)
    if not text.isascii():
        for key, path in keys.paths(result):
            values.require_unicode(path.removeprefix(str(folder)), key)
    return result


def dumps(section: Section, folder: Path | None = None) -> str:
    """TOML with every key, so that no later default changes what it means.

    Paths are relative to `folder`, and absolute without one.
    """
    text = tomli_w.dumps({"version": FORMAT_VERSION} | _table(section, folder))
    return _NUMBERS_ON_LINES.sub(lambda rows: f"[{' '.join(rows[1].split())[:-1]}]", text)


def _read(path: Path) -> bytes:
    try:
        if not path.is_file():
            cause = "is not a file" if path.exists() else "no such file"
            raise InputError(f"{cause}; check the name")
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check its name and rights") from None
    if len(data) > MAX_BYTES:
        raise InputError("is over the limit of 1 MB, which no scene needs; is it the right file?")
    return data


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1:  # TOML starts with an ASCII character
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        # Bytes of a legacy code page are harmless in a comment, and refused in a value.
        text = data.decode(encoding) if encoding else data.decode("utf-8", "surrogateescape")
    except UnicodeDecodeError:
        raise InputError("is cut short, or is not text; save it again as UTF-8") from None
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))


def _parse(text: str) -> Table:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("is nested too deeply to be a scene; is it the right file?") from None
    except ValueError as error:
        if "\u00a0" in text:  # pasted from a web page
            return _parse(text.replace("\u00a0", " "))
        place = re.search(r"\(at line (\d+),", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else ""
        mend = f"mend the line {values.shown(line.strip())}" if line else "mend or restore it"
        raise InputError(f"is not valid TOML: {str(error)[:200]}; {mend}") from None


def _migrated(section: type[Section], table: Table) -> Table:
    version = table.pop("version", 1)
    if isinstance(version, float) and version.is_integer():
        version = int(version)
    if type(version) is not int or version < 1:
        raise InputError(
            f"version: {values.shown(version)} is no format; write version = {FORMAT_VERSION}"
        )
    if version > FORMAT_VERSION:
        raise InputError(
            f"version: format {values.shown(version)} is newer than this TerrainView, which reads "
            f"up to {FORMAT_VERSION}; upgrade TerrainView"
        )
    for step in range(version, FORMAT_VERSION):
        table = MIGRATIONS[step](section, table)
    return table


def _table(section: Section, folder: Path | None) -> Table:
    table = {}
    for name, found in parameters(type(section)).items():
        value = getattr(section, name)
        if value is None:
            continue
        if found.kind == "path" and value:
            value = _relative(value, folder)
            values.require_unicode(value, name)
        elif isinstance(value, Section):
            value = _table(value, folder)
        elif found.item is not None and found.item.section is not None:
            value = [_table(item, folder) for item in value]
        table[name] = value
    return table


def _relative(path: str, folder: Path | None) -> str:
    try:
        text = Path(os.path.relpath(path, folder.resolve()) if folder else path).as_posix()
    except ValueError:  # on another Windows drive
        return Path(path).as_posix()
    return f"./{text}" if text.startswith("~") else text
