"""The meter's pictures, drawn by a pipeline a frame at a time."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from statistics import median

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_srgb
from terrainview.gpu.context import own_context
from terrainview.gpu.targets import release
from terrainview.lab.cures import Cure, Cured
from terrainview.lab.measure import Steps
from terrainview.lab.meter import Pair
from terrainview.render.accumulate import Accumulator, jitters
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.terrain.pinhole import Size

_TIMED_FRAMES = 7


@contextmanager
def offscreen_pipeline(*, background: bool = False) -> Iterator[Pipeline]:
    """A pipeline in a context of its own, which is current within the block."""
    with own_context() as ctx:
        pipeline = Pipeline(ctx, background)
        try:
            yield pipeline
        finally:
            pipeline.release()


@contextmanager
def offscreen_sampler(size: Size) -> Iterator["PipelineSampler"]:
    with offscreen_pipeline() as pipeline, closing(PipelineSampler(pipeline, size)) as sampler:
        yield sampler


class PipelineSampler:
    """The pipeline may draw other things between two steps."""

    def __init__(
        self, pipeline: Pipeline, size: Size, detail: float = 1.0, interactive: bool = False
    ) -> None:
        self.size, self.view, self._detail = size, "shaded", detail
        self.driver = str(pipeline.ctx.info["GL_RENDERER"])
        self._accumulator = Accumulator(pipeline, interactive)
        self._pipeline, self._cure = pipeline, Cured(pipeline, "")

    @property
    def _request(self) -> FrameRequest:
        return FrameRequest(self.size, self.view, detail=self._detail)

    def distances(self, scene: Scene) -> Array:
        """Metres from the eye in each pixel; infinite for sky."""
        self._pipeline.draw(scene, self._request)
        return self._pipeline.distances()

    def picture(self, scene: Scene, samples: int) -> Steps[Array]:
        accumulator = self._accumulator
        accumulator.start(scene, self._request, samples)
        while not accumulator.done:
            accumulator.step()
            yield accumulator.progress
        return accumulator.read()

    def last_two(self, scenes: Sequence[Scene], cure: Cure) -> Steps[Pair]:
        """Of the pictures of these scenes, drawn in turn with a cure."""
        cured, pictures = self._cured(cure), []
        for index, scene in enumerate(scenes):
            picture = cured.draw(scene, self._request)
            if index >= len(scenes) - 2:
                pictures.append(encoded(picture))
            yield (index + 1) / len(scenes)
        return pictures[0], pictures[1]

    def milliseconds(self, scene: Scene, samples: int, cure: Cure = "") -> Steps[float]:
        """The time of one picture with the camera at rest: its median frame, `samples` times."""
        times: list[float] = []
        cured = self._cured(cure)
        for right, down in np.resize(jitters(samples), (_TIMED_FRAMES, 2)).tolist():
            self._pipeline.ctx.finish()
            start = time.perf_counter()
            cured.draw(scene, replace(self._request, jitter=(right, down)))
            self._pipeline.ctx.finish()
            times.append(time.perf_counter() - start)
            yield len(times) / _TIMED_FRAMES
        return 1000 * samples * median(times)

    def close(self) -> None:
        release(self._accumulator, self._cure)

    def _cured(self, cure: Cure) -> Cured:
        self._cure.release()
        self._cure.cure = cure
        return self._cure


def encoded(linear: moderngl.Texture) -> Array:
    """A picture in half floats as sRGB (H, W, 3), top row first."""
    texels = np.frombuffer(linear.read(), np.float16).reshape(linear.height, linear.width, 4)
    return to_srgb(texels[::-1, :, :3].astype(np.float32).clip(0, 1))
