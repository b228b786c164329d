"""The FFT noise window: `terrainview noise`, with a live preview."""

import math
from functools import partial
from pathlib import Path
from typing import Annotated

import numpy as np
from imgui_bundle import imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.arrays import Array
from terrainview.formats import image
from terrainview.fractal.fft_noise import LARGEST, MAX_ROUGHNESS, SMALLEST, fft_noise
from terrainview.settings import keys
from terrainview.settings.declare import Section, Seed, about, number
from terrainview.settings.describe import parameters
from terrainview.spectral.noise_file import SUFFIXES, read_source, save_noise
from terrainview.viewer.app import App
from terrainview.viewer.jobs import Job
from terrainview.viewer.materials.previews import shrunk
from terrainview.viewer.materials.window import Window
from terrainview.viewer.tool import Command, Tool
from terrainview.viewer.ui import fields, widgets
from terrainview.viewer.ui.theme import em

_PREVIEW = 512  # pixels a side, at most


class _Options(Section, frozen=True):
    roughness: Annotated[
        float, number(0, MAX_ROUGHNESS, "The amplitude falls as 1/f^r: higher is smoother.")
    ] = 2.0
    size: Annotated[int, number(SMALLEST, LARGEST, "Pixels a side.", "px", log=True)] = 512
    seed: Seed = 1
    repeat: Annotated[bool, about("Show it two by two, to see that it tiles.")] = False


class NoiseTool(Tool):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._window = Window(app, "FFT noise", 21)
        self._options = _Options()
        self._source: Array | None = None
        self._source_name = ""
        self._sources_read = 0

    def commands(self) -> list[Command]:
        return [Command("FFT noise…", self._window.show, in_file_menu=True)]

    def material_controls(self, key: str) -> None:
        imgui.same_line()
        if widgets.button("FFT noise…", "Make a tile of 1/f^r noise, and save it as a file."):
            self._window.show()

    def drop(self, path: Path) -> bool:
        if self._window.is_under_pointer:
            self._read(path)
        return self._window.is_under_pointer

    def overlay(self) -> None:
        self._window.draw(self._content)

    def _content(self) -> None:
        app = self.app
        imgui.push_id("noise")
        for name, declared in parameters(_Options).items():
            value = fields.edit(declared, getattr(self._options, name), app.notices)
            if value is not fields.UNCHANGED:
                self._options = keys.replace(self._options, {name: value})
        width = widgets.row("Input", "A picture in place of the white noise. Or drop one here.")
        if widgets.button(
            f"{widgets.literal(self._source_name) or 'Choose…'}###input", width=width
        ):
            app.files.ask_open("A picture to make noise from", image.SUFFIXES, self._read)
        widgets.align_right(em(1.5))
        if widgets.icon_button(
            icons.ICON_FA_XMARK, "Use the seed", enabled=bool(self._source_name)
        ):
            self._take("", None)
        side = imgui.get_content_region_avail().x
        version = self._options, self._sources_read
        preview = partial(_preview, self._options, self._source)
        app.images.show(self, version, preview, (side, side), background=True)
        if widgets.button("Save…", ".png is 16-bit grey; .npy is float32.", width=-1, lit=True):
            app.files.ask_save("Save the noise", SUFFIXES, "noise.png", self._save)
        imgui.pop_id()

    def _read(self, path: Path) -> None:
        done = partial(self._take, path.name)
        self.app.jobs.start(f"Reading {path.name}", lambda _: read_source(path), done, key=self)

    def _take(self, name: str, source: Array | None) -> None:
        self._source_name, self._source = name, source
        self._sources_read += 1

    def _save(self, path: Path) -> None:
        make = partial(_noise, self._options, self._source)

        def work(job: Job) -> None:
            noise = make()
            job.progress(0.3)
            save_noise(path, noise)

        app = self.app
        app.jobs.start(f"Saving {path.name}", work, lambda _: app.notices.info(f"Saved {path}"))


def _noise(options: _Options, source: Array | None) -> Array:
    return fft_noise(options.size, options.roughness, options.seed, source)


def _preview(options: _Options, source: Array | None) -> Array:
    small = shrunk(_noise(options, source), math.ceil(options.size / _PREVIEW))
    return np.tile(small, (2, 2)) if options.repeat else small
