"""The cures for aliasing that work on finished pictures: FXAA and TAA."""

from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

import moderngl
import numpy as np

from terrainview.gpu.targets import Target, release
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.request import FrameRequest
from terrainview.render.inputs.camera import CameraUniforms, camera_uniforms
from terrainview.render.pipeline import Pipeline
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


def _halton(index: int, base: int) -> float:
    return (index % base + _halton(index // base, base)) / base if index else 0.0


_JITTERS = np.array([(_halton(i, 2), _halton(i, 3)) for i in range(1, 9)])
_JITTERS -= _JITTERS.mean(axis=0)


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
        right, down = _JITTERS[self._count % len(_JITTERS)].tolist()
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
            uniforms |= _reprojection(scene, request, *self._last or (scene, request))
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


def _reprojection(
    scene: Scene, request: FrameRequest, old: Scene, old_request: FrameRequest
) -> dict[str, object]:
    now, then = camera_uniforms(scene.camera, request), camera_uniforms(old.camera, old_request)
    width, height = old_request.region[2:]
    screen = np.array([then.ray_x, then.ray_y, then.ray_corner]) * [[width], [height], [1]]
    step = np.subtract(scene.camera.position, old.camera.position)
    vectors = np.array([now.ray_corner, now.ray_x, now.ray_y, step]) @ np.linalg.inv(screen)
    names = ("old_corner", "old_x", "old_y", "old_eye")
    return dict(zip(names, map(tuple, vectors.tolist()), strict=True)) | {
        "cloud_plane": _cloud_plane(scene, now)
    }


def _cloud_plane(scene: Scene, camera: CameraUniforms) -> tuple[float, ...]:
    height = scene.clouds.altitude - scene.camera.position[1]
    scale = 1 / height if scene.clouds.enabled and abs(height) > 1 else 0.0
    return tuple(scale * ray[1] for ray in (camera.ray_corner, camera.ray_x, camera.ray_y))
