"""Headerless heightmaps. Of all the layouts that fit a file's length, the true one is smoothest."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.notes import Note
from terrainview.formats.progress import Progress
from terrainview.formats.readers.raster import Raster, check_size, probe, white_of
from terrainview.settings.heightmap import HeightmapOptions

TYPES_OF_SUFFIX = {
    ".raw": ("uint16", "int16", "float32", "uint8"),
    ".r8": ("uint8",),
    ".r16": ("uint16", "int16"),
    ".r32": ("float32",),
}
_LONGEST_ASPECT = 16
_CLEARLY_SMOOTHER = 0.6  # an unusual layout must beat a usual one by this factor
_CLEARLY_ROUGHER = 3.0
_NOISE = 1.0  # a roughness past which there is no order to be seen; white noise has 2.4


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
        if options.raw_type == "auto" and len(_types(path)) > 1:
            raster.notes.append(Note("raw_type", f"The samples look like {layout.dtype.name}."))
        if options.byte_order == "auto" and layout.dtype.itemsize > 1:
            raster.notes.append(Note("byte_order", f"The bytes look {layout.order}-endian."))
        yield raster


def _types(path: Path) -> tuple[str, ...]:
    return TYPES_OF_SUFFIX.get(path.suffix.lower(), TYPES_OF_SUFFIX[".raw"])


def _choose_layout(path: Path, file: BinaryIO, options: HeightmapOptions) -> _Layout:
    length = path.stat().st_size
    types = _types(path) if options.raw_type == "auto" else [options.raw_type]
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
        fit = _fit(file, layout)
        if not any(options.raw_size) and not _is_plausible(layout, fit):
            continue
        if best is None or fit.across + fit.down < _CLEARLY_SMOOTHER * best_score:
            best, best_score = layout, fit.across + fit.down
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


class _Fit(NamedTuple):
    """Root-mean-square second differences, in standard deviations of the samples."""

    across: float = math.inf  # along the rows
    down: float = math.inf  # from row to row
    askew: float = math.inf  # the same, were the rows one sample longer or shorter
    seam: float = math.inf  # from the end of a row into the next


def _is_plausible(layout: _Layout, fit: _Fit) -> bool:
    """True rows end in a jump, or, if the map tiles, line up better than any others."""
    aligned = fit.seam > _CLEARLY_ROUGHER * fit.across or fit.down < fit.askew < math.inf
    if layout.width == layout.height:
        usual = layout.width.bit_count() == 1 or (layout.width - 1).bit_count() == 1
        return aligned or not fit.down > (_CLEARLY_ROUGHER if usual else 1.3) * fit.across
    return aligned and fit.down < min(_NOISE, 2 * _CLEARLY_ROUGHER * fit.across)


def _fit(file: BinaryIO, layout: _Layout) -> _Fit:
    if min(layout.width, layout.height) < 4:
        return _Fit()
    with np.errstate(all="ignore"):
        sample = probe(lambda span: layout.read(file, span), layout.height).astype(np.float64)
        # Other bytes read as floats give absurd magnitudes, which heights have only as voids.
        size = np.abs(sample)
        sane = (size == 0) | ((size > 1e-12) & (size < 1e7))
        void = np.isnan(sample) | (size > 3e38)
    if not sane.any() or (~sane & ~void).mean() > 0.02:
        return _Fit()
    sample = np.where(sane, sample, np.median(sample[sane]))
    spread = float(sample.std()) or 1.0
    runs, width = sample.reshape(len(sample), -1), layout.width

    def size_of(bends: Array) -> float:
        return math.sqrt(np.mean(bends**2)) / spread

    def at_lag(lag: int) -> float:
        return size_of(runs[:, : -2 * lag] - 2 * runs[:, lag:-lag] + runs[:, 2 * lag :])

    return _Fit(
        across=size_of(np.diff(sample, 2)),
        down=size_of(np.diff(sample, 2, axis=1)),
        askew=min(at_lag(width - 1), at_lag(width + 1)),
        seam=float(np.median(np.abs(np.diff(runs, 2)[:, width - 1 :: width]))) / spread,
    )


def _may_be_cut_short(width: int, height: int) -> bool:
    """Copies stop at multiples of a block, and rows of 2^n samples are such multiples too."""
    return height < width and width.bit_count() == 1
