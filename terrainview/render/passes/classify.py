"""Sorts the pixels into classes, so that a later pass can run on some classes only.

llvmpipe runs both sides of an `if`, but skips pixels that fail the depth test. So each pixel's
class is written as its depth, an odd number of sixteenths, and a pass is a triangle at an even one.
No test asks for equality, since a driver may round the two kinds of depth differently. A test thus
takes all classes to one side of it, and their order is chosen to suit:

    classes   silhouette 1, ground 3, ground behind cloud 5, sky 9
    wetness   dry ground 1, sky 3, open water 5, shore or silhouette 7
"""

from enum import Enum

import moderngl

from terrainview.gpu.targets import Target
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture, Viewport
from terrainview.render.frame.resource import Copy, Inputs, Readable, Resource
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.water import WaterUniforms
from terrainview.render.passes.cloud_map import CloudMap
from terrainview.render.passes.mirror import Mirror
from terrainview.shader_constants import scalar

_SKY, _SKY_WETNESS = (scalar("frame/classify.frag", name) for name in ("SKY", "SKY_DEPTH"))


class Pixels(Enum):
    """The triangle's depth, and the test that it must pass."""

    GROUND = (8, ">")  # with the water on it, and the silhouettes
    SKY = (4, "<")  # and ground behind cloud, but no silhouettes
    EDGE = (2, ">")


class _Wetness(Enum):
    DRY = (2, ">")
    OPEN_WATER = (4, "<")  # and the shore, which is drawn over it afterwards
    SHORE = (6, "<")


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

    def run(self, frame: Frame, inputs: ClassifyInputs) -> Picture:
        classes = frame.buffers.depth("classes", frame.size)
        picture = frame.target("picture", (4, "f2"), depth=classes, smooth=True)
        if (box := inputs.depth.ground_box)[3] < frame.size[1]:
            picture.framebuffer.depth_mask = True
            picture.use()
            picture.framebuffer.clear(alpha=_SKY_WETNESS / 16, depth=_SKY / 16)
        _write_depth(frame, picture, "frame/classify.frag", inputs, box)
        if frame.defines["WATER"]:
            _write_depth(frame, frame.marks("wetness"), "frame/wetness.frag", Copy(picture.texture))
        return Picture(picture)


def _write_depth(
    frame: Frame, target: Target, fragment: str, source: Readable, box: Viewport | None = None
) -> None:
    target.framebuffer.depth_mask = True
    target.use(box)
    frame.ctx.enable_only(moderngl.DEPTH_TEST)
    frame.ctx.depth_func = "1"
    frame.draw(fragment, source)
    target.framebuffer.depth_mask = False


def draw_on(
    frame: Frame, pixels: Pixels | _Wetness, fragment: str, *parts: Readable, **defines: int
) -> None:
    """Like `frame.draw`, into a target that has the classes as its depth buffer."""
    frame.ctx.enable(moderngl.DEPTH_TEST)
    depth, frame.ctx.depth_func = pixels.value
    frame.draw(fragment, *parts, _Depth(depth), VARIED_DEPTH=True, **defines)


def draw_ground(
    frame: Frame, into: moderngl.Texture, box: Viewport, fragment: str, *parts: Readable
) -> None:
    """Shade all ground and water, each class with no more stages than it needs."""
    flooded = frame.defines["WATER"]
    classes = frame.buffers.depth("wetness" if flooded else "classes", frame.size)
    target = frame.target("ground", into, depth=classes)
    target.framebuffer.depth_mask = False
    target.use(box)
    if not flooded:
        draw_on(frame, Pixels.GROUND, fragment, *parts)
        return
    draw_on(frame, _Wetness.DRY, fragment, *parts, WATER=False, REFLECTIONS=False, GUSTS=False)
    if frame.defines["REFLECTIONS"]:
        draw_on(frame, _Wetness.OPEN_WATER, "water/open.frag", *parts)
    draw_on(frame, _Wetness.SHORE, fragment, *parts)
