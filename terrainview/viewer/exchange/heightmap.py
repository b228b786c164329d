"""The Heightmap section: what was read, what was guessed, and the controls that overrule it."""

from functools import partial
from pathlib import Path

import msgspec
from imgui_bundle import imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.formats.heightmap import SUFFIXES, Facts
from terrainview.formats.report import summary
from terrainview.scene.framing import rescaled, without_heightmap
from terrainview.scene.library import DEFAULT_PRESET
from terrainview.scene.overview import framing_camera
from terrainview.scene.scene import Scene, as_tiles
from terrainview.settings.describe import parameters
from terrainview.settings.heightmap import HeightmapOptions
from terrainview.terrain.heightmap_surface import HeightmapSurface, heightmap_surface
from terrainview.viewer import actions
from terrainview.viewer.app import App
from terrainview.viewer.exchange.legend import draw_legend
from terrainview.viewer.exchange.look import look_controls, open_or_drape
from terrainview.viewer.jobs import Job
from terrainview.viewer.session import OPENING
from terrainview.viewer.tool import Tool
from terrainview.viewer.ui import fields, slider, theme, widgets
from terrainview.viewer.ui.theme import em

_SCALE_KEYS = ("spacing", "range", "exaggeration")
_RAW_KEYS = ("raw_size", "raw_type", "byte_order")


