"""Turns the cameras of a flight into waypoints. No window, no GL."""

import numpy as np

from terrainview.arrays import Array
from terrainview.settings.declare import WORLD_LIMIT
from terrainview.settings.view import MAX_WAYPOINTS, Camera, Waypoint

_INTERVAL = 0.1  # seconds from one waypoint to the next, at least
_DECIMALS = 4  # a tenth of a millimetre, and a small part of a pixel
_LOWEST, _HIGHEST = [*[-WORLD_LIMIT] * 3, 0, -90], [*[WORLD_LIMIT] * 3, 360, 90]


class Recorder:
    """Its clock is the flight's own, which does not count a stall."""

    def __init__(self, camera: Camera) -> None:
        self.seconds = 0.0
        self._creep = np.zeros(5)
        self._kept = [self._waypoint(camera)]
        self._latest = self._kept[0]

    @property
    def full(self) -> bool:
        return len(self._kept) >= MAX_WAYPOINTS - 1

    @property
    def waypoints(self) -> tuple[Waypoint, ...]:
        return (*self._kept, *[self._latest] * (self._latest.at > self._kept[-1].at))

    def add(self, camera: Camera, dt: float) -> None:
        self.seconds += dt
        self._latest = self._waypoint(camera)
        if self._latest.at - self._kept[-1].at > _INTERVAL - 1e-6 and not self.full:
            self._kept.append(self._latest)

    def leave_out(self, before: Camera, after: Camera) -> None:
        """A move that is no part of the flight. The lab's creep is so many pixels a frame, so it
        would be slower on a slow machine; a film adds its own."""
        self._creep += _pose(after) - _pose(before)

    def _waypoint(self, camera: Camera) -> Waypoint:
        pose = _pose(camera) - self._creep
        pose[3] %= 360
        x, y, z, yaw, pitch = pose.clip(_LOWEST, _HIGHEST).round(_DECIMALS).tolist()
        return Waypoint(round(self.seconds, 3), (x, y, z), yaw, pitch, camera.fov)


def _pose(camera: Camera) -> Array:
    return np.array([*camera.position, camera.yaw, camera.pitch], float)
