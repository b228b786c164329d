"""The 3D picture. It is drawn only when it is out of date, and kept for the frames between."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import moderngl
import msgspec
import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import Target
from terrainview.render.pipeline import Pipeline
from terrainview.render.shot import Shot
from terrainview.scene.scene import Scene
from terrainview.viewer.notices import EXPECTED, explain
from terrainview.viewer.quality import Governor, Tier
from terrainview.viewer.tool import Tool

REST_SECONDS = 0.35  # without a change, before the picture returns to full resolution
_SOFTWARE_START = 0.4
_SMOOTHING = 0.15


@contextmanager
def edited_shaders(programs: Programs) -> Iterator[None]:
    """An edit may compile and still not fit the renderer, which must not end the viewer."""
    try:
        yield
    except EXPECTED:
        raise
    except Exception as error:
        if not programs.generation:
            raise
        cause = f"nothing sets the uniform {error}" if isinstance(error, KeyError) else error
        raise InputError(f"The edited shaders cannot be drawn: {cause}") from error


class Picture:
    def __init__(
        self, ctx: moderngl.Context, pipeline: Pipeline, tier: Tier, software: bool
    ) -> None:
        self.governor = Governor(tier.lowest_scale, _SOFTWARE_START if software else 1.0)
        self.detail = tier.detail
        self.stale = True
        self.scale = 1.0  # of what is on screen
        self.seconds = 0.0  # of a frame that draws it, smoothed
        self.count = 0  # of drawings
        self.fault = ""  # why the scene cannot be drawn; the last good picture stays
        self._ctx, self._pipeline = ctx, pipeline
        self._target = Target(ctx, (1, 1), (4, "f1"))
        self._target.framebuffer.clear(0.06, 0.07, 0.08, 1.0)
        self._drawn: tuple[Scene, tuple[int, int]] | None = None
        self._changed = self._timed_scale = 0.0
        self._governed = False  # whether the last drawing was at the governor's scale

    @property
    def texture(self) -> moderngl.Texture:
        """What is on screen: 8-bit sRGB, bottom row first."""
        return self._target.texture

    def retier(self, tier: Tier) -> None:
        self.governor = Governor(tier.lowest_scale, self.governor.scale)
        self.detail, self.stale = tier.detail, True

    def rest_at(self) -> float:
        """When the picture comes to rest, on time.monotonic()."""
        return self._changed + REST_SECONDS

    def update(
        self,
        scene: Scene,
        size: tuple[int, int],
        locked: float | None,
        tools: Sequence[Tool],
        ground: float | None = None,
    ) -> bool:
        """Draw if anything has changed, at the `locked` scale or the governor's. True if so.

        `ground` is roughly the altitude under the camera, if it is known.
        """
        content = (msgspec.structs.replace(scene, bookmarks=()), size)
        changed = self._drawn != content or self._pipeline.pending
        moving = changed or time.monotonic() < self.rest_at()
        scale = locked or (self.governor.scale if changed else self.scale if moving else 1.0)
        if not (changed or self.stale or scale != self.scale):
            return False
        self._drawn, self.stale, self.scale = content, False, scale
        self._governed = changed and locked is None
        scaled = (max(round(size[0] * scale), 1), max(round(size[1] * scale), 1))
        try:
            with edited_shaders(self._pipeline.programs):
                shot = Shot(scaled, detail=self.detail, ground=ground)
                self._keep(self._compose(scene, shot, tools))
            if not self._pipeline.pending:  # or the tile that failed is only being tried again
                self.fault = ""
        except EXPECTED as error:
            self.fault = explain(error)
        self.count += 1
        if changed:
            self._changed = time.monotonic()
        return True

    def took(self, seconds: float) -> None:
        """Take the duration of the whole frame in which the picture was last drawn."""
        steady = self.scale == self._timed_scale
        self.seconds += (seconds - self.seconds) * (_SMOOTHING if steady else 1.0)
        self._timed_scale = self.scale
        if self._governed:
            self.governor.observe(seconds)

    def present(self, screen: moderngl.Framebuffer, size: tuple[int, int]) -> None:
        screen.use()
        screen.viewport = (0, 0, *size)
        self._ctx.enable_only(moderngl.NOTHING)
        sampling = moderngl.NEAREST if self.texture.size == size else moderngl.LINEAR
        self.texture.filter = (sampling, sampling)
        self._pipeline.programs.get("viewer/stretch.frag").draw({"image": self.texture})

    def pixels(self) -> Array:
        """What was last drawn: uint8 (H, W, 3), row 0 on top."""
        width, height = self.texture.size
        return np.frombuffer(self.texture.read(), np.uint8).reshape(height, width, 4)[::-1, :, :3]

    def _compose(self, scene: Scene, shot: Shot, tools: Sequence[Tool]) -> moderngl.Texture:
        for tool in tools:
            composed = tool.compose(scene, shot.size)
            if composed is not None:
                return composed
        return self._pipeline.draw(scene, shot)

    def _keep(self, linear: moderngl.Texture) -> None:
        if self.texture.size != linear.size:
            self._target.release()
            self._target = Target(self._ctx, linear.size, (4, "f1"))
        self._target.use()
        self._ctx.enable_only(moderngl.NOTHING)
        self._pipeline.programs.get("viewer/encode.frag").draw({"linear_picture": linear})

    def release(self) -> None:
        self._target.release()
