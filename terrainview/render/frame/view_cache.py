"""Targets that hold something for a whole view, which its windows and jittered frames share."""

from collections.abc import Hashable

import moderngl

from terrainview.gpu.targets import Format, Target
from terrainview.render.frame.buffers import Buffers
from terrainview.render.frame.frame import Frame


class ViewCache:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._buffers = Buffers(ctx)
        self._layout: Hashable = None
        self._asked: object = None
        self._holds: object = None

    def renew(self, frame: Frame, layout: Hashable, *more: object) -> bool:
        """Whether the targets must be drawn for this frame. They are made anew when their `layout`
        changes. `more` is whatever else, beside scene and request, decides what they hold."""
        if layout != self._layout:
            self.release()
            self._buffers, self._layout, self._holds = Buffers(self._ctx), layout, None
        self._asked = (frame.scene, frame.request.whole, frame.programs.generation, more)
        if self._asked != self._holds:
            self._holds = None
        return self._holds is None

    def keep(self) -> None:
        """Say that the targets have been drawn."""
        self._holds = self._asked

    def target(
        self, name: str, size: tuple[int, int], format: Format, tested: bool = False
    ) -> Target:
        """Those of one size that are `tested` share a depth buffer."""
        depth = self._buffers.depth("shared", size) if tested else None
        return self._buffers.target(name, size, (format,), depth, smooth=True)

    def release(self) -> None:
        self._buffers.release()
