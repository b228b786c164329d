"""The picture on a software driver: scheduled for speed, or of true pixels for the lab."""

import moderngl

from terrainview.live.animation import pictured
from terrainview.live.clock import Clock, effort
from terrainview.live.display import Display, Fixed, Wishes
from terrainview.live.software.dynamic_resolution import DynamicResolution
from terrainview.live.software.painter import PipelinePainter
from terrainview.live.software.scheduler import Scheduler
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.terrain.pinhole import Size

_GUESS = 0.4  # seconds for a million pixels
_LOWEST_SCALE = 0.25


class SoftwareLoop(Display):
    def __init__(self, pipeline: Pipeline, clock: Clock) -> None:
        super().__init__(pipeline, clock)
        self.painter = PipelinePainter(pipeline, self)
        self.scheduler = Scheduler(self.painter, clock, _GUESS, _LOWEST_SCALE)
        self._scheduled = False  # whether the last frame was the scheduler's
        self._composed = False  # whether a tool's picture lies over the scheduler's
        self._fixed_content: object = None  # what the canvas holds, if the scheduler is not in use
        self._run = 0  # of frames in a row that drew big pixels of a size chosen here

    @property
    def whole_seconds(self) -> float:
        return self.scheduler.pace.frame_seconds

    def set_quality(self, detail: float, lowest_scale: float) -> None:
        self.detail = detail
        self.scheduler.drafts = DynamicResolution(lowest_scale, self.scheduler.drafts.scale)

    def request(self, size: Size) -> FrameRequest:
        return self.painter.request(size, self.quick, self.ground)

    def update(self, scene: Scene, size: Size, start: float, wishes: Wishes) -> bool:
        run, self._run = self._run, 0
        self.scheduler.pace_for(size)
        fixed = self._fixed(scene, size, wishes)
        if fixed is None:
            return self._schedule(scene, size, start, wishes)
        if self._scheduled:
            self.reset()
        self._scheduled, self.settled, self.idle = False, True, False
        if changed := self._draw_fixed(scene, size, fixed, wishes):
            self._run = (run + 1) * fixed.automatic
        return changed

    def took(self, seconds: float) -> None:
        if self._scheduled:
            self.scheduler.took(seconds)
        elif self._run > 1:
            self._big.observe(seconds)

    def kept(self) -> moderngl.Texture:
        self.painter.keep()
        return super().kept()

    def present(self, screen: moderngl.Framebuffer, size: Size) -> None:
        if not self.painter.on_screen:
            self.painter.keep()
            super().present(screen, size)
        self.painter.on_screen = False

    def reset(self) -> None:
        self.scheduler.reset()
        self._composed, self._fixed_content = False, None
        self.painter.release()

    def _draw_fixed(self, scene: Scene, size: Size, fixed: Fixed, wishes: Wishes) -> bool:
        self.quick = fixed.automatic and self._big.quick
        content = (pictured(scene), fixed, self.quick, self.painter.revision)
        if content == self._fixed_content and not wishes.stale:
            return False
        begun, self._fixed_content = self.clock.now(), None
        if (composed := wishes.compose(scene, fixed.size)) is not None:
            self.painter.put(composed)
        else:
            self.painter.whole(scene, fixed.size, self.quick)
        self.clock.wait("frame", effort(fixed.size, size))
        self._fixed_content, self.cost = content, self.clock.now() - begun
        self._show_fixed(fixed, size)
        return True

    def _schedule(self, scene: Scene, size: Size, start: float, wishes: Wishes) -> bool:
        """A tool gets its turn only once the picture is whole."""
        scheduler = self.scheduler
        self._scheduled, self._fixed_content, self.quick = True, None, False
        if wishes.spare_time != scheduler.production.spare_time:
            scheduler.production.spare_time, scheduler.settled = wishes.spare_time, False
        was_settled = scheduler.settled
        changed = scheduler.frame(scene, size, start)
        if scheduler.settled and not was_settled and not scheduler.pace.whole:
            self.painter.release()  # a resting viewer need not hold the key frames' buffers
        if scheduler.settled and (changed or wishes.stale or not was_settled):
            composed = wishes.compose(scene, size)
            if composed is not None:
                self.painter.put(composed)
            elif self._composed and not changed:
                self.painter.whole(scene, size, quick=False)
            changed |= composed is not None or self._composed
            self._composed = composed is not None
        self.showing, self.sharpness, self.zoom = scheduler.showing, scheduler.sharpness, 0
        self.settled, self.idle, self.cost = scheduler.settled, scheduler.idle, scheduler.cost
        return changed
