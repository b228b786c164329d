"""Picking a material from the library, and saving and loading one on its own."""

from functools import partial
from pathlib import Path

from imgui_bundle import ImVec2, imgui

from terrainview.arrays import Array
from terrainview.scene.file import SUFFIX
from terrainview.scene.library import load_material, materials
from terrainview.scene.material_file import read_material, save_material
from terrainview.settings.material import Material
from terrainview.spectral.pictures import file_stem
from terrainview.viewer.app import App
from terrainview.viewer.materials.previews import swatch
from terrainview.viewer.tool import Tool
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em

_COLUMNS = 4


def apply_material(app: App, index: int, material: Material) -> None:
    """Give one of the scene's materials a new look, and leave it where it lies."""
    index = min(index, len(app.scene.materials) - 1)  # it may have gone while a job ran
    old, key = app.scene.materials[index], f"materials.{index}"
    app.edit({key: material, f"{key}.placement": old.placement, f"{key}.enabled": old.enabled})
    app.unfolded_layer = ""


class LibraryTool(Tool):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._names = materials()

    def material_controls(self, key: str) -> None:
        with widgets.fold("Library") as shown:
            if shown:
                self._swatches()
                self._files()

    def _swatches(self) -> None:
        app, gap = self.app, em(0.3)
        side = max((imgui.get_content_region_avail().x + gap) // _COLUMNS - gap, 1)
        for index, name in enumerate(self._names):
            if index % _COLUMNS:
                imgui.same_line(0, gap)
            imgui.begin_group()
            if imgui.invisible_button(f"library {name}", ImVec2(side, side)):
                apply_material(app, app.material, load_material(name))
            corners, canvas = (
                (imgui.get_item_rect_min(), imgui.get_item_rect_max()),
                imgui.get_window_draw_list(),
            )
            picture = app.images.get((self, name), name, partial(_swatch, name), background=True)
            if picture is not None:
                canvas.add_image(picture, *corners)
            is_worn = app.scene.materials[app.material].name == name
            if is_worn or imgui.is_item_hovered():
                canvas.add_rect(*corners, theme.packed(theme.ACCENT), thickness=em(0.14))
            widgets.tooltip(f"Make this material {name}. It keeps its placement.")
            widgets.note(name, theme.TEXT if is_worn else theme.MUTED)
            imgui.end_group()

    def _files(self) -> None:
        app, index = self.app, self.app.material
        material = app.scene.materials[index]
        half = (imgui.get_content_region_avail().x - imgui.get_style().item_spacing.x) / 2
        if widgets.button("Load a material…", "Replace it with one from a file.", width=half):
            app.files.ask_open("Load a material", (SUFFIX,), partial(self._load, index))
        imgui.same_line()
        if widgets.button("Save this material…", "On its own, with its pictures.", width=half):
            name = f"{file_stem(material.name)}{SUFFIX}"
            app.files.ask_save("Save the material", (SUFFIX,), name, partial(self._save, material))

    def _load(self, index: int, path: Path) -> None:
        done = partial(apply_material, self.app, index)
        self.app.jobs.start(f"Loading {path.name}", lambda _: read_material(path), done, key=self)

    def _save(self, material: Material, path: Path) -> None:
        save_material(material, path)
        self.app.notices.info(f"Saved {path}")


def _swatch(name: str) -> Array:
    return swatch(load_material(name))
