"""What the lab draws over the picture: the divider, labels, legends and the frozen frustum."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from imgui_bundle import ImVec2, ImVec4, imgui

from terrainview.lab.heat import HEAT_COLORS
from terrainview.render.views import VIEWS, Color
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.viewer.lab.options import OWN, SECOND, Side
from terrainview.viewer.lab.state import LabState
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em, packed

_LEGEND_WIDTH = 15.0  # font heights


def draw(lab: LabState) -> None:
    options, size = lab.options, lab.app.size
    pen = imgui.get_background_draw_list()
    if lab.plotted == lab.app.panel_count and not lab.app.hovering:
        for color, width in ((theme.PANEL, 0.25), (theme.TEXT, 0.1)):
            pen.add_circle(ImVec2(*lab.pixel()), em(0.4), packed(color), thickness=em(width))
    if not (options.inspecting or options.refining):
        return
    pen.push_clip_rect(ImVec2(0, 0), ImVec2(*size))
    if lab.frozen:
        _frustum(pen, lab.frozen, lab.app.scene.camera, size)
    if options.layout == "split":
        x = lab.divider
        _divider(pen, x, size[1])
        _label(lab, "left side", options.sides[0], x - em(0.5), 1)
        _label(lab, "right side", options.sides[1], x + em(0.5), 0, size[0])
    elif options.layout == "flip":
        _label(lab, "shown side", options.sides[0], size[0] / 2, 0.5)
    pen.pop_clip_rect()
    _legends(lab)


def _divider(pen: imgui.ImDrawList, x: int, height: int) -> None:
    half, middle, dark = max(em(0.07), 1), ImVec2(x, height // 2), packed(theme.PANEL)
    for rim, color in ((half, dark), (0, packed(theme.TEXT))):  # to show on snow too
        pen.add_rect_filled(ImVec2(x - half - rim, 0), ImVec2(x + half + rim, height), color)
        pen.add_circle_filled(middle, em(0.8) + rim, color)
    for way in (-1, 1):
        base, wing = middle + ImVec2(way * em(0.15), 0), ImVec2(0, way * em(0.3))
        pen.add_triangle_filled(base - wing, middle + ImVec2(way * em(0.55), 0), base + wing, dark)


def _label(
    lab: LabState, name: str, side: Side, x: float, pivot: float, edge: float = np.inf
) -> None:
    if x + em(5) > edge:
        return
    widgets.begin_overlay(name, (x, em(0.5)), (pivot, 0), 0.85, inert=True)
    mode, two_scenes = lab.app.scene.filter.mode, SECOND in (lab.options.first, lab.options.second)
    names = {
        OWN: widgets.printable(lab.app.origin.name) if two_scenes else mode,
        SECOND: widgets.printable(lab.second.name) or "no second scene yet",
        "TAA + filter": f"TAA + {mode}",
    }
    widgets.heading(names.get(side, side))
    if side == "reference":
        _progress(lab, 9.5)
    imgui.end()


def _progress(lab: LabState, width: float) -> None:
    count, samples = lab.compositor.reference.count, lab.options.samples
    text = f"{count} of {samples} samples" if count else "starts when the view rests"
    imgui.push_font(None, theme.SMALL_FONT_SIZE)
    widgets.colored(f"{samples} samples" if count >= samples else text, theme.MUTED)
    imgui.pop_font()
    if count < samples:
        imgui.progress_bar(count / samples, ImVec2(em(width), em(0.35)), "")


def _legends(lab: LabState) -> None:
    options, app = lab.options, lab.app
    view, refining = VIEWS[options.view], options.refining and not lab.compositor.reference.done
    if not (
        options.view != "shaded" or options.heat or options.freeze or options.creep or refining
    ):
        return
    corner = (app.size[0] - em(0.5), app.size[1] - em(2.7))
    widgets.begin_overlay("legend", corner, (1, 1), 0.94, inert=True)
    if options.view != "shaded":
        _caption(view.title, view.help)
        (_ramp if view.span else _swatches)(view.legend)
    if options.heat:
        _caption("Error", "Against the reference, in sRGB values.")
        marks = ["0", "", f"{options.heat_range / 2:.2g}", "", f"{options.heat_range:.2g}"]
        _ramp(list(zip(HEAT_COLORS, marks, strict=True)))
    if refining:
        widgets.heading("Accumulating")
    if options.heat or refining:
        _progress(lab, _LEGEND_WIDTH)
    if options.freeze:
        stats = app.pipeline.stats
        _caption("LOD frozen", f"{len(stats.numbers)} patches chosen, {stats.culled} culled.")
    if options.creep:
        _caption("Creeping", f"{options.creep_speed:.2g} pixels a frame.")
    imgui.end()


def _caption(title: str, text: str) -> None:
    widgets.heading(title)
    imgui.push_font(None, theme.SMALL_FONT_SIZE)
    imgui.push_text_wrap_pos(imgui.get_cursor_pos_x() + em(_LEGEND_WIDTH))
    widgets.colored(text, theme.MUTED)
    imgui.pop_text_wrap_pos()
    imgui.pop_font()


def _ramp(legend: Sequence[tuple[Color, str]]) -> None:
    pen, corner = imgui.get_window_draw_list(), imgui.get_cursor_screen_pos()
    width, height, gaps = em(_LEGEND_WIDTH), em(0.7), len(legend) - 1
    for index, (start, end) in enumerate(pairwise(packed(ImVec4(*rgb, 1)) for rgb, _ in legend)):
        low, high = ImVec2(width * index // gaps, 0), ImVec2(width * (index + 1) // gaps, height)
        pen.add_rect_filled_multi_color(corner + low, corner + high, start, end, end, start)
    imgui.push_font(None, theme.SMALL_FONT_SIZE)
    for index, (_, text) in enumerate(legend):
        x = (width - imgui.calc_text_size(text).x) * index // gaps
        pen.add_text(corner + ImVec2(x, height + em(0.15)), packed(theme.TEXT), text)
    imgui.dummy(ImVec2(width, height + em(1)))
    imgui.pop_font()


def _swatches(legend: Sequence[tuple[Color, str]]) -> None:
    imgui.push_font(None, theme.SMALL_FONT_SIZE)
    pen, side = imgui.get_window_draw_list(), imgui.get_text_line_height()
    for index, (rgb, text) in enumerate(legend):
        if index % 2:
            imgui.same_line(em(_LEGEND_WIDTH / 2 + 1))
        corner = imgui.get_cursor_screen_pos()
        pen.add_rect_filled(corner, corner + ImVec2(side, side), packed(ImVec4(*rgb, 1)), em(0.15))
        imgui.dummy(ImVec2(side, side))
        imgui.same_line()
        imgui.text_unformatted(text)
    imgui.pop_font()


def _frustum(pen: imgui.ImDrawList, frozen: Camera, camera: Camera, size: pinhole.Size) -> None:
    """The frozen view as a pyramid, which keeps its size on screen as one flies away."""
    apex = np.array(frozen.position)
    away = float(np.linalg.norm(apex - camera.position))
    xs, ys = np.array([[0, 1, 1, 0], [0, 0, 1, 1]]) * np.array(size)[:, None]
    base = apex + 0.2 * away * pinhole.screen_point(frozen, size, xs, ys)
    points = pinhole.project(camera, size, [apex, *base])
    if not (points[:, 2] > 0.05 * away).all():
        return
    tip, *corners = (ImVec2(x, y) for x, y, _ in points.tolist())
    for index, corner in enumerate(corners):
        for other in (tip, corners[index - 1]):
            pen.add_line(corner, other, packed(theme.WARNING), thickness=em(0.1))
