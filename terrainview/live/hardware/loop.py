"""The picture on a GPU. docs/gpu.md explains the method."""

import math
from collections import deque
from typing import NamedTuple

from msgspec import structs

from terrainview.live.animation import pictured
from terrainview.live.clock import FRAME_BUDGET, UNREAD, Clock, Reading
from terrainview.live.display import Display, Fixed, Wishes
from terrainview.live.hardware.continuity import Continuity
from terrainview.live.hardware.controller import SCALES, Controller
from terrainview.live.hardware.upscaler import Upscaler
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.terrain.field import field_of
from terrainview.terrain.pinhole import Size, scaled

_REST_SECONDS = 0.15  # without a move or an edit, after which the picture becomes whole
_BREATHER = 1.5  # times its cost, from one slow frame to the next while only the clock runs


class _Timing(NamedTuple):
    reading: Reading
    cpu_seconds: float
    scale: float | None  # if the controller should hear of it
    zoom: int  # of big pixels whose size should follow it; or 0


class HardwareLoop(Display):
    def __init__(self, pipeline: Pipeline, clock: Clock) -> None:
        super().__init__(pipeline, clock)
        self.controller = Controller(self.refresh, SCALES[-1])
        self._continuity, self._upscaler = Continuity(), Upscaler(pipeline)
        self._timings: deque[_Timing] = deque()
        self._content: object = None  # of the canvas, but for the scene's clock
        self._time, self._size = 0.0, (0, 0)  # of the frame that was drawn last
        self._drawn = self._moved = -math.inf  # when
        self._resting = self._unfinished = False

    @property
    def whole_seconds(self) -> float:
        return self.controller.whole_seconds

    def set_quality(self, detail: float, lowest_scale: float) -> None:
        self.detail = detail
        self.controller = Controller(self.refresh, lowest_scale, self.controller.scale)
        self._timings.clear()

    def request(self, size: Size) -> FrameRequest:
        stream = self._continuity.stream
        return FrameRequest(size, detail=self.detail, ground=self.ground, stream=stream)

    def tier_step(self) -> int:
        """A step up waits for rest, since it has more trees to place."""
        step = self.controller.tier_step
        return step if step < 0 or self._resting else 0

    def update(self, scene: Scene, size: Size, start: float, wishes: Wishes) -> bool:
        if self.refresh != self.controller.refresh:
            self.set_quality(self.detail, self.controller.lowest)
        pipeline, whole_seconds = self._pipeline, self.controller.whole_seconds
        fixed = self._fixed(scene, size, wishes)
        timeless = structs.replace(pictured(scene), time=0.0)
        content = (timeless, size, fixed, self.detail, pipeline.programs.generation)
        self._moved = self._moved if content == self._content else start
        self._resting = start >= self._moved + _REST_SECONDS
        scale = 1.0 if self._resting else self.controller.scale
        drawn = fixed.size if fixed else scaled(size, scale, scale)

        # A slow GPU is spared the frames that only catch up, and some of those of a running clock.
        slow = self._resting and not fixed and whole_seconds > FRAME_BUDGET
        self.idle = slow and start < self._drawn + _BREATHER * whole_seconds
        due = scene.time != self._time or (self._unfinished and not slow) or pipeline.pending
        news = (content, drawn) != (self._content, self._size) or wishes.stale
        if changed := news or (due and not self.idle):
            sharpening = slow and drawn != self._size  # it gets no frames to catch up in
            self._draw(scene, size, drawn, fixed, wishes, cut=sharpening or self._content is None)
            self._content, self._time, self._size, self._drawn = content, scene.time, drawn, start
        unfinished = (self._unfinished and not slow) or pipeline.pending
        self.settled = not unfinished and self.showing != "upscaled" and scene.time == self._time
        return changed

    def took(self, seconds: float) -> None:
        """That includes the wait for the monitor, and so says nothing."""

    def reset(self) -> None:
        self._content = None
        self._upscaler.release()

    def _draw(
        self, scene: Scene, size: Size, drawn: Size, fixed: Fixed | None, wishes: Wishes, cut: bool
    ) -> None:
        pipeline, clock, (x, _, z) = self._pipeline, self.clock, scene.camera.position
        self._read_timings()
        begun, upscaled = clock.now(), not fixed and drawn != size
        ground = field_of(scene).height_at(x, z) if self.ground is None else self.ground
        self._continuity.advance(scene, ground, begun, cut)

        def draw() -> None:
            if upscaled:
                picture = self._upscaler.draw(scene, self.request(drawn), size)
            else:
                self._upscaler.forget()
                picture = wishes.compose(scene, drawn) or pipeline.draw(scene, self.request(drawn))
            self.canvas.put(picture)

        before = pipeline.set_up_for
        reading = clock.timed(draw, drawn, size)
        usual = not self._continuity.stream.cut  # which has waited, and baked all that is cached
        scale = self.controller.scale if upscaled else 1.0
        zoom = fixed.zoom if usual and fixed and fixed.automatic and not self._resting else 0
        timing = _Timing(reading, clock.now() - begun, scale if usual and not fixed else None, zoom)
        self._timings.append(timing)
        # A tool may have drawn with another pipeline, or not at all.
        self._unfinished = pipeline.set_up_for is not before and pipeline.catching_up
        self.triangles = pipeline.stats.triangles
        if fixed:
            self._show_fixed(fixed, size)
        else:
            self.showing = "upscaled" if upscaled else "whole"
            self.zoom, self.sharpness = 0, drawn[1] / size[1]

    def _read_timings(self) -> None:
        while len(self._timings) >= UNREAD:
            reading, cpu_seconds, scale, zoom = self._timings.popleft()
            self.cost = reading()
            if scale:
                self.controller.observe(self.cost, scale, cpu_seconds)
            elif zoom and zoom == self.zoom:
                self._big.observe(self.cost)
