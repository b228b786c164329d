"""The reference, built up in steps short enough to leave the panel its frames."""

from dataclasses import replace

import moderngl

from terrainview.gpu.targets import Target, release
from terrainview.render.accumulate import jitters
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.settings.view import Filter
from terrainview.viewer.strips import strips

# `off` ignores these, so tuning them against the reference does not start it again.
_TUNING = ("terrain", "textures", "edges", "variance", "taps", "fade_start", "fade_end", "cosine")
_UNFILTERED = {"filter": {"mode": "off", **{name: getattr(Filter(), name) for name in _TUNING}}}


class Reference:
    """The mean that `Accumulator` gives, with each sample drawn a strip at a time."""

    def __init__(self, pipeline: Pipeline) -> None:
        self.count = 0  # whole samples so far
        self._pipeline = pipeline
        self._job: tuple[Scene, FrameRequest, int, int] | None = None
        self._target: Target | None = None
        self._strip = 0  # that comes next

    @property
    def texture(self) -> moderngl.Texture | None:
        return self._target.texture if self._target and self.count else None

    @property
    def done(self) -> bool:
        return self._job is None or self.count >= self._job[2]

    def want(self, scene: Scene, request: FrameRequest, samples: int) -> bool:
        """Start again, and say so, unless this is the picture being built."""
        job = (scene.replace(_UNFILTERED), request, samples, self._pipeline.programs.generation)
        if job == self._job:
            return False
        self._job, self.count, self._strip = job, 0, 0
        return True

    def step(self) -> None:
        assert self._job is not None
        scene, request, samples, _ = self._job
        ctx, programs = self._pipeline.ctx, self._pipeline.programs
        if self._target is None or self._target.texture.size != request.size:
            release(self._target)
            self._target = Target(ctx, request.size, (4, "f4"))
        parts = strips(request.size, programs.software)
        strip, (x, y) = parts[self._strip], jitters(samples)[self.count].tolist()
        part = self._pipeline.draw(scene, replace(request, jitter=(x, y), window=strip.window))

        self._target.use(strip.viewport)
        ctx.enable_only(moderngl.BLEND if self.count else moderngl.NOTHING)
        uniforms = {"source": part, "corner": strip.corner, "weight": 1 / (self.count + 1)}
        programs.get("lab/add_strip.frag").draw(uniforms)
        ctx.enable_only(moderngl.NOTHING)

        whole, self._strip = divmod(self._strip + 1, len(parts))
        self.count += whole
        if self._pipeline.pending:  # a tile is about to change
            self.count = self._strip = 0

    def release(self) -> None:
        release(self._target)
        self._target = self._job = None
        self.count = 0
