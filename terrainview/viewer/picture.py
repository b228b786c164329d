"""The 3D picture. It is drawn only when it is out of date, and kept for the frames between."""

from collections.abc import Iterator
from contextlib import contextmanager

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.gpu.context import GL_FAILURES
from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import release
from terrainview.lab.sampler import encoded
from terrainview.live.animation import pictured
from terrainview.live.clock import Clock
from terrainview.live.display import Wishes
from terrainview.live.loops import display_for
from terrainview.live.warmup.warmer import Warmer
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline, Unrehearsed
from terrainview.scene.scene import Scene
from terrainview.terrain.pinhole import Size, scaled
from terrainview.viewer.notices import EXPECTED, explain
from terrainview.viewer.quality import Tier

_SMOOTHING, _LONGEST_INTERVAL = 0.15, 0.5
# What the first picture leaves out, to need few and small shaders, and no tiles.
_SKETCH = {
    "filter": {"mode": "isotropic", "edges": False},
    "pattern": {"kind": "plain", "color": (0.52, 0.52, 0.45), "strata": False},
    **{f"{part}.enabled": False for part in ("trees", "clouds", "underfoot", "rocks", "water")},
    "terrain.cliffs.enabled": False,
    "sun.shadows": False,
}
_SKETCH_SCALE = 0.6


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
    """A `Display` in the window, which outlives a scene that cannot be drawn."""

    def __init__(self, pipeline: Pipeline, tier: Tier, clock: Clock) -> None:
        self._pipeline = pipeline
        self.display = display_for(pipeline, clock, pipeline.programs.software)
        self.set_tier(tier)
        self.interval = 0.0  # seconds from one frame that works on it to the next, smoothed
        self.count = 0  # of changes
        self.fault = ""  # why the scene cannot be drawn; the last good picture stays
        self._failed: object = None  # what could not be drawn
        self._size = (1, 1)
        self.warmer: Warmer | None = None  # without one, a frame compiles what it needs
        self._awaited: object = None  # what cannot be drawn until its shaders are ready

    @property
    def texture(self) -> moderngl.Texture:
        """What is on screen, unless that is warped: 8-bit sRGB, bottom row first."""
        return self.display.canvas.texture

    @property
    def zoom(self) -> int:
        """The window's pixels to one of the lab's."""
        return self.display.zoom or 1

    @property
    def settled(self) -> bool:
        """Whether more frames of the same scene would change nothing."""
        return (self.display.settled or self._failed is not None) and not self.waiting

    @property
    def waiting(self) -> bool:
        """Whether the last picture stays until shaders are ready."""
        return self.warmer is not None and self.warmer.waiting

    def can_draw(self, pipeline: Pipeline, scene: Scene, request: FrameRequest) -> bool:
        """Whether such a frame would need no compiling to speak of."""
        return self.warmer is None or pipeline.variant_of(scene, request) in self.warmer.ready

    def set_tier(self, tier: Tier) -> None:
        self.display.set_quality(tier.detail, tier.lowest_scale)
        self.stale = True

    def update(self, scene: Scene, size: Size, start: float, wishes: Wishes) -> bool:
        """Work on the picture, in a frame that began at `start`. False if there was no need."""
        content = (pictured(scene), size)
        stale, self.stale = self.stale, False
        if content == self._failed and not (stale or self._pipeline.pending):
            return False
        if self.waiting and (content, wishes[:3]) == self._awaited and not stale:
            return False
        try:
            with edited_shaders(self._pipeline.programs):
                if (
                    changed := self._draw(scene, size, start, wishes._replace(stale=stale))
                ) is None:
                    self._awaited = (content, wishes[:3])
                    return False
        except EXPECTED as error:
            self.display.reset()
            self.fault, self._failed, changed = explain(error), content, True
        else:
            self._failed, self._size = None, size
            if changed and not self._pipeline.pending:  # or a failed tile is only being tried again
                self.fault = ""
        self.count += changed
        return changed or not self.settled

    def _draw(self, scene: Scene, size: Size, start: float, wishes: Wishes) -> bool | None:
        """Whether the picture has changed; None if its shaders are not ready."""
        display, warmer = self.display, self.warmer
        if warmer is None:
            return display.update(scene, size, start, wishes)
        try:
            with warmer.guarding():
                wishes = wishes._replace(spare_time=not warmer.helping)
                changed = display.update(scene, size, start, wishes)
        except Unrehearsed as missed:
            display.hold()
            warmer.need(missed)
            if not self.count:
                request = FrameRequest(scaled(size, _SKETCH_SCALE, _SKETCH_SCALE), detail=0.7)
                display.canvas.put(self._pipeline.draw(scene.replace(_SKETCH), request))
                display.showing, display.triangles = "draft", self._pipeline.stats.triangles
                display.cost, self._size, self.count = display.clock.now() - start, size, 1
            return None
        warmer.give_up()
        return changed

    def took(self, seconds: float) -> None:
        """Take the duration of the whole frame in which `update` last worked."""
        self.interval += (min(seconds, _LONGEST_INTERVAL) - self.interval) * _SMOOTHING
        if self._failed is None:
            self.display.took(seconds)

    def pixels(self) -> Array:
        """What was last drawn: uint8 (H, W, 3), row 0 on top. Big pixels are as large as shown."""
        width, height = self.display.kept().size
        drawn = np.frombuffer(self.texture.read(), np.uint8).reshape(height, width, 4)[::-1, :, :3]
        return drawn.repeat(self.zoom, 0).repeat(self.zoom, 1)[: self._size[1], : self._size[0]]

    def whole_pixels(self, scene: Scene, size: Size) -> Array:
        """Like `pixels`, but drawn anew if those are warped or stretched."""
        display = self.display
        if display.zoom or self.fault or (display.showing, display.sharpness) == ("whole", 1):
            return self.pixels()
        with edited_shaders(self._pipeline.programs):
            linear = self._pipeline.draw(scene, FrameRequest(size, detail=display.detail))
        return np.asarray(np.rint(255 * encoded(linear)), np.uint8)

    def release(self) -> None:
        release(self.warmer, self.display)
