"""Unsmoothed, enlarged pixels under the pointer, and what the middle one shows."""

from imgui_bundle import ImVec2, imgui

from terrainview.render.probe import Probe
from terrainview.viewer.lab.state import LabState
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em, packed

_HALF_SIZE = 6.5  # font heights


def draw(lab: LabState) -> None:
    app, zoom, (x, y) = lab.app, lab.options.zoom, lab.pixel()
    zoom = max(zoom, 2 * app.picture.zoom)  # or it would not enlarge big pixels
    (width, height), (columns, rows) = app.size, lab.size
    column, row = x // app.picture.zoom, y // app.picture.zoom
    reach = max(int(em(_HALF_SIZE)) // zoom, 1)  # pixels on either side of the middle one
    side = (2 * reach + 1) * zoom
    left, top = x - side // 2, y - side // 2
    corners = ImVec2(left, top), ImVec2(left + side, top + side)
    # The texture's first row is the picture's last.
    first = ImVec2((column - reach) / columns, 1 - (row - reach) / rows)
    last = ImVec2((column + reach + 1) / columns, 1 - (row + reach + 1) / rows)
    middle = ImVec2(left + reach * zoom - 1, top + reach * zoom - 1)

    pen = imgui.get_background_draw_list()
    pen.push_clip_rect(ImVec2(0, 0), ImVec2(width, height))
    pen.add_image(app.backend.reference(app.picture.texture), *corners, first, last)
    pen.add_rect(*corners, packed(theme.PANEL), thickness=em(0.15))
    pen.add_rect(middle, middle + ImVec2(zoom + 2, zoom + 2), packed(theme.TEXT))
    pen.pop_clip_rect()
    imgui.set_mouse_cursor(imgui.MouseCursor_.none)

    below = top + side + em(8) < height
    place = (
        min(max(x, em(7.5)), width - em(7.5)),
        top + side + em(0.3) if below else top - em(0.3),
    )
    widgets.begin_overlay("loupe", place, (0.5, 0 if below else 1), 0.85, inert=True)
    read_out(lab.probe())
    imgui.end()


def readings(probe: Probe) -> dict[str, str]:
    major, minor = probe.footprint
    lines = {
        "distance": widgets.metres(probe.distance),
        "footprint": f"{widgets.metres(major)} × {widgets.metres(minor)}",
    }
    if probe.octaves:
        lines["octaves"] = f"{probe.octaves:.1f} of {len(probe.weights)}"
    return lines


def read_out(probe: Probe | None) -> None:
    if probe is None:
        widgets.colored("sky", theme.MUTED)
        return
    column = imgui.get_cursor_pos_x() + em(4.2)
    for name, text in readings(probe).items():
        widgets.colored(name, theme.MUTED)
        imgui.same_line(column)
        imgui.text_unformatted(text)
