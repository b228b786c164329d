"""The images that a frame keeps, each written by several passes."""

from collections.abc import Iterator
from contextlib import contextmanager

import moderngl

from terrainview.arrays import Array
from terrainview.gpu.targets import Target
from terrainview.render.frame.resource import Resource

Viewport = tuple[int, int, int, int]  # x, y, width and height, from the bottom left


class InverseDepth(Resource, frozen=True):
    """One over the metres ahead, and zero for sky. Its rows place a silhouette within a pixel."""

    inverse_depth: Target
    mesh_lines: moderngl.Texture  # in a view of the mesh: level, patch, pixels to the nearest edge
    rows: int  # to a pixel
    ground_box: Viewport  # pixels outside it are sky, and so are their neighbours

    @contextmanager
    def keeping_nearest(self, viewport: Viewport | None = None) -> Iterator[None]:
        """Draw into it. Keeping the maximum does a depth buffer's job, exactly and for less; only
        a view of the mesh has a second output, and so needs one."""
        target = self.inverse_depth
        ctx = target.framebuffer.ctx
        target.use(viewport)
        ctx.enable_only(moderngl.DEPTH_TEST if len(target.textures) > 1 else moderngl.BLEND)
        ctx.depth_func, ctx.blend_equation = "<", (moderngl.MAX, moderngl.MAX)
        try:
            yield
        finally:
            ctx.blend_equation = (moderngl.FUNC_ADD, moderngl.FUNC_ADD)

    def read(self) -> Array:
        """At the pixels' centres, top row first."""
        return self.inverse_depth.read()[self.rows // 2 :: self.rows, :, 0]


class Picture(Resource, frozen=True):
    """Tone-mapped linear colour. Its depth buffer holds each pixel's class."""

    picture: Target
