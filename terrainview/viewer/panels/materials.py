"""The Layers and Material sections: which material, its layers, and where it lies."""

import msgspec
from imgui_bundle import imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.settings.material import MAX_MATERIALS, Placement
from terrainview.viewer.app import App
from terrainview.viewer.panels import layers
from terrainview.viewer.ui import fields, theme, widgets
from terrainview.viewer.ui.theme import em

_NEW_PLACEMENT = Placement(min_slope=30.0)  # so that it shows, and hides only part of the rest


def draw(app: App) -> None:
    patterned = app.scene.pattern.kind != "none"
    if widgets.section("Layers", open=True):
        (_pattern_note if patterned else _layers)(app)
    name = widgets.elided(app.scene.materials[app.material].name, em(12))
    if not patterned and widgets.section(f"Material: {widgets.literal(name)}###Material"):
        _material(app)


def _pattern_note(app: App) -> None:
    widgets.note(f"The {app.scene.pattern.kind} pattern covers the layers.", theme.WARNING)
    if widgets.button("Show the layers instead"):
        app.edit({"pattern.kind": "none"})


def _layers(app: App) -> None:
    _chooser(app)
    key = f"materials.{app.material}"
    imgui.push_id("material")
    if not app.scene.materials[app.material].enabled:
        widgets.note("This material is switched off, under Material.", theme.WARNING)
    layers.draw(app, key)
    fields.control(app, f"{key}.constant_alpha")
    imgui.pop_id()


def _material(app: App) -> None:
    imgui.push_id("material")
    fields.controls(app, f"materials.{app.material}", skip=("constant_alpha",))
    _arrange(app)
    key = f"materials.{app.material}"
    if app.material:
        with widgets.fold("Placement") as shown:
            if shown:
                widgets.note("Where it covers the materials before it.")
                fields.controls(app, f"{key}.placement")
    for tool in app.tools:
        tool.tile_controls(f"{key}.tile")
        tool.material_controls(key)
    imgui.pop_id()


def _chooser(app: App) -> None:
    materials = app.scene.materials
    helps = ["The base material, which lies everywhere."]
    helps += ["A material that covers those before it, by altitude and slope."] * MAX_MATERIALS
    room = imgui.get_content_region_avail().x - em(1.5)
    names = [widgets.literal(widgets.elided(m.name, room / len(materials))) for m in materials]
    imgui.push_id("materials")
    clicked = widgets.segments(
        names, app.material, helps, room, touch=app.mouse if app.dropping else None
    )
    if clicked is not None:
        app.material = clicked
    widgets.align_right(em(1.5))
    help = f"Add a material on steep ground (up to {MAX_MATERIALS})"
    if widgets.icon_button(icons.ICON_FA_CIRCLE_PLUS, help, enabled=len(materials) < MAX_MATERIALS):
        new = msgspec.structs.replace(
            materials[app.material], name=f"material {len(materials) + 1}", placement=_NEW_PLACEMENT
        )
        app.edit({"materials": (*materials, new)})
        app.material = len(materials)
    imgui.pop_id()


def _arrange(app: App) -> None:
    """Buttons that reorder and remove the selected material."""
    materials, index = app.scene.materials, app.material
    order = list(range(len(materials)))
    for label, help, other in (
        ("Earlier", "Put it under the one before it.", index - 1),
        ("Later", "Put it over the one after it.", index + 1),
    ):
        if widgets.button(label, help, enabled=other in order):
            order[index], order[other], app.material = other, index, other
        imgui.same_line()
    if widgets.button("Remove", "Remove this material.", enabled=len(order) > 1):
        del order[index]
        app.material = max(index - 1, 0)
    if order != list(range(len(materials))):
        changes: dict[str, object] = {"materials": tuple(materials[old] for old in order)}
        worn = app.scene.rocks.material
        changes["rocks.material"] = order.index(worn) if worn in order else 0
        app.edit(changes)
