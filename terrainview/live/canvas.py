"""An 8-bit picture that is drawn into now and then, and put on the screen in every frame."""

import sys

import moderngl

from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import Target

_BACKGROUND = (0.06, 0.07, 0.08, 1.0)


class Canvas:
    def __init__(self, ctx: moderngl.Context, programs: Programs) -> None:
        self._ctx, self._programs = ctx, programs
        self._target = self._made((1, 1))
        self._target.framebuffer.clear(*_BACKGROUND)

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

    def put(self, linear: moderngl.Texture) -> None:
        """Hold a picture that is given in linear colour."""
        encode = self._programs.get("frame/encode.frag")
        self.use(linear.size)
        encode.draw({"linear_picture": linear, "corner": (0, 0)})

    def show(
        self, screen: moderngl.Framebuffer, left: int, size: tuple[int, int], zoom: int = 0
    ) -> None:
        """Fill a box at the bottom of a framebuffer. With a `zoom`, pixels are repeated so many
        times from the box's top left, and may overhang its right and lower side."""
        image = self.texture
        across, down = (zoom * side for side in image.size) if zoom else size
        screen.use()
        screen.viewport = (left, size[1] - down, across, down)
        self._ctx.enable_only(moderngl.NOTHING)
        sampling = moderngl.NEAREST if zoom or image.size == size else moderngl.LINEAR
        image.filter = (sampling, sampling)
        program = self._programs.get("viewer/stretch.frag", vertex="viewer/stretch.vert")
        program.draw({"image": image}, mode=moderngl.TRIANGLE_STRIP, vertices=4)

    def release(self) -> None:
        self._target.release()

    def _made(self, size: tuple[int, int]) -> Target:
        target = Target(self._ctx, size, (4, "f1"))
        if self._programs.software and self._ctx.screen is not None:
            _store_as_bgra(target.texture)
        return target


def _store_as_bgra(texture: moderngl.Texture) -> None:
    """llvmpipe copies a rectangle three times as fast from a texture that is stored in the window's
    own byte order, which moderngl cannot ask for. pyglet is loaded if there is a window."""
    if gl := sys.modules.get("pyglet.gl"):
        texture.use(0)
        order = (gl.GL_BGRA, gl.GL_UNSIGNED_BYTE)
        gl.glTexImage2D(gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, *texture.size, 0, *order, None)
