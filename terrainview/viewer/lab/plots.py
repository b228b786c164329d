"""ImPlot in the panel's style."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from imgui_bundle import ImVec2, ImVec4, imgui, implot

from terrainview.viewer.ui import theme
from terrainview.viewer.ui.theme import em, packed

X, Y = implot.ImAxis_.x1, implot.ImAxis_.y1


@contextmanager
def plot(name: str, height: float) -> Iterator[bool]:
    """A plot that is only looked at, `height` font heights tall. True if it is in sight."""
    imgui.push_font(None, theme.SMALL_FONT_SIZE)
    implot.push_style_color(implot.Col_.frame_bg, theme.CLEAR)
    implot.push_style_color(implot.Col_.plot_bg, theme.RAISED)
    implot.push_style_color(implot.Col_.axis_text, theme.MUTED)
    implot.push_style_var(implot.StyleVar_.plot_padding, ImVec2(0, em(0.2)))
    flags = implot.Flags_.canvas_only | implot.Flags_.no_inputs
    shown = implot.begin_plot(name, ImVec2(-1, em(height)), flags)
    try:
        yield shown
    finally:
        if shown:
            implot.end_plot()
        implot.pop_style_var()
        implot.pop_style_color(3)
        imgui.pop_font()


def limits(x: tuple[float, float], y: tuple[float, float]) -> None:
    implot.setup_axes_limits(*x, *y, implot.Cond_.always)


def labelled_points(points: Sequence[tuple[str, float, float, ImVec4]]) -> None:
    """Dots, each with its name in the nearest place that is free."""
    draw, corner, size = implot.get_plot_draw_list(), implot.get_plot_pos(), implot.get_plot_size()
    dots, radius = [implot.plot_to_pixels(x, y) for _, x, y, _ in points], em(0.25)
    taken = [(dot.x - radius, dot.y - radius, 2 * radius, 2 * radius) for dot in dots]

    def free(x: float, y: float, width: float, height: float) -> bool:
        inside = 0 <= x - corner.x <= size.x - width and 0 <= y - corner.y <= size.y - height
        return inside and not any(
            -width < x - left < wide and -height < y - top < tall for left, top, wide, tall in taken
        )

    for (name, _, _, color), dot in zip(points, dots, strict=True):
        text = imgui.calc_text_size(name)
        places = [
            (dot.x + across, dot.y + (row - 0.5) * text.y, text.x, text.y)
            for row in (0, -1, 1, -2)
            for across in (1.5 * radius, -1.5 * radius - text.x)
        ]
        taken.append(next((place for place in places if free(*place)), places[0]))
        draw.add_circle_filled(dot, radius, packed(color))
        draw.add_text(ImVec2(round(taken[-1][0]), round(taken[-1][1])), packed(color), name)
