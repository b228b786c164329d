"""Sections as TOML files: a whole scene, or a part of one such as a material."""

import logging
import os
import re
from collections.abc import Callable
from pathlib import Path

import tomli_w

from terrainview.errors import InputError
from terrainview.files import replacing
from terrainview.scene import text
from terrainview.scene.text import Table
from terrainview.settings import keys, values
from terrainview.settings.declare import Section
from terrainview.settings.describe import parameters
from terrainview.settings.keys import Libraries, S
from terrainview.settings.root import FORMAT_VERSION

SUFFIX = ".toml"
MAX_BYTES = 1_000_000

# MIGRATIONS[n] rewrites a table of format n as format n + 1, given the class that it describes.
MIGRATIONS: dict[int, Callable[[type[Section], Table], Table]] = {}

_LOG = logging.getLogger(__name__)
_NUMBERS_ON_LINES = re.compile(r"\[\n((?: +[-+.e\d]+,\n)+) *\]")


def load_section(section: type[S], path: Path, libraries: Libraries | None = None) -> S:
    """Read a file. Keys that it leaves out take their defaults."""
    try:
        return _from_bytes(section, _read(path), path, libraries)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def save_section(section: Section, path: Path) -> None:
    """Write a file, or leave the old one whole."""
    if path.suffix.lower() != SUFFIX:
        raise InputError(f"{path}: the file is TOML; end its name with {SUFFIX}")
    source = dumps(section, path.resolve().parent)
    with replacing(path) as temporary:
        temporary.write_text(source, encoding="utf-8", newline="\n")


def loads(
    section: type[S], source: str, folder: Path | None = None, libraries: Libraries | None = None
) -> S:
    """A section from TOML whose relative paths start at `folder`."""
    table = _migrated(section, text.parse(source))
    result = keys.replace(
        keys.defaults(section), table, folder=folder, libraries=libraries, as_typed=True
    )
    if not source.isascii():
        for key, path in keys.paths(result):
            values.require_unicode(path.removeprefix(str(folder)), key)
    return result


def dumps(section: Section, folder: Path | None = None) -> str:
    """TOML with every key, so that no later default changes what it means.

    Paths are relative to `folder`, and absolute without one.
    """
    source = tomli_w.dumps({"version": FORMAT_VERSION} | _table(section, folder))
    return _NUMBERS_ON_LINES.sub(lambda rows: f"[{' '.join(rows[1].split())[:-1]}]", source)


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


def _from_bytes(section: type[S], data: bytes, path: Path, libraries: Libraries | None) -> S:
    folder, plain = path.resolve().parent, text.decode(data)
    try:
        return loads(section, plain, folder, libraries)  # a code page is harmless in comments
    except InputError as error:
        if values.is_unicode(plain):
            raise
        failures = [error]
    readings: dict[S, str] = {}
    for page in text.likely_code_pages(data):
        try:
            readings.setdefault(loads(section, text.decode(data, page), folder, libraries), page)
        except InputError as error:
            failures.append(error)
    if not readings:
        raise failures[:2][-1]  # as read in the likeliest code page, if any fits
    # The files that it names are the only evidence: under a wrong code page they are not there.
    found = {r: sum(os.path.lexists(name) for _, name in keys.paths(r)) for r in readings}
    best = [reading for reading in readings if found[reading] == max(found.values())]
    if len(best) > 1:
        page = readings[best[0]]
        _LOG.warning(
            f"{path}: is not UTF-8, so {text.CODE_PAGES[page]} ({page}) was assumed. If a name "
            "looks wrong, save the file as UTF-8."
        )
    return best[0]


def _migrated(section: type[Section], table: Table) -> Table:
    key = next((name for name in table if name.lower() == "version"), "version")
    version = values.unquoted(table.pop(key, 1))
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
        name = Path(os.path.relpath(path, folder.resolve()) if folder else path).as_posix()
    except ValueError:  # on another Windows drive
        return Path(path).as_posix()
    return f"./{name}" if name.startswith("~") else name
