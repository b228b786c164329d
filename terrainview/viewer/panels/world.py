"""The World tab: sun, sky, clouds, water, trees, rocks and time."""

from dataclasses import replace

from imgui_bundle import imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.scene.scene import Scene
from terrainview.settings.describe import Parameter, parameter
from terrainview.viewer.app import App
from terrainview.viewer.panels import layers
from terrainview.viewer.ui import fields, widgets
from terrainview.viewer.ui.theme import em


def draw(app: App) -> None:
    if widgets.section("Sun", open=True):
        fields.controls(app, "sun")
    if widgets.section("Sky", open=True):
        fields.controls(app, "sky")
    if widgets.section("Time", open=True):
        with widgets.disabled(not app.animated):
            _time(app)
    if fields.switched_section(app, "clouds"):
        _clouds(app)
    if fields.switched_section(app, "water"):
        fields.switched_controls(app, "water")
    if fields.switched_section(app, "trees"):
        fields.switched_controls(app, "trees")
    if fields.switched_section(app, "underfoot"):
        fields.switched_controls(app, "underfoot")
    for tool in app.tools:
        tool.world_controls()


def _clouds(app: App) -> None:
    fields.switched_controls(app, "clouds")
    imgui.push_id("clouds")
    with widgets.disabled(not app.scene.clouds.enabled):
        with widgets.fold("Layers") as shown:
            if shown:
                layers.draw(app, "clouds")
        for tool in app.tools:
            tool.tile_controls("clouds.tile")
    imgui.pop_id()


def _time(app: App) -> None:
    """The clock is no undo step, whether it runs or is scrubbed."""
    declared, now = parameter(Scene, "time"), app.scene.time
    label = f"{icons.ICON_FA_PAUSE}  Pause" if app.playing else f"{icons.ICON_FA_PLAY}  Play"
    width = widgets.row("")
    left = imgui.get_cursor_pos()
    imgui.set_cursor_pos_x(imgui.get_style().window_padding.x)
    help = "Run or stop the clock (Space). It moves clouds, water and sine waves."
    if widgets.button(f"{label}###play", help, width=em(5.5)):
        app.playing = not app.playing
    imgui.same_line()
    imgui.set_cursor_pos(left)
    imgui.push_id("time")
    new = fields.bare(_stretch(declared, now), round(now, 1), app.notices, width)
    if imgui.is_item_activated():
        app.playing = False
    if fields.reset_button(now, app.origin.opened.time, declared):
        new = app.origin.opened.time
    imgui.pop_id()
    if new is not fields.UNCHANGED:
        app.drift({"time": new})


def _stretch(declared: Parameter, now: float) -> Parameter:
    """The clock's slider, over the stretch of time that `now` is in."""
    span = declared.slider[1]
    start = now // span * span
    return replace(declared, slider=(start, start + span - 1))
