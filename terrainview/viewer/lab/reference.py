"""The reference, built up in steps short enough to leave the panel its frames."""

import dataclasses
import math

import moderngl

from terrainview.gpu.context import is_software
from terrainview.gpu.targets import Target, release
from terrainview.render.accumulate import jitters
from terrainview.render.pipeline import Pipeline
from terrainview.render.shot import Shot
from terrainview.scene.scene import Scene
from terrainview.settings.view import Filter

_STEP_PIXELS = {True: 120_000, False: 4_000_000}  # by whether the driver is software
# `off` ignores these, so tuning them against the reference does not start it again.
_TUNING = ("terrain", "textures", "edges", "variance", "taps", "fade_start", "fade_end", "cosine")
_UNFILTERED = {"filter": {"mode": "off", **{name: getattr(Filter(), name) for name in _TUNING}}}


class Reference:
    """The mean that `Accumulator` gives, with each sample drawn a strip at a time."""

    def __init__(self, pipeline: Pipeline) -> None:
        self.count = 0  # whole samples so far
        self._pipeline = pipeline
        self._step_pixels = _STEP_PIXELS[is_software(pipeline.ctx)]
        self._job: tuple[Scene, Shot, int, int] | None = None
        self._target: Target | None = None
        self._rows = 0  # of the next sample that are done, from the top

    @property
    def texture(self) -> moderngl.Texture | None:
        return self._target.texture if self._target and self.count else None

    @property
    def done(self) -> bool:
        return self._job is None or self.count >= self._job[2]

    def want(self, scene: Scene, shot: Shot, samples: int) -> bool:
        """Start again, and say so, unless this is the picture being built."""
        job = (scene.replace(_UNFILTERED), shot, samples, self._pipeline.programs.generation)
        if job == self._job:
            return False
        self._job, self.count, self._rows = job, 0, 0
        return True

    def step(self) -> None:
        assert self._job is not None
        scene, shot, samples, _ = self._job
        width, height = shot.size
        if self._target is None or self._target.texture.size != shot.size:
            release(self._target)
            self._target = Target(self._pipeline.ctx, shot.size, (4, "f4"))
        strip = math.ceil(height / math.ceil(width * height / self._step_pixels))
        bottom = min(self._rows + strip, height)
        x, y = jitters(samples)[self.count].tolist()
        # The last strip overlaps the one before, so that all share one set of buffers.
        window = (0, bottom - strip, width, strip)
        part = self._pipeline.draw(scene, dataclasses.replace(shot, jitter=(x, y), window=window))

        ctx, corner = self._pipeline.ctx, (0, height - bottom)
        self._target.use((*corner, width, bottom - self._rows))
        ctx.enable_only(moderngl.BLEND if self.count else moderngl.NOTHING)
        uniforms = {"source": part, "corner": corner, "weight": 1 / (self.count + 1)}
        self._pipeline.programs.get("lab/add_strip.frag").draw(uniforms)
        ctx.enable_only(moderngl.NOTHING)

        self.count, self._rows = self.count + bottom // height, bottom % height
        if self._pipeline.pending:  # a tile is about to change
            self.count = self._rows = 0

    def release(self) -> None:
        release(self._target)
        self._target = self._job = None
        self.count = 0
