"""A key frame in the making: its steps, and as much of them in each frame as fits."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from terrainview.live.clock import Clock
from terrainview.live.software.key_frame import Kind
from terrainview.live.software.planner import Plan

_FIRST_SHARE = 1 / 8  # of a step whose cost is not known yet
_LEAST_SHARE = 1 / 64
_HITCH = 0.08  # seconds
_LEAST_SLICE = 0.002  # seconds; a shorter one would be mostly overhead


class Step(NamedTuple):
    name: str
    run: Callable[[float, float], None]  # does the part between two shares
    pieces: int = 0  # equal parts that it must be run in; 0 if it can be cut anywhere


class Job:
    def __init__(
        self, plan: Plan, kind: Kind, steps: Sequence[Step], effort: float, costs: dict[str, float]
    ) -> None:
        """`costs` has the seconds of each step in a frame of the window's size. It is kept up."""
        self.plan, self.kind, self.effort = plan, kind, effort
        self.seconds = 0.0  # spent so far
        self._steps, self._costs = list(steps), costs
        self._weight = effort / max(sum(not step.pieces for step in steps), 1)  # for a model clock
        self._share = 0.0  # of the first step that is done

    @property
    def done(self) -> bool:
        return not self._steps

    def share_left(self, frame_seconds: float) -> float:
        """Roughly, given the seconds of a frame of the window's size."""
        return max(1 - self.seconds / (self.effort * frame_seconds + 1e-9), 0.0)

    @property
    def seconds_left(self) -> float:
        """By what its steps have cost before; nothing for one that has never run."""
        costs = [self._costs.get(step.name, 0.0) for step in self._steps]
        return self.effort * (sum(costs) - self._share * sum(costs[:1]))

    def advance(self, clock: Clock, deadline: float) -> None:
        """Work until about then, and do one slice in any case."""
        first = True
        while self._steps:
            step, start = self._steps[0], clock.now()
            left, cost = deadline - start, self._costs.get(step.name, 0.0) * self.effort
            if step.pieces:
                share = 1 / step.pieces
            else:
                share = (
                    min(max(left / cost, _LEAST_SHARE), 1 - self._share) if cost else _FIRST_SHARE
                )
            if not first and left < max(_LEAST_SLICE, share * cost / 2):
                return
            end = 1.0 if self._share + share > 1 - _LEAST_SHARE / 2 else self._share + share
            step.run(self._share, end)
            clock.wait("frame", 0.0 if step.pieces else (end - self._share) * self._weight)
            self._count(step.name, clock.now() - start, (end - self._share) * self.effort)
            self._share, first = end % 1, False
            if end == 1:
                self._steps.pop(0)

    def _count(self, name: str, seconds: float, amount: float) -> None:
        """A slice that is far slower than expected has compiled a shader, and says nothing about
        the next. If the step has become so slow, its estimate still doubles with each slice."""
        known = self._costs.get(name, 0.0)
        if seconds > max(_HITCH, 3 * known * amount):
            seconds = max(3 * known * amount, _HITCH / 4)
        self._costs[name] = (seconds / amount + (known or seconds / amount)) / 2
        self.seconds += seconds
