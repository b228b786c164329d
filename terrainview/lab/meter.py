"""How far pictures are from their reference. Pictures are sRGB-encoded, (H, W, 3), 0 to 1."""

import importlib.util
from typing import TypeAlias

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear

Pair: TypeAlias = tuple[Array, Array]  # a picture, and the next one of a creeping camera

_LUMINANCE = np.array([0.2126, 0.7152, 0.0722])


def error(picture: Array, reference: Array) -> float:
    """The RMS difference."""
    return float(np.sqrt(np.mean(np.square(picture - reference), dtype=np.float64)))


def flicker(pictures: Pair, references: Pair) -> float:
    """The RMS of the change between two frames, less the change that should be there."""
    return error(pictures[1] - pictures[0], references[1] - references[0])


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
