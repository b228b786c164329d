"""The strip at the picture's foot: how it is made, frame time, triangles and position."""

from imgui_bundle import ImVec2, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.settings.describe import parameters
from terrainview.viewer.app import App
from terrainview.viewer.preferences import Preferences
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em

_HELP = {
    "whole": "Every pixel was drawn for this very view.",
    "upscaled": (
        "The GPU cannot keep up at full resolution, so frames in motion are drawn smaller and "
        "enlarged. At rest the picture is whole."
    ),
    "reprojected": (
        "A whole frame takes too long, so key frames are drawn a slice at a time, and warped to "
        "the camera in every frame."
    ),
    "draft": "The scene has just changed, so this is a small picture, stretched.",
}
_COST_HELP = {  # by whether the driver is software
    True: "What this picture, or its key frame, took to draw.",
    False: "What the GPU took to draw this picture.",
}


def draw(app: App) -> None:
    margin = em(0.5)
    imgui.push_font(None, theme.SMALL_FONT_SIZE)
    imgui.push_style_var(imgui.StyleVar_.window_padding, ImVec2(em(0.3), em(0.2)))
    imgui.push_style_var(imgui.StyleVar_.window_min_size, ImVec2(1, 1))
    widgets.begin_overlay("status", (margin, app.size[1] - margin), (0, 1))
    imgui.pop_style_var(2)
    _showing(app)
    room = app.size[0] - 3 * margin
    for text, help in _readings(app):
        if imgui.get_item_rect_max().x + em(1) + imgui.calc_text_size(text).x < room:
            imgui.same_line(0, em(0.8))
            imgui.text_unformatted(text)
            widgets.tooltip(help)
    imgui.same_line(0, 0)
    imgui.dummy(ImVec2(em(0.2), 1))
    imgui.end()
    imgui.pop_font()


def _showing(app: App) -> None:
    """How the picture is made. A click locks it, or steps through the sizes of the lab's pixels."""
    display, preferences = app.picture.display, app.preferences.values
    if display.zoom:
        fixed, text = preferences.pixel_size != "auto", f"{display.zoom}× pixels"
        help = (
            "Every pixel is drawn in every frame, so the aliasing is true. Bigger pixels are "
            "quicker. Click for another size."
        )
        if display.quick and app.software:
            help += " Even these are slow, so the mesh, shadows and clouds are coarser than usual."
    elif preferences.lock_scale:
        fixed, text = True, f"whole, {display.sharpness:.0%}"
        help = "Every frame is drawn whole, however long that takes. Click to unlock."
    else:
        fixed, text = False, display.showing
        help = f"{_HELP[text]} Click to draw every frame whole, however long that takes."
    icon = icons.ICON_FA_LOCK if fixed else icons.ICON_FA_LOCK_OPEN
    imgui.push_style_color(
        imgui.Col_.text, theme.WARNING if display.sharpness < 0.75 else theme.TEXT
    )
    clicked = imgui.button(f"{icon} {text}###showing", ImVec2(em(7.2), 0))
    imgui.pop_style_color()
    widgets.tooltip(help)
    if clicked and display.zoom:
        sizes = parameters(Preferences)["pixel_size"].choices
        app.preferences.set(
            "pixel_size", sizes[(sizes.index(preferences.pixel_size) + 1) % len(sizes)]
        )
    elif clicked:
        app.preferences.set("lock_scale", not fixed)


def _milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:.{0 if seconds >= 0.02 else 1}f} ms"


def _readings(app: App) -> list[tuple[str, str]]:
    flight, display = app.flight, app.picture.display
    flying = flight.moving and app.picture.interval > 0
    x, y, z = app.scene.camera.position
    speed = f"{widgets.metres(flight.speed(flight.height))}/s"
    hint = [] if app.panel_shown else [("Tab shows the panel", "")]
    return [
        *hint,
        (_milliseconds(display.cost), _COST_HELP[app.software]),
        *([(f"{1 / app.picture.interval:.0f} fps", "Frames a second.")] if flying else []),
        (f"{display.triangles:,} triangles", "In the last picture."),
        (f"x {x:,.0f}  y {y:,.0f}  z {z:,.0f}", "Metres east, up and south of the origin."),
        (f"{widgets.metres(flight.height)} above ground", ""),
        (f"{'walk' if flight.walking else 'fly'} {speed}", "The wheel changes the speed."),
    ]
