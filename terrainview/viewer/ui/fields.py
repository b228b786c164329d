"""Widgets made from the parameters' declarations: label, range, unit, tooltip and reset."""

import random
from collections.abc import Collection
from typing import Any

from imgui_bundle import imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.scene.scene import Scene
from terrainview.settings import keys
from terrainview.settings.declare import Section
from terrainview.settings.describe import Parameter, parameter, parameters
from terrainview.viewer.app import App
from terrainview.viewer.notices import Notices
from terrainview.viewer.resets import earlier_value
from terrainview.viewer.ui import slider, theme, widgets
from terrainview.viewer.ui.theme import em

UNCHANGED: Any = object()
_MOST_STEPS = 1e7  # a number with a wider range than this is typed, not dragged
_LABELS = {  # where the key's last word alone would puzzle
    "camera.fov": "Field of view",
    "filter.terrain": "Filter terrain",
    "filter.textures": "Filter textures",
    "filter.edges": "Smooth edges",
    "filter.variance": "Slope variance",
    "sky.aerial": "Aerial perspective",
    "sky.altitude": "Base altitude",
    "terrain.erosion.start": "After octave",
}
_DRAWN = ("bool", "int", "float", "choice", "text", "color", "vector")


def control(app: App, key: str, label: str = "") -> None:
    """One row for a key of the scene. It resets to the value that the scene was opened with."""
    declared = parameter(Scene, key)
    value = edit(declared, keys.get(app.scene, key), app.notices, key, label, opened(app, key))
    if value is not UNCHANGED:
        app.edit({key: value})


def controls(app: App, key: str, *names: str, skip: Collection[str] = ()) -> None:
    """Rows for the named fields of a section, or for all but its lists, paths and sections."""
    section = parameter(Scene, key).section
    assert section is not None
    for name in names or (n for n, p in parameters(section).items() if p.kind in _DRAWN):
        if name not in skip:
            control(app, f"{key}.{name}")


def switched_section(app: App, key: str) -> bool:
    """The header of a section that has an `enabled` switch; True while it is unfolded."""
    declared = parameter(Scene, key)
    unfolded = widgets.section(declared.label, active=keys.get(app.scene, key).enabled)
    widgets.tooltip(declared.help)
    return unfolded


def switched_controls(app: App, key: str) -> None:
    control(app, f"{key}.enabled")
    with widgets.disabled(not keys.get(app.scene, key).enabled):
        controls(app, key, skip=("enabled",))


def opened(app: App, key: str) -> Any:
    """What a key resets to."""
    return earlier_value(app.origin.opened, app.scene, key)


def edit(
    declared: Parameter,
    value: Any,
    notices: Notices,
    name: str = "",
    label: str = "",
    reset: Any = UNCHANGED,
) -> Any:
    """A row for any declared value, in a scene or not. It gives the new value, or UNCHANGED."""
    if not imgui.is_rect_visible(imgui.ImVec2(1, imgui.get_frame_height())):
        imgui.dummy(imgui.ImVec2(1, imgui.get_frame_height()))
        return UNCHANGED
    reset = declared.default if reset is UNCHANGED else reset
    imgui.push_id(name or declared.name)
    width = widgets.row(label or _LABELS.get(name) or declared.label, declared.help, name)
    new = bare(declared, value, notices, width)
    if reset_button(value, reset, declared):
        new = reset
    imgui.pop_id()
    return new


def option(values: Section, usual: Section, name: str, notices: Notices, label: str = "") -> Any:
    """`edit` for one field of a tool's own options, which resets to that of `usual`."""
    declared = parameters(type(values))[name]
    return edit(declared, getattr(values, name), notices, label=label, reset=getattr(usual, name))


def reset_button(value: Any, reset: Any, declared: Parameter) -> bool:
    widgets.align_right(em(1.5))
    changed = value != reset
    clicked = widgets.icon_button(
        icons.ICON_FA_ROTATE_LEFT, "", enabled=changed, color=theme.ACCENT
    )
    if imgui.is_item_hovered():
        widgets.tooltip(f"Reset to {_as_text(reset, declared)}" if changed else "Not changed")
    return clicked


