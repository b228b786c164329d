"""The lab's picture: two sides and the reference, put together.

Each is kept, so that flipping, or dragging the divider, draws no terrain.
"""

import moderngl

from terrainview.gpu.targets import Target, release
from terrainview.lab.heat import HEAT_COLORS
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.viewer.lab.options import OWN, Options, Side
from terrainview.viewer.lab.reference import Reference

_KEPT = 3  # two sides, and `off` standing in for a reference that has no sample yet
_REFINED_FROM, _REFINED_AT = 8, 96  # samples; with fewer, the reference is noisier than a filter


def scene_for(side: Side, scene: Scene) -> Scene:
    mode = "off" if side == "reference" else side
    return scene if side == OWN else scene.replace({"filter.mode": mode})


def divider_at(options: Options, width: int) -> int:
    return round(options.divider * width)


class Compositor:
    def __init__(self, pipeline: Pipeline) -> None:
        self.reference = Reference(pipeline)
        self._pipeline = pipeline
        self._stills: list[tuple[object, Target]] = []  # the most recently used last
        self._result: Target | None = None

    def compose(self, scene: Scene, request: FrameRequest, options: Options) -> moderngl.Texture:
        reference = self.reference.texture if options.needs_reference else None
        pictures = {
            side: reference
            if side == "reference" and reference
            else self._cached_picture(side, scene, request)
            for side in dict.fromkeys(options.sides)
        }
        left, right = (pictures[side] for side in options.sides)
        if left is right and not (reference and (options.heat or options.refining)):
            return left
        refined = (self.reference.count - _REFINED_FROM) / (_REFINED_AT - _REFINED_FROM)
        heat = options.heat and reference is not None
        self._result = self._sized(self._result, request)
        self._draw(
            self._result,
            "lab/compare.frag",
            {"HEAT": heat},
            left=left,
            right=right,
            reference=reference or right,
            divider=divider_at(options, request.size[0]),
            refined=min(max(refined, 0.0), 1.0) if options.refining and reference else 0.0,
            heated=tuple(float(side != "reference") for side in options.sides),
            heat_colors=list(HEAT_COLORS),
            heat_range=options.heat_range,
        )
        return self._result.texture

    def release(self) -> None:
        release(self.reference, self._result, *(target for _, target in self._stills))
        self._stills, self._result = [], None

    def _cached_picture(self, side: Side, scene: Scene, request: FrameRequest) -> moderngl.Texture:
        pipeline, scene = self._pipeline, scene_for(side, scene)
        key: object = (scene, request, pipeline.programs.generation)
        keys = [kept for kept, _ in self._stills]
        if key in keys:
            target = self._stills.pop(keys.index(key))[1]
        else:
            picture = pipeline.draw(scene, request)
            target = self._sized(self._stills.pop(0)[1] if len(keys) == _KEPT else None, request)
            self._draw(target, "lib/copy.frag", {}, source=picture, corner=(0, 0))
            key = None if pipeline.pending else key
        self._stills.append((key, target))
        return target.texture

    def _sized(self, target: Target | None, request: FrameRequest) -> Target:
        if target is not None and target.texture.size == request.size:
            return target
        release(target)
        return Target(self._pipeline.ctx, request.size, (4, "f2"))

    def _draw(
        self, target: Target, shader: str, defines: dict[str, int], **uniforms: object
    ) -> None:
        target.use()
        self._pipeline.ctx.enable_only(moderngl.NOTHING)
        self._pipeline.programs.get(shader, defines).draw(uniforms)
