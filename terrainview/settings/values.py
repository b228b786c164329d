"""Checking one plain value against its declaration, and saying what is wrong with it."""

import math
import os
import re
import reprlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from terrainview.errors import InputError
from terrainview.settings.describe import Parameter
from terrainview.settings.table import NAME, Value, Values

_LARGEST_ENTRY = 3e38  # that float32 holds
_BRIEF = reprlib.Repr()
_BRIEF.maxstring = _BRIEF.maxother = 60
_NUMBER = re.compile(r"[+-]?(\d{1,40}\.?\d{0,40}|\.\d{1,40})([eE][+-]?\d{1,3})?", re.ASCII)
# In "maps\terrain.png", TOML reads a tab where a Windows user meant a backslash and a "t".
_ESCAPES = str.maketrans({"\b": "/b", "\t": "/t", "\n": "/n", "\f": "/f", "\r": "/r", "\\": "/"})


def checked(found: Parameter, value: object, key: str, folder: Path | None = None) -> Any:
    """`value` as the type that `found` declares. A relative path starts at `folder`."""
    value = _builtin(value)
    if found.kind == "choice" and isinstance(value, str):
        word = re.sub(r"[ -]", "_", value.strip().lower())
        value = next((choice for choice in found.choices if str(choice).lower() == word), value)
    if found.kind == "int" and isinstance(value, float) and value.is_integer():
        value = int(value)
    try:
        result = msgspec.convert(value, found.annotation)
    except (msgspec.ValidationError, OverflowError, UnicodeError):
        raise refusal(found, value, key) from None
    if isinstance(result, float) and not math.isfinite(result):
        raise refusal(found, value, key)
    if found.kind in ("text", "path"):
        if "\0" in result:
            raise InputError(f"{key}: {shown(value)} holds a NUL character; remove it")
        if found.kind == "path":
            return _absolute(result, folder) if result else ""
        require_unicode(result, key)
    return result


def merged(found: Parameter, old: Values | None, changes: object, key: str) -> Values:
    """A table with these entries set. None removes one, or all; another `Values` replaces it."""
    if changes is None:
        return Values()
    if not isinstance(changes, Mapping):
        raise refusal(found, changes, key)
    entries = {} if old is None or isinstance(changes, Values) else dict(old)
    for name, value in changes.items():
        if not NAME.fullmatch(str(name)):
            raise InputError(f"{key}: {shown(name)} is no name of a uniform; set a vector whole")
        if value is None:
            entries.pop(name, None)
        else:
            entries[name] = _entry(value, f"{key}.{name}")
    return Values(entries)


def _entry(given: object, key: str) -> Value:
    """No declaration gives its type, so a text is read here: `0.5`, `1,0,0` or `vec2(1, 2)`."""
    value = _builtin(given)
    if isinstance(value, str):
        value = re.sub(r"^\s*\w*[\[(]|[\])]\s*$|[\"']", "", value).split(",")
    parts: list[Any] = [unquoted(part) for part in (value if isinstance(value, list) else [value])]
    if not 1 <= len(parts) <= 4 or not all(
        isinstance(part, int | float) and abs(part) < _LARGEST_ENTRY for part in parts
    ):
        raise InputError(
            f"{key}: {shown(given)} is not allowed; give a number, true or false, or a list of up "
            "to four"
        )
    return tuple(parts) if len(parts) > 1 else parts[0]


def as_meant(found: Parameter, value: object) -> object:
    """A value that a person typed, without the quotes around its numbers and truth values."""
    if found.kind in ("text", "path"):
        return value
    return [unquoted(item) for item in value] if isinstance(value, list) else unquoted(value)


def unquoted(value: object) -> object:
    """A number or a truth value that stands in quotes. Anything else is returned as it is."""
    if not isinstance(value, str):
        return value
    word = value.strip().lower()
    if _NUMBER.fullmatch(word):
        return int(word) if word.lstrip("+-").isdecimal() else float(word)
    return {"true": True, "false": False}.get(word, value)


def is_unicode(text: str) -> bool:
    """Whether it is free of the lone surrogates that Python uses for undecodable bytes."""
    return not re.search("[\ud800-\udfff]", text)


def require_unicode(text: str, key: str) -> None:
    if not is_unicode(text):
        raise InputError(f"{key}: {shown(text)} is not UTF-8; write or save it as UTF-8")


def refusal(found: Parameter, value: object, key: str) -> InputError:
    return InputError(f"{key}: {shown(value)} is not allowed; give {allowed(found)}")


def allowed(found: Parameter) -> str:
    """What a parameter accepts, in words."""
    span = f" from {figure(found.low)} to {figure(found.high)}" if found.low > -math.inf else ""
    unit = f" ({found.unit})" if found.unit else ""
    match found.kind:
        case "bool":
            return "true or false"
        case "int":
            return f"a whole number{span}{unit}"
        case "float":
            return f"a number{span}{unit}"
        case "choice":
            return "one of " + ", ".join(map(repr, found.choices))
        case "text":
            return "a text" + (f" of at most {found.most} characters" if found.most else "")
        case "path":
            return "a file's path, or an empty text for none"
        case "color" | "vector":
            return f"a list of {found.most} numbers{span}{unit}"
        case "list":
            tables = found.item is not None and found.item.section is not None
            count = "" if found.most is None else f"{found.fewest} to {found.most} "
            return f"a list of {count}{'tables' if tables else 'entries'}"
        case "table":
            return "a table of names and their values"
        case "section":
            return "a table of keys"


def figure(number: float) -> str:
    """A limit as one would type it: 1000000, not 1e+06."""
    return f"{number:.12g}"


def shown(value: object) -> str:
    """A value as it stands in a message, cut short if it is long."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge number"
    if isinstance(value, list | tuple) and len(value) > 4:
        return f"a list of {len(value)}"
    return _BRIEF.repr(value)


def _builtin(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [
            item.tolist() if isinstance(item, np.ndarray | np.generic) else item for item in value
        ]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value


def _absolute(text: str, folder: Path | None) -> str:
    if folder is not None and not os.path.lexists(folder / text):
        text = text.translate(_ESCAPES)  # typed on Windows
    path = (folder or Path()) / os.path.expanduser(text)  # noqa: PTH111 (Path's raises on "~x")
    # The file's own name stays, even if it is a link: its suffix tells the format.
    return str(Path(os.path.realpath(path.parent)) / path.name)
