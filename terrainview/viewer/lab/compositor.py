"""The lab's picture: two sides and the reference, put together.

In motion each side draws only its own columns, so a split costs one frame. Each is kept, so that
flipping, or dragging the divider, draws no more terrain once both are whole.
"""

from dataclasses import dataclass, replace

import moderngl

from terrainview.gpu.targets import Target, release, sized, steady_side
from terrainview.lab.cures import SETTLING_FRAMES, Cure, Cured
from terrainview.lab.heat import HEAT_COLORS
from terrainview.render.frame.request import APRON, FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.viewer.lab.options import OWN, SECOND, Options, Side
from terrainview.viewer.lab.reference import Reference
from terrainview.viewer.lab.second_scene import SecondScene

_REFINED_FROM, _REFINED_AT = 8, 96  # samples; with fewer, the reference is noisier than a filter
_COLOR = (4, "f2")
_CURES: dict[Side, Cure] = {"FXAA": "fxaa", "TAA": "taa", "TAA + filter": "taa"}


def divider_at(options: Options, width: int) -> int:
    return round(options.divider * width)


@dataclass
class _Still:
    cured: Cured
    target: Target | None = None
    key: object = None
    columns: tuple[int, int] = (0, 0)  # the first that is drawn, and the one after the last
    frames_due: int = 0  # until TAA has settled, and a stream has caught up

    def release(self) -> None:
        release(self.cured, self.target)


class Compositor:
    def __init__(self, pipeline: Pipeline, second: SecondScene) -> None:
        self.reference = Reference(pipeline)
        self._pipeline, self._second = pipeline, second
        self._stills: dict[Side, _Still] = {}
        self._result: Target | None = None

    def settling(self, options: Options) -> bool:
        """Whether composing the same scene again would give a better picture."""
        return any(self._stills[side].frames_due for side in self._stills.keys() & options.sides)

    def source(self, side: Side, scene: Scene) -> tuple[Pipeline, Scene]:
        """What a side draws, before any cure, and with which pipeline."""
        if side == SECOND:
            return self._second.beside(scene)
        mode = "off" if side in ("reference", "FXAA", "TAA") else side
        own = side in (OWN, "TAA + filter")
        return self._pipeline, scene if own else scene.replace({"filter.mode": mode})

    def compose(self, scene: Scene, request: FrameRequest, options: Options) -> moderngl.Texture:
        for side in self._stills.keys() - {options.first, options.second, *options.sides}:
            self._stills.pop(side).release()
        reference = self.reference.texture if options.needs_reference else None
        width, divider = request.size[0], divider_at(options, request.size[0])
        halves = [(0, divider), (divider, width)] if len(set(options.sides)) > 1 else [(0, width)]
        pictures = [
            reference
            if side == "reference" and reference
            else self._picture(side, scene, request, half)
            for side, half in zip(options.sides, halves, strict=False)
        ]
        left, right = pictures[0], pictures[-1]
        if left is right and not (reference and (options.heat or options.refining)):
            return left
        refined = (self.reference.count - _REFINED_FROM) / (_REFINED_AT - _REFINED_FROM)
        heat = options.heat and reference is not None
        self._result = sized(self._pipeline.ctx, self._result, request.size, _COLOR)
        self._draw(
            self._result,
            "lab/compare.frag",
            {"HEAT": heat},
            left=left,
            right=right,
            reference=reference or right,
            divider=divider_at(options, request.size[0]),
            refined=min(max(refined, 0.0), 1.0) if options.refining and reference else 0.0,
            heated=tuple(float(side not in ("reference", SECOND)) for side in options.sides),
            heat_colors=list(HEAT_COLORS),
            heat_range=options.heat_range,
        )
        return self._result.texture

    def release(self) -> None:
        release(self.reference, self._result, *self._stills.values())
        self._stills, self._result = {}, None

    def _picture(
        self, side: Side, scene: Scene, request: FrameRequest, columns: tuple[int, int]
    ) -> moderngl.Texture:
        """Of the whole size, and up to date in these columns."""
        (pipeline, scene), (width, height) = self.source(side, scene), request.size
        still = self._stills.get(side) or _Still(Cured(pipeline, _CURES.get(side, "")))
        self._stills[side], still.cured.pipeline = still, pipeline
        still.target = sized(pipeline.ctx, still.target, request.size, _COLOR)
        key = (scene, replace(request, ground=None), pipeline.programs.generation)
        first, last = (
            max(columns[0] // APRON - 1, 0) * APRON,
            min((columns[1] // APRON + 2) * APRON, width),
        )
        # Halves of one size share their buffers, which a GPU has at full size.
        half = (width // 2 // APRON + 3) * APRON + width % APRON
        if request.stream and half - 4 * APRON < last - first <= half < width:
            first, last = (0, half) if first == 0 else (width - half, width)
        spare = min(steady_side(last - first, APRON), width) - (last - first)
        first, last = (first, last + spare) if first == 0 else (max(first - spare, 0), last)
        if key == still.key:
            held = still.columns[0] <= first and last <= still.columns[1]
            first, last = still.columns if held else (0, width)
        if (key, (first, last)) != (still.key, still.columns):
            still.frames_due = SETTLING_FRAMES if still.cured.cure == "taa" else 1
        if still.frames_due:
            window = None if last - first == width else (first, 0, last - first, height)
            picture = still.cured.draw(scene, replace(request, window=window))
            still.target.use((first, 0, last - first, height))
            pipeline.programs.get("lib/copy.frag").draw({"source": picture, "corner": (first, 0)})
            still.key, still.columns = key, (first, last)
            still.frames_due = max(still.frames_due - 1, pipeline.pending, pipeline.catching_up)
        return still.target.texture

    def _draw(
        self, target: Target, shader: str, defines: dict[str, int], **uniforms: object
    ) -> None:
        target.use()
        self._pipeline.ctx.enable_only(moderngl.NOTHING)
        self._pipeline.programs.get(shader, defines).draw(uniforms)
