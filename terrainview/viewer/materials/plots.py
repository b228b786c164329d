"""Spectra, as power in each octave against cycles per metre."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from imgui_bundle import ImVec2, ImVec2Like, ImVec4, imgui, implot

from terrainview.arrays import Array
from terrainview.viewer.ui import theme

_FLAGS = implot.Flags_.no_title | implot.Flags_.no_menus | implot.Flags_.no_frame
_FLAGS |= implot.Flags_.no_inputs | implot.Flags_.no_legend


class Curve(NamedTuple):
    levels: Array  # dB
    color: ImVec4
    filled: bool = False


def plot_spectra(frequencies: Array, curves: Sequence[Curve], height: float, depth: float) -> None:
    """A plot across the window that shows at most `depth` dB below the peak."""
    top = max(float(curve.levels.max()) for curve in curves) + 4
    bottom = max(min(float(curve.levels.min()) for curve in curves) - 4, top - depth)
    imgui.push_font(None, theme.SMALL_FONT_SIZE)
    if implot.begin_plot("##spectra", ImVec2(-1, height), _FLAGS):
        implot.setup_axes("cycles per metre", "dB per octave")
        implot.setup_axis_scale(implot.ImAxis_.x1, implot.Scale_.log10)
        implot.setup_axes_limits(frequencies[0], frequencies[-1], bottom, top, implot.Cond_.always)
        implot.push_plot_clip_rect()
        for curve in curves:
            _draw(frequencies, curve, bottom - 1)
        implot.pop_plot_clip_rect()
        implot.end_plot()
    imgui.pop_font()


def _draw(frequencies: Array, curve: Curve, floor: float) -> None:
    """On the plot's own canvas, since the way to style a line differs between ImPlot's versions."""
    seen = np.flatnonzero(curve.levels > floor)
    if not len(seen):
        return
    span = slice(max(seen[0] - 1, 0), seen[-1] + 2)
    xs, ys = frequencies[span].tolist(), np.maximum(curve.levels[span], floor).tolist()
    points: list[ImVec2Like] = [implot.plot_to_pixels(x, y) for x, y in zip(xs, ys, strict=True)]
    canvas = implot.get_plot_draw_list()
    if curve.filled:
        base = [implot.plot_to_pixels(x, floor - 1) for x in (xs[-1], xs[0])]
        canvas.add_concave_poly_filled([*points, *base], theme.packed(curve.color, 0.25))
    thickness = theme.em(0.08 if curve.filled else 0.15)
    canvas.add_polyline(points, theme.packed(curve.color), flags=0, thickness=thickness)
