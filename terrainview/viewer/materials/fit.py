"""Fitting the selected material to a photo, and showing the two side by side."""

from pathlib import Path
from typing import Annotated

from imgui_bundle import imgui

from terrainview.formats import heightmap
from terrainview.formats.drape import is_photo
from terrainview.formats.image import SUFFIXES
from terrainview.formats.progress import part
from terrainview.settings.declare import Section, number
from terrainview.settings.describe import parameter
from terrainview.settings.material import Material
from terrainview.spectral.fit.comparison import Comparison, compare
from terrainview.spectral.fit.fitting import DEFAULT_WIDTH, WIDTH_RANGE, fit_photo
from terrainview.spectral.fit.photo import read_photo
from terrainview.spectral.fit.result import store_fit
from terrainview.spectral.pictures import fits_folder
from terrainview.viewer.app import App
from terrainview.viewer.jobs import Job
from terrainview.viewer.materials.library import apply_material
from terrainview.viewer.materials.plots import Curve, plot_spectra
from terrainview.viewer.materials.window import Window
from terrainview.viewer.tool import Command, Tool
from terrainview.viewer.ui import fields, theme, widgets
from terrainview.viewer.ui.theme import em

_SIDES = (("Photo", theme.WARNING), ("Result, from above", theme.ACCENT))


class _Options(Section, frozen=True):
    width: Annotated[
        float,
        number(
            *WIDTH_RANGE,
            "Ground that the photo covers from left to right.",
            "m",
            log=True,
            slider=(0.25, 500),
        ),
    ] = DEFAULT_WIDTH


def _is_grey(path: Path) -> bool:
    return path.suffix.lower() in heightmap.SUFFIXES and not is_photo(path)


class FitTool(Tool):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.comparison: Comparison | None = None
        self._window = Window(app, "Fit to a photo", 30)
        self._width = DEFAULT_WIDTH
        self._photo: Path | None = None

    def commands(self) -> list[Command]:
        return [Command("Fit to a photo…", self._window.show, in_file_menu=True)]

    def material_controls(self, key: str) -> None:
        help = "Make this material look like a photo of ground. Or drop the photo on this panel."
        if widgets.button("Fit to a photo…", help):
            self._window.show()

    def drop(self, path: Path) -> bool:
        """On the picture, a likely heightmap, or any image while a map is open, is not fitted."""
        app, suffix = self.app, path.suffix.lower()
        on_material = app.panel_shown and app.tab == "Ground" and app.mouse[0] >= app.size[0]
        aimed = on_material or self._window.is_under_pointer
        as_ground = suffix in (".png", ".tif", ".tiff") or bool(app.scene.terrain.heightmap)
        if suffix not in SUFFIXES or (not aimed and (as_ground or _is_grey(path))):
            return False
        self._start(path)
        return True

    def overlay(self) -> None:
        self._window.draw(self._content)

    def _content(self) -> None:
        app, busy = self.app, self.app.jobs.busy(self)
        name = app.scene.materials[app.material].name
        widgets.note(f"A photo from straight above, in even light, replaces the material “{name}”.")
        width = fields.edit(parameter(_Options, "width"), self._width, app.notices)
        self._width = self._width if width is fields.UNCHANGED else width
        if widgets.button("Choose a photo…", "Or drop one here.", lit=self._photo is None):
            app.files.ask_open("A photo of ground", SUFFIXES, self._start)
        if self._photo is not None:
            imgui.same_line()
            if widgets.button("Fit again", "At this width.", enabled=not busy):
                self._start(self._photo)
        if busy:
            imgui.same_line()
            widgets.note("Fitting…")
        if self.comparison is not None:
            self._results(self.comparison)

    def _results(self, comparison: Comparison) -> None:
        half = (imgui.get_content_region_avail().x - imgui.get_style().item_spacing.x) // 2
        rows, columns = comparison.previews[0].shape[:2]
        zoom = max(half, 1) / max(rows, columns)
        for index, (title, color) in enumerate(_SIDES):
            if index:
                imgui.same_line()
            imgui.begin_group()
            widgets.note(title, color)
            preview = comparison.previews[index]
            self.app.images.show(
                (self, index), comparison, preview.view, (zoom * columns, zoom * rows)
            )
            imgui.end_group()
        curves = [
            Curve(levels, color)
            for (_, color), levels in zip(_SIDES, comparison.levels, strict=True)
        ]
        plot_spectra(comparison.frequencies, curves, em(10), 60)
        widgets.note(f"In this view: {comparison.summary()}.")

    def _start(self, path: Path) -> None:
        app, index, width = self.app, self.app.material, self._width

        def work(job: Job) -> tuple[Material, Comparison]:
            fit = fit_photo(read_photo(path), width, part(job.progress, 0.05, 0.8))
            comparison = compare(fit)
            job.progress(0.95)
            fits_folder().mkdir(parents=True, exist_ok=True)
            return store_fit(fit, path.stem, fits_folder() / path.name), comparison

        def done(result: tuple[Material, Comparison]) -> None:
            material, self.comparison = result
            self._photo = path
            app.history.seal()
            apply_material(app, index, material)
            if app.scene.pattern.kind != "none":
                app.edit({"pattern.kind": "none"})
            self._window.show()

        app.jobs.start(f"Fitting to {path.name}", work, done, key=self)
