"""A stack of spectral layers: which are drawn, what they cost, and their blend in numpy."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from terrainview.arrays import Array, Float64
from terrainview.color import to_linear
from terrainview.settings.material import TILE_SIZE, Layer, Material, Tile
from terrainview.settings.sky import Clouds
from terrainview.spectral.tile import make_tile

Stack: TypeAlias = Material | Clouds
TEXEL_BYTES = 4


def active_layers(stack: Stack) -> tuple[Layer, ...]:
    """The layers that are drawn, smallest first. A solo layer is drawn even when it is off."""
    chosen = [layer for layer in stack.layers if layer.solo]
    chosen = chosen or [layer for layer in stack.layers if layer.enabled]
    return tuple(sorted(chosen, key=lambda layer: layer.size))


def tile_of(stack: Stack, layer: Layer) -> Tile:
    """The layer's own tile, or else the shared one."""
    return stack.tile if layer.tile is None else layer.tile


def distinct_tiles(stack: Stack) -> tuple[Tile, ...]:
    """The tiles that the drawn layers need, each once."""
    return tuple(dict.fromkeys(tile_of(stack, layer) for layer in active_layers(stack)))


def virtual_size(stack: Stack) -> int:
    """Texels a side of one plain texture with the largest layer's reach and the finest's detail."""
    layers = active_layers(stack)
    return round(TILE_SIZE * layers[-1].size / layers[0].size) if layers else 0


def memory_bytes(stack: Stack) -> int:
    """What the stack's RGBA tiles take, without mipmaps."""
    return len(distinct_tiles(stack)) * TILE_SIZE**2 * TEXEL_BYTES


def tile_coordinates(layer: Layer, x: ArrayLike, z: ArrayLike) -> tuple[Float64, Float64]:
    """Ground metres to tiles: u along columns, v along rows."""
    east, south = np.asarray(x, np.float64), np.asarray(z, np.float64)
    sin, cos = math.sin(math.radians(layer.rotation)), math.cos(math.radians(layer.rotation))
    return (
        (east * cos + south * sin) / layer.size + layer.offset[0],
        (south * cos - east * sin) / layer.size + layer.offset[1],
    )


def bilinear(texels: Array, u: Array, v: Array) -> Array:
    """A repeating (rows, columns, channels) texture, with texel centres at (i + 0.5) / size."""
    rows, columns, channels = texels.shape
    across, down = u * columns - 0.5, v * rows - 0.5
    left, top = np.floor(across).astype(np.int64), np.floor(down).astype(np.int64)
    east = (across - left).astype(np.float32)[..., None]
    south = (down - top).astype(np.float32)[..., None]
    flat = texels.reshape(-1, channels)
    left, right = left % columns, (left + 1) % columns

    def along(row: Array) -> Array:
        start = row % rows * columns
        first = flat.take(start + left, axis=0)
        mixed: Array = first + east * (flat.take(start + right, axis=0) - first)
        return mixed

    upper = along(top)
    value: Array = upper + south * (along(top + 1) - upper)
    return value


def layer_texels(stack: Stack, layer: Layer, texels: Array, means: Array) -> tuple[Array, Array]:
    """A layer's linear colour and alpha from its tile's RGBA `texels`, whose means are given."""
    tint = to_linear(layer.tint).astype(np.float32)
    color = texels[..., :3] * (tint * layer.contrast)
    color += tint * (1 - layer.contrast) * means[:3]
    alpha = texels[..., 3:]
    if isinstance(stack, Material) and stack.constant_alpha:
        alpha = np.full_like(alpha, means[3])
    alpha = np.clip(0.5 + layer.alpha_gain * (alpha - 0.5) + layer.alpha_bias, 0, 1)
    return color, layer.opacity * alpha


def rgba_of(tile: Tile) -> Array:
    """The tile's linear colour and alpha, (512, 512, 4)."""
    image = make_tile(tile)
    return np.dstack([image.color, image.alpha])


def blend(
    stack: Stack, x: ArrayLike, z: ArrayLike, source: Callable[[Tile], Array] = rgba_of
) -> Array:
    """The linear colour (..., 3) at points of the ground: bilinear, unfiltered and unwarped."""
    result: Array = np.full((*np.broadcast(x, z).shape, 3), 0.5, np.float32)
    for index, layer in enumerate(active_layers(stack)):
        rgba = source(tile_of(stack, layer))
        color, alpha = layer_texels(stack, layer, rgba, channel_means(rgba))
        alpha = alpha if index else np.ones_like(alpha)
        # Premultiplied before it is interpolated, as on the GPU.
        read = bilinear(np.dstack([color * alpha, alpha]), *tile_coordinates(layer, x, z))
        result = result * (1 - read[..., 3:]) + read[..., :3]
    return np.clip(result, 0, 1)


def channel_means(picture: Array) -> Array:
    """The mean of each channel. Row by row, which is quick and keeps float32 sums accurate."""
    means: Array = picture.mean(0).mean(0, dtype=np.float64).astype(np.float32)
    return means
