"""A layer's colour and alpha, small in its row and larger under the pointer."""

import threading
from functools import lru_cache

import msgspec
import numpy as np
from imgui_bundle import ImVec2, imgui

from terrainview.arrays import Array
from terrainview.color import to_srgb
from terrainview.errors import InputError
from terrainview.settings.material import MAX_LAYERS, TILE_SIZE, Layer, Tile
from terrainview.spectral import stack as stacks
from terrainview.spectral.tile import make_tile
from terrainview.viewer.app import App
from terrainview.viewer.ui.theme import em

_THUMBNAIL = 128  # pixels a side, for each of colour and alpha
_CORNER = 0.25  # of the tile, in a row: the whole would shrink to a flat colour
_HALVES = (("Colour", 0.0), ("Alpha", 0.5))
_shrinking = threading.Lock()  # layers share a tile, which one thread should make


def draw(app: App, key: str, stack: stacks.Stack, layer: Layer, drawn: bool) -> None:
    side, gap = imgui.get_frame_height(), em(0.13)
    imgui.dummy(ImVec2(2 * side + gap, side))
    if not imgui.is_item_visible() or not app.picture.count:  # the first picture goes first
        return
    look = (layer.tint, layer.contrast, layer.alpha_bias, layer.alpha_gain)
    version = (stacks.tile_of(stack, layer), look, getattr(stack, "constant_alpha", False))
    image = app.images.get(key, version, lambda: _pixels(stack, layer), background=True)
    if image is None:
        return
    corner, tint = imgui.get_item_rect_min(), 0xFFFFFFFF if drawn else 0x50FFFFFF
    for index, (_, u) in enumerate(_HALVES):
        x = corner.x + index * (side + gap)
        low, high = ImVec2(x, corner.y), ImVec2(x + side, corner.y + side)
        imgui.get_window_draw_list().add_image(
            image, low, high, ImVec2(u, 0), ImVec2(u + 0.5 * _CORNER, _CORNER), tint
        )
    if imgui.is_item_hovered() and imgui.begin_tooltip():
        for title, u in _HALVES:
            imgui.begin_group()
            imgui.image(image, ImVec2(em(8.5), em(8.5)), ImVec2(u, 0), ImVec2(u + 0.5, 1))
            imgui.text_unformatted(title)
            imgui.end_group()
            imgui.same_line()
        imgui.end_tooltip()


def _pixels(stack: stacks.Stack, layer: Layer) -> Array | None:
    """The layer's colour beside its alpha, as they enter the blend, but for its opacity."""
    try:
        with _shrinking:
            texels = _shrunk(stacks.tile_of(stack, layer))
    except InputError:
        return None  # the picture says what is wrong with the file
    color, alpha = stacks.layer_texels(
        stack, msgspec.structs.replace(layer, opacity=1.0), texels, texels.mean((0, 1))
    )
    return np.hstack([to_srgb(color), alpha.repeat(3, axis=2)])


@lru_cache(maxsize=2 * MAX_LAYERS)
def _shrunk(tile: Tile) -> Array:
    image, step = make_tile(tile), TILE_SIZE // _THUMBNAIL
    # Not averaged: the tiles are low-passed already, and a mean would dull them.
    return np.dstack([image.color[::step, ::step], image.alpha[::step, ::step]])
