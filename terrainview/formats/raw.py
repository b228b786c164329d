"""Headerless heightmaps. Of all the layouts that fit a file's length, the true one is smoothest."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.progress import Progress
from terrainview.formats.raster import Note, Raster, check_size, probe, white_of
from terrainview.settings.heightmap import HeightmapOptions

TYPES_OF_SUFFIX = {
    ".raw": ("uint16", "int16", "float32", "uint8"),
    ".r8": ("uint8",),
    ".r16": ("uint16", "int16"),
    ".r32": ("float32",),
}
_LONGEST_ASPECT = 16
_CLEARLY_SMOOTHER = 0.6  # an unusual layout must beat a usual one by this factor
_MISALIGNED = 3.0  # rows this much less alike than columns are not neighbours
_NOISE = 0.5  # a mean step, in standard deviations, past which there is no order to be seen


class _Layout(NamedTuple):
    dtype: np.dtype[np.generic]
    order: str
    width: int
    height: int

    def read(self, file: BinaryIO, span: slice) -> Array:
        row_bytes = self.width * self.dtype.itemsize
        file.seek(span.start * row_bytes)
        data = file.read((span.stop - span.start) * row_bytes)
        return np.frombuffer(data, self.dtype).reshape(-1, self.width)


@contextmanager
def open_raw(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    with path.open("rb") as file:
        layout = _choose_layout(path, file, options)
        check_size(path, layout.width, layout.height)
        raster = Raster(
            f"RAW {layout.dtype.name}",
            layout.width,
            layout.height,
            lambda span: layout.read(file, span),
            white=white_of(layout.dtype),
        )
        if not any(options.raw_size):
            text = f"The size, {layout.width} × {layout.height}, is worked out from the length."
            raster.notes.append(Note("raw_size", text))
        if options.raw_type == "auto" and len(TYPES_OF_SUFFIX[path.suffix.lower()]) > 1:
            raster.notes.append(Note("raw_type", f"The samples look like {layout.dtype.name}."))
        if options.byte_order == "auto" and layout.dtype.itemsize > 1:
            raster.notes.append(Note("byte_order", f"The bytes look {layout.order}-endian."))
        yield raster


def _choose_layout(path: Path, file: BinaryIO, options: HeightmapOptions) -> _Layout:
    length = path.stat().st_size
    types = (
        TYPES_OF_SUFFIX[path.suffix.lower()] if options.raw_type == "auto" else [options.raw_type]
    )
    orders = ("little", "big") if options.byte_order == "auto" else (options.byte_order,)
    layouts = [
        _Layout(dtype.newbyteorder("<" if order == "little" else ">"), order, width, height)
        for dtype in map(np.dtype, types)
        if length % dtype.itemsize == 0
        for width, height in _sizes(length // dtype.itemsize, options.raw_size)
        for order in orders
    ]
    if any(options.raw_size) and not layouts:
        width, height = (side or "any" for side in options.raw_size)
        raise InputError(
            f"{path}: its {length:,} bytes are not {width} × {height} samples of "
            f"{' or '.join(types)}. It is cut short, or heightmap.raw_size or the sidecar is wrong."
        )
    best, best_score = None, math.inf
    for layout in sorted(layouts, key=lambda layout: layout.width != layout.height):
        across, down = _steps(file, layout)
        usual = layout.width == layout.height or any(options.raw_size)
        if not usual and (down > _MISALIGNED * across or down > _NOISE):
            continue
        if best is None or across + down < _CLEARLY_SMOOTHER * best_score:
            best, best_score = layout, across + down
    mend = "If it is whole, give its size in a sidecar or with --set heightmap.raw_size="
    if best is None:
        raise InputError(
            f"{path}: its {length:,} bytes fit no size, so it may be cut short. {mend}[W,H]"
        )
    if not any(options.raw_size) and _may_be_cut_short(best.width, best.height):
        raise InputError(
            f"{path}: holds {best.height} rows of {best.width} samples, so it may be a square map "
            f"cut short. {mend}[{best.width},{best.height}]"
        )
    return best


def _sizes(count: int, given: tuple[int, int]) -> list[tuple[int, int]]:
    """The widths and heights that make `count` samples and agree with what is given."""
    short_sides = [side for side in range(1, math.isqrt(count) + 1) if count % side == 0]
    sizes = {
        size for side in short_sides for size in ((side, count // side), (count // side, side))
    }
    if any(given):
        return [size for size in sizes if given[0] in (0, size[0]) and given[1] in (0, size[1])]
    return sorted(size for size in sizes if max(size) <= _LONGEST_ASPECT * min(size))


def _steps(file: BinaryIO, layout: _Layout) -> tuple[float, float]:
    """The mean step between neighbours along and across rows, in standard deviations."""
    if min(layout.width, layout.height) < 2:
        return math.inf, math.inf
    with np.errstate(all="ignore"):
        sample = probe(lambda span: layout.read(file, span), layout.height).astype(np.float64)
        # Other bytes read as floats give absurd magnitudes, which heights have only as voids.
        size = np.abs(sample)
        sane = (size == 0) | ((size > 1e-12) & (size < 1e7))
        void = np.isnan(sample) | (size > 3e38)
    if not sane.any() or (~sane & ~void).mean() > 0.02:
        return math.inf, math.inf
    sample = np.where(sane, sample, np.median(sample[sane]))
    spread = float(sample.std()) or 1.0
    across, down = (float(np.abs(np.diff(sample, axis=axis)).mean()) / spread for axis in (2, 1))
    return across, down


def _may_be_cut_short(width: int, height: int) -> bool:
    """Copies stop at multiples of a block, and rows of 2^n samples are such multiples too."""
    return height < width and width.bit_count() == 1
