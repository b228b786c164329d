"""Sorts the pixels into classes, so that a later pass can run on some classes only.

llvmpipe runs both sides of an `if`, but skips pixels that fail the depth test. So
`shaders/frame/classify.frag` writes each pixel's class as its depth, in sixteenths: dry ground 1,
shore 2, open water 3, the same behind cloud 4 to 6, silhouette 7, sky 9. A pass is a triangle at or
between those depths.
"""

from enum import Enum

import moderngl

from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture, Surfaces
from terrainview.render.frame.resource import Inputs, Readable, Resource
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.water import WaterUniforms
from terrainview.render.passes.cloud_map import CloudMap
from terrainview.render.passes.mirror import Mirror


class Pixels(Enum):
    """The triangle's depth, and the test that it must pass."""

    GROUND = (8, ">")  # with the water on it
    SKY = (4, "<=")  # and ground behind cloud
    EDGE = (7, "==")


_DRY, _SHORE, _OPEN_WATER, _SKY = 1, 2, 3, 9
_CLOUDED = 3  # is added to those


class _Depth(Resource, frozen=True):
    screen_depth: float


class ClassifyInputs(Inputs, frozen=True):
    camera: CameraUniforms
    depth: InverseDepth
    clouds: CloudMap | None
    water: WaterUniforms | None
    mirror: Mirror | None


class ClassifyPass(Pass):
    timer = "classify"
    banded = True

    def run(self, frame: Frame, inputs: ClassifyInputs) -> tuple[Picture, Surfaces | None]:
        surfaces = frame.defines["SURFACES"]
        classes = frame.buffers.depth("classes", frame.size)
        picture = frame.target("picture", *[(4, "f2")] * (1 + surfaces), depth=classes, smooth=True)
        framebuffer = picture.framebuffer
        framebuffer.depth_mask = True
        picture.use()
        self.ctx.enable_only(moderngl.DEPTH_TEST)
        self.ctx.depth_func = "1"
        frame.draw("frame/classify.frag", inputs)
        framebuffer.depth_mask = False
        return Picture(picture), Surfaces(picture.textures[1]) if surfaces else None


def draw_on(frame: Frame, pixels: Pixels, fragment: str, *parts: Readable, **defines: int) -> None:
    """Like `frame.draw`, into a target that has the classes as its depth buffer."""
    frame.ctx.enable(moderngl.DEPTH_TEST)
    depth, frame.ctx.depth_func = pixels.value
    frame.draw(fragment, *parts, SCREEN_DEPTH=depth, **defines)


def draw_ground(frame: Frame, fragment: str, *parts: Readable) -> None:
    """Shade all ground and water, each class with no more stages than it needs."""
    if not frame.defines["WATER"]:
        draw_on(frame, Pixels.GROUND, fragment, *parts)
        return

    def classes(kind: int) -> list[int]:
        return [kind, kind + _CLOUDED] if frame.defines["CLOUDS"] else [kind]

    _draw_at(frame, classes(_DRY), fragment, *parts, WATER=False, REFLECTIONS=False, GUSTS=False)
    _draw_at(frame, [*classes(_SHORE), Pixels.EDGE.value[0]], fragment, *parts)  # may be either
    if frame.defines["REFLECTIONS"]:
        _draw_at(frame, classes(_OPEN_WATER), "water/open.frag", *parts)


def draw_smooth_sky(frame: Frame, fragment: str, *parts: Readable, **defines: int) -> None:
    """On `Pixels.SKY`, but for the silhouettes."""
    kinds = (_DRY, _SHORE, _OPEN_WATER) if frame.defines["WATER"] else (_DRY,)
    _draw_at(frame, [_SKY, *(kind + _CLOUDED for kind in kinds)], fragment, *parts, **defines)


def _draw_at(
    frame: Frame, depths: list[int], fragment: str, *parts: Readable, **defines: int
) -> None:
    frame.ctx.enable(moderngl.DEPTH_TEST)
    frame.ctx.depth_func = "=="
    for depth in depths:
        frame.draw(fragment, *parts, _Depth(depth), VARIED_DEPTH=True, **defines)
