"""The scheduler's sense of time: real, or made up from given costs."""

import time
from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias

import moderngl

from terrainview.terrain.pinhole import Size

Work: TypeAlias = Literal["frame", "warp"]

FRAME_BUDGET = 1 / 30  # seconds
_FIXED_SHARE = 0.08  # of a frame's cost, which does not shrink with its size; measured on llvmpipe


def effort(size: Size, window: Size) -> float:
    """The cost of a frame of this size, over that of one which fills the window."""
    return _FIXED_SHARE + (1 - _FIXED_SHARE) * size[0] * size[1] / (window[0] * window[1])


class Clock(Protocol):
    def now(self) -> float:
        """Seconds."""

    def wait(self, work: Work, amount: float) -> None:
        """Return when the GPU has done so many frames, or warps, of the window's size."""

    def pause(self, seconds: float) -> None:
        """Do nothing for so long, if that is more than zero."""


class RealClock:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx

    def now(self) -> float:
        return time.perf_counter()

    def wait(self, work: Work, amount: float) -> None:
        self._ctx.finish()

    def pause(self, seconds: float) -> None:
        if seconds > 0:
            time.sleep(seconds)


@dataclass
class ModelClock:
    """A machine on which a frame and a warp take so many seconds, and nothing else takes any."""

    frame: float
    warp: float
    seconds: float = 0.0

    def now(self) -> float:
        return self.seconds

    def wait(self, work: Work, amount: float) -> None:
        self.seconds += amount * (self.frame if work == "frame" else self.warp)

    def pause(self, seconds: float) -> None:
        self.seconds += max(seconds, 0.0)
