"""The strip at the picture's foot: resolution, frame time, triangles and position."""

from imgui_bundle import ImVec2, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.viewer.app import App
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em


def draw(app: App) -> None:
    margin = em(0.5)
    imgui.push_font(None, theme.SMALL_FONT_SIZE)
    imgui.push_style_var(imgui.StyleVar_.window_padding, ImVec2(em(0.3), em(0.2)))
    imgui.push_style_var(imgui.StyleVar_.window_min_size, ImVec2(1, 1))
    widgets.begin_overlay("status", (margin, app.size[1] - margin), (0, 1))
    imgui.pop_style_var(2)
    _scale(app)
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


def _scale(app: App) -> None:
    by_tool = app.scale_held
    locked = by_tool or app.preferences.values.lock_scale
    icon = icons.ICON_FA_LOCK if locked else icons.ICON_FA_LOCK_OPEN
    if by_tool:
        help = "The lab keeps the picture at full resolution."
    elif locked:
        help = "The picture's resolution is locked. Click to let it follow the frame rate."
    else:
        help = (
            "The picture's resolution. It drops while things move, to hold 30 frames a "
            "second, which changes how aliasing looks. Click to lock it."
        )
    reduced = app.picture.scale < 1
    imgui.push_style_color(imgui.Col_.text, theme.WARNING if reduced else theme.TEXT)
    clicked = imgui.button(f"{icon} {app.picture.scale:.0%}###scale", ImVec2(em(4.2), 0))
    imgui.pop_style_color()
    widgets.tooltip(help)
    if clicked and not by_tool:
        app.preferences.set("lock_scale", not locked)


def _readings(app: App) -> list[tuple[str, str]]:
    flight, milliseconds = app.flight, app.picture.seconds * 1000
    x, y, z = app.scene.camera.position
    speed = f"{widgets.metres(flight.speed(flight.height))}/s"
    hint = [] if app.panel_shown else [("Tab shows the panel", "")]
    return [
        *hint,
        (
            f"{milliseconds:.{0 if milliseconds >= 20 else 1}f} ms",
            "Time of the last frames that drew the picture.",
        ),
        (f"{app.picture.triangles:,} triangles", "In the last picture."),
        (f"x {x:,.0f}  y {y:,.0f}  z {z:,.0f}", "Metres east, up and south of the origin."),
        (f"{widgets.metres(flight.height)} above ground", ""),
        (f"{'walk' if flight.walking else 'fly'} {speed}", "The wheel changes the speed."),
    ]
