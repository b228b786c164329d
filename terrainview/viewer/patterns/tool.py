"""Ties the watch over pattern files to the window's frames."""

import time
from pathlib import Path

from terrainview.render.passes.user_pattern import InvalidPass
from terrainview.scene.pattern_file import is_pattern
from terrainview.scene.scene import Scene
from terrainview.viewer.app import App
from terrainview.viewer.patterns.section import ask_new
from terrainview.viewer.patterns.speed_check import is_quick
from terrainview.viewer.tool import Command, Tool

# A driver queues only a few pictures, so after so many it has finished the first.
_MOVING_PICTURES = 30
_COUNT_INTERVAL = 0.5  # seconds between counts of NaNs, while the camera rests and the clock runs


class PatternTool(Tool):
    """Nothing here waits for the GPU while the camera moves, but for the test run of a new save."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        app.patterns.test_run = self._test_run
        app.pipeline.stage(InvalidPass).counts_every_frame = False
        self._camera = app.scene.camera
        self._counted = 0  # pictures
        self._next_count = 0.0  # on time.perf_counter()
        self._tested_at = 0  # the count of pictures at the last test run

    def commands(self) -> list[Command]:
        return [Command("New pattern…", lambda: ask_new(self.app), in_file_menu=True)]

    def housekeep(self) -> None:
        app = self.app
        if app.patterns.poll():
            app.wake()
        self._clear_markers_if_drawn()
        self._count_invalid()

    def drop(self, path: Path) -> bool:
        if is_pattern(path):
            self.app.open(path)
        return is_pattern(path)

    def update(self, dt: float) -> None:
        self.app.patterns.next_frame()

    def release(self) -> None:
        self.app.patterns.clear_hang_markers()

    def _count_invalid(self) -> None:
        app, now = self.app, time.perf_counter()
        if app.scene.camera != self._camera:
            self._camera, self._next_count = app.scene.camera, now + _COUNT_INTERVAL
        elif self._counted != app.picture.count and now >= self._next_count:
            self._counted, self._next_count = app.picture.count, now + _COUNT_INTERVAL
            tally = app.pipeline.stage(InvalidPass).take()
            known = tally.samples or app.shown.pattern.kind != "file"  # not every picture runs it
            if known and tally != app.patterns.invalid:
                if tally.invalid or app.patterns.invalid[0]:
                    app.wake()
                app.patterns.invalid = tally

    def _test_run(self, scene: Scene) -> bool:
        self._tested_at = self.app.picture.count
        self.app.repaint()
        return is_quick(self.app.pipeline, scene)

    def _clear_markers_if_drawn(self) -> None:
        app = self.app
        if not app.patterns.has_hang_markers:
            return
        drawn = app.picture.count - self._tested_at
        if drawn >= _MOVING_PICTURES:
            app.patterns.clear_hang_markers()
        elif drawn and app.picture.settled and app.scene.camera == self._camera:
            app.ctx.finish()  # a GPU hangs only when it gets to the work
            app.patterns.clear_hang_markers()
