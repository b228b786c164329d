"""Gullies: the twin of `shaders/terrain/erosion.glsl`.

A gully octave is a patchwork of stripes that run down the slope of all coarser octaves, and its own
flanks then steer the next. Derivatives are carried along exactly. The idea of steered stripes is
Clay John's and Felix Westin's; fading them to the coarser value is Rune Skovbo Johansen's.
"""

from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal.ladder import Ladder
from terrainview.fractal.noise import Cell, Flow, dot
from terrainview.settings.terrain import Erosion
from terrainview.shader_constants import scalar

_SHADER = "terrain/erosion.glsl"
STRIPES = scalar(_SHADER, "STRIPES")  # per cell, on a steep slope
JITTER = scalar(_SHADER, "JITTER")  # cycles by which a corner's stripes are shifted, at most
CREST = scalar(_SHADER, "CREST")  # rounds the crest between two gullies
# Slope that a gully's flank adds to the steering, over height per cell.
BRANCHING = scalar(_SHADER, "BRANCHING")
RELIEF = 0.25  # of the first octave's amplitude: the height at which land counts as high

_CREST_FLOOR = np.sqrt(CREST)
_CREST_SCALE = 2 / (np.sqrt(1 + CREST) - _CREST_FLOOR)


class Eroded(NamedTuple):
    """Heights and gradients in world units. `roughness` scales every octave after the guides."""

    guide: Array
    guide_slope: Array
    gullies: Array
    gully_slope: Array
    roughness: Array
    roughness_slope: Array


def _crest(wave: Array) -> tuple[Array, Array]:
    """Sharpens the peaks of a wave within ±1; also gives the derivative."""
    root = np.sqrt(0.5 - 0.5 * wave + CREST)
    return 1 - _CREST_SCALE * (root - _CREST_FLOOR), 0.25 * _CREST_SCALE / root


def _blunted(value: Array, blunting: float) -> tuple[Array, Array]:
    """Lowers the high end of a value within ±1, and keeps its order; also gives the derivative.

    No gully cuts a summit, which is level. If all octaves there repeated a value of one, they
    would stand on it as a needle.
    """
    high = 0.5 + 0.5 * value
    return value - blunting * high * high, 1 - blunting * high


def _uphill(flow: Flow, slope: float) -> tuple[Flow, Array, Array]:
    """The flow shrunk to a length under one; that length squared; and the latter's gradient."""
    scale = 1 / np.sqrt(dot(flow.vector, flow.vector) + slope * slope)
    up = flow.vector * scale
    by_x = (flow.by_x - up * dot(up, flow.by_x)) * scale
    by_y = (flow.by_y - up * dot(up, flow.by_y)) * scale
    return Flow(up, by_x, by_y), dot(up, up), 2 * (dot(up, by_x) + 1j * dot(up, by_y))


def _stripes(cell: Cell, across: Flow, frequency: float) -> tuple[Array, Array, Array, Array]:
    """A blended cosine-like wave, its sine-like partner, and their world gradients."""
    phase = STRIPES * dot(across.vector, cell.from_corners) + JITTER * (cell.bits >> 8) / 2**24
    phase_slope = STRIPES * (
        frequency * across.vector
        + dot(across.by_x, cell.from_corners)
        + 1j * dot(across.by_y, cell.from_corners)
    )
    u = 2 * (phase - np.floor(phase)) - 1
    size = np.abs(u)
    even, odd = 1 - 2 * u * u * (3 - 2 * size), 4 * u * (1 - size)
    even_slope = cell.blend(-6 * odd * phase_slope) + frequency * cell.blend_slope(even)
    odd_slope = cell.blend(8 * (1 - 2 * size) * phase_slope) + frequency * cell.blend_slope(odd)
    return cell.blend(even), even_slope, cell.blend(odd), odd_slope


def _guides(ladder: Ladder, cells: Array, heights: Array) -> tuple[Array, Array, Flow]:
    """The sum of the guide octaves, its gradient, and the flow that they steer by."""
    part = ladder.guide
    value, slope, flow = ladder.basis.steering(cells[part], ladder.keys[part, None])
    axes = ladder.axes[part, None]
    to_world = heights[part] * axes.conj()
    return (
        (heights[part] * value).sum(0),
        (to_world * slope).sum(0),
        Flow(
            (to_world * flow.vector).sum(0),
            (to_world * (flow.by_x * axes.real + flow.by_y * axes.imag)).sum(0),
            (to_world * (flow.by_y * axes.real - flow.by_x * axes.imag)).sum(0),
        ),
    )


def relief_scale(ladder: Ladder) -> float:
    """Metres above zero at which land counts as a summit, and below zero as a valley."""
    return RELIEF * float(ladder.amplitudes[:1].sum()) + 1e-6


