"""A material's tiles as 8-bit pictures that any GPU filters correctly.

They are linear, since some engines average sRGB codes when they make mipmaps. They are
premultiplied by the alpha as the layer shapes it, since neither a product nor a clamp can be taken
after filtering.
"""

from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.image import levels
from terrainview.settings.material import TILE_SIZE, Layer, Material, Tile
from terrainview.spectral.atlas import level_corner, relief_slice
from terrainview.spectral.stack import channel_means, layer_texels, rgba_of, tile_of
from terrainview.spectral.tile import make_tile


@dataclass(frozen=True, eq=False)
class ColorTile:
    pixels: Array  # RGB for the smallest layer, which is opaque, and else RGBA
    peak: float  # the linear colour that white stands for
    mean: Array  # of the colour before it is premultiplied, as a share of `peak`


def color_tile(material: Material, layer: Layer, opaque: bool) -> ColorTile:
    rgba = rgba_of(tile_of(material, layer))
    means = channel_means(rgba)
    shaping = Layer(alpha_gain=layer.alpha_gain, alpha_bias=layer.alpha_bias)
    alpha = levels(layer_texels(material, shaping, rgba, means)[1])
    peak = max(float(rgba[..., :3].max()), 1e-6)
    color = levels(rgba[..., :3] / peak * (1 if opaque else alpha / 255))
    return ColorTile(color if opaque else np.dstack([color, alpha]), peak, means[:3] / peak)


def slope_tile(tile: Tile) -> tuple[Array, float]:
    """RGB, whose red and green are the rise along u and v about 128; and the factor that gives
    those a deviation of one."""
    relief, (x, y) = relief_slice(make_tile(tile)), level_corner(0)
    pixels = relief.texels[y : y + TILE_SIZE, x : x + TILE_SIZE, :3].copy()
    pixels[..., 2] = 128  # not blue, or an engine would take it for a normal map
    return pixels, relief.gain
