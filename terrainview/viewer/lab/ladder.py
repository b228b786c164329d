"""The octaves and the layers' bands, against the Nyquist limit of one pixel."""

import math

import numpy as np
from imgui_bundle import ImVec2, ImVec4, implot

from terrainview.arrays import Array
from terrainview.render.probe import Probe
from terrainview.render.views import CATEGORIES
from terrainview.scene.scene import Scene
from terrainview.settings.material import Material
from terrainview.spectral.stack import active_layers, tile_of
from terrainview.terrain.field import field_of
from terrainview.viewer.lab import plots
from terrainview.viewer.ui import theme
from terrainview.viewer.ui.theme import em, packed

# The x axis is log10 of the frequency in cycles a metre, so finer is to the right.
_TICKS = {4: "0.1 mm", 3: "1 mm", 2: "1 cm", 1: "10 cm", 0: "1 m", -1: "10 m", -2: "100 m"}
_TICKS |= {-3: "1 km", -4: "10 km", -5: "100 km", -6: "1000 km"}
_LANE = 0.11  # height of a layer's band; the tallest octave is 1


def layer_bands(material: Material) -> list[tuple[float, float]]:
    """The longest and shortest wavelength of each drawn layer, in metres, smallest layer first."""
    bands = []
    for layer in active_layers(material):
        tile = tile_of(material, layer)
        fewest, most = sorted((max(tile.low_cut, 1.0), tile.high_cut))
        bands.append((layer.size / fewest, layer.size / most))
    return bands


def draw(scene: Scene, material: int, probe: Probe | None) -> None:
    ladder = field_of(scene).ladder
    present = (ladder.amplitudes > 0) & (ladder.cycles > 0)
    octaves = np.log10(ladder.cycles[present] / ladder.wavelengths[present])
    kept = probe.weights[present] if probe else np.ones(len(octaves))
    textured = scene.pattern.kind == "none"
    bands = -np.log10(layer_bands(scene.materials[material]) if textured else []).reshape(-1, 2)
    # A wave needs two pixels.
    nyquist = [-math.log10(2 * max(axis, 1e-6)) for axis in probe.footprint] if probe else []
    marks = [*octaves, *bands.ravel()] or [-3.0, 1.0]
    low, high = min(marks) - 0.4, max(marks) + 0.4
    top, floor = 1.25 if len(octaves) else 0.2, -_LANE * (len(bands) + 0.5)

    with plots.plot("ladder", 11) as shown:
        if not shown:
            return
        implot.setup_axes("wavelength", "", 0, implot.AxisFlags_.no_decorations)
        plots.limits((low, high), (floor, top))
        ticks = [tick for tick in _TICKS if high - low < 6 or tick % 2 == 0]
        implot.setup_axis_ticks(plots.X, [*map(float, ticks)], [_TICKS[tick] for tick in ticks])
        implot.push_plot_clip_rect()
        for limit in nyquist:
            _box(max(limit, low), high, floor, top, theme.ERROR, 0.1)
        half = (high - low) / 150
        for x, height, share in zip(
            octaves, _heights(ladder.amplitudes[present]), kept, strict=True
        ):
            _box(x - half, x + half, 0, height, theme.FAINT)
            _box(x - half, x + half, 0, height * share, theme.ACCENT)
        for index, (start, end) in enumerate(bands):
            lane = -_LANE * (index + 1)
            _box(start, end, lane, lane + 0.65 * _LANE, ImVec4(*CATEGORIES[index], 1.0))
        _mark_limits(nyquist, top, floor)
        implot.pop_plot_clip_rect()


def _heights(amplitudes: Array) -> Array:
    """Amplitudes on a logarithmic scale, from a fifth to one."""
    logs = np.log(amplitudes)
    return 1 - 0.8 * (logs.max() - logs) / max(np.ptp(logs), 1.0) if len(logs) else logs


def _box(
    left: float, right: float, bottom: float, top: float, color: ImVec4, alpha: float = 1
) -> None:
    corners = implot.plot_to_pixels(left, top), implot.plot_to_pixels(right, bottom)
    implot.get_plot_draw_list().add_rect_filled(*corners, packed(color, alpha))


def _mark_limits(nyquist: list[float], top: float, floor: float) -> None:
    draw, color = implot.get_plot_draw_list(), packed(theme.ERROR)
    for limit, name, shift in zip(nyquist, ("along", "across"), (-2.5, 0.25), strict=False):
        start = implot.plot_to_pixels(limit, top)
        draw.add_line(start, implot.plot_to_pixels(limit, floor), color, thickness=max(em(0.07), 1))
        draw.add_text(ImVec2(round(start.x + em(shift)), start.y + em(0.1)), color, name)