def erode(
    ladder: Ladder,
    erosion: Erosion,
    cells: Array,
    heights: Array,
    trace: list[tuple[Array, Array]] | None = None,
) -> Eroded:
    """Sum the guides and gullies. `heights` are the amplitudes left after band-limiting.

    `trace` collects each gully octave's steering vector and wave, from which its bounds start.
    """
    guide, guide_slope, flow = _guides(ladder, cells, heights)
    scale = relief_scale(ladder)
    norm = 1 / np.sqrt(guide * guide + scale * scale)
    value, slope = guide * norm, guide_slope * (scale * scale * norm**3)

    up, steep, steep_slope = _uphill(flow, erosion.slope)
    calm = 0.5 * erosion.smoothing
    roughness = 1 - calm * (1 - steep) * (1 - value)
    roughness_slope = calm * (steep_slope * (1 - value) + (1 - steep) * slope)
    value, rate = _blunted(value, erosion.blunting)
    slope = rate * slope

    total, total_slope = np.zeros_like(guide), np.zeros_like(guide_slope)
    for octave in range(ladder.gully.start, ladder.gully.stop):
        if octave > ladder.gully.start:
            up, steep, steep_slope = _uphill(flow, erosion.slope)
        frequency = 1 / ladder.wavelengths[octave]
        across = Flow(1j * up.vector, 1j * up.by_x, 1j * up.by_y)
        cell = Cell(cells[octave], ladder.keys[octave])
        even, even_slope, odd, odd_slope = _stripes(cell, across, frequency)
        if trace is not None:
            trace.append((flow.vector, even))

        # Level ground has no downhill: there the octave repeats the last one's value, which
        # sharpens summits and crests instead of cutting them.
        crest, crest_rate = _crest(even)
        slope = slope + steep * (crest_rate * even_slope - slope) + steep_slope * (crest - value)
        value = value + steep * (crest - value)
        total = total + heights[octave] * value
        total_slope = total_slope + heights[octave] * slope

        push = -BRANCHING * ladder.amplitudes[octave] * frequency
        flow = Flow(
            flow.vector + push * odd * across.vector,
            flow.by_x + push * (odd_slope.real * across.vector + odd * across.by_x),
            flow.by_y + push * (odd_slope.imag * across.vector + odd * across.by_y),
        )
    return Eroded(guide, guide_slope, total, total_slope, roughness, roughness_slope)


def gully_ranges(
    ladder: Ladder, erosion: Erosion, cells: Array, radius: Array, guide: tuple[Array, Array]
) -> tuple[Array, Array, tuple[Array, Array]]:
    """Bounds within `radius` metres on each gully octave (octaves, N), and on the roughness.

    `guide` bounds the guides' sum. What is tracked is how far the steering can be from its value
    at the centre; the factors are the steepest slopes of the curves in `_stripes`.
    """
    trace: list[tuple[Array, Array]] = []
    heights = np.broadcast_to(ladder.amplitudes[:, None], cells.shape)
    erode(ladder, erosion, cells, heights, trace)
    frequencies = 1 / ladder.wavelengths
    bending = ladder.basis.curvature * (ladder.amplitudes * frequencies**2)[ladder.guide].sum()
    drift = bending * radius
    scale = relief_scale(ladder)
    low, high = (height / np.hypot(height, scale) for height in guide)
    roughness = (1 - 0.5 * erosion.smoothing * (1 - low), np.ones_like(low))

    lows, highs = np.empty((2, ladder.gullies, *low.shape))
    for index, (steering, even) in enumerate(trace):
        octave = ladder.guides + index
        least = np.maximum(np.abs(steering) - drift, 0.0) ** 2
        most = (np.abs(steering) + drift) ** 2
        steep = [length / (length + erosion.slope**2) for length in (least, most)]
        if index == 0:
            calm = 0.5 * erosion.smoothing
            roughness = (
                1 - calm * (1 - steep[0]) * (1 - low),
                1 - calm * (1 - steep[1]) * (1 - high),
            )
            low, high = (_blunted(bound, erosion.blunting)[0] for bound in (low, high))
        swing = np.minimum(drift / np.sqrt(least + erosion.slope**2), 2.0)
        moved = radius * frequencies[octave]
        phase, blend = STRIPES * (moved + np.sqrt(2) * swing), 5.4 * moved
        reach = 6 * phase + blend
        crest_low, _ = _crest(np.maximum(even - reach, -1.0))
        crest_high, _ = _crest(np.minimum(even + reach, 1.0))
        low = lows[index] = np.minimum(*(low + s * (crest_low - low) for s in steep))
        high = highs[index] = np.maximum(*(high + s * (crest_high - high) for s in steep))
        push = BRANCHING * ladder.amplitudes[octave] * frequencies[octave]
        drift = drift + push * np.minimum(8 * phase + blend + swing, 2.0)
    return lows, highs, roughness
