"""Tiny frames that run every shader which a scene can need, so that a driver compiles them all.

Linking is not enough: most drivers finish a program only when it first draws.
"""

from collections.abc import Generator
from dataclasses import replace

from msgspec import structs

from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.stream import Stream
from terrainview.render.inputs.materials import MaterialSetup, TileOrder
from terrainview.render.pipeline import Pipeline
from terrainview.render.sliced import SlicedPipeline
from terrainview.settings.root import Settings

_SIZES = ((102, 602), (102, 90))  # a tall picture has coarser clouds than a small one
_FIRST_SHARE = 0.9  # of the work, which the first size has


def rehearsing(
    pipeline: Pipeline, scene: Settings, request: FrameRequest
) -> Generator[float, None, None]:
    """A pass at a time. Gives the share that is done; the same again while tiles are being made."""
    scene = structs.replace(scene, camera=structs.replace(scene.camera, pitch=0.0, fov=100.0))
    stream = request.stream and Stream(0, cut=True)
    usual = FrameRequest(_SIZES[0], request.view, detail=max(request.detail, 1.0), stream=stream)
    sliced, done = SlicedPipeline(pipeline), 0.0
    try:
        for size, share in zip(_SIZES, (_FIRST_SHARE, 1 - _FIRST_SHARE), strict=True):
            tiny = replace(usual, size=size, key_frame=request.key_frame, rehearsal=True)
            stages = sliced.begin(scene, tiny)
            for stage in stages:
                yield done
                stacks = pipeline.stage(TileOrder).stacks
                while isinstance(stage, MaterialSetup) and not stacks.ready:
                    yield done
                sliced.advance(stage)
                done += share / len(stages)
    finally:
        sliced.release()
