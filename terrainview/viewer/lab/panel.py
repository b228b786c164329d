"""The Lab tab."""

from typing import get_args

from imgui_bundle import imgui

from terrainview.formats import heightmap
from terrainview.render.views import VIEWS
from terrainview.viewer.lab import ladder, loupe
from terrainview.viewer.lab.options import Layout
from terrainview.viewer.lab.state import LabState
from terrainview.viewer.preferences import Preferences
from terrainview.viewer.ui import fields, widgets

_LAYOUTS = get_args(Layout)
_LAYOUT_HELP = (
    "The scene's own filter alone.",
    "Two filters side by side (V). Drag the divider; F swaps them.",
    "One of two filters fills the picture. F flips between them.",
)


def draw(lab: LabState) -> None:
    options = lab.options
    if widgets.section("Compare", open=True, active=options.layout != "single"):
        _compare(lab)
    if widgets.section("Inspect", open=True):
        _inspect(lab)
    if widgets.section("Meter", open=True, active=lab.meter.running):
        _control(lab, "meter_size", "Size")
        lab.meter.draw(options.meter_size, options.samples)
    if widgets.section("Nyquist limit at the pointer"):
        _nyquist(lab)
    if widgets.section("Reference", active=options.accumulate):
        _control(lab, "samples")
        _control(lab, "accumulate", "Accumulate at rest")


def _compare(lab: LabState) -> None:
    options = lab.options
    labels = [layout.capitalize() for layout in _LAYOUTS]
    picked = widgets.segments(labels, _LAYOUTS.index(options.layout), _LAYOUT_HELP, even=True)
    if picked is not None:
        lab.set(layout=_LAYOUTS[picked], flipped=False)
    if options.layout == "split":
        names = ("second", "first") if options.flipped else ("first", "second")
        _control(lab, names[0], "Left")
        _control(lab, names[1], "Right")
    elif options.layout == "flip":
        _control(lab, "first")
        _control(lab, "second")
        if widgets.button("Show the other (F)", width=-1):
            lab.set(flipped=not options.flipped)
    help = "Put a scene, a heightmap or a .glsl pattern on the right, seen from this camera."
    if widgets.button("Compare with a file…", help, width=-1):
        suffixes = (".toml", ".glsl", *heightmap.SUFFIXES)
        lab.app.files.ask_open("Compare with", suffixes, lab.compare_with)
    preferences = lab.app.preferences
    size = fields.option(preferences.values, Preferences(), "pixel_size", lab.app.notices)
    if size is not fields.UNCHANGED:
        preferences.set("pixel_size", size)


def _inspect(lab: LabState) -> None:
    names = list(VIEWS)
    widgets.row("View", "What the picture shows. N steps through them.")
    picked = widgets.combo("view", [v.title for v in VIEWS.values()], names.index(lab.options.view))
    widgets.tooltip(VIEWS[lab.options.view].help)
    if picked is not None:
        lab.set(view=names[picked])
    for switch, label, amount, amount_label in (
        ("loupe", "Loupe", "zoom", "Zoom"),
        ("creep", "Creep", "creep_speed", "Speed"),
        ("heat", "Error heat map", "heat_range", "Range"),
    ):
        _control(lab, switch, label)
        if getattr(lab.options, switch):
            imgui.indent()
            _control(lab, amount, amount_label)
            imgui.unindent()
    _control(lab, "freeze", "Freeze LOD")


def _nyquist(lab: LabState) -> None:
    app, probe = lab.app, lab.probe()
    if app.picture.fault:
        return
    ladder.draw(app.shown, app.material, probe)
    loupe.read_out(probe)
    widgets.note(
        "Upright bars are the octaves, blue as far as the filter keeps them. Level bars are the "
        "selected material's layers. Right of a red line, waves are shorter than two pixels along "
        "or across the footprint."
    )
    lab.plotted = app.panel_count


def _control(lab: LabState, name: str, label: str = "") -> None:
    value = fields.option(lab.options, lab.defaults, name, lab.app.notices, label)
    if value is not fields.UNCHANGED:
        lab.set(**{name: value})
