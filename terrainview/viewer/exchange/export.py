"""The export dialog."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

from imgui_bundle import ImVec2, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.arrays import Array
from terrainview.export import plan as planning
from terrainview.export.engines import ENGINES, PLAIN
from terrainview.export.region import Region
from terrainview.export.report import Report
from terrainview.export.run import export
from terrainview.export.shader.run import export_shader
from terrainview.formats.progress import Progress
from terrainview.settings import keys
from terrainview.settings.declare import Coordinate, Section, about, number
from terrainview.terrain.field import field_of
from terrainview.viewer.app import App
from terrainview.viewer.exchange.outline import draw_outline
from terrainview.viewer.ground_click import GroundClick
from terrainview.viewer.tool import Command, Tool
from terrainview.viewer.ui import fields, theme, widgets
from terrainview.viewer.ui.theme import em

_TARGETS = {
    "16-bit PNG": (PLAIN, ".png"),
    "16-bit RAW": (PLAIN, ".r16"),
    "Float EXR": (PLAIN, ".exr"),
    "GeoTIFF": (PLAIN, ".tif"),
    "NumPy": (PLAIN, ".npy"),
    "glTF mesh": (PLAIN, ".glb"),
    "OBJ mesh": (PLAIN, ".obj"),
    "STL, to print": (PLAIN, ".stl"),
} | {engine.title: (engine, engine.suffixes[0]) for engine in ENGINES.values()}
_SHADER = "Material as a shader"
_LABELS = {"center": "Centre", **{name: f"{name.capitalize()} map" for name in planning.MAPS}}
_POWERS = range(6, 14)  # of two, in the sizes on offer


class _Choices(Section, frozen=True):
    whole_map: Annotated[bool, about("All of the heightmap, in place of a square of it.")] = False
    print_size: Annotated[
        float, number(*planning.PRINT_SIZES, "The model's longer side.", "mm", log=True)
    ] = planning.USUAL_PRINT_SIZE
    extent: Annotated[
        float, number(*planning.EXTENTS, "The region's side.", "m", log=True, slider=(10, 1e5))
    ] = 4096.0
    center: Annotated[
        tuple[Coordinate, Coordinate], about("East and south of the origin.", "m")
    ] = (0.0, 0.0)
    normal: Annotated[bool, about("Also write a normal map.")] = False
    albedo: Annotated[bool, about("Also write the ground's colour, unlit.")] = False
    weights: Annotated[bool, about("Also write each material's share, one a channel.")] = False
    shared_range: Annotated[
        bool,
        about("Spread the codes over the whole scene's heights, so that neighbours match exactly."),
    ] = False


class ExportTool(Tool):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.is_open = False
        self._click = GroundClick(app)
        self.choices = self._defaults = _Choices()
        self._target = next(iter(_TARGETS))
        self._size = planning.default_size(*_TARGETS[self._target])
        self._origin: object = None  # the scene that the region was chosen for
        self.report: tuple[str, Report] | None = None  # with its importer's heading

    def commands(self) -> list[Command]:
        return [Command("Export…", self.toggle, "Ctrl+E", in_file_menu=True)]

    def toggle(self) -> None:
        self.is_open, self._click.asked = not self.is_open, None

    def update(self, dt: float) -> None:
        if self.is_open and self._origin is not self.app.origin:
            self._origin, self.report = self.app.origin, None
            with self.app.notices.catching():
                self._start_in_view()
        if self.is_open and not self._click.asked and not self.app.typing:
            self.is_open = not imgui.is_key_pressed(imgui.Key.escape)
        self._click.update("Click the region's centre.")

    def _start_in_view(self) -> None:
        """All of a heightmap; otherwise a square of the ground that the camera looks at."""
        app, scene = self.app, self.app.shown
        extent, center = planning.default_extent(scene), (0.0, 0.0)
        if not scene.terrain.heightmap:
            seen = app.ground_at(app.size[0] / 2, app.size[1] * 0.6)
            x, _, z = scene.camera.position if seen is None else seen.tolist()
            center = (float(round(x)), float(round(z)))
            if seen is not None:
                distance = max(math.dist(seen, scene.camera.position), 64.0)
                extent = min(extent, 2.0 ** round(math.log2(distance / 2)))
        place = {"extent": extent, "center": center, "whole_map": bool(scene.terrain.heightmap)}
        self.choices = keys.replace(self.choices, place)
        self._defaults = keys.replace(_Choices(), place)

    def _centre_on(self, point: Array) -> None:
        self.choices = keys.replace(self.choices, {"center": point[::2].round()})

    @property
    def _is_whole(self) -> bool:
        app = self.app
        return (
            self.choices.whole_map and bool(app.shown.terrain.heightmap) and not app.picture.fault
        )

    @property
    def region(self) -> Region:
        if self._is_whole:
            return planning.whole_map(self.app.shown, _TARGETS[self._target][0], self._size)
        return Region(self.choices.center, self.choices.extent, self._size)

    def overlay(self) -> None:
        app = self.app
        if not self.is_open:
            return
        if not app.picture.fault and self._target != _SHADER:
            draw_outline(field_of(app.shown), self.region, app.scene.camera, app.size)
        imgui.set_next_window_pos(ImVec2(em(0.8), em(3.2)), imgui.Cond_.appearing)
        room = max(app.size[1] - em(4), em(6))
        imgui.set_next_window_size_constraints(ImVec2(em(20), 0), ImVec2(em(20), room))
        flags = imgui.WindowFlags_.always_auto_resize | imgui.WindowFlags_.no_collapse
        _, still_open = imgui.begin("Export", True, flags)
        with widgets.disabled(app.jobs.busy(self)):
            widgets.row("For", "A format, an engine with its conventions, or a shader.")
            names = [*_TARGETS, _SHADER]
            if (picked := widgets.combo("target", names, names.index(self._target))) is not None:
                self._target, self._click.asked = names[picked], None
            if self._target == _SHADER:
                self._shader_form()
            else:
                self._region_form()
            self._action()
        if self.report:
            self._show_report(*self.report)
        imgui.end()
        if not still_open:
            self.toggle()

    def _shader_form(self) -> None:
        app = self.app
        widgets.row("Material", "The one that is selected in the Ground tab.")
        names = [material.name for material in app.scene.materials]
        if (picked := widgets.combo("material", names, app.material)) is not None:
            app.material = picked
        widgets.note(
            "A folder with the material's tiles, source that blends them for GLSL, Godot, Unity "
            "and Unreal, and a web page that flies over it."
        )

    def _region_form(self) -> None:
        engine, suffix = _TARGETS[self._target]
        largest = planning.largest_size(suffix)
        sizes = engine.sizes or tuple(
            2**n + engine.usual_size % 2 for n in _POWERS if 2**n < largest
        )
        self._size = min(sizes, key=lambda size: abs(size - self._size))
        widgets.row("Samples", "The first and last lie on the region's edges.")
        labels = ["{} × {}".format(*replace(self.region, size=size).shape) for size in sizes]
        if (picked := widgets.combo("size", labels, sizes.index(self._size))) is not None:
            self._size = sizes[picked]
        self._rows(*["whole_map"] * bool(self.app.shown.terrain.heightmap))
        if not self._is_whole:
            self._square()
        self._rows(*["print_size"] * (suffix == ".stl"))
        self._rows(*planning.MAPS, *["shared_range"] * (suffix in planning.SIXTEEN_BIT))
        widgets.note(f"Samples are {widgets.metres(self.region.spacing)} apart.")
        for warning in engine.warnings(self.region):
            widgets.note(warning, theme.WARNING)

    def _square(self) -> None:
        self._rows("extent", "center")
        widgets.row("")
        label = f"{icons.ICON_FA_CROSSHAIRS}  Pick on the ground"
        if widgets.button(label, "Then click the region's centre.", lit=bool(self._click.asked)):
            self._click.toggle(self._centre_on)

    def _rows(self, *names: str) -> None:
        for name in names:
            new = fields.option(
                self.choices, self._defaults, name, self.app.notices, _LABELS.get(name, "")
            )
            if new is not fields.UNCHANGED:
                self.choices = keys.replace(self.choices, {name: new})

    def _action(self) -> None:
        app = self.app
        if app.missing:
            widgets.note(f"Find {Path(min(app.missing.values())).name} first.", theme.WARNING)
        elif widgets.button("Export…", width=-1, lit=True):
            self._ask()

    def _ask(self) -> None:
        app = self.app
        if self._target == _SHADER:
            name = f"{app.origin.name}_shader"
            app.files.ask_save("Name the shader's folder", (), name, self.start_shader)
        else:
            suffix = _TARGETS[self._target][1]
            name = f"{app.origin.name}_region{suffix}"
            app.files.ask_save(f"Export for {self._target}", (suffix,), name, self.start)

    def start_shader(self, path: Path) -> None:
        """The dialog steps into an earlier export, so any of its files stands for its folder."""
        folder = (
            path.parent if path.is_file() and (path.parent / "material.glsl").exists() else path
        )
        work = partial(export_shader, self.app.scene, self.app.material, folder)
        self._run(folder, "Import the tiles like this:", work)

    def start(self, path: Path) -> None:
        app, engine = self.app, _TARGETS[self._target][0]
        scene = app.patterns.shown(app.scene)
        maps = tuple(name for name in planning.MAPS if getattr(self.choices, name))
        plan = planning.Plan(
            path, self.region, engine, maps, self.choices.shared_range, self.choices.print_size
        )
        heading = engine.where and f"In {engine.title}, {engine.where}:"
        self._run(path, heading, partial(export, scene, plan))

    def _run(self, path: Path, heading: str, work: Callable[[Progress], Report]) -> None:
        def done(report: Report) -> None:
            self.report = (heading, report)
            self.app.notices.info(f"Exported {path}")

        self.report = None
        self.app.jobs.start(
            f"Exporting {path.name}", lambda job: work(job.progress), done, key=self
        )

    def _show_report(self, heading: str, report: Report) -> None:
        imgui.separator()
        widgets.note("Wrote " + ", ".join(file.name for file in report.files))
        if heading:
            widgets.note(heading, theme.TEXT)
        left = imgui.get_cursor_pos_x()
        for name, value in report.importer:
            widgets.note(name)
            imgui.same_line(left + em(9))
            widgets.note(value, theme.TEXT)
        for remark in report.remarks:
            widgets.note(remark)
        if widgets.button(f"{icons.ICON_FA_COPY}  Copy these numbers"):
            imgui.set_clipboard_text("\n".join(": ".join(row) for row in report.importer))
