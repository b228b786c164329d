"""Small sRGB pictures of tiles and materials. Slow enough to belong on another thread."""

import threading

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_srgb
from terrainview.errors import InputError
from terrainview.settings.material import TILE_SIZE, Material, Tile
from terrainview.spectral.stack import active_layers, tile_of
from terrainview.spectral.tile import make_tile

_SIDE = TILE_SIZE // 2
_one_at_a_time = threading.Lock()  # a row of swatches must not take every core from the frame


def shrunk(values: Array, factor: int) -> Array:
    """Means of blocks. A remainder at the far edges is dropped."""
    rows, columns = (length // factor for length in values.shape[:2])
    cropped = values[: rows * factor, : columns * factor]
    thinned = cropped.reshape(rows, factor, *cropped.shape[1:]).mean(1)
    small: Array = thinned.reshape(rows, columns, factor, *values.shape[2:]).mean(2)
    return small


def tile_preview(tile: Tile) -> Array | None:
    """Colour, alpha and a 3×3 repeat, side by side; None where the tile's picture is unreadable."""
    try:
        image = make_tile(tile)
    except InputError:
        return None
    color = shrunk(image.color, 2)
    alpha = np.repeat(shrunk(image.alpha, 2)[..., None], 3, axis=2)
    return np.hstack([to_srgb(color), alpha, to_srgb(shrunk(np.tile(color, (3, 3, 1)), 3))])


def swatch(material: Material) -> Array:
    """A corner of the finest layer, with its relief lit from the top left."""
    layer = active_layers(material)[0]
    with _one_at_a_time:
        image = make_tile(tile_of(material, layer))
    rise: Array = np.sum(np.gradient(image.height[:_SIDE, :_SIDE]), axis=0)
    light = 1 + layer.relief * material.relief * rise / (np.std(rise) + 1e-9)
    return to_srgb(shrunk(image.color[:_SIDE, :_SIDE] * light[..., None], 2))
