#!/usr/bin/env python3
"""Write docs/parameters.md from the declarations in terrainview/settings."""

import json
from collections.abc import Iterator
from pathlib import Path

from terrainview import Scene
from terrainview.settings.declare import Section
from terrainview.settings.describe import Parameter, parameters, walk
from terrainview.settings.values import figure

PAGE = Path(__file__).resolve().parents[1] / "docs" / "parameters.md"
HEADER = """# Parameters

Every key of a [scene](scenes.md). Each works in a file, with `--set` and with `Scene.replace`. `N`
is an index in a list, from 0. A default applies where a file leaves the key out; presets set their
own values. Colours are sRGB.

`scripts/reference.py` writes this page from the declarations in `terrainview/settings/`.
"""


def page() -> str:
    homes: dict[type[Section], str] = {}
    for key, found in walk(Scene):
        if section := _section_of(found):
            homes.setdefault(section, key + (".N" if found.kind == "list" else ""))
    lines = [HEADER, "## Top level", "", *_table(Scene, "", homes)]
    for section, key in homes.items():
        summary = (section.__doc__ or "").partition("\n")[0]
        lines += ["", f"## {key}", "", summary, "", *_table(section, f"{key}.", homes)]
    return "\n".join(lines) + "\n"


def _table(section: type[Section], prefix: str, homes: dict[type[Section], str]) -> Iterator[str]:
    yield "| key | default | values | unit | meaning |"
    yield "| --- | --- | --- | --- | --- |"
    for name, found in parameters(section).items():
        cells = (
            f"`{prefix}{name}`",
            _default(found),
            _values(found, homes),
            found.unit,
            found.help,
        )
        yield "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _default(found: Parameter) -> str:
    if found.default is None:
        return "not set"
    if found.section is not None:
        fields = ((name, getattr(found.default, name)) for name in parameters(found.section))
        usual = found.section()
        own = (f"`{n} = {json.dumps(value)}`" for n, value in fields if value != getattr(usual, n))
        return ", ".join(own)
    if _section_of(found):
        return f"{len(found.default)} in the list"
    return f"`{json.dumps(found.default)}`"


def _values(found: Parameter, homes: dict[type[Section], str]) -> str:
    if found.section is not None:
        home = homes[found.section]
        return f"[table](#{home.replace('.', '').lower()})"
    span = f"{figure(found.low)} to {figure(found.high)}"
    match found.kind:
        case "list" if found.item is not None:
            return f"{found.fewest} to {found.most} × {_values(found.item, homes)}"
        case "choice":
            return ", ".join(f"`{choice}`" for choice in found.choices)
        case "int":
            return f"{span}, whole"
        case "float":
            return span
        case "vector":
            return f"{found.most} numbers, {span}"
        case kind:
            return {"bool": "`true`, `false`", "color": "colour"}.get(kind, kind)


def _section_of(found: Parameter) -> type[Section] | None:
    return found.section or (found.item.section if found.item else None)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
