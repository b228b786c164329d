"""Supersampling: the mean of jittered frames, which is a Gaussian pixel filter."""

import dataclasses
import math
from functools import lru_cache

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import Target, release
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.settings.root import Settings

PIXEL_SIGMA = 0.5
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@lru_cache(maxsize=8)
def jitters(samples: int) -> Array:
    """Offsets (samples, 2) in pixels: a sunflower spiral as dense as the Gaussian.

    They are centred, have its variance along both axes, and come in an order whose beginning is
    already spread out.
    """
    if samples == 1:
        return np.zeros((1, 2))
    index = np.arange(samples)
    points = np.sqrt(-2 * np.log1p(-(index + 0.5) / samples)) * np.exp(1j * _GOLDEN_ANGLE * index)
    offsets = (points - points.mean()).view(float).reshape(-1, 2)
    if samples > 2:
        variances, axes = np.linalg.eigh(offsets.T @ offsets / samples)
        offsets = offsets @ axes / np.sqrt(variances) @ axes.T
    return np.asarray(PIXEL_SIGMA * offsets[np.argsort(index * (math.sqrt(2) - 1) % 1)])


class Accumulator:
    """Builds a supersampled picture a frame at a time."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._job: tuple[Settings, FrameRequest, int] | None = None
        self.target: Target | None = None  # the mean so far: tone-mapped linear colour
        self._encoded: Target | None = None
        self.count = 0

    def start(self, scene: Settings, request: FrameRequest, samples: int) -> None:
        """Begin a picture from its first sample."""
        self._job, self.count, size = (scene, request, samples), 0, request.region[2:]
        if self.target is None or self.target.texture.size != size:
            release(self.target, self._encoded)
            self._encoded = Target(self._pipeline.ctx, size, (4, "f4"))
            self.target = Target(self._pipeline.ctx, size, (4, "f4"), smooth=True)

    @property
    def done(self) -> bool:
        return self._job is None or self.count >= self._job[2]

    def step(self) -> moderngl.Texture:
        """Add one frame, if any is missing, and give the mean so far."""
        assert self._job is not None and self.target is not None
        if not self.done:
            scene, request, samples = self._job
            x, y = (jitters(samples)[self.count] + request.jitter).tolist()
            picture = self._pipeline.draw(scene, dataclasses.replace(request, jitter=(x, y)))
            ctx = self._pipeline.ctx
            self.target.use()
            ctx.enable_only(moderngl.BLEND if self.count else moderngl.NOTHING)
            uniforms = {"source": picture, "weight": 1 / (self.count + 1)}
            self._pipeline.programs.get("frame/accumulate.frag").draw(uniforms)
            ctx.enable_only(moderngl.NOTHING)
            self.count = 0 if self._pipeline.pending else self.count + 1
        return self.target.texture

    def read(self) -> Array:
        """The mean so far as sRGB (H, W, 3), top row first."""
        assert self.target is not None and self._encoded is not None
        self._encoded.use()
        uniforms = {"linear_picture": self.target.texture, "corner": (0, 0)}
        self._pipeline.programs.get("frame/encode.frag").draw(uniforms)
        return self._encoded.read()[..., :3]

    def release(self) -> None:
        release(self.target, self._encoded)
        self.target = self._encoded = self._job = None
