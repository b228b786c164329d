"""Giving stored values their size in metres, from the options, the file, or by a guess."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Float32
from terrainview.errors import InputError
from terrainview.formats.notes import Note
from terrainview.formats.readers.raster import Raster
from terrainview.formats.readers.samples import Statistics
from terrainview.settings.heightmap import MAX_ALTITUDE, MAX_SPACING, HeightmapOptions

_MIN_SPACING = 1e-3  # metres
_USUAL_SPACING = 10.0  # metres, for a picture that has no scale at all
_SPACINGS = (0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 30, 60, 90, 150, 250, 500, 1000)
_HILLY_SLOPE = 0.4  # root-mean-square rise over run
_RELIEF_SHARES = (0.03, 0.25)  # of the map's width
_MOST_RELIEF = 4000.0  # metres
_UNIT_RANGE = 1.1  # values within ± this are shares of a height that the file does not give
_MOST_METRES = 30_000.0  # no mountain on any planet is higher
_CONTINENT = 250_000.0  # metres; a narrower map is always shown at true scale
_VISIBLE_RELIEF = 0.02  # of the map's width
_EXAGGERATIONS = (2, 3, 5, 10, 20, 30, 50, 100)
_SLOPE_SAMPLES = 256  # a side


class Scale(NamedTuple):
    spacing: tuple[float, float]  # metres between the file's samples
    range: tuple[float, float]  # as `heightmap.range`
    gain: float  # true altitude = gain × stored value + offset
    offset: float
    is_guess: bool  # of the altitudes
    notes: list[Note]


def choose_scale(
    raster: Raster,
    values: Float32,
    statistics: Statistics,
    shades: tuple[float, float] | None,
    options: HeightmapOptions,
) -> Scale:
    notes = []
    slope = _slope(values) * (values.shape[1] - 1) / (raster.width - 1)  # per sample of the file
    ends = shades or (statistics.low, statistics.high)
    span = ends[1] - ends[0]
    altitudes = raster.range
    if altitudes is None and shades is None:
        gain, offset = raster.to_metres or (1.0, 0.0)
        altitudes = (gain * ends[0] + offset, gain * ends[1] + offset)

    spacing = raster.spacing
    if spacing is None and any(options.spacing):
        spacing = (max(options.spacing),) * 2
    elif spacing is None:
        guess, reason = _USUAL_SPACING, ""
        if altitudes is not None and slope and span:
            rise = slope * abs(altitudes[1] - altitudes[0]) / span or _HILLY_SLOPE * _USUAL_SPACING
            guess = min(_SPACINGS, key=lambda run: abs(math.log(rise / run / _HILLY_SLOPE)))
            reason = ", which makes the slopes plausible"
        spacing = (float(guess), float(guess))
        notes.append(Note("spacing", f"The file gives no spacing. {guess:g} m is a guess{reason}."))
    spacing = (options.spacing[0] or spacing[0], options.spacing[1] or spacing[1])

    if options.range[0] != options.range[1]:  # only now, so that it never moves the guessed spacing
        altitudes = options.range
    elif altitudes is None:
        width = max(spacing[0] * (raster.width - 1), spacing[1] * (raster.height - 1))
        used = statistics.high - statistics.low
        relief = _HILLY_SLOPE * min(spacing) * used / slope if slope else 0.0
        least, most = (share * width for share in _RELIEF_SHARES)
        relief = min(max(relief, least), most, _MOST_RELIEF)
        # A picture that uses few of its shades is stretched, but not to an absurd altitude.
        white = min(relief * span / (used or span), 2 * _MOST_RELIEF)
        altitudes = (0.0, float(f"{white:.2g}"))
        what = "Black to white" if raster.white else f"{ends[0]:g} to {ends[1]:g}"
        text = f"The file gives no heights in metres. {what} as 0 to {altitudes[1]:g} m is a guess."
        notes.append(Note("range", text))
    gain = (altitudes[1] - altitudes[0]) / span if span else 0.0
    offset = altitudes[0] - gain * ends[0]
    return Scale(spacing, altitudes, gain, offset, any(n.key == "range" for n in notes), notes)


def check_scale(path: Path, spacing: tuple[float, float], low: float, high: float) -> None:
    if not all(_MIN_SPACING <= step <= MAX_SPACING for step in spacing):
        raise InputError(
            f"{path}: its samples would be {spacing[0]:g} × {spacing[1]:g} m apart, outside "
            f"{_MIN_SPACING:g} to {MAX_SPACING:g} m. Set heightmap.spacing."
        )
    if not max(-low, high) <= MAX_ALTITUDE:
        raise InputError(
            f"{path}: its heights would run from {low:g} to {high:g} m, past ±{MAX_ALTITUDE:g} m. "
            "Set heightmap.range."
        )


def are_giant_heights(raster: Raster, values: Float32, shades: tuple[float, float] | None) -> bool:
    """Whether values past any summit still make plausible slopes as metres."""
    if not (shades and raster.spacing) or raster.white or raster.range:
        return False
    run = min(raster.spacing) * (raster.width - 1) / (values.shape[1] - 1)
    return _MOST_METRES < max(map(abs, shades)) <= MAX_ALTITUDE and _slope(values) < 2 * run


def visible_exaggeration(relief: float, width: float) -> float:
    """1, unless the map is so wide that its relief would not show. Both are in metres."""
    if width < _CONTINENT or not 0 < relief < _VISIBLE_RELIEF * width / 2:
        return 1.0
    wanted = _VISIBLE_RELIEF * width / relief
    return float(min(_EXAGGERATIONS, key=lambda factor: abs(math.log(factor / wanted))))


def shade_range(
    raster: Raster, statistics: Statistics, is_placed: bool
) -> tuple[float, float] | None:
    """The stored values of black and white, or None if the values are altitudes."""
    if raster.to_metres is not None:
        return None
    if raster.white is not None:
        return 0.0, raster.white
    size = max(-statistics.low, statistics.high)
    if size <= _UNIT_RANGE and not is_placed:
        return (-1.0 if statistics.low < 1 - _UNIT_RANGE else 0.0), 1.0
    ends = statistics.low, statistics.high
    return ends if size > _MOST_METRES and ends[0] < ends[1] else None


def _slope(values: Float32) -> float:
    """Root-mean-square change a sample, over steps long enough to see landforms, not noise."""
    strides = [max(1, side // _SLOPE_SAMPLES) for side in values.shape]
    sparse = values[:: strides[0], :: strides[1]].astype(np.float64)
    squares = (np.mean((np.diff(sparse, axis=axis) / strides[axis]) ** 2) for axis in (0, 1))
    return math.sqrt(sum(squares))
