"""Gradient noise on an integer hash: the twin of `shaders/lib/noise.glsl`.

Points and vectors of the plane are complex numbers, x + iz, so that a turn is a product.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array

STRIDE_X, STRIDE_Y = 0xC13FA9A9, 0x91E10DA5
MAX_SLOPE = 3.0  # bound on the gradient's length, per cell
MAX_CURVATURE = 13.5  # bound on the second derivative along any line, per cell²

_CORNER_KEYS = np.array([0, STRIDE_X, STRIDE_Y, (STRIDE_X + STRIDE_Y) % 2**32], np.uint32)
_CORNERS = np.array([0, 1, 1j, 1 + 1j])


def scramble(bits: Array) -> Array:
    """Two rounds of xorshift and multiply, with Chris Wellons's low-bias constants."""
    bits = (bits ^ (bits >> 16)) * np.uint32(0x7FEB352D)
    bits = (bits ^ (bits >> 15)) * np.uint32(0x846CA68B)
    return np.asarray(bits)


@lru_cache(maxsize=64)
def seed_keys(seed: int, stream: int, count: int) -> Array:
    """Unrelated hash keys, one an octave. A seed enters the hash, never a coordinate."""
    keys: Array = np.random.SeedSequence([seed, stream]).generate_state(count, np.uint32)
    return keys


def split(point: Array, key: Array) -> tuple[Array, Array]:
    """A point's place within its cell, and that cell's key.

    The key is linear in the cell, so a shader can be handed the camera's cell as a single integer.
    """
    x, y = np.floor(point.real), np.floor(point.imag)
    cell_key = x.astype(np.int64) * STRIDE_X + y.astype(np.int64) * STRIDE_Y + key
    return point - (x + 1j * y), cell_key.astype(np.uint32)


def dot(a: Array, b: Array) -> Array:
    product: Array = a.real * b.real + a.imag * b.imag
    return product


class Cell:
    """The lattice cell around each point. Arrays of corners have a first axis of four."""

    def __init__(self, point: Array, key: Array) -> None:
        self.within, cell_key = split(point, key)
        shape = (4,) + (1,) * point.ndim
        self.bits = scramble(cell_key + _CORNER_KEYS.reshape(shape))
        self.from_corners = self.within - _CORNERS.reshape(shape)
        t = self._t = np.stack([self.within.real, self.within.imag])
        self.fade = t * t * t * (t * (6 * t - 15) + 10)
        self.fade_slope = 30 * (t * (t - 1)) ** 2

    @property
    def fade_curvature(self) -> Array:
        curvature: Array = 60 * self._t * (self._t - 1) * (2 * self._t - 1)
        return curvature

    def blend(self, corners: Array) -> Array:
        x, y = self.fade
        low, high = corners[0::2] + x * (corners[1::2] - corners[0::2])
        blended: Array = low + y * (high - low)
        return blended

    def steps(self, corners: Array) -> tuple[Array, Array, Array]:
        """Derivatives of `blend` by the fade in x, by the fade in y, and by both."""
        a, b, c, d = corners
        twist = a - b - c + d
        return b - a + twist * self.fade[1], c - a + twist * self.fade[0], twist

    def blend_slope(self, corners: Array) -> Array:
        """Gradient of `blend`, were the corners' values constant."""
        along_x, along_y, _ = self.steps(corners)
        slope: Array = along_x * self.fade_slope[0] + 1j * (along_y * self.fade_slope[1])
        return slope

    def gradients(self) -> Array:
        """Of length √2, which makes the noise reach ±1 exactly."""
        x = (self.bits >> 16) - 32767.5
        y = (self.bits & 0xFFFF) - 32767.5
        gradients: Array = (x + 1j * y) * np.sqrt(2 / (x * x + y * y))
        return gradients


class Flow(NamedTuple):
    """A vector field and its derivatives by x and by y."""

    vector: Array
    by_x: Array
    by_y: Array


def gradient_noise(point: Array, key: Array) -> tuple[Array, Array]:
    """Ken Perlin's noise, within ±1, and its gradient."""
    cell = Cell(point, key)
    gradients = cell.gradients()
    planes = dot(gradients, cell.from_corners)
    return cell.blend(planes), cell.blend(gradients) + cell.blend_slope(planes)


def curved_noise(point: Array, key: Array) -> tuple[Array, Flow]:
    """The same noise, with its gradient's own derivatives."""
    cell = Cell(point, key)
    gradients = cell.gradients()
    planes = dot(gradients, cell.from_corners)
    along_x, along_y, twist = cell.steps(planes)
    turn_x, turn_y, _ = cell.steps(gradients)
    (sx, sy), (cx, cy) = cell.fade_slope, cell.fade_curvature
    xx = 2 * sx * turn_x.real + cx * along_x
    yy = 2 * sy * turn_y.imag + cy * along_y
    xy = sx * turn_x.imag + sy * turn_y.real + sx * sy * twist
    slope = cell.blend(gradients) + sx * along_x + 1j * (sy * along_y)
    return cell.blend(planes), Flow(slope, xx + 1j * xy, xy + 1j * yy)


def noise_range(value: Array, slope: Array, radius: Array) -> tuple[Array, Array]:
    """Bounds on the noise within `radius` cells of where it has this value and gradient."""
    reach = radius * np.minimum(MAX_SLOPE, np.abs(slope) + 0.5 * MAX_CURVATURE * radius)
    return np.maximum(value - reach, -1.0), np.minimum(value + reach, 1.0)
