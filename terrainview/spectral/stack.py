"""A stack of spectral layers: which are drawn, what they cost, and their texels."""

from typing import TypeAlias

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear
from terrainview.settings.material import TILE_SIZE, Layer, Material, Tile
from terrainview.settings.sky import Clouds
from terrainview.spectral.tile import make_tile

Stack: TypeAlias = Material | Clouds
_TEXEL_BYTES = 4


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
    return len(distinct_tiles(stack)) * TILE_SIZE**2 * _TEXEL_BYTES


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


def channel_means(picture: Array) -> Array:
    """The mean of each channel. Row by row, which is quick and keeps float32 sums accurate."""
    means: Array = picture.mean(0).mean(0, dtype=np.float64).astype(np.float32)
    return means