def bare(declared: Parameter, value: Any, notices: Notices, width: float) -> Any:
    """The widget alone, `width` pixels wide."""
    new, hint = UNCHANGED, ""
    if value is None:
        if widgets.button("automatic", width=width):
            new = _first_value(declared)
        hint = "Click to give a value."
    elif declared.kind in ("int", "float"):
        new = _number(declared, value, notices, width)
        hint = slider.HINT if _is_dragged(declared) else ""
    elif declared.kind == "bool":
        changed, ticked = imgui.checkbox("##value", value)
        new = ticked if changed else UNCHANGED
    elif declared.kind == "choice":
        labels = [str(choice).replace("_", " ") for choice in declared.choices]
        picked = widgets.combo("value", labels, declared.choices.index(value))
        new = UNCHANGED if picked is None else declared.choices[picked]
    elif declared.kind == "color":
        new = _color(value, width)
    elif declared.kind == "vector":
        new = _vector(declared, value, notices, width)
    else:
        text = slider.typed("value", widgets.printable(value))
        new = UNCHANGED if text is None else text
    widgets.tooltip(declared.help, hint)
    return new


def _is_dragged(declared: Parameter) -> bool:
    return declared.log or declared.slider[1] - declared.slider[0] <= _MOST_STEPS


def _number(declared: Parameter, value: float, notices: Notices, width: float) -> Any:
    whole, is_seed = declared.kind == "int", declared.name == "seed"
    new: float | str | None
    if _is_dragged(declared):
        track = slider.Track(*declared.slider, declared.log, whole)
        new = slider.slider("value", value, track, width, declared.unit)
    else:
        imgui.set_next_item_width(width - em(1.7) * is_seed)
        new = slider.typed("value", slider.exact(value if whole else round(value, 2)))
        if is_seed:
            imgui.same_line(0, em(0.2))
            if widgets.icon_button(icons.ICON_FA_DICE, "Another, at random"):
                new = random.randrange(100_000)
    if isinstance(new, str):
        new = checked(new, declared, notices)
    return UNCHANGED if new is None else int(new) if whole else float(new)


def checked(text: str, declared: Parameter, notices: Notices, label: str = "") -> float | None:
    """A typed number; or None, with a notice of what it should have been."""
    number, whole = slider.parse(text.strip().removesuffix(declared.unit)), declared.kind == "int"
    if number is None or not declared.low <= number <= declared.high or (whole and number % 1):
        notices.error(
            f"{label or declared.label}: '{text}' is not a {'whole ' * whole}number from "
            f"{slider.exact(declared.low)} to {slider.exact(declared.high)}."
        )
        return None
    return number


def _vector(declared: Parameter, value: tuple[float, ...], notices: Notices, width: float) -> Any:
    assert declared.item is not None
    gap, new = em(0.15), UNCHANGED
    imgui.begin_group()
    for index, component in enumerate(value):
        if index:
            imgui.same_line(0, gap)
        imgui.push_id(index)
        part = _number(declared.item, component, notices, (width + gap) // len(value) - gap)
        imgui.pop_id()
        if part is not UNCHANGED:
            new = (*value[:index], part, *value[index + 1 :])
    imgui.end_group()
    return new


def _color(value: tuple[float, float, float], width: float) -> Any:
    new = UNCHANGED
    flags = imgui.ColorEditFlags_
    if imgui.color_button("##value", imgui.ImVec4(*value, 1.0), flags.no_tooltip, (width, 0)):
        imgui.open_popup("picker")
    if imgui.begin_popup("picker"):
        imgui.set_next_item_width(em(15))
        options = flags.no_side_preview | flags.display_rgb | flags.display_hex
        changed, picked = imgui.color_picker3("##picker", list(value), options)
        if changed:
            new = tuple(min(max(round(picked[i], 3), 0.0), 1.0) for i in range(3))
        imgui.end_popup()
    return new


def _first_value(declared: Parameter) -> Any:
    """A valid value for an optional parameter that had none."""
    if declared.kind in ("int", "float"):
        number = min(max(1, declared.low), declared.high)
        return int(number) if declared.kind == "int" else float(number)
    if declared.item is not None:
        return (_first_value(declared.item),) * declared.fewest
    return declared.choices[0] if declared.choices else False if declared.kind == "bool" else ""


def _as_text(value: Any, declared: Parameter) -> str:
    if value is None:
        return "automatic"
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, tuple):
        return ", ".join(slider.show(part) for part in value)
    return value or "none" if isinstance(value, str) else slider.show(value, declared.unit)
