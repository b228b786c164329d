"""The meter's pictures, drawn by a pipeline a frame at a time."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from statistics import median

import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.context import own_context
from terrainview.lab.measure import Steps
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
        self.size = size
        self._request = FrameRequest(size, detail=detail)
        self.driver = str(pipeline.ctx.info["GL_RENDERER"])
        self._accumulator = Accumulator(pipeline, interactive)
        self._pipeline = pipeline

    def picture(self, scene: Scene, samples: int) -> Steps[Array]:
        accumulator = self._accumulator
        accumulator.start(scene, self._request, samples)
        while not accumulator.done:
            accumulator.step()
            yield accumulator.progress
        return accumulator.read()

    def milliseconds(self, scene: Scene, samples: int) -> Steps[float]:
        """The time of one picture with the camera at rest: its median frame, `samples` times."""
        times: list[float] = []
        for right, down in np.resize(jitters(samples), (_TIMED_FRAMES, 2)).tolist():
            self._pipeline.ctx.finish()
            start = time.perf_counter()
            self._pipeline.draw(scene, replace(self._request, jitter=(right, down)))
            self._pipeline.ctx.finish()
            times.append(time.perf_counter() - start)
            yield len(times) / _TIMED_FRAMES
        return 1000 * samples * median(times)

    def close(self) -> None:
        self._accumulator.release()
