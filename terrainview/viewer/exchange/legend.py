"""Over the picture of a heightmap: the legend of its look, and a readout for the pointer."""

from functools import lru_cache
from itertools import pairwise

import numpy as np
from imgui_bundle import ImVec2, ImVec4, imgui

from terrainview.formats.report import name_position
from terrainview.settings.heightmap import HeightmapOptions
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.heightmap_surface import HeightmapSurface
from terrainview.terrain.looks import Stop, color_ramp, contour_interval
from terrainview.viewer.app import App
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em, packed

_STEPS, _REFINEMENTS = 512, 3  # along the pointer's ray


def draw_legend(app: App, heightmap: HeightmapSurface, options: HeightmapOptions) -> None:
    facts, stops = heightmap.facts, color_ramp(heightmap, options.look)
    lines = []
    if options.contours:
        lines.append(f"Contours every {contour_interval(facts, options):g} m")
    if facts.exaggeration != 1:
        lines.append(f"Heights × {facts.exaggeration:g}")
    if app.hovering and not imgui.is_any_mouse_down():
        water = app.scene.water.level if app.scene.water.enabled else -np.inf
        lines += readout(heightmap, app.scene.camera, app.size, app.mouse, water)
    if not (stops or lines):
        return
    imgui.push_font(None, theme.SMALL_FONT_SIZE)
    widgets.begin_overlay("map legend", (app.size[0] - em(0.5), em(0.5)), (1, 0), inert=True)
    if stops:
        imgui.text_unformatted("Slope" if options.look == "slope" else "Altitude")
        _draw_ramp(stops, "°" if options.look == "slope" else " m")
    for line in lines:
        imgui.text_unformatted(line)
    imgui.end()
    imgui.pop_font()


@lru_cache(maxsize=1)
def readout(
    heightmap: HeightmapSurface,
    camera: Camera,
    size: pinhole.Size,
    pixel: tuple[float, float],
    water: float,
) -> tuple[str, ...]:
    """The file's own altitude and coordinates under a pixel, without the added octaves."""
    point = _first_hit(
        heightmap, np.array(camera.position), pinhole.ray(camera, size, *pixel), water
    )
    if point is None:
        return ()
    facts, (east, south), (x, z) = heightmap.facts, heightmap.half_extent, point
    altitude = float(heightmap.sample(x, z)[0]) / facts.exaggeration
    digits = 2 if (facts.max - facts.min) / facts.exaggeration < 100 else 1
    invented = heightmap.is_made_up_bed(x, z)
    across, down = (x / east + 1) / 2, (z / south + 1) / 2
    columns, rows = facts.file_size
    where = f"column {across * (columns - 1):.0f}, row {down * (rows - 1):.0f}"
    return (
        "Pointer: sea" if invented else f"Pointer: {altitude:,.{digits}f} m",
        name_position(facts.place, across, down) if facts.place else where,
    )


def _first_hit(
    heightmap: HeightmapSurface, origin: np.ndarray, direction: np.ndarray, water: float
) -> tuple[float, float] | None:
    """x and z. Plain marching is quick enough for every frame, where `pick` is not."""
    east, south = heightmap.half_extent
    box = np.array(
        [[-east, heightmap.low - 1, -south], [east, max(heightmap.high, water) + 1, south]]
    )
    crossings = (box - origin) / np.where(direction == 0, 1e-30, direction)
    near, far = max(crossings.min(axis=0).max(), 0.0), crossings.max(axis=0).min()
    for _ in range(_REFINEMENTS):
        distances = np.linspace(near, far, _STEPS)
        x, y, z = origin[:, None] + direction[:, None] * distances
        surface = np.maximum(heightmap.sample(x, z)[0], water if origin[1] > water else -np.inf)
        under = (y <= surface) & heightmap.contains(x, z)
        if near > far or not under.any():
            return None
        first = int(under.argmax())
        near, far = distances[max(first - 1, 0)], distances[first]
    return float(x[first]), float(z[first])


def _draw_ramp(stops: tuple[Stop, ...], unit: str) -> None:
    """Each step from stop to stop gets the same height, with the highest at the top."""
    corner, draw = imgui.get_cursor_screen_pos(), imgui.get_window_draw_list()
    line = imgui.get_text_line_height()
    steps = [(a, b) for a, b in pairwise(reversed(stops)) if a.value != b.value]
    steps = steps or [(stops[0], stops[0])]
    width, step, top = em(1.1), max(1.25 * line, 5 * line / len(steps)), corner.y + line / 2
    for index, ends in enumerate(steps):
        upper, lower = (packed(ImVec4(*stop.color, 1)) for stop in ends)
        first, last = (
            ImVec2(corner.x, top + index * step),
            ImVec2(corner.x + width, top + (index + 1) * step),
        )
        draw.add_rect_filled_multi_color(first, last, upper, upper, lower, lower)
    digits = 0 if stops[-1].value - stops[0].value > 30 else 2
    values = [steps[0][0].value, *(lower.value for _, lower in steps)]
    labels = [f"{value:,.{digits}f}{unit}" for value in values]
    for index, label in enumerate(labels):
        place = ImVec2(corner.x + width + em(0.4), corner.y + index * step)
        draw.add_text(place, packed(theme.TEXT), label)
    widest = max(imgui.calc_text_size(label).x for label in labels)
    imgui.dummy(ImVec2(width + em(0.4) + widest, len(steps) * step + line))
