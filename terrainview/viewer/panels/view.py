"""The View tab: the camera, its bookmarks, and quality."""

from dataclasses import replace

from imgui_bundle import imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.scene.scene import Scene
from terrainview.settings.describe import Parameter, parameter, parameters
from terrainview.viewer import actions
from terrainview.viewer.app import App
from terrainview.viewer.flight import SPEED_FACTOR_RANGE
from terrainview.viewer.preferences import Preferences
from terrainview.viewer.ui import fields, slider, widgets
from terrainview.viewer.ui.theme import em

_LABELS = {"quality": "Tier", "lock_scale": "Lock resolution", "locked_scale": "Resolution"}
_SPEED_FACTOR = Parameter(
    "speed",
    "float",
    float,
    1.0,
    "A factor on the speed, which follows the height above ground. The wheel changes it too.",
    "×",
    low=SPEED_FACTOR_RANGE[0],
    high=SPEED_FACTOR_RANGE[1],
    slider=SPEED_FACTOR_RANGE,
    log=True,
)


def draw(app: App) -> None:
    if widgets.section("Camera", open=True):
        _camera(app)
    if widgets.section("Bookmarks", open=True):
        _bookmarks(app)
    for tool in app.tools:
        tool.view_controls()
    if widgets.section("Quality", open=True):
        _quality(app)


def _camera(app: App) -> None:
    flight = app.flight
    width = widgets.row("Mode", "Fly freely, or walk at eye height (G).")
    clicked = widgets.segments(("Fly", "Walk"), int(flight.walking), (), width, even=True)
    if clicked is not None:
        flight.walking = bool(clicked)
    factor = fields.edit(_SPEED_FACTOR, flight.speed_factor, app.notices)
    if factor is not fields.UNCHANGED:
        flight.speed_factor = factor
    for axis, label in enumerate(("East (x)", "Altitude (y)", "South (z)")):
        _coordinate(app, axis, label)
    fields.controls(app, "camera", skip=("position",))


def _coordinate(app: App, axis: int, label: str) -> None:
    position = app.scene.camera.position
    declared = replace(parameter(Scene, f"camera.position.{axis}"), help="Type metres.", unit="m")
    start = app.origin.opened.camera.position[axis]
    new = fields.edit(
        declared, position[axis], app.notices, f"camera.position.{axis}", label, start
    )
    if new is not fields.UNCHANGED:
        app.edit({"camera.position": (*position[:axis], new, *position[axis + 1 :])})


def _bookmarks(app: App) -> None:
    bookmarks = app.scene.bookmarks
    for index, bookmark in enumerate(bookmarks):
        imgui.push_id(index)
        if widgets.button("Go", "Take this view.", lit=bookmark.camera == app.scene.camera):
            actions.go_to(app, bookmark.camera)
        imgui.same_line()
        imgui.set_next_item_width(-em(3.3))
        name = slider.typed("name", bookmark.name)
        widgets.tooltip("Click to rename.")
        if name is not None:
            app.edit({f"bookmarks.{index}.name": name})
        widgets.align_right(em(3))
        if widgets.icon_button(icons.ICON_FA_CROSSHAIRS, "Replace it with the present view"):
            app.edit({f"bookmarks.{index}.camera": app.scene.camera})
        imgui.same_line(0, 0)
        if widgets.icon_button(icons.ICON_FA_TRASH_CAN, "Remove it"):
            app.edit({"bookmarks": bookmarks[:index] + bookmarks[index + 1 :]})
        imgui.pop_id()
    if widgets.button(
        f"{icons.ICON_FA_CIRCLE_PLUS}  Bookmark this view", "Saved with the scene (B)."
    ):
        actions.add_bookmark(app)
    imgui.same_line()
    if widgets.button("Opening view", "Go back to where the scene began (Home)."):
        actions.go_home(app)


def _quality(app: App) -> None:
    for name in parameters(Preferences):
        values = app.preferences.values
        with widgets.disabled(name == "locked_scale" and not values.lock_scale):
            new = fields.option(values, Preferences(), name, app.notices, _LABELS.get(name, ""))
        if new is not fields.UNCHANGED:
            app.preferences.set(name, new)
            if name == "quality":
                app.apply_preferred_tier()
    kind = "in software" if app.software else "on a GPU"
    widgets.note(f"Tier: {app.tier.name}. Drawn {kind}, by {app.driver}.")
