"""From a file's stored values to ground. No measured sample is changed without evidence."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from terrainview.arrays import Float32
from terrainview.formats.facts import Facts, Heightmap
from terrainview.formats.georeference import is_at_origin
from terrainview.formats.progress import Progress, bands, part
from terrainview.formats.readers.raster import Raster
from terrainview.formats.readers.samples import Statistics, turn_north_up
from terrainview.formats.repair import scale as scales
from terrainview.formats.repair.datum import settle_datum
from terrainview.formats.repair.fill import fill_voids, smooth_steps
from terrainview.formats.repair.regions import stride_of, thinned
from terrainview.formats.repair.sea import Sea, find_blank_sea, find_surface, judge_sea, make_bed
from terrainview.formats.repair.voids import find_fringe, find_outside, find_zero_collar
from terrainview.formats.report import repair_notes
from terrainview.formats.sidecar import Sidecar
from terrainview.formats.walls import SOME_WALLS, share_of_walls
from terrainview.settings.heightmap import HeightmapOptions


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
    def choose(**choices: object) -> HeightmapOptions:
        return replace(options, **{key: choices[key] for key in choices if key in automatic})

    values, place = turn_north_up(raster, values, statistics, sidecar.completing(options))
    sidecar.describe(raster)
    body, size = settle_datum(raster, statistics), (raster.width, raster.height)
    is_placed = place is not None and bool(place.system or not is_at_origin(place, size))
    shades = scales.shade_range(raster, statistics, is_placed)
    is_export = sidecar.center is not None and not sidecar.sea  # whose zero is no sea level
    if options.voids == "auto" and (is_placed or not shades) and not is_export:
        statistics.make_void(values, find_zero_collar(values), size)
    if statistics.voids:
        statistics.make_void(values, find_fringe(values), size)
    void, sample = np.isnan(values), thinned(values).copy()
    fill_voids(values, part(progress, 0.0, 0.4))
    if options.range[0] == options.range[1] and scales.are_giant_heights(raster, values, shades):
        options = choose(range=shades)

    options = choose(smooth_steps=options.smooth_steps and shades is not None)
    is_smoothed = bool(statistics.steps) and options.smooth_steps
    zeros = values == 0 if is_smoothed else None
    if is_smoothed:
        smooth_steps(values, statistics.steps[0], part(progress, 0.4, 0.8))
    scale = scales.choose_scale(raster, values, statistics, shades, options)
    low, high = sorted(scale.gain * end + scale.offset for end in (statistics.low, statistics.high))
    scales.check_scale(path, scale.spacing, low, high)
    _rescale(values, scale.gain, scale.offset, part(progress, 0.8, 0.85))
    height, width = values.shape
    east, north = (scale.spacing[i] * ((size[i] - 1) / (values.shape[1 - i] - 1)) for i in (0, 1))
    cell = min(east, north)
    walls = 0.0 if scale.is_guess else share_of_walls(values, void, high - low, cell)

    sea = Sea()
    if options.sea or (body == "Earth" and not is_export and not scale.is_guess):
        grid = (sample * np.float64(scale.gain) + scale.offset).astype(np.float32)
        sea = judge_sea(grid, cell * stride_of(values), raster.is_sea_floor or sidecar.sea)
    visible = scales.visible_exaggeration(high - low, max(east * (width - 1), north * (height - 1)))
    between = "linear" if walls > SOME_WALLS else "smooth"
    options = choose(sea=sea.is_evident, exaggeration=visible, interpolation=between)
    is_level = sea.kind in ("flat", "mixed")
    blank_sea, bed = np.zeros((2, height, width), bool)
    if is_level and statistics.voids and (options.sea or sea.is_evident):
        blank_sea = find_blank_sea(values, void, cell)
    outside = find_outside(void & ~blank_sea, cell) if statistics.voids else void
    if is_level and options.sea:
        if zeros is not None and not scale.offset:  # smoothing has lifted the sea's edge
            values[zeros] = 0
        bed = blank_sea | (find_surface(values, void, sea.surface, cell) if sea.surface else False)
        make_bed(values, bed, cell)
    _rescale(values, options.exaggeration, 0.0, part(progress, 0.95, 1.0))

    facts = Facts(
        format=raster.format,
        width=width,
        height=height,
        min=low * options.exaggeration,
        max=high * options.exaggeration,
        voids=statistics.voids,
        spacing=(east, north),
        file_size=size,
        file_spacing=scale.spacing,
        range=scale.range,
        notes=(*raster.notes, *scale.notes),
        options=options,
        is_guess=scale.is_guess,
        place=place,
        body=body,
        sea=sea.kind,
        is_sea_in_doubt=sea.kind != "none" and not (options.sea or sea.is_evident),
        level_water=sea.surface if sea.has_shore and not sea.is_evident else None,
        walls=walls,
        layers=raster.layers,
        photo=raster.photo,
    )
    progress(1.0)
    masks = (outside, bed, blank_sea & options.sea)
    heightmap = Heightmap(values, facts, *(m if m.any() else None for m in masks))
    return repair_notes(heightmap, statistics.void_codes, is_smoothed, visible)


def _rescale(values: Float32, gain: float, offset: float, progress: Progress) -> None:
    for rows in bands(values.shape, progress) if (gain, offset) != (1, 0) else ():
        values[rows] = values[rows] * np.float64(gain) + offset
