"""Sorting pixels into classes, and running a pass on some classes only.

`shaders/frame/classify.frag` writes each pixel's class as its depth, in sixteenths: ground 2,
ground behind cloud 4, silhouette 6, sky 8. A pass is a triangle at or between those depths.
"""

from enum import Enum

import moderngl

from terrainview.render.buffers import Buffers
from terrainview.render.frame.request import Frame

OVER = (moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA)  # the blending that passes leave set


class Pixels(Enum):
    """The triangle's depth, and the test that it must pass."""

    GROUND = (7, ">")
    SKY = (3, "<")  # and ground behind cloud
    EDGE = (6, "==")


def classify(frame: Frame, buffers: Buffers) -> None:
    buffers.classes.use()
    frame.ctx.enable_only(moderngl.DEPTH_TEST)
    frame.ctx.depth_func = "1"
    frame.draw("frame/classify.frag")


def draw_on(frame: Frame, pixels: Pixels, fragment: str, **defines: int) -> None:
    depth, frame.ctx.depth_func = pixels.value
    frame.draw(fragment, SCREEN_DEPTH=depth, **defines)


def draw_sky(frame: Frame) -> None:
    frame.ctx.enable(moderngl.BLEND)
    frame.ctx.blend_func = (moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA)
    draw_on(frame, Pixels.SKY, "sky/sky.frag")
    frame.ctx.blend_func = OVER
    frame.ctx.disable(moderngl.BLEND)


def smooth_edges(frame: Frame, buffers: Buffers) -> None:
    """Silhouettes go to a second target and back, since a pass cannot read what it writes."""
    assert buffers.edges is not None
    buffers.edges.use()
    draw_on(frame, Pixels.EDGE, "frame/smooth_edges.frag")
    buffers.picture.use()
    frame.uniforms |= {"source": buffers.edges.texture, "corner": (0, 0)}
    draw_on(frame, Pixels.EDGE, "lib/copy.frag")
