"""Many small quads from a list in a texture. llvmpipe pays far more for instances of one quad."""

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.programs import Program, Values
from terrainview.gpu.targets import release, steady_side, texture

UNDER = (moderngl.ONE_MINUS_DST_ALPHA, moderngl.ONE)  # blends premultiplied colour front to back

WIDTH = 1024  # texels; as in shaders/forest/quads.glsl
BLOCK = 64  # trees that a stream lists as one
_BATCH = 16384  # quads in one instance


class Quads:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        corners = 4 * np.arange(_BATCH)[:, None] + [0, 1, 2, 2, 1, 3]
        self._indices = ctx.buffer(corners.astype(np.uint32))
        self._lists: dict[str, moderngl.Texture] = {}

    def upload(self, name: str, rows: Array) -> moderngl.Texture:
        """Rows of whole texels, which hold until the next upload under that name."""
        lines = rows.size // (4 * WIDTH) + 1
        if name not in self._lists or self._lists[name].height < lines:
            release(self._lists.get(name))
            self._lists[name] = texture(
                self._ctx, (WIDTH, steady_side(lines + lines // 2)), 4, "f4"
            )
        padded = np.zeros(4 * WIDTH * lines, np.float32)
        padded[: rows.size] = rows.ravel()
        self._lists[name].write(padded, (0, 0, WIDTH, lines))
        return self._lists[name]

    def draw(self, program: Program, uniforms: Values, start: int, stop: int) -> None:
        instances, rest = divmod(stop - start, _BATCH)
        for first, each, count in ((start, _BATCH, instances), (stop - rest, rest, 1)):
            if each and count:
                values = {**uniforms, "first_quad": first, "quads_each": each}
                program.draw(values, (), self._indices, vertices=6 * each, instances=count)

    def release(self) -> None:
        release(self._indices, *self._lists.values())
