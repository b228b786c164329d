"""Decides what each frame draws. docs/flight.md explains the method.

It draws nothing itself and reads no time itself, so that a test can give it a painter and a clock.
"""

import math
from typing import Protocol

from msgspec import structs

from terrainview.live.animation import ground_moves, has_waves, moves, pictured
from terrainview.live.clock import FRAME_BUDGET, Clock, effort
from terrainview.live.display import Showing
from terrainview.live.software import coverage
from terrainview.live.software.coverage import Layer
from terrainview.live.software.dynamic_resolution import DynamicResolution
from terrainview.live.software.key_frame import KeyFrame, Kind, View
from terrainview.live.software.key_ring import KeyRing
from terrainview.live.software.motion import Motion
from terrainview.live.software.pace import Pace
from terrainview.live.software.production import KeyPainter, Production
from terrainview.live.software.tears import MOST_SMEAR, TearFiller
from terrainview.scene.scene import Scene
from terrainview.terrain.pinhole import Size, scaled

_EDIT_PAUSE = 0.08  # seconds after an edit, before slices may slow the panel down
_FIRST_DRAFT = 0.25  # of the resolution, on a machine that is thought to be slow


class Painter(KeyPainter, Protocol):
    @property
    def revision(self) -> object:
        """Changes when the same scene would look different."""

    def whole(self, scene: Scene, size: Size, quick: bool) -> None:
        """Draw the picture at once."""

    def show(self, layers: list[Layer], scene: Scene, shown: View) -> None:
        """Draw the picture from key frames, the last of them first."""

    def discard(self, key: KeyFrame) -> None: ...


