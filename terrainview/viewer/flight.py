"""The camera's motion: flying, walking, looking and gliding to a point. No window, no GL."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import msgspec
import numpy as np
import pyrr

from terrainview.arrays import Float64
from terrainview.settings.declare import WORLD_LIMIT
from terrainview.settings.view import Camera
from terrainview.terrain.pinhole import basis

# The altitude at x and z. It may err by a small share of the third argument, in metres.
Floor = Callable[[float, float, float], float]

CLEARANCE = 0.3  # metres
EYE_HEIGHT = 1.7
CEILING = 100_000.0
BOOST = 4.0
SPEED_FACTOR_RANGE = (1 / 32, 32.0)
GLIDE_SECONDS = 1.2

_HEIGHTS_PER_SECOND = 0.6  # the ground passes at the same angular rate from any height
_WALKING_SPEED = 2.5  # m/s, which is also the slowest flight
_RESPONSE = 0.12  # seconds for the motion to follow the keys
_AT_REST = 0.01  # share of full speed
_SUBSTEP = 1 / 240  # seconds
_KEPT_HEIGHT = 0.5  # share of its height that a resting camera keeps over ground that rises
_STANDOFF = 0.15  # share of the distance at which a glide stops


@dataclass
class _Glide:
    start: Camera
    end: Camera
    elapsed: float = 0.0


def _posed(camera: Camera, position: Float64, yaw: float, pitch: float) -> Camera:
    x, y, z = (min(max(value, -WORLD_LIMIT), WORLD_LIMIT) for value in position.tolist())
    return msgspec.structs.replace(camera, position=(x, y, z), yaw=yaw, pitch=pitch)


class Flight:
    def __init__(self) -> None:
        self.walking = False
        self.speed_factor = 1.0  # the wheel's factor on the speed
        self.height = 0.0  # above the floor, after the last step
        self._throttle = np.zeros(3)  # right, up, forward, as shares of full speed
        self._glide: _Glide | None = None
        self._position: tuple[float, float, float] | None = None
        self._perch: tuple[float, float] | None = None  # altitude and height at which it stopped

    @property
    def moving(self) -> bool:
        return self._glide is not None or bool(self._throttle.any())

    def speed(self, height: float) -> float:
        """Full speed in m/s at a height above the floor."""
        return self.speed_factor * (
            _WALKING_SPEED if self.walking else max(_WALKING_SPEED, _HEIGHTS_PER_SECOND * height)
        )

    def turn_wheel(self, notches: float) -> None:
        self.speed_factor = min(
            max(self.speed_factor * 1.25**notches, SPEED_FACTOR_RANGE[0]), SPEED_FACTOR_RANGE[1]
        )

    def stop(self) -> None:
        self._throttle, self._glide, self._perch = np.zeros(3), None, None

    def look(self, camera: Camera, right: float, up: float) -> Camera:
        """Turn by so many degrees."""
        self._glide = None
        pitch = min(max(camera.pitch + up, -90.0), 90.0)
        return msgspec.structs.replace(camera, yaw=(camera.yaw + right) % 360, pitch=pitch)

    def glide_to(self, camera: Camera, point: Float64, floor: Floor, reach: float = 0.0) -> None:
        """Set off for a point, to end facing it: `reach` metres away, or most of the way there."""
        way = point - np.array(camera.position)
        distance = max(float(pyrr.vector.length(way)), 1e-6)
        reach = reach or max(_STANDOFF * distance, min(distance, 2 * EYE_HEIGHT))
        end = point - way * (reach / distance)
        least = floor(end[0], end[2], 0.0) + EYE_HEIGHT
        end[1] = least if self.walking else max(end[1], least + 0.2 * reach)
        east, up, south = (point - end).tolist()
        yaw = math.degrees(math.atan2(east, -south)) if east or south else camera.yaw
        pitch = math.degrees(math.atan2(up, math.hypot(east, south)))
        self._glide = _Glide(camera, _posed(camera, end, yaw % 360, pitch))

    def step(
        self, camera: Camera, push: tuple[float, float, float], dt: float, floor: Floor
    ) -> Camera:
        """Advance by `dt` seconds. `push` is right, up and forward, in full speeds."""
        if any(push):
            self._glide = None
        if camera.position != self._position:  # it was put somewhere else
            self.height, self._perch = 0.0, None
            camera = self._above(camera, floor)
        if self.moving or self.walking or any(push):
            self._perch = None
        if self._glide is not None:
            camera = self._along_glide(camera, self._glide, dt)
        elif any(push) or self._throttle.any():
            camera = self._steered(camera, np.array(push), dt)
        return self._above(camera, floor)

    def _steered(self, camera: Camera, push: Float64, dt: float) -> Camera:
        level = msgspec.structs.replace(camera, pitch=0.0) if self.walking else camera
        right, _, forward = basis(level)
        axes = np.array([right, (0.0, 0.0 if self.walking else 1.0, 0.0), forward])
        position = np.array(camera.position, dtype=np.float64)
        # The throttle decays exactly; only the speed, which follows height, needs small steps.
        count = max(math.ceil(dt / _SUBSTEP), 1)
        decay = math.exp(-dt / count / _RESPONSE)
        steady, fading = push @ axes, (self._throttle - push) @ axes
        height, weight = self.height, _RESPONSE * (1 - decay)
        along_steady = along_fading = 0.0
        for _ in range(count):
            speed = self.speed(min(height, CEILING))
            along_steady += speed * dt / count
            along_fading += speed * weight
            height += speed * float(steady[1] * dt / count + fading[1] * weight)
            weight *= decay
        self._throttle = push + (self._throttle - push) * decay**count
        if not push.any() and pyrr.vector.length(self._throttle) < _AT_REST:
            self._throttle = np.zeros(3)
        position += steady * along_steady + fading * along_fading
        position[1] = min(position[1], max(CEILING, camera.position[1]))
        return _posed(camera, position, camera.yaw, camera.pitch)

    def _along_glide(self, camera: Camera, glide: _Glide, dt: float) -> Camera:
        glide.elapsed += dt
        t = min(glide.elapsed / GLIDE_SECONDS, 1.0)
        if t == 1.0:
            self._glide = None
        t = t * t * (3 - 2 * t)
        start, end = glide.start, glide.end
        position = pyrr.vector.interpolate(np.array(start.position), np.array(end.position), t)
        turn = (end.yaw - start.yaw + 180) % 360 - 180
        pitch = start.pitch + t * (end.pitch - start.pitch)
        return _posed(camera, position, (start.yaw + t * turn) % 360, pitch)

    def _above(self, camera: Camera, floor: Floor) -> Camera:
        x, y, z = camera.position
        gap = self.height if self.moving else 0.0
        ground = floor(x, z, gap)
        if y - ground < gap / 2 and not self.walking:  # much nearer than it was
            ground = floor(x, z, 0.0)
        on_foot = self.walking and self._glide is None
        level = ground + EYE_HEIGHT if on_foot else max(y, ground + CLEARANCE)
        if self._perch is not None:  # an edit of the terrain neither buries it nor strands it
            level = max(self._perch[0], ground + max(CLEARANCE, _KEPT_HEIGHT * self._perch[1]))
        elif not (self.moving or self.walking):
            self._perch = (level, level - ground)
        self.height = level - ground
        self._position = (x, level, z)
        return camera if level == y else msgspec.structs.replace(camera, position=(x, level, z))
