"""Numbers a window's frames as a stream, and notices where one does not follow from the last."""

import math

from terrainview.render.frame.stream import Stream
from terrainview.scene.scene import Scene

_JUMP = 0.25  # of the eye's height above ground, in one frame, beyond what its speed explains
_LEAST_HEIGHT = 4.0  # metres
_DRAG_PAUSE = 0.4  # seconds; edits that follow each other sooner are a slider's drag


class Continuity:
    def __init__(self) -> None:
        self.stream = Stream(0)
        self._last: Scene | None = None
        self._step = (0.0, 0.0, 0.0)
        self._edited = -math.inf

    def advance(self, scene: Scene, ground: float, now: float, cut: bool) -> None:
        """A jump is a cut, and so is an edit of the land unless it is part of a drag."""
        last, eye, self._last = self._last or scene, scene.camera.position, scene
        x, y, z = (new - old for new, old in zip(eye, last.camera.position, strict=True))
        before, length = math.hypot(*self._step), math.hypot(x, y, z)
        cut |= length > 4 * before + _JUMP * max(abs(eye[1] - ground), _LEAST_HEIGHT)
        if _land(scene) != _land(last):
            cut, self._edited = cut or now > self._edited + _DRAG_PAUSE, now
        # The lesser of two steps, so that a late frame is not taken for speed.
        share = 0.0 if cut or not length else min(before / length, 1.0)
        self._step = (0.0, 0.0, 0.0) if cut and not self.stream.cut else (x, y, z)  # or it is speed
        self.stream = Stream(self.stream.number + 1, (share * x, share * y, share * z), cut)


def _land(scene: Scene) -> object:
    return scene.terrain, scene.heightmap, scene.trees, scene.underfoot
