"""What things have cost lately, and so how much of a frame is left for slices."""

from collections import deque
from statistics import median

from terrainview.live.clock import FRAME_BUDGET

_TARGET = 0.95 * FRAME_BUDGET
_HURRIED = 0.068  # seconds of a frame while the picture waits to be sharp again
_LEAST_DUTY = 0.3  # share of a frame that slices get, however slow the rest of it is
_ALLOWANCE = 1.3  # for the frames that a key frame ends or begins in, and does not fill
_RETURN = 0.75  # of the budget: a whole frame must be this quick to be taken up again
_FIXED_PIXELS = 60_000  # that cost as much as a frame's set-up and mesh
_SMOOTHING = 0.15


class Pace:
    def __init__(self, guess: float) -> None:
        """`guess` is the seconds of a whole frame, until one has been timed."""
        self._frames = deque([guess], maxlen=3)  # their median ignores one hitch
        self._guessed = True
        self.overhead = FRAME_BUDGET / 2  # of a frame, apart from its slices
        self._tail = 0.0  # from the picture's end to the frame's
        self._debt = 0.0  # by which the last frames ran over
        self.whole = guess < FRAME_BUDGET  # whether a whole frame fits the budget

    @property
    def frame_seconds(self) -> float:
        return min(self._frames) if len(self._frames) < 3 else median(self._frames)

    def resize(self, old: int, new: int) -> None:
        """For a window with another number of pixels."""
        guess = self.frame_seconds * (new + _FIXED_PIXELS) / (old + _FIXED_PIXELS)
        self._frames, self._guessed = deque([guess], maxlen=3), True
        self._decide()

    def observe_frame(self, seconds: float) -> None:
        """Take the cost of all passes at the window's size."""
        if self._guessed and not self.whole:
            self._frames.clear()
        self._guessed = False
        self._frames.append(seconds)
        self._decide()

    def observe_end(
        self, seconds: float, slices: float, tail: float, hurried: bool, warped: bool
    ) -> None:
        """Take a frame's whole duration, and how much of it went to slices and came after them."""
        self._tail += _SMOOTHING * (min(tail, FRAME_BUDGET) - self._tail)
        if warped:  # a frame at rest says nothing of those in flight
            self.overhead += _SMOOTHING * (min(seconds - slices, 3 * self.overhead) - self.overhead)
        self._debt = 0.0 if hurried else min(max(self._debt + seconds - _TARGET, 0.0), _TARGET)

    def allowance(self, spent: float, hurried: bool) -> float:
        """Seconds for slices, in a frame that has taken so long already."""
        left = (_HURRIED if hurried else _TARGET - self._debt / 2) - spent - self._tail
        return max(left, self.overhead * _LEAST_DUTY / (1 - _LEAST_DUTY) - self._debt / 4)

    def allowance_for(self, work: float, seconds: float) -> float:
        """Seconds for slices in each frame, if so much work is to be done in so many seconds."""
        most = _HURRIED - self.overhead
        return min(self.overhead * work / (seconds - work), most) if seconds > work else most

    def duty(self, hurried: bool) -> float:
        """The share of the time that slices get."""
        return max(1 - self.overhead / (_HURRIED if hurried else _TARGET), _LEAST_DUTY)

    def period(self, hurried: bool) -> float:
        """Seconds from the start of a key frame of the window's size to its end."""
        return self.frame_seconds / self.duty(hurried)

    def longest_period(self) -> float:
        """The same if slices get no more than their least, as when every frame warps twice."""
        return _ALLOWANCE * self.frame_seconds / _LEAST_DUTY

    def _decide(self) -> None:
        self.whole = self.frame_seconds < FRAME_BUDGET * (1.0 if self.whole else _RETURN)
