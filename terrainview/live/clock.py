"""A loop's sense of time: real, or made up from given costs."""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, Protocol, TypeAlias

import moderngl

from terrainview.terrain.pinhole import Size

Work: TypeAlias = Literal["frame", "warp"]
Reading: TypeAlias = Callable[[], float]  # gives the GPU's seconds, and waits if it is not done

FRAME_BUDGET = 1 / 30  # seconds
UNREAD = 4  # timings that may be under way; a GPU is fewer frames behind than this
_FIXED_SHARE = 0.08  # of a frame's cost, which does not shrink with its size; measured on llvmpipe


def effort(size: Size, window: Size) -> float:
    """The cost of a frame of this size, over that of one which fills the window."""
    return _FIXED_SHARE + (1 - _FIXED_SHARE) * size[0] * size[1] / (window[0] * window[1])


class Clock(Protocol):
    def now(self) -> float:
        """Seconds."""

    def wait(self, work: Work, amount: float) -> None:
        """Return when the driver has done so many frames, or warps, of the window's size."""

    def timed(self, draw: Callable[[], None], size: Size, window: Size) -> Reading:
        """Hand the GPU a frame of this size. The reading holds for `UNREAD` more frames."""

    def flip(self) -> None:
        """End a frame, where there is no window to do so."""

    def pause(self, seconds: float) -> None:
        """Do nothing for so long, if that is more than zero."""


class RealClock:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._queries: deque[moderngl.Query] = deque()  # reused, since moderngl cannot free one

    def now(self) -> float:
        return time.perf_counter()

    def wait(self, work: Work, amount: float) -> None:
        self._ctx.finish()

    def timed(self, draw: Callable[[], None], size: Size, window: Size) -> Reading:
        spare = len(self._queries) > UNREAD
        query = self._queries.popleft() if spare else self._ctx.query(time=True)
        self._queries.append(query)
        with query:
            draw()
        return lambda: query.elapsed / 1e9

    def flip(self) -> None:
        """Reading an old timing is what keeps the CPU from running away."""

    def pause(self, seconds: float) -> None:
        if seconds > 0:
            time.sleep(seconds)


@dataclass
class ModelClock:
    """A machine on which a frame and a warp take so many seconds.

    Its GPU works through a queue, and shows a frame at the first refresh after it is done. The CPU
    takes `cpu` seconds to hand over a frame, and stops at a flip while the queue is full.
    """

    frame: float
    warp: float = 0.0
    seconds: float = 0.0
    cpu: float = 0.0
    refresh: float = 60.0  # Hz
    queue: int = 2  # frames
    fixed_share: float = _FIXED_SHARE
    stalls: int = 0  # times that the CPU waited for the GPU, but for flips
    _done: float = 0.0  # when the GPU will have finished all that it has
    _shown: deque[float] = field(default_factory=deque)  # when each frame in the queue will be

    def now(self) -> float:
        return self.seconds

    def wait(self, work: Work, amount: float) -> None:
        self._wait_until(self._done)
        self.seconds += amount * (self.frame if work == "frame" else self.warp)

    def timed(self, draw: Callable[[], None], size: Size, window: Size) -> Reading:
        draw()
        share = math.prod(size) / math.prod(window)
        cost = self.frame * (self.fixed_share + (1 - self.fixed_share) * share)
        self.seconds += self.cpu
        done = self._done = max(self._done, self.seconds) + cost

        def reading() -> float:
            self._wait_until(done)
            return cost

        return reading

    def flip(self) -> None:
        if self._done:  # a software loop has waited for its work, and has no queue
            earliest = max(self._done, self.seconds, *(at + 1e-6 for at in self._shown))
            self._shown.append(math.ceil(earliest * self.refresh) / self.refresh)
            if len(self._shown) > self.queue:
                self.seconds = max(self.seconds, self._shown.popleft())

    def pause(self, seconds: float) -> None:
        self.seconds += max(seconds, 0.0)

    def _wait_until(self, moment: float) -> None:
        self.stalls += moment > self.seconds
        self.seconds = max(self.seconds, moment)
