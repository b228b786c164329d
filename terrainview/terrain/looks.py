"""What a heightmap's look draws: its colour ramp, its contour interval and its drape."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.drape import Drape, read_drape
from terrainview.formats.facts import Facts
from terrainview.formats.georeference import Georeference
from terrainview.formats.heightmap import file_version
from terrainview.formats.progress import Progress, unreported
from terrainview.settings.declare import Rgb
from terrainview.settings.heightmap import HeightmapOptions, Look
from terrainview.terrain.heightmap_surface import HeightmapSurface

MAX_STOPS = 12
# The hypsometric tints of school atlases, from the deepest sea to the highest land, in sRGB.
_SEA = ((0.05, 0.13, 0.35), (0.10, 0.27, 0.55), (0.22, 0.48, 0.73), (0.56, 0.78, 0.89))
_LAND = (
    *((0.27, 0.50, 0.30), (0.50, 0.66, 0.38), (0.80, 0.80, 0.52), (0.82, 0.66, 0.40)),
    *((0.64, 0.44, 0.30), (0.62, 0.55, 0.53), (0.97, 0.97, 0.97)),
)
# Pale, so that shading shows, and from cool ground to warm roofs.
_SURVEY = (
    *((0.42, 0.56, 0.50), (0.62, 0.72, 0.58), (0.86, 0.85, 0.68)),
    *((0.92, 0.76, 0.54), (0.82, 0.52, 0.38)),
)
_GREYS = ((0.45, 0.45, 0.45), (0.80, 0.80, 0.80))
# By degrees. It darkens steadily, so that it reads without colour vision too.
_SLOPES = (
    *((0, (0.93, 0.93, 0.88)), (10, (0.98, 0.85, 0.42)), (20, (0.96, 0.58, 0.22))),
    *((30, (0.83, 0.25, 0.20)), (45, (0.47, 0.13, 0.45)), (60, (0.13, 0.08, 0.25))),
)
_SHADED_SLOPE, _MOST_GAIN = 0.3, 40.0  # rise over run that the usual slope is shaded as
_CONTOURS = 25  # about this many lines, when the interval is automatic


class Stop(NamedTuple):
    value: float  # true metres, or degrees
    color: Rgb


@lru_cache(maxsize=4)
def color_ramp(heightmap: HeightmapSurface, look: Look) -> tuple[Stop, ...]:
    """Rising stops, between which the colour is interpolated. The natural look has none."""
    facts = heightmap.facts
    low, high = facts.min / facts.exaggeration, facts.max / facts.exaggeration
    if look == "natural":
        return ()
    if look == "slope":
        return tuple(Stop(*stop) for stop in _SLOPES)
    if look == "grey":
        return Stop(low, _GREYS[0]), Stop(high, _GREYS[1])
    heights = (
        heightmap.levels[0][:: len(heightmap.levels[0]) // 256 + 1].ravel() / facts.exaggeration
    )

    def spread(colors: tuple[Rgb, ...], first: float, last: float) -> list[Stop]:
        """Halfway between even steps and equal areas, so that no tint takes most of the map."""
        even, within = (
            np.linspace(first, last, len(colors)),
            heights[(heights > first) & (heights < last)],
        )
        by_area = np.quantile(np.r_[first, within, last], np.linspace(0, 1, len(colors)))
        return list(map(Stop, ((even + by_area) / 2).tolist(), colors))

    land = _SURVEY if look == "survey" else _LAND
    if not facts.has_sea:
        return tuple(spread(land, low, high))
    sea = spread(_SEA, low, min(high, 0.0)) if low < 0 else []
    if facts.sea == "flat":  # its depths are made up
        sea, low = [Stop(0.0, _SEA[-1])], 0.0
    return (*sea, *(spread(land, max(low, 0.0), high) if high > 0 or not sea else ()))


@lru_cache(maxsize=4)
def hillshade_gain(heightmap: HeightmapSurface) -> float:
    """The multiple of its slopes that a map needs added, for its usual ones to show."""
    _, east, south = heightmap.sample(*land_points(heightmap))
    usual = float(np.percentile(np.hypot(east, south), 75))
    return max(_SHADED_SLOPE / max(usual, _SHADED_SLOPE / _MOST_GAIN) - 1, 0.0)


def land_points(heightmap: HeightmapSurface) -> tuple[Array, Array]:
    """x and z of random points on the map, but for the made-up bed of its sea."""
    x, z = scatter(heightmap.half_extent)
    measured = heightmap.contains(x, z) & ~heightmap.is_made_up_bed(x, z)
    return (x[measured], z[measured]) if measured.any() else (x, z)


def scatter(half_extent: tuple[float, float]) -> tuple[Array, Array]:
    """x and z of random points in a rectangle about the origin, always the same."""
    x, z = np.random.default_rng(0).uniform(-1, 1, (2, 4096))
    return x * half_extent[0], z * half_extent[1]


def contour_interval(facts: Facts, options: HeightmapOptions) -> float:
    """True metres between lines: as set, or 1, 2 or 5 times a power of ten."""
    wanted = max((facts.max - facts.min) / facts.exaggeration / _CONTOURS, 0.01)
    decade = 10.0 ** math.floor(math.log10(wanted))
    steps = (factor * decade for factor in (1, 2, 5, 10))
    return options.contour_interval or min(steps, key=lambda step: abs(math.log(step / wanted)))


_drapes: dict[tuple[str, Georeference | None, tuple[int, int]], tuple[object, Drape]] = {}
_KEPT_DRAPES = 2


def drape_on(facts: Facts, file: str, progress: Progress = unreported) -> Drape:
    """A picture placed on a map. It is read again only if it changed, and outlives its file."""
    key, version = (file, facts.place, facts.file_size), file_version(file)
    kept = _drapes.get(key)
    if kept is None or version not in (None, kept[0]):
        kept = _drapes[key] = (version, read_drape(*key, progress))
        for old in list(_drapes)[:-_KEPT_DRAPES]:
            _drapes.pop(old, None)
    return kept[1]
