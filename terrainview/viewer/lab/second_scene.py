"""Another scene for one side of the split, seen from the first one's camera."""

from pathlib import Path

from msgspec import structs

from terrainview.gpu.targets import release
from terrainview.render.passes.user_pattern import InvalidPass
from terrainview.render.pipeline import Pipeline
from terrainview.scene.library import examples, preset_file
from terrainview.scene.pattern_file import is_pattern, read_pattern, with_pattern
from terrainview.scene.scene import Scene, missing_files
from terrainview.viewer.app import App
from terrainview.viewer.jobs import Job
from terrainview.viewer.session import load


class SecondScene:
    """A pattern file lies on the first scene's ground. Unless neither has any tiles, the second
    gets a pipeline of its own, since one pipeline would make their tiles in turn for ever."""

    def __init__(self, app: App) -> None:
        self.name = ""
        self._app = app
        self._source: Scene | Path | None = None
        self._pipeline: Pipeline | None = None

    def read(self, source: str | Path, job: Job) -> Scene | Path:
        """For `take`. This is the slow part, and may run on any thread."""
        file = (
            preset_file(source)
            if isinstance(source, str) and source in examples()
            else Path(source)
        )
        if is_pattern(file):
            read_pattern(str(file))
            return file.absolute()
        scene = load(source, {}, job.progress)
        return scene.replace(dict.fromkeys(missing_files(scene), ""))

    def take(self, source: Scene | Path, name: str) -> None:
        self.release()
        self._source, self.name = source, name
        if isinstance(source, Path):
            self._app.patterns.allow(source)  # the user named it, not a scene file

    def beside(self, scene: Scene) -> tuple[Pipeline, Scene]:
        """What to draw beside a scene, and with what. Until one is chosen, that scene itself."""
        app, source = self._app, self._source
        if source is None:
            return app.pipeline, scene
        if isinstance(source, Path):
            posed = with_pattern(scene, source)
            if scene.pattern.kind != "none":
                return app.pipeline, app.patterns.shown(posed)
        else:
            posed = structs.replace(source, camera=scene.camera, time=scene.time)
        if self._pipeline is None:
            tally = [app.pipeline.stage(InvalidPass)]
            self._pipeline = Pipeline(app.ctx, True, programs=app.pipeline.programs, stages=tally)
        return self._pipeline, app.patterns.shown(posed)

    def release(self) -> None:
        """Free its pipeline, which is made again if it is needed."""
        if self._pipeline and (warmer := self._app.picture.warmer):
            warmer.forget(self._pipeline)
        release(self._pipeline)
        self._pipeline = None
