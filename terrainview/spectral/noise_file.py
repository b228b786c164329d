"""FFT noise between files: the picture that seeds it, and the file it is saved to."""

from pathlib import Path

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.errors import InputError
from terrainview.files import replacing
from terrainview.formats.image import read_picture, write_png
from terrainview.fractal.fft_noise import LARGEST, SMALLEST

SUFFIXES = (".png", ".npy")


def read_source(path: Path) -> Float32:
    """The grey of the largest square in the middle of a picture."""
    grey = read_picture(path, LARGEST**2, grey=True).color[..., 0]
    rows, columns = grey.shape
    side = min(rows, columns)
    if side < SMALLEST:
        raise InputError(
            f"{path}: is only {columns}×{rows} pixels; use a picture of {SMALLEST} a side or more"
        )
    square = grey[(rows - side) // 2 :, (columns - side) // 2 :][:side, :side]
    if np.ptp(square) < 1e-6:
        raise InputError(f"{path}: is all one shade, so it gives no noise; use one with detail")
    return square


def save_noise(path: Path, noise: Array) -> None:
    """`.png` is 16-bit grey and `.npy` is float32."""
    if path.suffix.lower() == ".png":
        write_png(path, noise, bits=16)
    elif path.suffix.lower() == ".npy":
        with replacing(path) as temporary, temporary.open("wb") as file:
            np.save(file, noise)
    else:
        raise InputError(f"{path}: unknown format; end the name with {' or '.join(SUFFIXES)}")
