"""The meter: a measurement spread over many frames, then its table and its plot."""

from pathlib import Path

import numpy as np
from imgui_bundle import ImVec2, imgui, implot

from terrainview.formats.image import write_png
from terrainview.lab.measure import Measurement, Reading, Steps, measuring, methods_for
from terrainview.lab.sampler import PipelineSampler
from terrainview.lab.sheet import sheet
from terrainview.scene.scene import Scene
from terrainview.viewer.app import App
from terrainview.viewer.lab import plots
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em

_DIVISORS = {"quarter": 4, "half": 2, "full": 1}
_COLUMNS = {
    "": "",
    "error": "RMS difference from the reference, as a share of off's.",
    "flicker": "RMS of the false change as the camera creeps, as a share of off's.",
    "light": "Mean brightness, as a share of the reference's.",
    "ms": "Time of one picture of the size measured.",
}


class Meter:
    def __init__(self, app: App) -> None:
        self.result: Measurement | None = None
        self._app = app
        self._scene: Scene | None = None  # the one measured
        self._work: tuple[PipelineSampler, Steps[Measurement]] | None = None
        self._progress = 0.0
        self._seen: Measurement | None = None  # the last result that was scrolled into sight

    @property
    def running(self) -> bool:
        return self._work is not None

    def start(self, size: str, samples: int) -> None:
        app = self._app
        self.cancel()
        width, height = (max(side // _DIVISORS[size], 1) for side in app.size)
        sampler = PipelineSampler(app.pipeline, (width, height), app.tier.detail, interactive=True)
        self._scene, self._progress, self.result = app.shown, 0.0, None
        self._work = (sampler, measuring(sampler, app.shown, methods_for(app.shown), samples))

    def step(self) -> None:
        assert self._work is not None and self._scene is not None
        now = self._app.shown
        # Two scenes in one pipeline would have it make their tiles in turn for ever.
        if (now.materials, now.clouds) != (self._scene.materials, self._scene.clouds):
            self.cancel()
            self._app.notices.info("The materials changed, so the meter has stopped.")
            return
        try:
            self._progress = next(self._work[1])
        except StopIteration as end:
            self.result = end.value
            self.cancel()
        except BaseException:
            self.cancel()
            raise

    def cancel(self) -> None:
        if self._work is not None:
            self._work[0].close()
        self._work = None

    def draw(self, size: str, samples: int) -> None:
        if self.running:
            imgui.progress_bar(self._progress, ImVec2(-em(4.6), 0))
            imgui.same_line()
            if widgets.button("Stop", width=-1):
                self.cancel()
            return
        help = "Error and flicker of each mode against the reference."
        if widgets.button("Measure this view", help, width=-1, lit=self.result is None):
            self.start(size, samples)
        if self.result is not None:
            self._show(self.result)

    def _show(self, result: Measurement) -> None:
        _table(result)
        _plot(result)
        width, height = result.size
        widgets.note(f"At {width}×{height}, against {result.reference_samples} samples.")
        for note in result.findings.notes if result.findings else ():
            widgets.note(note)
        if self._scene != self._app.shown:
            widgets.note("The view has changed since.", theme.WARNING)
        if widgets.button("Save a sheet…", "The pictures side by side, with their error maps."):
            name = f"{self._app.origin.name}-sheet.png"
            self._app.files.ask_save(
                "Save the sheet", (".png",), name, lambda p: self._save(result, p)
            )
        if self._seen is not result:
            imgui.set_scroll_here_y(1.0)
        self._seen = result

    def _save(self, result: Measurement, path: Path) -> None:
        self._app.jobs.start(
            "Saving the sheet",
            lambda _: write_png(path, sheet(result)),
            lambda _: self._app.notices.info(f"Saved {path}"),
        )


def _table(result: Measurement) -> None:
    flags = imgui.TableFlags_.borders_inner_h | imgui.TableFlags_.sizing_stretch_prop
    if not imgui.begin_table("readings", len(_COLUMNS), flags):
        return
    for heading, help in _COLUMNS.items():
        imgui.table_next_column()
        widgets.colored(heading, theme.MUTED)
        widgets.tooltip(help)
    for name, reading in result.readings.items():
        imgui.table_next_column()
        widgets.colored(name, _color(reading))
        widgets.tooltip(f"Error {reading.error:.5f} and flicker {reading.flicker:.5f}, in sRGB.")
        for share in (reading.error_share, reading.flicker_share, reading.brightness):
            imgui.table_next_column()
            imgui.text_unformatted("–" if share is None else f"{share:.2f}")
        imgui.table_next_column()
        imgui.text_unformatted(f"{reading.milliseconds:.{1 if reading.milliseconds >= 1 else 2}f}")
    imgui.end_table()


def _plot(result: Measurement) -> None:
    readings = result.readings.values()
    costs = np.array([max(reading.milliseconds, 1e-3) for reading in readings])
    errors = np.array([reading.error_share or 0.0 for reading in readings])
    with plots.plot("error against cost", 13) as shown:
        if not shown:
            return
        implot.setup_axes("ms a frame", "error")
        implot.setup_axis_scale(plots.X, implot.Scale_.log10)
        plots.limits((costs.min() / 1.4, costs.max() * 1.6), (0, 1.15 * max(errors.max(), 1)))
        ticks = [step * 10.0**power for power in range(-2, 6) for step in (1, 2, 5)]
        implot.setup_axis_ticks(plots.X, ticks, [f"{tick:g}" for tick in ticks])
        sampled = np.array([r.method.mode == "off" and not r.method.cure for r in readings])
        line = implot.Spec(line_color=theme.FAINT, line_weight=em(0.1))
        implot.plot_line("##supersampling", costs[sampled], errors[sampled], line)
        plots.labelled_points(
            [
                (r.method.name, x, y, _color(r))
                for r, x, y in zip(readings, costs, errors, strict=True)
            ]
        )


def _color(reading: Reading) -> imgui.ImVec4:
    method = reading.method
    if method.cure or method.taps:
        return theme.TEXT
    return theme.WARNING if method.mode == "off" else theme.ACCENT
