"""The layers of a material or of the clouds, a row each."""

import threading
from functools import lru_cache

import msgspec
import numpy as np
from imgui_bundle import ImVec2, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.arrays import Array
from terrainview.color import to_srgb
from terrainview.errors import InputError
from terrainview.scene.scene import Scene
from terrainview.settings import keys
from terrainview.settings.describe import parameter
from terrainview.settings.material import MAX_LAYERS, TILE_SIZE, Layer, Tile
from terrainview.spectral import stack as stacks
from terrainview.spectral.tile import make_tile
from terrainview.viewer.app import App
from terrainview.viewer.ui import fields, theme, widgets
from terrainview.viewer.ui.theme import em

_THUMBNAIL = 128  # pixels a side, for each of colour and alpha
_CORNER = 0.25  # of the tile, in a row: the whole would shrink to a flat colour
_RATIO = 5.0  # of a new layer's size to its neighbour's, as in Berger's stack
_HALVES = (("Colour", 0.0), ("Alpha", 0.5))
_shrinking = threading.Lock()  # layers share a tile, which one thread should make


def draw(app: App, key: str) -> None:
    stack: stacks.Stack = keys.get(app.scene, key)
    drawn = stacks.active_layers(stack)
    removed = None
    for index, layer in enumerate(stack.layers):
        imgui.push_id(index)
        layer_key = f"{key}.layers.{index}"
        if _row(app, layer_key, stack, layer, layer in drawn):
            imgui.indent()
            _details(app, layer_key, is_base=drawn[:1] == (layer,))
            if widgets.button("Remove this layer", enabled=len(stack.layers) > 1):
                removed = index
            imgui.unindent()
            imgui.separator()
        imgui.pop_id()
    _summary(stack)
    widgets.align_right(em(1.5))
    help = f"Add a layer (up to {MAX_LAYERS})"
    if widgets.icon_button(icons.ICON_FA_CIRCLE_PLUS, help, enabled=len(stack.layers) < MAX_LAYERS):
        app.edit({f"{key}.layers": with_another(stack.layers)})
    if removed is not None:
        app.edit({f"{key}.layers": stack.layers[:removed] + stack.layers[removed + 1 :]})
        app.unfolded_layer = ""


def with_another(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
    """One more layer: finer than the rest if it can be, else coarser."""
    declared = parameter(Layer, "size")
    finest = min(layers, key=lambda layer: layer.size)
    if finest.size / _RATIO >= declared.low:
        return (Layer(size=round(finest.size / _RATIO, 3), tint=finest.tint), *layers)
    largest = max(layer.size for layer in layers)
    return (*layers, Layer(size=min(largest * _RATIO, declared.high), opacity=0.5))


def _row(app: App, key: str, stack: stacks.Stack, layer: Layer, drawn: bool) -> bool:
    """On, thumbnails, size and solo. True while the layer's other controls are unfolded."""
    unfolded = app.unfolded_layer == key
    changed, enabled = imgui.checkbox("##enabled", layer.enabled)
    widgets.tooltip("Draw this layer.")
    if changed:
        app.edit({f"{key}.enabled": enabled})
    imgui.same_line()
    _thumbnails(app, key, stack, layer, drawn)
    imgui.same_line()
    declared = parameter(Scene, f"{key}.size")
    size = fields.bare(
        declared, layer.size, app.notices, imgui.get_content_region_avail().x - em(6.6)
    )
    imgui.same_line()
    if widgets.button("solo", "Draw only the layers marked solo.", width=em(2.9), lit=layer.solo):
        app.edit({f"{key}.solo": not layer.solo})
    widgets.align_right(em(3))
    color = theme.ACCENT if unfolded else theme.MUTED
    if widgets.icon_button(icons.ICON_FA_SLIDERS, "Tint, opacity and more", color=color):
        app.unfolded_layer = "" if unfolded else key
    reset = fields.opened(app, f"{key}.size")
    if fields.reset_button(layer.size, reset, declared):
        size = reset
    if size is not fields.UNCHANGED:
        app.edit({f"{key}.size": size})
    return unfolded


def _details(app: App, key: str, *, is_base: bool) -> None:
    alpha = ("opacity", "alpha_bias", "alpha_gain")
    unused = ("relief",) if key.startswith("clouds") else ()
    fields.controls(app, key, skip=("enabled", "solo", "size", *alpha, *unused))
    fields.controls(app, key, *alpha)
    if is_base:
        widgets.note("The smallest layer is opaque: nothing lies under it.")
    for tool in app.tools:
        tool.tile_controls(f"{key}.tile")


def _summary(stack: stacks.Stack) -> None:
    imgui.align_text_to_frame_padding()
    side, memory = stacks.virtual_size(stack), stacks.memory_bytes(stack) / 2**20
    text = f"{side:,}² virtual texels from {memory:.3g} MB" if side else "No layer is drawn."
    widgets.colored(text, theme.MUTED)
    widgets.tooltip(
        "The side of one plain texture with the largest layer's reach and the smallest layer's "
        "detail, and the memory that the tiles really take (mipmaps add a third)."
    )


def _thumbnails(app: App, key: str, stack: stacks.Stack, layer: Layer, drawn: bool) -> None:
    side, gap = imgui.get_frame_height(), em(0.13)
    imgui.dummy(ImVec2(2 * side + gap, side))
    if not imgui.is_item_visible() or not app.picture.count:  # the first picture goes first
        return
    look = (layer.tint, layer.contrast, layer.alpha_bias, layer.alpha_gain)
    version = (stacks.tile_of(stack, layer), look, getattr(stack, "constant_alpha", False))
    image = app.images.get(key, version, lambda: thumbnail(stack, layer), background=True)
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


def thumbnail(stack: stacks.Stack, layer: Layer) -> Array | None:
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
