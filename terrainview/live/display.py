"""The picture of a window, real or not: scheduled for speed, or of true pixels for the lab."""

from collections.abc import Callable
from typing import NamedTuple

import moderngl
from msgspec import structs

from terrainview.gpu.programs import Programs
from terrainview.live.big_pixels import BigPixels, shrunk
from terrainview.live.clock import Clock, effort
from terrainview.live.dynamic_resolution import DynamicResolution
from terrainview.live.painter import PipelinePainter
from terrainview.live.planner import scaled
from terrainview.live.scheduler import Scheduler, Showing
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.terrain.pinhole import Size

_GUESSES = {True: 0.4, False: 0.002}  # seconds for a million pixels, by whether drawn in software


class Wishes(NamedTuple):
    """What the user and the tools ask of the picture."""

    true_pixels: bool = False  # draw every pixel that is shown in every frame, as `off` does anyway
    zoom: int | None = None  # the size of those pixels; None to suit the frame time
    locked: float | None = None  # draw every frame whole, at this share of the resolution
    stale: bool = False  # `compose` would give another picture, though the scene is the same
    # A picture in linear colour, in place of the plain one; or None.
    compose: Callable[[Scene, Size], moderngl.Texture | None] = lambda scene, size: None


_NO_WISHES = Wishes()


class Display:
    def __init__(
        self,
        pipeline: Pipeline,
        canvas: Callable[[Size], moderngl.Framebuffer],
        clock: Clock,
        detail: float,
        lowest_scale: float,
    ) -> None:
        self.painter = PipelinePainter(pipeline, canvas, detail)
        guess = _GUESSES[pipeline.programs.software]
        self.scheduler = Scheduler(self.painter, clock, guess, lowest_scale)
        self.showing: Showing = "whole"
        self.sharpness = 1.0
        self.zoom = 0  # the window's pixels to one true pixel; 0 if the picture is just stretched
        self.quick = False  # whether those have a draft's mesh, shadows and clouds
        self._big = BigPixels()
        self._direct: object = None  # what the canvas holds, if the scheduler did not put it there
        self._scheduled = False
        self._run = 0  # of frames in a row that drew big pixels of a size chosen here

    @property
    def settled(self) -> bool:
        """Whether more frames of the same scene would change nothing."""
        return self.scheduler.settled or not self._scheduled

    @property
    def idle(self) -> bool:
        """Whether the last frame only moved the clouds, and the next need not follow at once."""
        return self._scheduled and self.scheduler.idle

    def set_quality(self, detail: float, lowest_scale: float) -> None:
        self.painter.detail = detail
        self.scheduler.drafts = DynamicResolution(lowest_scale, self.scheduler.drafts.scale)

    def update(self, scene: Scene, size: Size, start: float, wishes: Wishes = _NO_WISHES) -> bool:
        """Do the work of a frame that began at `start`. True if the picture has changed."""
        true_pixels = wishes.true_pixels or scene.filter.mode == "off"
        run, self._run = self._run, 0
        if not true_pixels:
            self._big.forget()
            if wishes.locked is None:
                return self._schedule(scene, size, start, wishes)
        if self._scheduled:
            self.release()
        self._scheduled, automatic = False, true_pixels and not (wishes.zoom or wishes.locked)
        if true_pixels:
            cost = self.scheduler.pace_for(size).frame_seconds
            zoom = self._big.zoom(size, cost) if automatic else wishes.zoom or 1
            drawn = shrunk(size, zoom)
        else:
            assert wishes.locked is not None
            zoom, drawn = 0, scaled(size, wishes.locked, wishes.locked)
        self.quick = automatic and self._big.quick
        look = (drawn, zoom, self.quick, self.painter.revision)
        content = (structs.replace(scene, bookmarks=()), look)
        if content == self._direct and not wishes.stale:
            return False
        self._direct = None
        if (composed := wishes.compose(scene, drawn)) is not None:
            self.painter.put(composed)
        else:
            self.painter.whole(scene, drawn, self.quick)
        self.scheduler.clock.wait("frame", effort(drawn, size))
        self._direct, self._run = content, (run + 1) * automatic
        self.zoom, self.sharpness = zoom, 1 / zoom if zoom else drawn[1] / size[1]
        self.showing = "big pixels" if zoom > 1 else "whole"
        return True

    def took(self, seconds: float) -> None:
        """Take the whole duration of the last frame, with the panel and the flip."""
        if self._scheduled:
            self.scheduler.took(seconds)
        elif self._run > 1:
            self._big.observe(seconds)

    def release(self) -> None:
        """Free the key frames. They are made again if they are needed."""
        self.scheduler.reset()
        self._direct = None
        self.painter.release()

    def _schedule(self, scene: Scene, size: Size, start: float, wishes: Wishes) -> bool:
        """A tool gets its turn only once the picture is whole."""
        scheduler, self._direct = self.scheduler, self._scheduled and self._direct
        self._scheduled, self.quick = True, False
        was_settled = scheduler.settled
        changed = scheduler.frame(scene, size, start)
        if scheduler.settled and (changed or wishes.stale or not was_settled):
            composed = wishes.compose(scene, size)
            if composed is not None:
                self.painter.put(composed)
            elif self._direct and not changed:  # a tool's picture is still there
                self.painter.whole(scene, size, quick=False)
            changed |= composed is not None or bool(self._direct)
            self._direct = composed is not None
        self.showing, self.sharpness, self.zoom = scheduler.showing, scheduler.sharpness, 0
        return changed


def stretch(
    programs: Programs,
    image: moderngl.Texture,
    target: moderngl.Framebuffer,
    box: tuple[int, int, int, int],
    zoom: int = 0,
) -> None:
    """Fill a box of a framebuffer that is in use. With a `zoom`, the image's pixels are repeated so
    many times from the box's top left, and may overhang its right and lower side."""
    left, bottom, width, height = box
    across, down = (zoom * side for side in image.size) if zoom else (width, height)
    target.viewport = (left, bottom + height - down, across, down)
    target.ctx.enable_only(moderngl.NOTHING)
    sampling = moderngl.NEAREST if zoom or image.size == (width, height) else moderngl.LINEAR
    image.filter = (sampling, sampling)
    program = programs.get("viewer/stretch.frag", vertex="viewer/stretch.vert")
    program.draw({"image": image}, mode=moderngl.TRIANGLE_STRIP, vertices=4)
