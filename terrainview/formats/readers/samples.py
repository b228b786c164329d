"""Reading a raster into one array, in bands: voids become NaN, and a large map is reduced."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.georeference import Georeference, ground_spacing, north_up
from terrainview.formats.progress import Progress, bands, unreported
from terrainview.formats.readers.raster import Raster
from terrainview.formats.repair.outliers import Tails
from terrainview.settings.heightmap import HeightmapOptions

# These can lie within the range of a map with deep sea, where no test for outliers finds them.
_USUAL_VOIDS = (-9999, -32767, -32768, -99_999, -999_999, -(2**31))
_NO_HEIGHT = 1e20  # such as the largest float, which many tools write for nothing
_WIDENED_STEPS = (257, 256)  # between the values of 8-bit data that was saved in 16 bits


@dataclass
class Statistics:
    """What the file's own samples came to, before any reduction."""

    low: float = math.inf
    high: float = -math.inf
    voids: int = 0
    void_codes: set[float] = field(default_factory=set)  # those that the file does not declare
    steps: tuple[int, ...] = ()  # the possible heights of a terrace, if this is 8-bit data

    def make_void(self, values: Float32, mask: Array | None, file_size: tuple[int, int]) -> None:
        """Void the masked values, unless that would leave none, and count them."""
        if mask is not None and mask.any() and not (mask | np.isnan(values)).all():
            values[mask] = np.nan
            self.voids += round(math.prod(file_size) * np.count_nonzero(mask) / mask.size)
            self.low, self.high = float(np.nanmin(values)), float(np.nanmax(values))


def read_samples(
    raster: Raster, options: HeightmapOptions, progress: Progress, *, reduced: bool = True
) -> tuple[Float32, Statistics]:
    factor = math.ceil((max(raster.width, raster.height) - 1) / (options.max_size - 1))
    factor = factor if reduced else 1
    tails = Tails(raster.width * raster.height)
    values, statistics = _read(raster, options, factor, [], tails, progress)
    if options.voids != "auto" or statistics.steps:
        return values, statistics
    metres = abs(raster.to_metres[0]) if raster.to_metres else 1.0
    codes = tails.outliers(metres, are_shades=raster.white is not None)
    if not codes:
        return values, statistics
    del values
    return _read(raster, options, factor, codes, None, lambda _: progress(1.0))


def turn_north_up(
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


def _read(
    raster: Raster,
    options: HeightmapOptions,
    factor: int,
    codes: list[float],
    tails: Tails | None,
    progress: Progress = unreported,
) -> tuple[Float32, Statistics]:
    statistics = Statistics(steps=_WIDENED_STEPS if raster.white == 65535 else ())
    statistics.void_codes.update(codes)

    def blocks() -> Iterator[tuple[slice, Float32]]:
        for rows in bands((raster.height, raster.width), progress):
            stored = raster.rows(rows)
            block, void = _with_voids(stored, raster, options, codes, statistics)
            known = block[~void] if void.any() else block
            if known.size:
                statistics.low = min(statistics.low, float(known.min()))
                statistics.high = max(statistics.high, float(known.max()))
                statistics.steps = tuple(
                    s for s in statistics.steps if s == 1 or _divides(s, known)
                )
                if tails:
                    tails.add(known)
            if raster.white == 255 or stored.itemsize == 1:
                statistics.steps = (1,)
            statistics.voids += block.size - known.size
            block[void] = np.nan
            yield rows, block

    if factor > 1:
        return _reduce(blocks(), raster, factor), statistics
    values = np.empty((raster.height, raster.width), np.float32)
    for rows, block in blocks():
        values[rows] = block
    return values, statistics


def _with_voids(
    stored: Array,
    raster: Raster,
    options: HeightmapOptions,
    codes: list[float],
    statistics: Statistics,
) -> tuple[Float32, Array]:
    """A band as float32, and where its voids are."""
    nodata = {"auto": raster.nodata, "value": options.void_value, "none": None}[options.voids]
    with np.errstate(over="ignore", invalid="ignore"):
        block = stored.astype(np.float32)
        void = ~(np.abs(block) < _NO_HEIGHT)
        for code in codes if nodata is None else [nodata, *codes]:
            void |= block == np.float32(code)
        if options.voids == "auto" and not block.min() > _USUAL_VOIDS[0]:
            usual = np.isin(block, _USUAL_VOIDS) & ~void
            statistics.void_codes.update(np.unique(block[usual]).tolist())
            void |= usual
    return block, void


def _divides(step: int, values: Array) -> bool:
    return bool((np.rint(values / step) * step == values).all())


def _reduce(blocks: Iterator[tuple[slice, Float32]], raster: Raster, factor: int) -> Float32:
    """Tent-filter the known samples onto a coarser grid with the same edges."""
    down, across = _tent(raster.height, factor).tocsc(), _tent(raster.width, factor)
    total = np.zeros((down.shape[0], across.shape[0]), np.float32)
    weight = np.zeros_like(total)
    for rows, block in blocks:
        shares = down[:, rows]
        reached = slice(shares.indices.min(), shares.indices.max() + 1)
        shares = shares.tocsr()[reached]
        known = ~np.isnan(block)
        for sums, terms in ((total, np.where(known, block, 0)), (weight, known.astype(np.float32))):
            sums[reached] += (across @ (shares @ terms).T).T
    with np.errstate(invalid="ignore"):
        return np.divide(total, weight, out=total)


def _tent(count: int, factor: int) -> Any:
    """A sparse matrix that shares each sample between the two nearest of a coarser grid."""
    from scipy.sparse import csr_array

    reduced = math.ceil((count - 1) / factor) + 1
    position = np.linspace(0, reduced - 1, count)
    before = np.minimum(position.astype(int), reduced - 2)
    share = (position - before).astype(np.float32)
    places = (np.r_[before, before + 1], np.tile(np.arange(count), 2))
    return csr_array((np.r_[1 - share, share], places), shape=(reduced, count))
