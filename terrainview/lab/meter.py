"""How far pictures are from their reference. Pictures are sRGB-encoded, (H, W, 3), 0 to 1."""

import importlib.util
from typing import TypeAlias

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear

Pair: TypeAlias = tuple[Array, Array]  # a picture, and the next one of a moving camera
Follow: TypeAlias = (
    Array  # (2, H, W): the row and column at which the first shows the second's pixels
)

_LUMINANCE = np.array([0.2126, 0.7152, 0.0722])


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values), dtype=np.float64)))


def error(picture: Array, reference: Array) -> float:
    """The RMS difference."""
    return rms(picture - reference)


def flicker(
    pictures: Pair, references: Pair, follow: Follow | None = None, own: Array | None = None
) -> float:
    """The RMS of the change between two frames, less the change that should be there.

    With `follow`, the change is that of each point of the ground and not of each pixel, as an eye
    that follows the ground sees it. With `own`, only those pixels count.
    """
    before, after = (picture - true for picture, true in zip(pictures, references, strict=True))
    own = np.ones(before.shape[:2], bool) if own is None else own
    if follow is None:
        return error(after[own], before[own])
    from scipy.ndimage import map_coordinates

    rows, columns = follow
    seen = (rows == rows.clip(0, len(before) - 1)) & (
        columns == columns.clip(0, before.shape[1] - 1)
    )
    seen &= own & map_coordinates(own, follow, order=0, mode="nearest")
    if not seen.any():
        return error(after[own], before[own])
    planes = np.moveaxis(before, -1, 0)
    moved = [map_coordinates(plane, follow[:, seen], order=5, mode="nearest") for plane in planes]
    return error(after[seen], np.transpose(moved))


def detail(picture: Array, own: Array | None = None) -> float:
    """The RMS of the Laplacian, which the finest detail dominates. Aliasing adds to it too."""
    padded = np.pad(picture @ _LUMINANCE, 1, mode="edge")
    around = padded[:-2, 1:-1] + padded[2:, 1:-1] + padded[1:-1, :-2] + padded[1:-1, 2:]
    laplacian = around - 4 * padded[1:-1, 1:-1]
    return rms(laplacian if own is None else laplacian[own])


def brightness(picture: Array, reference: Array) -> float | None:
    """Mean linear luminance over the reference's."""
    light, true_light = (np.mean(to_linear(image) @ _LUMINANCE) for image in (picture, reference))
    return share(float(light), float(true_light))


def share(value: float, whole: float) -> float | None:
    """None where the whole is only rounding, as the error in a picture of one colour is."""
    return value / whole if whole > 1e-6 else None


def error_map(picture: Array, reference: Array) -> Array:
    """The RMS difference of each pixel, (H, W)."""
    return np.asarray(np.sqrt(np.mean(np.square(picture - reference), axis=-1)))


def has_flip() -> bool:
    return importlib.util.find_spec("flip_evaluator") is not None


def flip(picture: Array, reference: Array) -> float:
    """Mean LDR-FLIP (Andersson et al., 2020): the difference as it is seen, 0 to 1."""
    import flip_evaluator

    true, test = (np.ascontiguousarray(image, np.float32) for image in (reference, picture))
    return float(flip_evaluator.evaluate(true, test, "LDR", applyMagma=False)[1])
