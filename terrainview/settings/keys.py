"""Reading and changing sections by dotted key, such as `materials.0.layers.2.size`.

A table merges into a section, and into a list if its keys are indices. A list replaces a list,
and its entries start from their defaults.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import msgspec
import numpy as np

from terrainview.errors import InputError
from terrainview.settings import values
from terrainview.settings.declare import Section
from terrainview.settings.describe import Parameter, parameters, walk, whole

S = TypeVar("S", bound=Section)
Libraries: TypeAlias = Mapping[type[Section], Callable[[str], Section]]

LIBRARY_KEY = "library"


def get(section: Section, key: str) -> Any:
    node: Any = section
    for part in key.split("."):
        if isinstance(node, Mapping):
            node = node[part]
        else:
            node = node[int(part)] if isinstance(node, tuple) else getattr(node, part)
    return node


def replace(
    section: S,
    changes: Mapping[str, object],
    *,
    folder: Path | None = None,
    libraries: Libraries | None = None,
    as_typed: bool = False,
) -> S:
    """A validated copy, which shares what did not change with the original.

    Relative paths start at `folder`, or else the working folder. A table for one of the classes
    in `libraries` may name the entry that it starts from. With `as_typed`, keys may have
    capital letters and numbers may stand in quotes.
    """
    if not isinstance(changes, Mapping):
        raise InputError('changes must map keys to values, such as {"filter.mode": "off"}')
    change = _Change(type(section), folder, libraries or {}, as_typed)
    return cast(S, change.assign(whole(type(section)), section, changes, "", ()))


def defaults(section: type[S]) -> S:
    """A section's defaults, each of exactly its declared type."""
    return cast(S, _defaults(section))


@cache
def _defaults(section: type[Section]) -> Any:
    return _Change(section, None, {}).assign(whole(section), None, section(), "", ())


def paths(section: Section, prefix: str = "") -> Iterator[tuple[str, str]]:
    """The key and the value of every path that is set."""
    for name, found in parameters(type(section)).items():
        value = getattr(section, name)
        if found.kind == "path" and value:
            yield prefix + name, value
        elif isinstance(value, Section):
            yield from paths(value, f"{prefix}{name}.")
        elif found.item is not None and found.item.section is not None:
            for index, item in enumerate(value):
                yield from paths(item, f"{prefix}{name}.{index}.")


