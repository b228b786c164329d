"""An 8-bit picture that is drawn into now and then, and put on the screen in every frame."""

import moderngl

from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import Target
from terrainview.live.display import stretch


class Canvas:
    def __init__(self, ctx: moderngl.Context, programs: Programs) -> None:
        self._ctx, self._programs = ctx, programs
        self._target = self._made((1, 1))

    @property
    def texture(self) -> moderngl.Texture:
        """sRGB, bottom row first."""
        return self._target.texture

    def use(self, size: tuple[int, int]) -> moderngl.Framebuffer:
        """Draw into it from now on. A new size loses what it held."""
        if self.texture.size != size:
            self._target.release()
            self._target = self._made(size)
        self._target.use()
        self._ctx.enable_only(moderngl.NOTHING)
        return self._target.framebuffer

    def show(
        self, screen: moderngl.Framebuffer, left: int, size: tuple[int, int], zoom: int = 0
    ) -> None:
        screen.use()
        stretch(self._programs, self.texture, screen, (left, 0, *size), zoom)

    def release(self) -> None:
        self._target.release()

    def _made(self, size: tuple[int, int]) -> Target:
        target = Target(self._ctx, size, (4, "f1"))
        if self._programs.software and self._ctx.screen is not None:
            # llvmpipe copies a rectangle three times as fast from a texture that is stored in the
            # window's own byte order, which moderngl cannot ask for.
            from pyglet import gl

            target.texture.use(0)
            order = (gl.GL_BGRA, gl.GL_UNSIGNED_BYTE)
            gl.glTexImage2D(gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, *size, 0, *order, None)
        return target
