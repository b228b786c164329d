"""The screen-sized targets of frames of one size, made when a pass first asks for them."""

from collections.abc import Hashable

import moderngl

from terrainview.gpu.targets import Format, Target, release


class Buffers:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._targets: dict[Hashable, Target] = {}
        self._depths: dict[Hashable, moderngl.Renderbuffer] = {}

    def target(
        self,
        name: str,
        size: tuple[int, int],
        formats: tuple[Format, ...],
        depth: moderngl.Renderbuffer | None,
        smooth: bool,
    ) -> Target:
        key = (name, size, formats, depth)
        if key not in self._targets:
            self._targets[key] = Target(self._ctx, size, *formats, depth=depth, smooth=smooth)
        return self._targets[key]

    def depth(self, name: str, size: tuple[int, int]) -> moderngl.Renderbuffer:
        if (name, size) not in self._depths:
            self._depths[name, size] = self._ctx.depth_renderbuffer(size)
        return self._depths[name, size]

    def release(self) -> None:
        release(*self._targets.values(), *self._depths.values())