@dataclass(frozen=True)
class _Change:
    """One call of `replace`. `above` is the sections around a value, the outermost first."""

    root: type[Section]
    folder: Path | None
    libraries: Libraries
    as_typed: bool = False

    def assign(
        self, found: Parameter, old: Any, value: Any, key: str, above: tuple[Section, ...]
    ) -> Any:
        if found.optional and (
            value is None or (isinstance(value, str) and value.lower() == "none")
        ):
            return None
        if value is old and old is not None:
            return old
        new: Any
        if found.section is not None:
            new = self._section(found, found.section, old, value, key, above)
        elif found.kind == "table":
            new = values.merged(found, old, value, key)
        elif found.item is not None and isinstance(value, Mapping):
            new = self._entries(found, found.item, old or (), value, key, above)
        elif found.item is not None and found.kind == "list":
            new = self._list(found, found.item, old or (), value, key)
        else:
            value = values.as_meant(found, value) if self.as_typed else value
            new = values.checked(found, value, key, self.folder)
        return old if new == old else new

    def _section(
        self,
        found: Parameter,
        section: type[Section],
        old: Any,
        value: Any,
        key: str,
        above: tuple[Section, ...],
    ) -> Section:
        declared = parameters(section)
        if isinstance(value, section):  # constructors do not validate
            fields = {
                name: self.assign(
                    field, getattr(old, name, None), getattr(value, name), _join(key, name), ()
                )
                for name, field in declared.items()
            }
            return section(**fields)
        if not isinstance(value, Mapping):
            raise values.refusal(found, value, key)
        node = _inherited(found.name, section, above) if old is None else old
        named = [name for name in value if self._folded(str(name)) == LIBRARY_KEY]
        if named and section in self.libraries:
            value = dict(value)
            try:
                node = self.libraries[section](str(value.pop(named[0])).lower())
            except InputError as error:
                raise InputError(f"{_join(key, LIBRARY_KEY)}: {error}") from None
        for typed, part in _heads(value):
            name = self._folded(typed)
            if name not in declared:
                raise self._unknown(_join(key, name), part)
            before = getattr(node, name)
            after = self.assign(declared[name], before, part, _join(key, name), (*above, node))
            if after is not before:
                node = msgspec.structs.replace(node, **{name: after})
        return node

    def _list(
        self, found: Parameter, item: Parameter, old: tuple[Any, ...], value: Any, key: str
    ) -> tuple[Any, ...]:
        value = value.tolist() if isinstance(value, np.ndarray) else value
        if not isinstance(value, list | tuple) or not _fits(found, len(value)):
            raise values.refusal(found, value, key)
        kept = {id(entry) for entry in old}
        return tuple(
            entry if id(entry) in kept else self.assign(item, None, entry, f"{key}.{index}", ())
            for index, entry in enumerate(value)
        )

    def _entries(
        self,
        found: Parameter,
        item: Parameter,
        old: tuple[Any, ...],
        value: Mapping[Any, Any],
        key: str,
        above: tuple[Section, ...],
    ) -> tuple[Any, ...]:
        entries = list(old)
        for name, part in _heads(value):
            if not (name.isdecimal() and len(name) < 10):
                table = f", or write [[{_header(key)}]] in a file" if item.section else ""
                raise InputError(
                    f"{key}.{name}: '{key}' is a list; give an index first, as in {key}.0{table}"
                )
            index = int(name)
            if index == len(entries) and _fits(found, index + 1):
                entries.append(None)
            if index >= len(entries):
                last = len(entries) - (not _fits(found, len(entries) + 1))
                raise InputError(f"{key}.{name}: no such entry; give an index from 0 to {last}")
            entries[index] = self.assign(item, entries[index], part, f"{key}.{name}", above)
        if not _fits(found, len(entries)):
            raise values.refusal(found, entries, key)
        return tuple(entries)

    def _folded(self, name: str) -> str:
        return name.lower() if self.as_typed else name

    def _unknown(self, key: str, value: object) -> InputError:
        while isinstance(value, Mapping) and value and len(key) < 200:
            name, value = next(iter(value.items()))
            key = f"{key}.{name}"
        key = key[:200]
        return InputError(f"{key}: no such key; the nearest is '{_nearest(self.root, key)}'")


def _heads(table: Mapping[Any, Any]) -> Iterator[tuple[str, Any]]:
    """Split each dotted key into its first name and a table of the rest."""
    for key, value in table.items():
        name, dot, rest = str(key).partition(".")
        yield name, {rest: value} if dot else value


def _inherited(name: str, section: type[Section], above: tuple[Section, ...]) -> Section:
    """What stood in for an absent section: a layer's own tile starts as the shared one."""
    for outer in reversed(above):
        if isinstance(shared := getattr(outer, name, None), section):
            return shared
    return defaults(section)


def _nearest(root: type[Section], key: str) -> str:
    parts = key.lower().split(".")
    indices = [part for part in parts if part.isdecimal()]

    def numbered(pattern: str) -> str:
        given = iter(indices)
        return ".".join(next(given, "0") if part == "N" else part for part in pattern.split("."))

    def likeness(candidate: str) -> float:
        name = candidate.rpartition(".")[2]
        whole_key = SequenceMatcher(None, key.lower(), candidate).ratio()
        return 2 * whole_key + SequenceMatcher(None, parts[-1], name).ratio()

    return max((numbered(pattern) for pattern, _ in walk(root)), key=likeness)


def _fits(found: Parameter, count: int) -> bool:
    return found.fewest <= count and (found.most is None or count <= found.most)


def _join(key: str, name: str) -> str:
    return f"{key}.{name}" if key else name


def _header(key: str) -> str:
    return ".".join(part for part in key.split(".") if not part.isdecimal())
