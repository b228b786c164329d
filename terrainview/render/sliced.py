"""One frame, drawn in slices of any size, with other drawing in between.

A slice is a part of one pass, and not a window of the picture. So no patch of ground is drawn
twice, no pixel is drawn for a neighbour's sake, and the scene is turned into uniforms only once.
"""

from dataclasses import replace

import moderngl

from terrainview.gpu.targets import Format, Target, release
from terrainview.render.frame.buffers import Buffers
from terrainview.render.frame.contract import Pass, Results
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.request import FrameRequest
from terrainview.render.passes.cloud_map import CloudMapPass
from terrainview.render.passes.tree_list import TreeListPass
from terrainview.render.passes.user_pattern import InvalidPass
from terrainview.render.pipeline import SETUP, Pipeline
from terrainview.settings.root import Settings


def band(size: tuple[int, int], start: float, end: float) -> tuple[int, int, int, int]:
    """The columns between two shares of the width. They begin on a rasteriser's blocks of four."""
    left, right = (
        4 * round(share * size[0] / 4) if share < 1 else size[0] for share in (start, end)
    )
    return left, 0, max(right - left, 0), size[1]


class _BandedBuffers(Buffers):
    """Whichever of its targets a pass draws into or clears, only one band of it changes."""

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._part: tuple[float, float] | None = None

    def target(
        self,
        name: str,
        size: tuple[int, int],
        formats: tuple[Format, ...],
        depth: moderngl.Renderbuffer | None,
        smooth: bool,
    ) -> Target:
        target = super().target(name, size, formats, depth, smooth)
        self._cut(target)
        return target

    def cut(self, part: tuple[float, float] | None) -> None:
        self._part = part
        for target in self._targets.values():
            self._cut(target)

    def _cut(self, target: Target) -> None:
        target.framebuffer.scissor = self._part and band(target.size, *self._part)  # type: ignore[assignment]


class SlicedPipeline(Pipeline):
    """It shares the tiles, maps, trees and tally of NaNs of another pipeline, which stays free."""

    def __init__(self, other: Pipeline) -> None:
        shared = [other.stage(kind) for kind in (*SETUP, CloudMapPass, InvalidPass)]
        super().__init__(other.ctx, other._background, programs=other.programs, stages=shared)
        self._owner = other
        self.stage(TreeListPass).wood = other.stage(TreeListPass).wood
        self._open: tuple[Frame, _BandedBuffers] | None = None

    def begin(self, scene: Settings, request: FrameRequest) -> list[Pass]:
        """Start a frame. Gives the passes for `advance`, in order; then `result` has its images."""
        size = request.region[2:]
        if size not in self._buffers:
            release(*self._buffers.values())  # one size only: they are the bulk of its memory
            self._buffers = {size: _BandedBuffers(self.ctx)}
        frame = self._frame(scene, request)
        assert isinstance(frame.buffers, _BandedBuffers)
        self._open, self._written = (frame, frame.buffers), Results()
        self._set_up(frame)
        return [s for kind, s in self._passes.items() if kind not in SETUP and s.wanted(frame)]

    def advance(self, stage: Pass, start: float = 0.0, end: float = 1.0) -> None:
        """Do the part of a pass between two shares: 0 and 1, unless `divides(stage)`."""
        assert self._open is not None
        frame, buffers = self._open
        if self._owner.set_up_for is not frame:  # another frame has filled the shared tables anew
            self._set_up(frame)
        if stage.banded:
            buffers.cut((start, end))
        try:
            self._run_pass(stage, replace(frame, part=(start, end)))
        finally:
            buffers.cut(None)
            self._reset_state()

    def _set_up(self, frame: Frame) -> None:
        self._owner.set_up_for = frame
        for kind in SETUP:
            if self._passes[kind].wanted(frame):
                self._run_pass(self._passes[kind], frame)


def divides(stage: Pass) -> bool:
    """Whether a pass can be run a part at a time."""
    return stage.divisible or stage.banded
