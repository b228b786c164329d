"""Sorts the pixels into classes, so that a later pass can run on some classes only.

llvmpipe runs both sides of an `if`, but skips pixels that fail the depth test. So
`shaders/frame/classify.frag` writes each pixel's class as its depth, in sixteenths: ground 2,
ground behind cloud 4, silhouette 6, sky 8. A pass is a triangle at or between those depths.
"""

from enum import Enum

import moderngl

from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture, Surfaces
from terrainview.render.frame.resource import Inputs, Readable
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.passes.cloud_map import CloudMap


class Pixels(Enum):
    """The triangle's depth, and the test that it must pass."""

    GROUND = (7, ">")
    SKY = (3, "<")  # and ground behind cloud
    EDGE = (6, "==")


class ClassifyInputs(Inputs, frozen=True):
    camera: CameraUniforms
    depth: InverseDepth
    clouds: CloudMap | None


class ClassifyPass(Pass):
    timer = "classify"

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
