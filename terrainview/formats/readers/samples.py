"""Reading a raster into one array, in bands: voids become NaN, and a large map is reduced."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.progress import Progress, bands
from terrainview.formats.readers.raster import Raster
from terrainview.settings.heightmap import HeightmapOptions

_USUAL_VOIDS = (-9999, -32767, -32768, -99_999, -999_999, -(2**31))
_NO_HEIGHT = 1e20  # such as the largest float, which many tools write for nothing
_WIDENED_STEPS = (257, 256)  # between the values of 8-bit data that was saved in 16 bits


@dataclass
class Tally:
    """What the file's own samples came to, before any reduction."""

    low: float = math.inf
    high: float = -math.inf
    voids: int = 0
    undeclared_voids: int = 0
    steps: tuple[int, ...] = ()  # the possible heights of a terrace, if this is 8-bit data


def gather(raster: Raster, options: HeightmapOptions, progress: Progress) -> tuple[Float32, Tally]:
    tally = Tally(steps=_WIDENED_STEPS if raster.white == 65535 else ())
    blocks = _blocks(raster, options, tally, progress)
    factor = math.ceil((max(raster.width, raster.height) - 1) / (options.max_size - 1))
    if factor > 1:
        return _reduce(blocks, raster, factor), tally
    values = np.empty((raster.height, raster.width), np.float32)
    for rows, block in blocks:
        values[rows] = block
    return values, tally


def _blocks(
    raster: Raster, options: HeightmapOptions, tally: Tally, progress: Progress
) -> Iterator[tuple[slice, Float32]]:
    nodata = {"auto": raster.nodata, "value": options.void_value, "none": None}[options.voids]
    for rows in bands((raster.height, raster.width), progress):
        stored = raster.rows(rows)
        with np.errstate(over="ignore", invalid="ignore"):
            block = stored.astype(np.float32)
            void = ~(np.abs(block) < _NO_HEIGHT)
            if nodata is not None:
                void |= block == np.float32(nodata)
            if options.voids == "auto" and not block.min() > _USUAL_VOIDS[0]:
                usual = np.isin(block, _USUAL_VOIDS) & ~void
                tally.undeclared_voids += int(usual.sum())
                void |= usual
        known = block[~void] if void.any() else block
        if known.size:
            tally.low = min(tally.low, float(known.min()))
            tally.high = max(tally.high, float(known.max()))
            tally.steps = tuple(s for s in tally.steps if s == 1 or _divides(s, known))
        if raster.white == 255 or stored.itemsize == 1:
            tally.steps = (1,)
        tally.voids += block.size - known.size
        block[void] = np.nan
        yield rows, block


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
