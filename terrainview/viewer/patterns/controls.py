"""A widget for each uniform of a user's pattern."""

from dataclasses import replace

import numpy as np
from imgui_bundle import imgui

from terrainview.color import to_linear, to_srgb
from terrainview.glsl.constants import components, scalar_of
from terrainview.glsl.controls import Control, parts_of
from terrainview.scene.pattern_file import VALUES, PatternFile
from terrainview.settings.describe import Kind, Parameter
from terrainview.settings.table import Value
from terrainview.viewer.app import App
from terrainview.viewer.ui import fields, theme, widgets

_REACH = 4  # a slider with no range runs to this many times its default
_LOG_RATIO = 50  # a range whose ends differ by this factor gets a logarithmic slider
_LABEL_SHARE = 0.34  # of the panel's width


def draw(app: App, file: PatternFile) -> None:
    chosen = app.scene.pattern.values
    for name, control in file.controls.items():
        if control.feed and name not in chosen:
            widgets.note(f"{name} follows the {control.feed}.")
            continue
        key, value = f"{VALUES}.{name}", file.value(name, chosen)
        new = (_color if control.is_color else _plain)(app, control, key, value)
        if new is not fields.UNCHANGED:
            # A value at its default is left out, and so follows the file.
            app.edit({key: None if new == control.default else new})
    if not file.controls:
        widgets.note("For a slider, add a line like: uniform float width = 0.05;  // 0..0.5")
    for doubt in file.doubts(chosen):
        widgets.note(doubt, theme.WARNING)
    if unused := file.unused(chosen):
        widgets.note(f"The file has no use for the scene's {', '.join(unused)}.", theme.WARNING)
        if widgets.button("Forget them"):
            app.edit({f"{VALUES}.{name}": None for name in unused})


def _plain(app: App, control: Control, key: str, value: Value) -> object:
    return fields.edit(_declared(control), value, app.notices, key, _label(control))


def _color(app: App, control: Control, key: str, value: Value) -> object:
    """The value is linear, as in the shader, and the picker shows sRGB."""
    parts, default = parts_of(value), parts_of(control.default)
    shown, usual = (tuple(to_srgb(np.array(each[:3])).tolist()) for each in (parts, default))
    declared = Parameter(control.name, "color", None, usual, control.help)
    picked = fields.edit(declared, shown, app.notices, key, _label(control))
    if picked is not fields.UNCHANGED:
        linear = default[:3] if picked == usual else to_linear(picked).round(5).tolist()
        return (*linear, *parts[3:])
    if len(parts) == 4:
        fourth = Control("alpha", "float", default[3], (0, 1))
        alpha = _plain(app, fourth, f"{key} (alpha)", parts[3])
        return alpha if alpha is fields.UNCHANGED else (*parts[:3], alpha)
    return fields.UNCHANGED


def _label(control: Control) -> str:
    return widgets.elided(control.name, _LABEL_SHARE * imgui.get_window_width())


def _declared(control: Control) -> Parameter:
    scalar, count = scalar_of(control.kind), components(control.kind)
    kind: Kind = "float" if scalar is float else "int"
    if control.kind == "bool":
        return Parameter(control.name, "bool", None, control.default, control.help)
    low, high = (0, 1) if scalar is bool else control.limits
    start, end = (0, 1) if scalar is bool else control.span or _around(parts_of(control.default))
    log = start > 0 and end >= _LOG_RATIO * start
    item = Parameter(control.name, kind, None, control.default, control.help, log=log)
    item = replace(item, low=low, high=high, slider=(start, end))
    return replace(item, kind="vector", item=item) if count > 1 else item


def _around(default: tuple[float, ...]) -> tuple[float, float]:
    reach = _REACH * max(map(abs, default)) or (10 if type(default[0]) is int else 1)
    return -reach if min(default) < 0 else 0, reach
