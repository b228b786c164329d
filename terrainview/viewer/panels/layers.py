"""The layers of a material or of the clouds, a row each."""

from imgui_bundle import imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.scene.scene import Scene
from terrainview.settings import keys
from terrainview.settings.describe import parameter
from terrainview.settings.material import MAX_LAYERS, Layer
from terrainview.spectral import stack as stacks
from terrainview.viewer.app import App
from terrainview.viewer.panels import thumbnails
from terrainview.viewer.ui import fields, theme, widgets
from terrainview.viewer.ui.theme import em

_RATIO = 5.0  # of a new layer's size to its neighbour's, as in Berger's stack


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
        app.edit({f"{key}.layers": _with_another(stack.layers)})
    if removed is not None:
        app.edit({f"{key}.layers": stack.layers[:removed] + stack.layers[removed + 1 :]})
        app.unfolded_layer = ""


def _with_another(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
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
    thumbnails.draw(app, key, stack, layer, drawn)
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