class Scheduler:
    def __init__(self, painter: Painter, clock: Clock, guess: float, lowest_scale: float) -> None:
        """`guess` is the seconds that a million pixels take, until a frame has been timed."""
        self.painter, self.clock = painter, clock
        self.pace = Pace(guess)
        self.drafts = DynamicResolution(lowest_scale, 1.0 if guess < FRAME_BUDGET else _FIRST_DRAFT)
        self.showing: Showing = "whole"
        self.sharpness = 1.0  # pixels drawn to one shown, along each side
        self.settled = False  # whether more frames of the same scene would change nothing
        self.idle = False  # whether the last frame left most of its time unused
        self.cost = 0.0  # seconds that the picture, or the key frame on top of it, took to draw
        self._motion, self._ring = Motion(), KeyRing(painter.discard)
        self.production = Production(painter, clock, self._motion, self._ring)
        self._size: Size = (1000, 1000)
        self._look: object = None
        self._drawn: View | None = None
        self._edited = -math.inf
        self._tears = TearFiller()
        self._start = self._end = self._slices = 0.0  # of the last frame
        self._hurried = self._drafted = self._warped = False

    def reset(self) -> None:
        """Forget every picture, so that the next frame draws anew."""
        self._ring.clear()
        self.production.stop()
        self._look = self._drawn = None
        self.settled = False

    def pace_for(self, size: Size) -> Pace:
        if size != self._size:
            self.pace.resize(math.prod(self._size), math.prod(size))
        self._size = size
        return self.pace

    def frame(self, scene: Scene, size: Size, start: float) -> bool:
        """Do the work of a frame that began at `start`. True if the picture has changed."""
        shown = View(scene.camera, size, scene.time if moves(scene) else 0.0)
        self.pace_for(size)
        self._start, self._slices = start, 0.0
        self._hurried = self._drafted = self._warped = self.idle = False
        self._motion.observe(start, scene.camera, shown.time, self._ring.inverse_depth)
        look = (_look_of(scene), size, self.painter.revision)
        edited = look != self._look or self._motion.retimed
        if edited:
            self.reset()
            self._look, self._edited = look, start
        if self.settled and shown == self._drawn:
            return False
        if self.pace.whole or edited:
            self._draw_at_once(scene, shown, 1.0 if self.pace.whole else self.drafts.scale)
            changed = True
        else:
            quick_tiles, self.settled = self.production.made[Kind.QUICK_TILE], False
            changed = self._warped = self._reproject(scene, shown)
            if self.production.made[Kind.QUICK_TILE] == quick_tiles:  # or this frame is long enough
                self._work_ahead(scene, shown)
        self._end = self.clock.now()
        return changed

    def took(self, seconds: float) -> None:
        """Take the whole duration of the last frame, with the panel and the flip."""
        if self._drafted:
            self.drafts.observe(seconds)
        elif self._slices:
            tail = max(self._start + seconds - self._end, 0.0)
            self.pace.observe_end(seconds, self._slices, tail, self._hurried, self._warped)

    def _draw_at_once(self, scene: Scene, shown: View, scale: float) -> None:
        self._ring.clear()
        self.production.stop()
        self._drawn = shown
        size, begun = scaled(shown.size, scale, scale), self.clock.now()
        self.painter.whole(scene, size, quick=scale < 1)
        self.showing, self.sharpness = "whole" if scale == 1 else "draft", scale
        self.settled, self._drafted = scale == 1, not self.pace.whole
        self.clock.wait("frame", effort(size, shown.size))
        self.cost = self.clock.now() - begun
        if scale == 1:
            self.pace.observe_frame(self.cost)

    def _reproject(self, scene: Scene, shown: View) -> bool:
        ring, drawn = self._ring, self._drawn
        if drawn and not ring.keys and drawn.camera == shown.camera and not _ripples(scene, drawn):
            return False  # the frame that is there will do until a key frame comes
        if shown == drawn and not ring.changing:
            return False
        layers, gaps = coverage.stack(keys := ring.ranked(shown), shown)
        if gaps and self.production.finish_quick(shown, gaps):
            layers, gaps = coverage.stack(keys := ring.ranked(shown), shown)
        if gaps:
            quick = self.production.quick_now(scene, shown, gaps)
            layers.append(Layer(quick, gaps, 1 - sum(layer.share for layer in layers)))
        self.sharpness = sum(layer.share * layer.key.sharpness(shown) for layer in layers)
        layers = self._tears.filled(layers, keys, shown)
        layers = ring.faded(layers, shown, self._start)
        self.painter.show(layers, scene, shown)
        areas = sum(
            box.area for layer in layers if layer.share or layer.opacity < 1 for box in layer.boxes
        )
        self.clock.wait("warp", areas / (shown.size[0] * shown.size[1]))
        self.cost = layers[0].key.seconds
        exact = layers[0].key.view == shown and len(layers) == 1
        self.showing, self._drawn = "whole" if exact else "reprojected", shown
        return True

    def _work_ahead(self, scene: Scene, shown: View) -> None:
        production, begun = self.production, self.clock.now()
        production.plan(scene, shown, self.pace, self.sharpness)
        if self._tears.left > MOST_SMEAR and not self._motion.resting:
            production.quick_soon(scene, shown)
        self.idle = self._motion.resting and not production.busy
        self.settled = self.showing == "whole" and self._drawn == shown and self.idle
        if not production.busy:
            return
        editing = self._start < self._edited + _EDIT_PAUSE
        self._hurried = not editing and production.in_a_hurry(shown)
        allowance = self.pace.allowance(begun - self._start, self._hurried)
        seconds = production.advance(begun + max(allowance, production.least_allowance(self.pace)))
        self._slices = self.clock.now() - begun
        if seconds is not None:
            self.pace.observe_frame(seconds)


def _ripples(scene: Scene, drawn: View) -> bool:
    return has_waves(scene) and scene.time != drawn.time


def _look_of(scene: Scene) -> Scene:
    """All that a warp cannot make up for."""
    camera = structs.replace(scene.camera, position=(0, 0, 0), yaw=0.0, pitch=0.0)
    time = scene.time if ground_moves(scene) else 0.0
    return structs.replace(pictured(scene), camera=camera, time=time)
