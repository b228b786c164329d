"""A frame's place among those that a window shows one after another."""

from typing import NamedTuple


class Stream(NamedTuple):
    """A frame with one may use what was chosen for the frames before it, and never waits for the
    GPU. So it depends a little on those frames."""

    number: int
    velocity: tuple[float, float, float] = (0.0, 0.0, 0.0)  # of the eye, in metres a frame
    cut: bool = False  # whether it has nothing in common with the last, and must wait after all


class Follower:
    """Tells a pass how a frame relates to the last one that the pass saw."""

    def __init__(self) -> None:
        self.new = False  # false if the frame is drawn again, as for the other side of a split
        self.cut = False
        self._number: int | None = None
        self._basis: object = None

    def observe(self, stream: Stream, basis: object = None) -> None:
        """A change of `basis` is a cut too, and so are frames that the pass has missed."""
        self.new = stream.number != self._number
        missed = stream.number - 1 != self._number
        self.cut = (self.new and (stream.cut or missed)) or basis != self._basis
        self._number, self._basis = stream.number, basis
