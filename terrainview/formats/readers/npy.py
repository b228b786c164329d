"""Heightmaps saved by numpy."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tokenize import TokenError

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.progress import Progress
from terrainview.formats.readers.raster import RECOPY, Raster, check_size, holds_altitudes, white_of
from terrainview.settings.heightmap import HeightmapOptions


@contextmanager
def open_npy(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    def mapped() -> Array:  # afresh for each band, so that the file's pages never pile up
        array = np.lib.format.open_memmap(path, mode="r")
        return np.asarray(array.squeeze() if array.ndim > 2 else array)

    try:
        shape, dtype = mapped().shape, mapped().dtype
    except PermissionError:
        raise
    except (OSError, ValueError, OverflowError, SyntaxError, TokenError, TypeError):
        raise InputError(
            f"{path}: is not an array of numbers, or is shorter than its header claims. {RECOPY}"
        ) from None
    if len(shape) != 2 or dtype.kind not in "uif":
        raise InputError(
            f"{path}: holds {dtype} of shape {shape}. Save a 2D array of integers or floats."
        )
    check_size(path, shape[1], shape[0])
    raster = Raster(f"NumPy {dtype.name}", shape[1], shape[0], lambda span: mapped()[span].copy())
    raster.white = white_of(dtype)
    if holds_altitudes(raster):
        raster.white = None
    yield raster
