"""Reading and changing sections by dotted key, such as `materials.0.layers.2.size`."""

from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar, get_type_hints

import msgspec

from terrainview.errors import InputError
from terrainview.settings.declare import Section

S = TypeVar("S", bound=Section)


@cache
def _hints(section: type[Section]) -> dict[str, Any]:
    return get_type_hints(section, include_extras=True)


def get(section: Section, key: str) -> Any:
    node: Any = section
    for part in key.split("."):
        node = node[int(part)] if isinstance(node, tuple) else getattr(node, part)
    return node


def replace(section: S, changes: Mapping[str, object]) -> S:
    """A validated copy. Sections that did not change are shared with the original."""
    for key, value in changes.items():
        try:
            section = _replace(section, key.split("."), value)
        except (msgspec.ValidationError, KeyError, IndexError) as error:
            raise InputError(f"{key}: {error}") from None
    return section


def _replace(node: Any, parts: list[str], value: object) -> Any:
    name, *rest = parts
    if isinstance(node, tuple):
        index = int(name)
        item = _replace(node[index], rest, value) if rest else value
        return (*node[:index], item, *node[index + 1 :])
    new = _replace(getattr(node, name), rest, value) if rest else value
    return msgspec.structs.replace(node, **{name: msgspec.convert(new, _hints(type(node))[name])})
