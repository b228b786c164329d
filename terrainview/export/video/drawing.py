"""Drawing a shot of each scene in turn. Every frame is whole, however long it takes."""

from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack

import numpy as np

from terrainview.arrays import Array
from terrainview.export.video.captions import Captions
from terrainview.export.video.shot import Shot, Side
from terrainview.formats.progress import Progress, part, unreported
from terrainview.gpu.context import raise_gl_error
from terrainview.lab.cures import SETTLING_FRAMES, Cured
from terrainview.lab.heat import heat
from terrainview.lab.meter import error_map
from terrainview.lab.sampler import encoded, offscreen_pipeline
from terrainview.render.accumulate import REFERENCE_SAMPLES, Accumulator
from terrainview.render.frame.request import APRON, FrameRequest
from terrainview.render.passes.user_pattern import InvalidPass
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.terrain.pinhole import Size

_REFERENCE = Side(mode="off", samples=REFERENCE_SAMPLES)
_Columns = Callable[[Scene, Progress], Array]


def frames_of(
    scenes: Iterable[Scene], count: int, size: Size, shot: Shot, progress: Progress = unreported
) -> Generator[Array, None, None]:
    """Pictures (H, W, 3) in sRGB, of `count` scenes. It holds an OpenGL context until closed."""
    divider = round(shot.divider * size[0]) if len(shot.sides) > 1 else size[0]
    spans = ((0, divider), (divider, size[0]))
    captions = Captions(shot, size, divider)
    with offscreen_pipeline() as pipeline, ExitStack() as held:
        parts = [
            _heated(pipeline, held, shot, size, side, span)
            for side, span in zip(shot.sides, spans, strict=False)
            if span[0] < span[1]
        ]
        steps = count * len(parts)
        for index, scene in enumerate(scenes):
            columns = [
                draw(scene, part(progress, step / steps, (step + 1) / steps))
                for step, draw in enumerate(parts, index * len(parts))
            ]
            raise_gl_error(pipeline.ctx)
            yield captions.over(np.hstack(columns))
        pipeline.stage(InvalidPass).warn()


def _heated(
    pipeline: Pipeline, held: ExitStack, shot: Shot, size: Size, side: Side, span: tuple[int, int]
) -> _Columns:
    """A side's columns, or their error if the shot asks for that."""
    plain, most = _columns(pipeline, held, shot, size, side, span), shot.heat_range
    if most is None or side.is_reference or side.other is not None:
        return plain
    reference = _columns(pipeline, held, shot, size, _REFERENCE, span)

    def draw(scene: Scene, progress: Progress) -> Array:
        picture = plain(scene, part(progress, 0.0, 0.0))
        errors = error_map(picture, reference(scene, progress))
        # As in the lab, a dim grey copy of the picture shows where one is looking.
        dim = 0.14 * picture.mean(axis=-1) * np.maximum(1 - 4 * errors / most, 0)
        return np.asarray(heat(errors, most) + dim[..., None], np.float32)

    return draw


def _columns(
    pipeline: Pipeline, held: ExitStack, shot: Shot, size: Size, side: Side, span: tuple[int, int]
) -> _Columns:
    """Only a side's own columns are drawn, and an apron, so a split costs about one frame."""
    if side.other is not None:  # or the two scenes would make their tiles in turn for ever
        pipeline = Pipeline(pipeline.ctx, programs=pipeline.programs)
        held.callback(pipeline.release)
    first = max(span[0] // APRON - 1, 0) * APRON
    last = min((span[1] // APRON + 2) * APRON, size[0])
    window, own = (first, 0, last - first, size[1]), slice(span[0] - first, span[1] - first)
    request = FrameRequest(
        size, shot.view, window=window, lod_camera=shot.lod_camera, detail=shot.detail
    )
    accumulator, cured = Accumulator(pipeline), Cured(pipeline, side.cure)
    held.callback(accumulator.release)
    held.callback(cured.release)
    due = SETTLING_FRAMES if side.cure == "taa" else 1  # so that the film starts with a history

    def accumulate(scene: Scene, progress: Progress) -> Array:
        accumulator.start(side.scene_for(scene), request, side.samples)
        while not accumulator.done:
            accumulator.step()
            progress(accumulator.progress)
        return accumulator.read()[:, own]

    def cure(scene: Scene, progress: Progress) -> Array:
        nonlocal due
        for done in range(due):
            picture = cured.draw(side.scene_for(scene), request)
            progress((done + 1) / due)
        due = 1
        return encoded(picture)[:, own]

    return cure if side.cure else accumulate
