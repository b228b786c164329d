"""A stack's layers blended in numpy, as `shaders/material/stack.glsl` blends them in `off`."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from terrainview.arrays import Array
from terrainview.settings.material import TILE_SIZE, Layer, Tile
from terrainview.spectral.stack import (
    Stack,
    active_layers,
    channel_means,
    layer_texels,
    rgba_of,
    tile_of,
)

_STRIDE = TILE_SIZE + 1  # a tile's first row and column come again after its last
_BATCH = 16_384  # points whose arrays stay in the processor's cache


class Blend:
    """Bilinear, unfiltered and unwarped. `source` gives a tile's linear RGBA."""

    def __init__(self, stack: Stack, source: Callable[[Tile], Array] = rgba_of) -> None:
        self._layers: list[tuple[Layer, Array]] = []
        for layer in active_layers(stack):
            rgba = source(tile_of(stack, layer))
            color, alpha = layer_texels(stack, layer, rgba, channel_means(rgba))
            texels = np.ones((_STRIDE, _STRIDE, 4), np.float32)
            texels[:-1, :-1, :3] = color
            if self._layers:  # premultiplied before it is interpolated, as on the GPU
                texels[:-1, :-1] *= alpha
            texels[-1] = texels[0]
            texels[:, -1] = texels[:, 0]
            self._layers.append((layer, texels.reshape(-1, 4)))

    def at(self, x: ArrayLike, z: ArrayLike) -> Array:
        """The linear colour (..., 3) at points of the ground."""
        points = np.asarray(x, np.float64) + 1j * np.asarray(z, np.float64)
        flat = points.ravel()
        result = np.full((len(flat), 4), 0.5, np.float32)
        for start in range(0, len(flat), _BATCH):
            color = result[start : start + _BATCH]
            for layer, texels in self._layers:
                read = _read(layer, texels, flat[start : start + _BATCH])
                color *= _four(1 - read[:, 3])
                color += read
        return np.clip(result[:, :3], 0, 1).reshape(*points.shape, 3)


def _read(layer: Layer, texels: Array, points: Array) -> Array:
    turn = np.exp(-1j * np.radians(layer.rotation)) * TILE_SIZE / layer.size
    place = (points * turn + (TILE_SIZE * complex(*layer.offset) - 0.5 - 0.5j)).view(np.float64)
    corner = np.floor(place)
    within = (place - corner).astype(np.float32)
    corner = corner.astype(np.int64) & TILE_SIZE - 1
    first = corner[1::2] * _STRIDE + corner[::2]
    east, south = _four(within[::2]), _four(within[1::2])
    upper, lower = (
        _mixed(texels[row:].take(first, axis=0), texels[row + 1 :].take(first, axis=0), east)
        for row in (0, _STRIDE)
    )
    return _mixed(upper, lower, south)


def _mixed(first: Array, second: Array, share: Array) -> Array:
    """Overwrites `second`."""
    second -= first
    second *= share
    second += first
    return second


def _four(values: Array) -> Array:
    """One for each channel: numpy broadcasts slowly along so short an axis."""
    return np.stack([values] * 4, axis=1)
