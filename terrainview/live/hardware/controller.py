"""Chooses the resolution at which a GPU keeps up with the monitor, or else with 60 frames a second.

The choices stand in one list, the best first. It moves down the list as soon as frames are too
slow, and up only after they have been quick enough for a while, with room to spare.
"""

from collections import deque
from statistics import median
from typing import NamedTuple

SCALES = (1.0, 0.85, 0.7, 0.6, 0.5, 0.42, 0.35, 0.3, 0.25)  # few, as each allocates targets

_FALLBACK_RATE = 60.0  # Hz
_LEAST_FOR_MORE = 0.7  # scale; a higher rate than that is not worth a softer picture
# Shares of a frame's time: that the picture may take, that is aimed at on the way down, that is
# enough for a way up, and under which the next tier would fit too.
_LIMIT, _AIM, _ROOM, _TIER_ROOM = 0.93, 0.85, 0.72, 0.3
_SLOW_FRAMES, _QUICK_FRAMES = 5, 90  # a verdict takes so many; the median ignores a hitch
_FIXED_SHARES = (0.0, 0.7)


class _Choice(NamedTuple):
    rate: float
    scale: float


class Controller:
    def __init__(self, refresh: float, lowest: float, scale: float = 1.0) -> None:
        self.refresh, self.lowest = refresh, lowest
        fallback = min(refresh, _FALLBACK_RATE)
        quick = [_Choice(refresh, s) for s in SCALES if s >= _LEAST_FOR_MORE and refresh > fallback]
        self._choices = quick + [_Choice(fallback, s) for s in SCALES if s >= lowest]
        self._choice = next((c for c in self._choices if c.scale <= scale), self._choices[-1])
        self._times: deque[float] = deque(maxlen=_QUICK_FRAMES)
        self._fixed_share = 0.1  # of a whole frame's cost, which no scale saves; it is learnt
        self._before: tuple[float, float] | None = None  # the last scale, and its seconds
        self._cpu = 0.0
        self.whole_seconds = 0.0  # of a frame at full resolution; zero until one has been timed
        self.tier_step = 0  # as in `Display`

    @property
    def scale(self) -> float:
        return self._choice.scale

    @property
    def rate(self) -> float:
        return self._choice.rate

    def observe(self, seconds: float, scale: float, cpu_seconds: float) -> None:
        """Take the GPU's time for a frame. It gains nothing by being quicker than the CPU."""
        if scale != self.scale:
            return
        self._cpu += 0.1 * (min(cpu_seconds, 2 / _FALLBACK_RATE) - self._cpu)
        self._times.append(seconds)
        if len(self._times) < _SLOW_FRAMES:
            return
        recent, here = median(list(self._times)[-_SLOW_FRAMES:]), self._choices.index(self._choice)
        self._learn(recent)
        self.whole_seconds, self.tier_step = recent / self._effort(scale), 0
        if self._load(self._choice, recent) > _LIMIT:
            lower = self._choices[here + 1 :]
            fitting = (choice for choice in lower if self._load(choice, recent) <= _AIM)
            if lower:
                self._move_to(next(fitting, lower[-1]), recent)
            elif len(self._times) >= 3 * _SLOW_FRAMES and median(self._times) >= 0.9 * recent:
                self.tier_step = -1
        elif len(self._times) == _QUICK_FRAMES:
            slow = sorted(self._times)[int(0.9 * _QUICK_FRAMES)]
            roomy = (choice for choice in self._choices[:here] if self._load(choice, slow) <= _ROOM)
            self.tier_step = int(here == 0 and slow * self.refresh < _TIER_ROOM)
            self._move_to(next(roomy, self._choice), recent)

    def _load(self, choice: _Choice, seconds: float) -> float:
        """Its share of a frame's time, if the present scale takes so many seconds."""
        cost = seconds * self._effort(choice.scale) / self._effort(self.scale)
        return cost / max(1 / choice.rate, self._cpu / _AIM)

    def _effort(self, scale: float) -> float:
        return self._fixed_share + (1 - self._fixed_share) * scale * scale

    def _learn(self, seconds: float) -> None:
        """From the same view at two scales."""
        if self._before:
            (scale, before), self._before = self._before, None
            per_area = (before - seconds) / (scale**2 - self.scale**2)
            fixed = seconds - per_area * self.scale**2
            share = fixed / (fixed + per_area) if per_area > 0 else 1.0
            self._fixed_share = min(max(share, _FIXED_SHARES[0]), _FIXED_SHARES[1])

    def _move_to(self, choice: _Choice, seconds: float) -> None:
        if choice.scale != self.scale:
            self._before = (self.scale, seconds)
            self._times.clear()
        self._choice = choice
