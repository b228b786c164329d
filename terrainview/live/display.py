"""What a window, real or not, asks of the loop that draws its picture."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias

import moderngl

from terrainview.live.big_pixels import BigPixels, shrunk
from terrainview.live.canvas import Canvas
from terrainview.live.clock import Clock
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.terrain.pinhole import Size, scaled

# A frame drawn for this very pose; a smaller one, enlarged well; key frames, warped; a small frame
# after an edit, stretched; and a small frame in the lab's big pixels.
Showing: TypeAlias = Literal["whole", "upscaled", "reprojected", "draft", "big pixels"]


class Wishes(NamedTuple):
    """What the user and the tools ask of the picture."""

    true_pixels: bool = False  # draw every pixel that is shown in every frame, as `off` does anyway
    zoom: int | None = None  # the size of those pixels; None to suit the frame time
    locked: float | None = None  # draw every frame whole, at this share of the resolution
    stale: bool = False  # `compose` would give another picture, though the scene is the same
    spare_time: bool = True  # whether the processor is free for work that may never be needed
    # A picture in linear colour, in place of the plain one; or None.
    compose: Callable[[Scene, Size], moderngl.Texture | None] = lambda scene, size: None


class Fixed(NamedTuple):
    """A size that the wishes leave no choice of."""

    size: Size
    zoom: int  # the window's pixels to one true pixel; 0 if the picture is just stretched
    automatic: bool  # whether the zoom follows the frame time


class Display(ABC):
    """The first attributes are set by the window, and the others say how the picture was made."""

    def __init__(self, pipeline: Pipeline, clock: Clock) -> None:
        self.detail = 1.0  # as in a `FrameRequest`
        self.ground: float | None = None  # roughly the altitude under the camera, if it is known
        self.screen: moderngl.Framebuffer | None = None  # which the picture starts at the corner of
        self.refresh = 60.0  # the monitor's, in Hz

        self.showing: Showing = "whole"
        self.sharpness = 1.0  # pixels drawn to one shown, along each side
        self.zoom = 0  # as in `Fixed`
        self.quick = False  # whether true pixels have a draft's mesh, shadows and clouds
        self.cost = 0.0  # seconds that the driver took to draw it, or its key frame
        self.triangles = 0
        self.settled = False  # whether more frames of the same scene would change nothing
        self.idle = False  # whether the next frame need not follow at once

        self.canvas, self.clock = Canvas(pipeline.ctx, pipeline.programs), clock
        self._pipeline, self._big = pipeline, BigPixels()

    @property
    @abstractmethod
    def whole_seconds(self) -> float:
        """What a frame at full resolution is reckoned to cost."""

    @abstractmethod
    def set_quality(self, detail: float, lowest_scale: float) -> None: ...

    @abstractmethod
    def update(self, scene: Scene, size: Size, start: float, wishes: Wishes) -> bool:
        """Do the work of a frame that began at `start`. True if the picture has changed."""

    @abstractmethod
    def request(self, size: Size) -> FrameRequest:
        """How a tool should draw in this frame."""

    @abstractmethod
    def took(self, seconds: float) -> None:
        """Take the whole duration of the last frame, with the panel and the flip."""

    @abstractmethod
    def reset(self) -> None:
        """Forget every picture, so that the next frame draws anew."""

    def tier_step(self) -> int:
        """-1 if the quality is more than this machine can keep up with, and 1 if it is far less."""
        return 0

    def kept(self) -> moderngl.Texture:
        """The picture: 8-bit sRGB, bottom row first."""
        return self.canvas.texture

    def hold(self) -> None:
        """Keep the picture as it is, and draw anew in the next frame."""
        self.kept()
        self.reset()

    def present(self, screen: moderngl.Framebuffer, size: Size) -> None:
        self.canvas.show(screen, 0, size, self.zoom)

    def release(self) -> None:
        self.reset()
        self.canvas.release()

    def _fixed(self, scene: Scene, size: Size, wishes: Wishes) -> Fixed | None:
        if wishes.true_pixels or scene.filter.mode == "off":
            automatic = not (wishes.zoom or wishes.locked)
            zoom = self._big.zoom(size, self.whole_seconds) if automatic else wishes.zoom or 1
            return Fixed(shrunk(size, zoom), zoom, automatic)
        self._big.forget()
        return (
            Fixed(scaled(size, wishes.locked, wishes.locked), 0, False) if wishes.locked else None
        )

    def _show_fixed(self, fixed: Fixed, size: Size) -> None:
        self.zoom, self.showing = fixed.zoom, "big pixels" if fixed.zoom > 1 else "whole"
        self.sharpness = 1 / fixed.zoom if fixed.zoom else fixed.size[1] / size[1]
