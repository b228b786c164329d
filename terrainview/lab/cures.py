"""The cures for aliasing that work on finished pictures: FXAA and TAA."""

from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

import moderngl

from terrainview.gpu.targets import Target, release
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.render.reprojection import JITTERS, reprojection
from terrainview.scene.scene import Scene

Cure: TypeAlias = Literal["", "fxaa", "taa"]

SETTLING_FRAMES = 24  # after which TAA has all but forgotten how it began


class Tuning(NamedTuple):
    """See shaders/lab/taa.frag."""

    blend: float
    sigma: float
    spread: float


# Each has the least error that scripts/tune_cures.py finds. By whether the frames are filtered.
TUNINGS = {False: Tuning(0.08, 0.5, 1.5), True: Tuning(0.25, 0.3, 1.5)}
SOFTENING = 1.0  # FXAA's


class Cured:
    """Draws one view with a cure, frame after frame."""

    def __init__(
        self,
        pipeline: Pipeline,
        cure: Cure,
        tuning: Tuning | None = None,
        softening: float = SOFTENING,
    ) -> None:
        self.pipeline, self.cure = pipeline, cure
        self._tuning, self._softening = tuning, softening
        self._targets: list[Target] = []  # the last result first
        self._last: tuple[Scene, FrameRequest] | None = None
        self._count = 0  # of frames in the history

    def draw(self, scene: Scene, request: FrameRequest) -> moderngl.Texture:
        """Like `Pipeline.draw`."""
        picture = self.pipeline.draw(scene, self.jittered(request))
        return self.resolve(scene, request, picture) if self.cure else picture

    def jittered(self, request: FrameRequest) -> FrameRequest:
        """What to draw for the next frame."""
        right, down = JITTERS[self._count % len(JITTERS)]
        return replace(request, jitter=(right, down)) if self.cure == "taa" else request

    def resolve(
        self, scene: Scene, request: FrameRequest, picture: moderngl.Texture
    ) -> moderngl.Texture:
        """Cure the frame that the pipeline has just drawn."""
        pipeline, jitter = self.pipeline, self.jittered(request).jitter
        if not self._targets or self._targets[0].size != picture.size:
            self.release()
            self._targets = [
                Target(pipeline.ctx, picture.size, (4, "f2"), smooth=True) for _ in "ab"
            ]
        uniforms: dict[str, object] = {"picture": picture, "softening": self._softening}
        if self.cure == "taa":
            tuning = self._tuning or TUNINGS[scene.filter.mode != "off"]
            self._count += 1
            uniforms |= tuning._replace(blend=max(tuning.blend, 1 / self._count))._asdict()
            uniforms |= reprojection(scene, request, *self._last or (scene, request))
            uniforms |= {
                "inverse_depth": pipeline.result(InverseDepth).inverse_depth,
                "history": self._targets[0],
                "jitter": (jitter[0], -jitter[1]),
            }
        self._targets.reverse()
        self._targets[0].use()
        pipeline.programs.get(f"lab/{self.cure}.frag").draw(uniforms)
        self._last = (scene, request)
        return self._targets[0].texture

    def release(self) -> None:
        """It then starts afresh."""
        release(*self._targets)
        self._targets, self._last, self._count = [], None, 0
