"""Fills in the templates of `assets/shader_export`.

`{{name}}` is a value. What stands between `{{#name}}` and `{{/name}}` stays if that value is true,
and is repeated for each table if it is a list. A value is never read as a template itself.
"""

import re
from collections.abc import Mapping
from typing import Any

from terrainview.files import ASSETS

_TAG = re.compile(r"\{\{#(\w+)\}\}(.*?)\{\{/\1\}\}|\{\{(\w+)\}\}", re.DOTALL)
_LONE_TAG = re.compile(r"^(\{\{[#/]\w+\}\})\n", re.MULTILINE)  # it leaves no empty line


def filled(name: str, values: Mapping[str, Any]) -> str:
    text = (ASSETS / "shader_export" / f"{name}.template").read_text("utf-8")
    return _fill(_LONE_TAG.sub(r"\1", text), values)


def _fill(text: str, values: Mapping[str, Any]) -> str:
    def replacement(tag: re.Match[str]) -> str:
        if tag[3]:
            return str(values[tag[3]])
        value = values[tag[1]]
        tables = value if isinstance(value, list) else [{}] * bool(value)
        return "".join(_fill(tag[2], {**values, **table}) for table in tables)

    return _TAG.sub(replacement, text)
