"""Where the camera and the scene's clock are about to be, from where they have just been."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np
from msgspec import structs

from terrainview.settings.declare import WORLD_LIMIT
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole

_REST_SECONDS = 0.06  # without a change; a mouse may skip a frame
_SPAN = 0.2  # seconds over which a turn is averaged, since a mouse reports in bursts
_TURN_SECONDS = 6.0  # a turn, and a change in its rate, are expected to die away in about this
_MOST_CHANGE = 20.0  # degrees a second, each second; a sharper change is a flick, and soon over
_JUMP_ANGLE = 30.0  # degrees in one frame
_JUMP_PARALLAX = 0.5  # metres moved in one frame, over the distance of the ground in sight
_NOTABLE_TURN, _NOTABLE_PARALLAX = 8.0, 0.15  # in a second
_LONGEST_TICK = 0.3  # seconds; a larger step of the scene's clock is an edit


class _Sample(NamedTuple):
    now: float
    camera: Camera
    heading: float  # the yaw, without its wrap at 360°
    time: float


class Motion:
    def __init__(self) -> None:
        self._samples: deque[_Sample] = deque()
        self._moved = self._turned = -math.inf
        self._turn = self._tilt = self._change = 0.0  # degrees a second; the turn's, each second
        self.retimed = False  # whether the scene's clock was just set, and did not merely run
        self.ticking = False

    @property
    def resting(self) -> bool:
        return self._samples[-1].now > self._moved + _REST_SECONDS

    @property
    def mean_turn(self) -> float:
        """Degrees a second, in any direction."""
        return math.hypot(self._turn, self._tilt)

    @property
    def turn_rates(self) -> tuple[float, float]:
        """Degrees of yaw and of pitch a second. A turn that has just begun counts in full."""
        last, before = self._samples[-1], self._samples[max(len(self._samples) - 2, 0)]
        seconds = last.now - before.now or math.inf
        turn, tilt = last.heading - before.heading, last.camera.pitch - before.camera.pitch
        return max(self._turn, turn / seconds, key=abs), max(self._tilt, tilt / seconds, key=abs)

    def observe(self, now: float, camera: Camera, time: float, inverse_depth: float) -> None:
        """Take a frame's camera and clock. `inverse_depth` is that of the ground in sight."""
        samples = self._samples
        last = samples[-1] if samples else _Sample(now, camera, camera.yaw, time)
        turn = (camera.yaw - last.camera.yaw + 180) % 360 - 180
        self.retimed = not 0 <= time - last.time <= _LONGEST_TICK
        self.ticking = time != last.time and not self.retimed
        if camera != last.camera:
            self._moved = now
        step = math.dist(camera.position, last.camera.position)
        angle = max(abs(turn), abs(camera.pitch - last.camera.pitch))
        if angle:
            self._turned = now
        if angle > _JUMP_ANGLE or step * inverse_depth > _JUMP_PARALLAX or now <= last.now:
            samples.clear()
        samples.append(_Sample(now, camera, last.heading + turn, time))
        while len(samples) > 2 and samples[1].now <= now - 3 * _SPAN:
            samples.popleft()
        self._estimate_turn()
        if now > self._turned + _REST_SECONDS:
            self._turn = self._tilt = self._change = 0.0

    def trend(self, inverse_depth: float) -> tuple[float, ...]:
        """What the next second brings, in units of a change that is worth a second thought."""
        camera = self._samples[-1].camera
        step = np.subtract(self.camera_in(_SPAN).position, camera.position) / _SPAN
        parallaxes = pinhole.basis(camera) @ step * inverse_depth / _NOTABLE_PARALLAX
        return (*(turn / _NOTABLE_TURN for turn in (self._turn, self._tilt)), *parallaxes.tolist())

    def time_in(self, seconds: float) -> float:
        return self._samples[-1].time + seconds * self.ticking

    def camera_in(self, seconds: float) -> Camera:
        """The speed is kept, and the path bends with the turn, as it does under a held key."""
        first, last = self._samples[0], self._samples[-1]
        if first is last or self.resting:
            return last.camera
        recent = self._samples[max(len(self._samples) - 3, 0)]
        lasting = -_TURN_SECONDS * math.expm1(-seconds / _TURN_SECONDS)
        turn, tilt = self._turn * lasting + self._change * lasting**2 / 2, self._tilt * lasting
        east, up, south = (
            (new - old) * seconds / (last.now - recent.now)
            for new, old in zip(last.camera.position, recent.camera.position, strict=True)
        )
        half = math.radians(turn) / 2  # an arc's chord turns half as far as its tangent
        chord = complex(east, south) * complex(math.cos(half), math.sin(half))
        x, y, z = (
            min(max(start + step, -WORLD_LIMIT), WORLD_LIMIT)
            for start, step in zip(last.camera.position, (chord.real, up, chord.imag), strict=True)
        )
        pitch = min(max(last.camera.pitch + tilt, -90.0), 90.0)
        yaw = (last.camera.yaw + turn) % 360
        return structs.replace(last.camera, position=(x, y, z), yaw=yaw, pitch=pitch)

    def _estimate_turn(self) -> None:
        """From the last three spans. The rate is taken to be changing only if they all agree."""
        moments, headings, pitches = zip(
            *((s.now, s.heading, s.camera.pitch) for s in self._samples), strict=True
        )
        known = moments[-1] - moments[0]
        span = min(_SPAN, known) or 1.0
        ends = moments[-1] - span * np.arange(4)
        rates = (-np.diff(np.interp(ends, moments, headings)) / span).tolist()
        late, early = (rates[0] - rates[1]) / span, (rates[1] - rates[2]) / span
        smooth = (
            known >= 3 * _SPAN and late * early > 0 and max(abs(late), abs(early)) < _MOST_CHANGE
        )
        self._change = min(late, early, key=abs) if smooth else 0.0
        self._turn = rates[0] + self._change * span / 2
        self._tilt = (pitches[-1] - float(np.interp(ends[1], moments, pitches))) / span
