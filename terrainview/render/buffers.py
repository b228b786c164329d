"""The screen-sized targets of a frame."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import moderngl

from terrainview.arrays import Array
from terrainview.gpu.targets import Target, release

_MOST_SAMPLES = 36_000_000  # in the inverse depth buffer, at four bytes each


def fitting_rows(rows: int, size: tuple[int, int], largest_texture: int) -> int:
    """`rows` to a pixel if a target of this size can afford them, or else one."""
    height = rows * size[1]
    return rows if height <= largest_texture and height * size[0] <= _MOST_SAMPLES else 1


class Layout(NamedTuple):
    size: tuple[int, int]
    rows: int
    mesh: bool
    rocks: bool
    cloud_columns: int  # pixels to a texel; zero without clouds


class Buffers:
    """Inverse depth has several rows a pixel. The rest share a depth buffer of classes."""

    def __init__(self, ctx: moderngl.Context, layout: Layout) -> None:
        size, rows, mesh, rocks, cloud_columns = layout
        tall = (size[0], size[1] * rows)
        depth = ctx.depth_renderbuffer(tall) if mesh else None
        classes = ctx.depth_renderbuffer(size)
        self._ctx, self._depths, self._rows = ctx, (depth, classes), rows
        self.inverse_depth = Target(ctx, tall, (1, "f4"), *[(4, "f2")] * mesh, depth=depth)
        self.picture = Target(ctx, size, (4, "f2"), depth=classes, smooth=True)
        # Strict drivers refuse a framebuffer with no colour.
        self.classes = ctx.framebuffer(self.picture.textures, classes)
        self.classes.color_mask = (False,) * 4
        self.edges = Target(ctx, size, (4, "f2"), depth=classes) if rows > 1 else None
        self.rock_hits = Target(ctx, size, (4, "f4"), depth=classes) if rocks else None
        self.clouds = None
        if cloud_columns:
            self.clouds = Target(
                ctx, (-(-size[0] // cloud_columns), size[1]), (4, "f2"), smooth=True
            )
        for target in filter(None, (self.picture, self.edges)):
            target.framebuffer.depth_mask = False

    @contextmanager
    def keeping_nearest(self, viewport: tuple[int, int, int, int] | None = None) -> Iterator[None]:
        """Draw inverse depth. Keeping its maximum does a depth buffer's job, exactly and for
        less; only a view of the mesh has a second output, and so needs one."""
        ctx = self._ctx
        self.inverse_depth.use(viewport)
        ctx.enable_only(moderngl.DEPTH_TEST if self._depths[0] else moderngl.BLEND)
        ctx.depth_func, ctx.blend_equation = "<", (moderngl.MAX, moderngl.MAX)
        try:
            yield
        finally:
            ctx.blend_equation = (moderngl.FUNC_ADD, moderngl.FUNC_ADD)

    def read_inverse_depth(self, x: int, y: int, width: int, height: int) -> Array:
        """At the centres of these pixels, counted from the top left."""
        rows = self._rows
        bottom = self.inverse_depth.texture.height - rows * (y + height)
        return self.inverse_depth.read((x, bottom, width, rows * height))[rows // 2 :: rows, :, 0]

    def uniforms(self) -> dict[str, moderngl.Texture]:
        return {
            "inverse_depth": self.inverse_depth.texture,
            "mesh": self.inverse_depth.textures[-1],
            "picture": self.picture.texture,
            "rock_hits": (self.rock_hits or self.inverse_depth).texture,
        }

    def release(self) -> None:
        release(self.inverse_depth, self.classes, self.picture, self.edges, self.rock_hits)
        release(self.clouds, *self._depths)
