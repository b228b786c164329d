"""The tile editor, and the plot of the layers' bands."""

import colorsys
from pathlib import Path

import numpy as np
from imgui_bundle import ImVec2, ImVec4, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.formats.image import SUFFIXES
from terrainview.scene.scene import Scene
from terrainview.settings import keys
from terrainview.settings.declare import Rgb
from terrainview.settings.describe import parameter
from terrainview.settings.material import Tile
from terrainview.spectral.bands import Bands, bands_of
from terrainview.spectral.spectrum import decibels
from terrainview.spectral.stack import Stack, active_layers
from terrainview.spectral.tile import make_tile
from terrainview.viewer.app import App
from terrainview.viewer.materials.latest import Latest
from terrainview.viewer.materials.plots import Curve, plot_spectra
from terrainview.viewer.materials.previews import tile_preview
from terrainview.viewer.tool import Tool
from terrainview.viewer.ui import fields, theme, widgets
from terrainview.viewer.ui.theme import em

_PREVIEWS = ("Colour", "Alpha", "3×3 repeat")


class TileEditor(Tool):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._bands: Latest[tuple[Stack, Bands]] = Latest(app.jobs)

    def tile_controls(self, key: str) -> None:
        stack_key, is_layers, _ = key.removesuffix(".tile").partition(".layers.")
        stack: Stack = keys.get(self.app.scene, stack_key)
        if is_layers:
            self._layer_tile(key, stack)
            return
        with widgets.fold("Shared tile") as shown:
            if shown:
                if all(layer.tile is not None for layer in stack.layers):
                    widgets.note("No layer uses it: each has a tile of its own.", theme.WARNING)
                self._editor(key)
        with widgets.fold("Spectrum") as shown:
            if shown:
                self._spectrum(keys.get(self.app.shown, stack_key))

    def _layer_tile(self, key: str, stack: Stack) -> None:
        widgets.row("Own tile", parameter(Scene, key).help, key)
        changed, own = imgui.checkbox("##own tile", keys.get(self.app.scene, key) is not None)
        if changed:
            self.app.edit({key: stack.tile if own else None})
        if keys.get(self.app.scene, key) is not None:
            with widgets.fold("Edit its tile") as shown:
                if shown:
                    self._editor(key)

    def _editor(self, key: str) -> None:
        app = self.app
        tile: Tile = keys.get(app.scene, key)
        self._previews(key, keys.get(app.shown, key))
        self._picture(key, tile)
        if tile.image:
            fields.control(app, f"{key}.image_as_is", "As it is")
        if not (tile.image and tile.image_as_is):
            fields.controls(app, key, "low_cut", "high_cut")
        if not tile.image or tile.alpha == "noise":
            fields.controls(app, key, "roughness", "stretch", "direction", "seed")
        if not tile.image:
            fields.control(app, f"{key}.shape")
            if tile.shape != "noise":
                fields.control(app, f"{key}.shape_count", "Count")
                fields.control(app, f"{key}.shape_strength", "Strength")
            self._ramp(f"{key}.ramp", tile)
        fields.control(app, f"{key}.alpha")
        if tile.alpha == "emboss":
            fields.control(app, f"{key}.emboss_angle", "Angle")
        if tile.alpha != "constant":
            fields.control(app, f"{key}.alpha_strength", "Strength")

    def _previews(self, key: str, tile: Tile) -> None:
        picture = self.app.images.get(
            (self, key), tile, lambda: tile_preview(tile), background=True
        )
        gap = em(0.25)
        side = max((imgui.get_content_region_avail().x - 2 * gap) // 3, 1)
        for index, title in enumerate(_PREVIEWS):
            part = ImVec2(index / 3, 0), ImVec2((index + 1) / 3, 1)
            if index:
                imgui.same_line(0, gap)
            imgui.begin_group()
            if picture is None:
                imgui.dummy(ImVec2(side, side))
            else:
                imgui.image(picture, ImVec2(side, side), *part)
                if imgui.is_item_hovered() and imgui.begin_tooltip():
                    imgui.image(picture, ImVec2(em(17), em(17)), *part)
                    imgui.end_tooltip()
            widgets.note(title)
            imgui.end_group()

    def _picture(self, key: str, tile: Tile) -> None:
        app = self.app
        width = widgets.row("Picture", parameter(Tile, "image").help, f"{key}.image")
        label = widgets.literal(Path(tile.image).name) or "Choose…"
        help = tile.image or "A picture of yours, made seamless and low-passed."
        if widgets.button(f"{label}###picture", help, width=width):
            app.files.ask_open(
                "A picture for the tile", SUFFIXES, lambda path: self._use(key, path)
            )
        widgets.align_right(em(1.5))
        if widgets.icon_button(icons.ICON_FA_XMARK, "Back to noise", enabled=bool(tile.image)):
            app.edit({f"{key}.image": ""})

    def _use(self, key: str, path: Path) -> None:
        """The scene changes only once the picture has been read."""
        app, changes = self.app, {f"{key}.image": str(path), f"{key}.image_as_is": False}
        tile = keys.get(app.scene.replace(changes), key)
        title = f"Reading {path.name}"
        app.jobs.start(title, lambda _: make_tile(tile), lambda _: app.edit(changes), key=key)

    def _ramp(self, key: str, tile: Tile) -> None:
        app, ramp, declared = self.app, tile.ramp, parameter(Tile, "ramp")
        assert declared.item is not None and declared.most is not None
        imgui.push_id(key)
        width = widgets.row("Colour ramp", declared.help, key)
        gap, new = max(em(0.07), 1), ramp
        each = max((width - em(2.6)) / len(ramp) - gap, 1)
        for index, color in enumerate(ramp):
            imgui.push_id(index)
            picked = fields.bare(declared.item, color, app.notices, each)
            if picked is not fields.UNCHANGED:
                new = (*ramp[:index], picked, *ramp[index + 1 :])
            imgui.pop_id()
            imgui.same_line(0, gap)
        for icon, help, count in (
            (icons.ICON_FA_MINUS, "One colour fewer", len(ramp) - 1),
            (icons.ICON_FA_PLUS, "One colour more", len(ramp) + 1),
        ):
            allowed = declared.fewest <= count <= declared.most
            if widgets.icon_button(icon, help, enabled=allowed, width=1.3):
                new = _resampled(ramp, count)
            imgui.same_line(0, 0)
        if fields.reset_button(ramp, fields.opened(app, key), declared):
            new = fields.opened(app, key)
        if new != ramp:
            app.edit({key: new})
        imgui.pop_id()

    def _spectrum(self, stack: Stack) -> None:
        made = self._bands.follow(stack, lambda: (stack, bands_of(stack)))
        if made is None or not len(made[1].layers):
            widgets.note(self._bands.problem or ("No layer is drawn." if made else "Measuring…"))
            return
        bands, layers = made[1], active_layers(made[0])
        curves = [
            Curve(decibels(power), _layer_color(index), filled=True)
            for index, power in enumerate(bands.layers)
        ]
        curves.append(Curve(decibels(bands.composite), theme.TEXT))
        plot_spectra(bands.frequencies, curves, em(11), 40)
        legend = [(widgets.metres(layer.size), _layer_color(i)) for i, layer in enumerate(layers)]
        for index, (text, color) in enumerate([("blend", theme.TEXT), *reversed(legend)]):
            if index % 6:
                imgui.same_line()
            widgets.note(text, color)


def _layer_color(index: int) -> ImVec4:
    return ImVec4(*colorsys.hsv_to_rgb(0.58 + 0.382 * index, 0.55, 0.95), 1.0)


def _resampled(ramp: tuple[Rgb, ...], count: int) -> tuple[Rgb, ...]:
    """As near the same gradient as `count` evenly spaced colours come."""
    places, stops = np.linspace(0, 1, count), np.linspace(0, 1, len(ramp))
    channels = [
        np.interp(places, stops, channel).round(3).tolist() for channel in np.transpose(ramp)
    ]
    return tuple(zip(*channels, strict=True))
