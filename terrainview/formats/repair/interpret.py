"""From a file's stored values to ground: each repair in its turn."""

from collections.abc import Collection
from pathlib import Path

import numpy as np

from terrainview.arrays import Float32
from terrainview.errors import InputError
from terrainview.formats.facts import Facts, Heightmap
from terrainview.formats.georeference import Georeference, ground_spacing, is_at_origin, north_up
from terrainview.formats.notes import Note
from terrainview.formats.progress import Progress, bands, part
from terrainview.formats.readers.raster import Raster
from terrainview.formats.readers.samples import Statistics
from terrainview.formats.repair.datum import settle_datum
from terrainview.formats.repair.fill import smooth_steps
from terrainview.formats.repair.scale import choose_scale, shade_range, visible_exaggeration
from terrainview.formats.repair.sea import SeaKind, find_sea, lower_sea
from terrainview.formats.repair.voids import repair_voids
from terrainview.formats.sidecar import Sidecar
from terrainview.settings.heightmap import MAX_ALTITUDE, MAX_SPACING, HeightmapOptions

_MIN_SPACING = 1e-3  # metres
_SEA_NOTES = {
    "flat": "The plain at about 0 m is taken for the sea, and is given a bed.",
    "mixed": "Ground at and below 0 m is taken for the sea.",
    "floor": "Ground below 0 m is taken for the sea's floor.",
    "deep": "All of it lies below 0 m, and is taken for the sea's floor.",
}


def interpret(
    path: Path,
    raster: Raster,
    values: Float32,
    statistics: Statistics,
    sidecar: Sidecar,
    options: HeightmapOptions,
    automatic: Collection[str],
    progress: Progress,
) -> Heightmap:
    values, place = _oriented(raster, values, statistics, options)
    _apply(sidecar, raster)
    body = settle_datum(raster, statistics)
    size = (raster.width, raster.height)
    is_placed = place is not None and bool(place.system or not is_at_origin(place, size))
    shades = shade_range(raster, statistics, is_placed)
    has_range = options.range[0] != options.range[1]
    is_export = sidecar.center is not None and not sidecar.sea  # whose zero is no sea level
    may_have_sea = body == "Earth" and not is_export
    in_metres = shades is None and raster.range is None and not has_range
    voids = repair_voids(
        values,
        statistics,
        size[0] * size[1],
        (raster.to_metres or (1.0, 0.0)) if in_metres and may_have_sea else None,
        part(progress, 0.0, 0.5),
        zeros_may_be_collar=options.voids == "auto" and (is_placed or not shades) and not is_export,
        flood=options.sea or "sea" in automatic,
    )
    notes = [*_reduction(values, size, options), *voids.notes]
    if statistics.steps and options.smooth_steps and statistics.low < statistics.high:
        stored = values.copy() if statistics.low == 0 else None
        smooth_steps(values, statistics.steps[0], part(progress, 0.5, 0.85))
        notes.append(Note("smooth_steps", "The terraces of its 8-bit steps are rounded off."))
    else:
        stored = None

    scale = choose_scale(raster, values, statistics, shades, options)
    low, high = sorted(scale.gain * end + scale.offset for end in (statistics.low, statistics.high))
    _check_scale(path, scale.spacing, low, high)
    _rescale(values, scale.gain, scale.offset, part(progress, 0.85, 0.9))
    height, width = values.shape
    east = scale.spacing[0] * ((raster.width - 1) / (width - 1))
    north = scale.spacing[1] * ((raster.height - 1) / (height - 1))

    # Smoothing lifts the edge of a sea at zero, so the sea is sought in the values as stored.
    unsmoothed = values if stored is None or scale.offset else np.where(stored == 0, stored, values)
    sea: SeaKind = "none"
    surface = 0.0
    if options.sea or (may_have_sea and not scale.is_guess):
        sea, surface = find_sea(unsmoothed, voids.outside)
        if voids.has_sea and sea in ("none", "floor"):
            sea = "flat" if sea == "none" else "mixed"
    has_sea = sea != "none" if "sea" in automatic else options.sea
    if has_sea and sea in ("flat", "mixed"):
        values = unsmoothed
        lower_sea(values, surface, min(east, north))
    if has_sea and sea != "none":
        notes.append(Note("sea", _SEA_NOTES[sea]))

    visible = visible_exaggeration(high - low, max(east * (width - 1), north * (height - 1)))
    factor = visible if "exaggeration" in automatic else options.exaggeration
    if visible != 1:
        text = f"At true scale its relief would not show, so it opens exaggerated × {visible:g}."
        notes.append(Note("exaggeration", text))
    _rescale(values, factor, 0.0, part(progress, 0.95, 1.0))
    overridden = {"spacing": all(options.spacing), "range": has_range}
    notes = [note for note in (*raster.notes, *scale.notes, *notes) if not overridden.get(note.key)]
    facts = Facts(
        format=raster.format,
        width=width,
        height=height,
        min=low * factor,
        max=high * factor,
        voids=statistics.voids,
        spacing=(east, north),
        file_size=size,
        file_spacing=scale.spacing,
        range=scale.range,
        notes=tuple(notes),
        is_guess=scale.is_guess,
        place=place,
        body=body,
        sea=sea,
        has_sea=has_sea,
        exaggeration=factor,
    )
    progress(1.0)
    return Heightmap(values, facts, voids.outside)


def _oriented(
    raster: Raster, values: Float32, statistics: Statistics, options: HeightmapOptions
) -> tuple[Float32, Georeference | None]:
    """The values north up. The raster gets the size and spacing that they then have."""
    if raster.transform is None:
        return (values[::-1] if options.first_row == "south" else values), None
    stored = Georeference.of(raster.transform, (raster.width, raster.height), raster.system)
    values, place = north_up(values, stored)
    transposed = place.across not in (stored.across, -stored.across)
    if transposed:
        raster.width, raster.height = raster.height, raster.width
    elif options.first_row == ("north" if stored.down.imag > 0 else "south"):
        values = values[::-1]
    if raster.spacing is None:
        relief = 0.0 if raster.white else statistics.high - statistics.low
        place, raster.spacing, notes = ground_spacing(place, (raster.width, raster.height), relief)
        raster.notes += notes
    return values, place


def _apply(sidecar: Sidecar, raster: Raster) -> None:
    if spacing := sidecar.spacing_for(raster.width, raster.height):
        raster.spacing = spacing
        raster.notes = [note for note in raster.notes if note.key != "spacing"]
    if sidecar.unit:
        raster.to_metres = (1.0, 0.0)
    else:
        raster.range = sidecar.range


def _reduction(values: Float32, size: tuple[int, int], options: HeightmapOptions) -> list[Note]:
    text = f"Reduced from {size[0]} × {size[1]} to at most {options.max_size} a side."
    return [Note("max_size", text)] if values.shape != size[::-1] else []


def _rescale(values: Float32, gain: float, offset: float, progress: Progress) -> None:
    for rows in bands(values.shape, progress) if (gain, offset) != (1, 0) else ():
        values[rows] = values[rows] * np.float64(gain) + offset


def _check_scale(path: Path, spacing: tuple[float, float], low: float, high: float) -> None:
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
