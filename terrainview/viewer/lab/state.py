"""The lab's options and instruments, which its panel, overlays and loupe read and set."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import msgspec
from imgui_bundle import imgui

from terrainview.live.big_pixels import shrunk
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.steps import Task
from terrainview.render.probe import Probe
from terrainview.scene.scene import Scene
from terrainview.settings.view import Camera
from terrainview.viewer.app import App
from terrainview.viewer.lab.compositor import Compositor, divider_at
from terrainview.viewer.lab.meter import Meter
from terrainview.viewer.lab.options import OWN, SECOND, Options
from terrainview.viewer.lab.second_scene import SecondScene
from terrainview.viewer.picture import edited_shaders
from terrainview.viewer.tool import Tool

_BESIDE_THE_PICTURE = {"loupe", "zoom", "creep", "creep_speed", "meter_size"}
_PROBED = 6  # pixels a side that are drawn to read one; see `steady_side`


class LabState(Tool):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.defaults = self.options = Options(meter_size="quarter" if app.software else "full")
        self.second = SecondScene(app)
        self.compositor = Compositor(app.pipeline, self.second)
        self.meter = Meter(app)
        self.frozen: Camera | None = None
        self.cursor = (0.5, 0.6)  # where the pointer last was on the picture, in shares of it
        self.plotted = -1  # the last `app.panel_count` that plotted the pixel there
        self._probed: object = None  # what was last asked
        self._probing: tuple[Task[list[Probe]] | None, int | None] = (None, None)  # and its frame
        self._probe: Probe | None = None

    def set(self, **changes: object) -> None:
        before, app = self.options, self.app
        self.options = now = msgspec.structs.replace(before, **changes)
        if now.freeze != before.freeze:
            self.frozen = app.scene.camera if now.freeze else None
        if now.needs_reference and not before.needs_reference and app.playing and app.animated:
            app.playing = False
            app.notices.info("Time is paused, so that the reference can build up. Space resumes.")
        if now.refining != before.refining or not changes.keys() <= _BESIDE_THE_PICTURE:
            app.repaint()
        app.wake()

    def clear(self) -> None:
        self.set(layout="single", view="shaded", loupe=False, creep=False, heat=False, freeze=False)

    def compare_with(self, source: str | Path) -> None:
        """Open the split, with a preset, a scene, a heightmap or a pattern file on its right."""

        def show(second: Scene | Path) -> None:
            self.second.take(second, Path(source).stem)
            self.set(layout="split", first=OWN, second=SECOND, flipped=False)

        title = f"Opening {Path(source).name}"
        self.app.jobs.start(title, partial(self.second.read, source), show, key=SECOND)

    @property
    def size(self) -> tuple[int, int]:
        """Of the picture, in its own pixels, which may be big ones."""
        return shrunk(self.app.size, self.app.picture.zoom)

    @property
    def divider(self) -> int:
        """Where the sides meet in the window."""
        return divider_at(self.options, self.size[0]) * self.app.picture.zoom

    def pixel(self) -> tuple[int, int]:
        """The window's pixel under the pointer, or the last one that was."""
        x, y = (
            min(max(int(share * side + 1e-6), 0), side - 1)
            for share, side in zip(self.cursor, self.app.size, strict=True)
        )
        return x, y

    def probe(self) -> Probe | None:
        """What that pixel shows, on its own side of the divider. None for sky."""
        app, (x, y) = self.app, self.pixel()
        if app.picture.fault:
            return None
        side = self.options.sides[x >= self.divider]
        x, y = x // app.picture.zoom, y // app.picture.zoom
        window = (x - _PROBED // 2, y - _PROBED // 2, _PROBED, _PROBED)
        pipeline, scene = self.compositor.source(side, app.shown)
        asked, (task, begun) = (scene, self._request(self.size, window)), self._probing
        with self._offscreen_work():
            if task is None and asked != self._probed:
                if not app.picture.can_draw(pipeline, scene, request := self._in_flight(asked[1])):
                    return self._probe
                self._probed = asked
                pipeline.draw(scene, request)
                task, begun = pipeline.probe(x, y), None
            # A stream's answer comes a few frames late, so that nothing waits for the GPU.
            if task and begun != (frame := imgui.get_frame_count()):
                self._probing = (None, None)  # should it fail
                found = task.step()
                self._probe = self._probe if found is None else next(iter(found), None)
                self._probing = (task if found is None else None, frame)
                app.wake()
        return self._probe

    def _in_flight(self, request: FrameRequest) -> FrameRequest:
        """For this frame alone, so it may use what the picture does."""
        usual = self.app.picture.display.request(request.size)
        return replace(request, ground=usual.ground, stream=usual.stream)

    def _request(
        self, size: tuple[int, int], window: tuple[int, int, int, int] | None = None
    ) -> FrameRequest:
        detail = self.app.picture.display.request(size).detail
        return FrameRequest(
            size, self.options.view, window=window, lod_camera=self.frozen, detail=detail
        )

    @contextmanager
    def _offscreen_work(self) -> Iterator[None]:
        """Drawing that is not the picture's, and stays out of its count of triangles."""
        stats, bound = self.app.pipeline.stats, self.app.ctx.fbo
        with self.app.notices.catching(), edited_shaders(self.app.pipeline.programs):
            yield
        self.app.pipeline.stats = stats
        if bound is not None:  # moderngl keeps going back to the last one used, even if it is freed
            bound.use()