class HeightmapTool(Tool):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._draft: HeightmapOptions | None = None  # while it is dragged, and then read
        self._reading: Job | None = None
        self._shown_path = ""

    def update(self, dt: float) -> None:
        if self._reading and self._reading not in self.app.jobs.running:
            self._draft = self._reading = None  # read, refused or cancelled
        if self._draft and not self._reading and not imgui.is_any_mouse_down():
            self._read(self._draft)

    def drop(self, path: Path) -> bool:
        if not self.app.shown.terrain.heightmap or path.suffix.lower() == ".toml":
            return False
        open_or_drape(self.app, path)
        return True

    def drop_together(self, paths: list[Path]) -> bool:
        if any(path.suffix.lower() == ".toml" for path in paths):
            return False
        first, *others = sorted(paths, key=lambda path: (path.suffix.lower() not in SUFFIXES, path))
        self.app.open(first, as_tiles(others))
        return True

    def overlay(self) -> None:
        app, scene = self.app, self.app.shown
        if scene.terrain.heightmap and not app.picture.fault:
            draw_legend(
                app, heightmap_surface(scene.terrain.heightmap, scene.heightmap), scene.heightmap
            )

    def terrain_controls(self) -> None:
        app, path = self.app, self.app.scene.terrain.heightmap
        if path != self._shown_path:
            self._shown_path, self._draft = path, None
            imgui.set_next_item_open(bool(path))
        if not widgets.section("Heightmap", active=bool(path)):
            return
        if not path:
            widgets.note(
                "Open your own ground, or drop a file, several tiles or a folder on the window."
            )
            if widgets.button(f"{icons.ICON_FA_FOLDER_OPEN}  Open a heightmap…", width=-1):
                app.files.ask_open("Open a heightmap", SUFFIXES, app.open, folders=True)
            return
        widgets.heading(Path(path).name)
        widgets.tooltip(path)
        if "terrain.heightmap" in app.missing:
            widgets.note(f"There is no file {path}. Its settings are kept.", theme.WARNING)
            if widgets.button("Find it…", "Choose the file where it is now.", lit=True):
                app.files.ask_open("Find the heightmap", SUFFIXES, self._relink, folders=True)
        elif heightmap := self._heightmap():
            self._describe(heightmap.facts)
            if widgets.button("Show all of it", "Move the camera to frame the map."):
                actions.go_to(app, framing_camera(heightmap))
        imgui.same_line()
        if widgets.button("Remove", "Back to endless, procedural ground."):
            self._remove()

    def _heightmap(self) -> HeightmapSurface | None:
        scene = self.app.shown
        if self.app.picture.fault:  # a file that has gone bad is not read again on every frame
            imgui.new_line()
            return None
        with self.app.notices.catching():
            return heightmap_surface(scene.terrain.heightmap, scene.heightmap)
        return None

    def _describe(self, facts: Facts) -> None:
        left = imgui.get_cursor_pos_x()
        for label, text in summary(facts).items():
            widgets.note(label.capitalize())
            imgui.same_line(left + em(4.5))
            widgets.note(text, theme.TEXT)
        for note in facts.notes:
            widgets.note(note.text, theme.WARNING)
        for key, file in self.app.missing.items():
            if key.startswith("heightmap.tiles"):
                widgets.note(f"The tile {file} is missing.", theme.WARNING)
        look_controls(self.app, facts)
        for key in _SCALE_KEYS:
            self._control(key, facts)
        with widgets.fold("How it is read") as shown:
            for key in self._reading_keys(facts) if shown else ():
                self._control(key, facts)

    def _reading_keys(self, facts: Facts) -> list[str]:
        """Only those that can matter to this file."""
        options = self._draft or self.app.scene.heightmap
        return [
            "first_row",
            *_RAW_KEYS * ("RAW" in facts.format),
            *["encoding"] * facts.format.endswith(("PNG", " TIFF", "WEBP", "BMP", "TGA")),
            "voids",
            *["void_value"] * (options.voids == "value"),
            "smooth_steps",
            "interpolation",
            "max_size",
        ]

    def _control(self, key: str, facts: Facts) -> None:
        """An automatic value shows what it came to, and resetting makes it automatic again."""
        options, declared = (
            self._draft or self.app.scene.heightmap,
            parameters(HeightmapOptions)[key],
        )
        in_force = {
            "spacing": facts.file_spacing,
            "range": facts.range,
            "raw_size": facts.file_size,
        }
        value = getattr(options, key)
        shown = in_force.get(key, value) if value == declared.default else value
        imgui.push_id(f"heightmap.{key}")
        width = widgets.row(declared.label, declared.help, f"heightmap.{key}")
        if key in in_force:
            new = self._pair(key, shown, width)
        else:
            new = fields.bare(declared, shown, self.app.notices, width)
        imgui.same_line(0, 0)
        if fields.reset_button(value, declared.default, declared):
            new = declared.default
        imgui.pop_id()
        if new is not fields.UNCHANGED:
            self._draft, self._reading = msgspec.structs.replace(options, **{key: new}), None
            self.app.jobs.cancel(OPENING)
            self.app.wake()

    def _pair(self, key: str, values: tuple[float, float], width: float) -> object:
        """Typed, not dragged: these are figures that one looks up."""
        declared = parameters(HeightmapOptions)[key]
        assert declared.item is not None
        gap, new = em(0.15), fields.UNCHANGED
        for index, value in enumerate(values):
            if index:
                imgui.same_line(0, gap)
            imgui.set_next_item_width((width - gap) / 2)
            text = slider.typed(f"value{index}", f"{value:.6g}")
            widgets.tooltip(declared.help)
            if text is None:
                continue
            number = fields.checked(text, declared.item, self.app.notices, declared.label)
            if number is None:
                continue
            if key == "raw_size":  # the other side follows from the file's length
                new = (0, int(number)) if index else (int(number), 0)
            else:
                new = (values[0], number) if index else (number, values[1])
        return new

    def _read(self, options: HeightmapOptions) -> None:
        app, scene = self.app, self.app.scene
        path = scene.terrain.heightmap

        def read(job: Job) -> tuple[Facts, Facts]:
            before = heightmap_surface(path, scene.heightmap, job.progress).facts
            return before, heightmap_surface(path, options, job.progress).facts

        title, done = f"Reading {Path(path).name}", partial(self._adopt, scene, options)
        self._reading = app.jobs.start(title, read, done, key=OPENING)

    def _adopt(self, asked: Scene, options: HeightmapOptions, facts: tuple[Facts, Facts]) -> None:
        app, now = self.app, self.app.scene
        if (now.terrain.heightmap, now.heightmap) == (asked.terrain.heightmap, asked.heightmap):
            app.history.step(rescaled(now.replace({"heightmap": options}), *facts))

    def _relink(self, path: Path) -> None:
        self.app.edit_after_reading({"terrain.heightmap": str(path.absolute())})

    def _remove(self) -> None:
        """The octaves were fitted to the map, so the default preset's take their place."""
        app = self.app
        app.jobs.cancel(OPENING)
        app.history.step(without_heightmap(app.scene, Scene.load(DEFAULT_PRESET)))
