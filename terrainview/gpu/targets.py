"""Textures to draw into, and uniform blocks."""

from typing import Any

import moderngl
import numpy as np

from terrainview.arrays import Array

# Channels and moderngl's name for their type; or a texture that another target owns.
Format = tuple[int, str] | moderngl.Texture


def steady_side(least: int, step: int = 1) -> int:
    """A side for a texture whose size varies. It is no power of two, since llvmpipe compiles a
    shader anew whenever a side of one of its textures becomes one, or stops being one."""
    return least if least & (least - 1) else steady_side(least + step, step)


def texture(
    ctx: moderngl.Context, size: tuple[int, int], channels: int, dtype: str, smooth: bool = False
) -> moderngl.Texture:
    """A clamped texture without mipmaps."""
    made = ctx.texture(size, channels, dtype=dtype)
    made.filter = (moderngl.LINEAR,) * 2 if smooth else (moderngl.NEAREST,) * 2
    made.repeat_x = made.repeat_y = False
    return made


class Target:
    """A framebuffer and the textures it draws into. What it is lent, it does not free."""

    def __init__(
        self,
        ctx: moderngl.Context,
        size: tuple[int, int],
        *formats: Format,
        depth: moderngl.Renderbuffer | None = None,
        smooth: bool = False,
    ) -> None:
        self.textures = [
            texture(ctx, size, *format, smooth=smooth) if isinstance(format, tuple) else format
            for format in formats
        ]
        self._owned = [made for made in self.textures if made not in formats]
        self.texture = self.textures[0]
        self.framebuffer = ctx.framebuffer(self.textures, depth)
        if self._owned:
            fresh = ctx.framebuffer(self._owned)
            fresh.clear()  # a new texture holds anything, and NaN survives any blend
            fresh.release()
        self.size, self._depth = size, depth
        self._first: moderngl.Framebuffer | None = None

    def use(self, viewport: tuple[int, int, int, int] | None = None) -> None:
        """Draw into all of it, or into this x, y, width and height from the bottom left."""
        self.framebuffer.viewport = viewport or (0, 0, *self.size)
        self.framebuffer.use()

    def use_first(self, viewport: tuple[int, int, int, int] | None = None) -> None:
        """Draw into the first texture alone, leaving the depth buffer as it is."""
        self._first = self._first or self.framebuffer.ctx.framebuffer(self.texture, self._depth)
        self._first.depth_mask = False
        self._first.scissor = self.framebuffer.scissor
        self._first.viewport = viewport or (0, 0, *self.size)
        self._first.use()

    def read(self, viewport: tuple[int, int, int, int] | None = None, attachment: int = 0) -> Array:
        """Float32 (rows, columns, 4), with row 0 at the top."""
        viewport = viewport or (0, 0, *self.size)
        data = self.framebuffer.read(viewport, 4, attachment, dtype="f4")
        return np.frombuffer(data, np.float32).reshape(viewport[3], viewport[2], 4)[::-1]

    def release(self) -> None:
        ctx = self.framebuffer.ctx
        if ctx.fbo in (self.framebuffer, self._first):  # moderngl would bind it again after a read
            ctx.detect_framebuffer(0).use()
        release(self.framebuffer, self._first, *self._owned)


def sized(
    ctx: moderngl.Context, target: Target | None, size: tuple[int, int], format: Format
) -> Target:
    """The target if it has this size, and else a new one in its place."""
    if target is not None and target.size == size:
        return target
    release(target)
    return Target(ctx, size, format)


class Table:
    """A std140 uniform block made only of arrays of four-vectors, filled from numpy."""

    def __init__(self, ctx: moderngl.Context, *shape: int) -> None:
        self.rows = np.zeros((*shape, 4), np.float32)
        self.buffer = ctx.buffer(self.rows, dynamic=True)

    def upload(self) -> moderngl.Buffer:
        self.buffer.orphan()  # or some drivers wait for the draws that still read it
        self.buffer.write(self.rows)
        return self.buffer

    def release(self) -> None:
        self.buffer.release()


def refill(buffer: moderngl.Buffer, rows: Array) -> None:
    """Replace a buffer's content, of whatever size, by these values as float32."""
    data = np.ascontiguousarray(rows, np.float32)
    buffer.orphan(data.nbytes)
    buffer.write(data)


def release(*objects: Any) -> None:
    """Free GL objects, or their owners; moderngl frees nothing by itself."""
    for gl_object in objects:
        if gl_object is not None:
            gl_object.release()
