"""Ties the watch over pattern files to the window's frames."""

from pathlib import Path

from terrainview.render.passes.user_pattern import InvalidPass
from terrainview.scene.pattern_file import is_pattern
from terrainview.scene.scene import Scene
from terrainview.viewer.app import App
from terrainview.viewer.patterns.section import ask_new
from terrainview.viewer.patterns.trial import is_quick
from terrainview.viewer.tool import Command, Tool

_MOVING_PICTURES = 30  # that prove a version sound, if the picture never comes to rest


class PatternTool(Tool):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        app.patterns.trial = self._trial
        self._counted = 0  # pictures
        self._tried_at = 0  # their count when a version last went on trial

    def commands(self) -> list[Command]:
        return [Command("New pattern…", lambda: ask_new(self.app), in_file_menu=True)]

    def housekeep(self) -> None:
        app = self.app
        if app.patterns.poll():
            app.wake()
        self._acquit_if_drawn()

    def drop(self, path: Path) -> bool:
        if is_pattern(path):
            self.app.open(path)
        return is_pattern(path)

    def update(self, dt: float) -> None:
        app = self.app
        app.patterns.next_frame()
        if self._counted != app.picture.count:
            self._counted = app.picture.count
            tally = app.pipeline.stage(InvalidPass).take()
            if tally.samples or app.shown.pattern.kind != "file":  # not every picture runs it
                app.patterns.invalid = tally

    def release(self) -> None:
        self.app.patterns.acquit()

    def _trial(self, scene: Scene) -> bool:
        self._tried_at = self.app.picture.count
        self.app.repaint()
        return is_quick(self.app.pipeline, scene)

    def _acquit_if_drawn(self) -> None:
        app = self.app
        drawn = app.picture.count - self._tried_at
        if app.patterns.on_trial and drawn >= (1 if app.picture.settled else _MOVING_PICTURES):
            app.ctx.finish()  # a GPU hangs only when it gets to the work
            app.patterns.acquit()
