"""The 3D picture. It is drawn only when it is out of date, and kept for the frames between."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import moderngl
import msgspec
import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.gpu.context import GL_FAILURES
from terrainview.gpu.programs import Programs
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.strips import Strip, strips
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.viewer.canvas import Canvas
from terrainview.viewer.dynamic_resolution import DynamicResolution
from terrainview.viewer.hooks import Hooks
from terrainview.viewer.notices import EXPECTED, explain
from terrainview.viewer.quality import Tier

REST_SECONDS = 0.35  # without a change, before the picture returns to full resolution
_SOFTWARE_START = 0.4
_SMOOTHING = 0.15


@contextmanager
def edited_shaders(programs: Programs) -> Iterator[None]:
    """An edit may compile and still not fit the renderer, which must not end the viewer."""
    try:
        yield
    except Exception as error:
        unrelated = isinstance(error, EXPECTED) and not isinstance(error, GL_FAILURES)
        if unrelated or not programs.generation:
            raise
        cause = f"nothing sets the uniform {error}" if isinstance(error, KeyError) else error
        raise InputError(f"The edited shaders cannot be drawn: {cause}") from error


class Picture:
    def __init__(
        self, ctx: moderngl.Context, pipeline: Pipeline, tier: Tier, software: bool
    ) -> None:
        self.resolution = DynamicResolution(tier.lowest_scale, _SOFTWARE_START if software else 1.0)
        self.detail = tier.detail
        self.stale = True
        self.scale = 1.0  # of what is on screen
        self.seconds = 0.0  # of a frame that draws it, smoothed
        self.triangles = 0
        self.count = 0  # of drawings
        self.fault = ""  # why the scene cannot be drawn; the last good picture stays
        self._pipeline = pipeline
        self._canvas, self._back = Canvas(ctx, pipeline.programs), Canvas(ctx, pipeline.programs)
        self._strips: list[Strip] = []  # that the back canvas still lacks
        self._spent = 0.0  # on the picture that is being drawn
        self._patches: dict[int, int] = {}  # of that picture, whose strips share some
        self._canvas.use((1, 1)).clear(0.06, 0.07, 0.08, 1.0)
        self._drawn: tuple[Scene, tuple[int, int]] | None = None
        self._changed = self._timed_scale = 0.0
        self.dynamic = False  # whether the last drawing was in motion, at a dynamic scale

    @property
    def texture(self) -> moderngl.Texture:
        """What is on screen: 8-bit sRGB, bottom row first."""
        return self._canvas.texture

    def set_tier(self, tier: Tier) -> None:
        self.resolution = DynamicResolution(tier.lowest_scale, self.resolution.scale)
        self.detail, self.stale = tier.detail, True

    def rest_at(self) -> float:
        """When the picture comes to rest, on time.perf_counter()."""
        return self._changed + REST_SECONDS

    def update(
        self,
        scene: Scene,
        size: tuple[int, int],
        locked: float | None,
        tools: Sequence[Hooks],
        ground: float | None = None,
    ) -> bool:
        """Draw if anything has changed, at the `locked` scale or a dynamic one. True if so.

        `ground` is roughly the altitude under the camera, if it is known.
        """
        content = (msgspec.structs.replace(scene, bookmarks=()), size)
        changed = self._drawn != content or self._pipeline.pending
        moving = changed or time.perf_counter() < self.rest_at()
        scale = locked or (self.resolution.scale if changed else self.scale if moving else 1.0)
        if not (changed or self.stale or scale != self.scale):
            self._strips = []
            return False
        gradual = not (changed or self.stale or locked)  # it only returns to full resolution
        self._drawn, self.stale, self.dynamic = content, False, changed and locked is None
        scaled = (max(round(size[0] * scale), 1), max(round(size[1] * scale), 1))
        if not gradual or not self._strips:
            self._strips, self._spent, self._patches = [], 0.0, {}
        try:
            with edited_shaders(self._pipeline.programs):
                self._draw(
                    scene, FrameRequest(scaled, detail=self.detail, ground=ground), tools, gradual
                )
            if not self._pipeline.pending:  # or the tile that failed is only being tried again
                self.fault = ""
        except EXPECTED as error:
            self.fault, self._strips = explain(error), []
        if not self._strips:
            self.scale = scale
            self.triangles = sum(self._patches.values())
            self.count += 1
        if changed:
            self._changed = time.perf_counter()
        return True

    def took(self, seconds: float) -> None:
        """Take the duration of the whole frame in which `update` last drew."""
        self._spent += seconds
        if self._strips:
            return
        steady = self.scale == self._timed_scale
        self.seconds += (self._spent - self.seconds) * (_SMOOTHING if steady else 1.0)
        self._timed_scale = self.scale
        if self.dynamic:
            self.resolution.observe(seconds)

    def present(self, screen: moderngl.Framebuffer, size: tuple[int, int]) -> None:
        self._canvas.show(screen, 0, size)

    def pixels(self) -> Array:
        """What was last drawn: uint8 (H, W, 3), row 0 on top."""
        width, height = self.texture.size
        return np.frombuffer(self.texture.read(), np.uint8).reshape(height, width, 4)[::-1, :, :3]

    def _draw(
        self, scene: Scene, request: FrameRequest, tools: Sequence[Hooks], gradual: bool
    ) -> None:
        """All of the picture; or if `gradual`, its next strip, which shows once all are there."""
        pipeline = self._pipeline
        composed = next(filter(None, (tool.compose(scene, request.size) for tool in tools)), None)
        if composed is not None or not gradual:
            self._strips = []
            linear = composed or pipeline.draw(scene, request)
            self._canvas.use(request.size)
            self._encode(linear, (0, 0))
            return
        self._strips = self._strips or strips(request.size, pipeline.programs.software)
        strip = self._strips.pop(0)
        linear = pipeline.draw(scene, replace(request, window=strip.window))
        self._back.use(request.size).viewport = strip.viewport
        self._encode(linear, strip.corner)
        if not self._strips:
            self._canvas, self._back = self._back, self._canvas

    def _encode(self, linear: moderngl.Texture, corner: tuple[int, int]) -> None:
        program = self._pipeline.programs.get("frame/encode.frag")
        program.draw({"linear_picture": linear, "corner": corner})
        self._patches |= self._pipeline.stats.drawn

    def release(self) -> None:
        self._canvas.release()
        self._back.release()
