"""Enlarges frames that were drawn smaller than the window, with the help of those before them."""

from dataclasses import replace

import moderngl

from terrainview.gpu.targets import Target, release
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.render.reprojection import JITTERS, reprojection
from terrainview.scene.scene import Scene
from terrainview.terrain.pinhole import Size

# All tuned. A new frame's share where one of its samples falls on the pixel, and the pixels within
# which that counts.
_BLEND, _SIGMA = 0.45, 0.5
# Frames are filtered for a footprint of their scale to this power. They then alias, and several
# together hold detail that is finer than their own pixels.
_SHARPENING = 1.5
_SHADER = "live/upscale.frag"


class Upscaler:
    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._targets: list[Target] = []  # the last result first
        self._last: Scene | None = None
        pipeline.programs.get(_SHADER)  # now, and not in flight

    def draw(self, scene: Scene, request: FrameRequest, size: Size) -> moderngl.Texture:
        """Like `Pipeline.draw`, but the picture has this size."""
        pipeline, stream = self._pipeline, request.stream
        assert stream
        if not self._targets or self._targets[0].size != size:
            self.release()
            self._targets = [Target(pipeline.ctx, size, (4, "f2"), smooth=True) for _ in "ab"]
        last = None if stream.cut else self._last
        right, down = JITTERS[stream.number % len(JITTERS)] if last else (0.0, 0.0)
        share = (request.size[1] / size[1]) ** _SHARPENING if last else 1.0
        picture = pipeline.draw(
            scene, replace(request, jitter=(right, down), footprint_share=share)
        )
        full = FrameRequest(size)
        uniforms = reprojection(scene, full, last or scene, full) | {
            "picture": picture,
            "inverse_depth": pipeline.result(InverseDepth).inverse_depth,
            "history": self._targets[0],
            "jitter": (right, -down),
            "blend": _BLEND if last else 1.0,
            "sigma": _SIGMA,
        }
        self._targets.reverse()
        self._targets[0].use()
        pipeline.programs.get(_SHADER).draw(uniforms)
        self._last = scene
        return self._targets[0].texture

    def forget(self) -> None:
        """The next frame has none before it."""
        self._last = None

    def release(self) -> None:
        release(*self._targets)
        self._targets, self._last = [], None
