"""Camera paths of the benchmark and of the meter. Those of videos are in `routes`."""

import math

import numpy as np
from msgspec import structs
from numpy.typing import ArrayLike

from terrainview.arrays import Array
from terrainview.lab.creep import floor_below
from terrainview.scene.scene import Scene
from terrainview.settings import keys
from terrainview.settings.describe import parameter
from terrainview.terrain.field import field_of

FRAME_RATE = 30  # frames to a second of the scene's clock

_CLEARANCE = 0.3  # metres
_HEIGHTS_PER_SECOND = 0.8
_VIEWERS_SPEED = 0.6  # heights a second
_CLIMB_SECONDS = 1.0  # over which a live flight smooths the ground that it follows
_MAP_SHARE = 0.4  # of a heightmap's width, which a live flight crosses at most
_LATEST = 1e9  # seconds on a scene's clock
_SLOWEST = 2.5  # m/s
_SWAY, _SWAY_PERIOD = 25.0, 8.0  # degrees to either side; seconds


def fixed_flight(scene: Scene, frames: int) -> list[Scene]:
    """Forward from the scene's camera at its height above the ground, in a slow slalom."""
    camera = scene.camera
    x, y, z = camera.position
    height = max(y - floor_below(scene, x, z), _CLEARANCE)
    step = max(_HEIGHTS_PER_SECOND * height, _SLOWEST) / FRAME_RATE
    flight = []
    for index in range(frames):
        now = _later(scene, index)
        yaw = camera.yaw + float(_sway(index / FRAME_RATE))
        position = _clamped("camera.position", (x, floor_below(now, x, z) + height, z))
        flight.append(now.replace({"camera.position": position, "camera.yaw": yaw % 360}))
        x, z = x + step * math.sin(math.radians(yaw)), z - step * math.cos(math.radians(yaw))
    return flight


class LiveFlight:
    """The same slalom as a function of time, flown as the viewer flies it: at its speed, and over
    the ground's hills but not its every bump."""

    def __init__(self, scene: Scene, seconds: float, height: float | None = None) -> None:
        """`height` is metres above the ground; by default, those of the scene's camera.

        A heightmap ends, so over one the flight is slow enough to keep it in sight. With a `height`
        it starts over the map's middle, if the camera stands beside the map.
        """
        from scipy.ndimage import gaussian_filter1d, maximum_filter1d

        camera, (x, y, z) = scene.camera, scene.camera.position
        surface = field_of(scene).heightmap
        east, south = surface.half_extent if surface else (math.inf, math.inf)
        if height is not None and (abs(x) > east or abs(z) > south):
            x = z = 0.0
        height = max(y - floor_below(scene, x, z) if height is None else height, _CLEARANCE)
        self._scene = scene
        self._times = np.arange(0, seconds + 3 * _CLIMB_SECONDS, 1 / FRAME_RATE)
        yaws = np.radians(camera.yaw + _sway(self._times))
        fastest = _MAP_SHARE * 2 * min(east, south) / max(seconds, _SWAY_PERIOD)
        step = min(max(_VIEWERS_SPEED * height, _SLOWEST), fastest) / FRAME_RATE
        xs = x + step * (np.cumsum(np.sin(yaws)) - math.sin(yaws[0]))
        zs = z - step * (np.cumsum(np.cos(yaws)) - math.cos(yaws[0]))
        floors = scene.height(*_clamped("camera.position", [xs, zs]))
        floors = np.maximum(floors, scene.water.level) if scene.water.enabled else floors
        blur = _CLIMB_SECONDS * FRAME_RATE
        ys = gaussian_filter1d(floors, blur, mode="nearest")
        ys += floors[0] + height - ys[0]
        shortfall = maximum_filter1d(np.maximum(floors + height / 2 - ys, 0), int(4 * blur))
        ys += gaussian_filter1d(shortfall, blur / 2, mode="nearest")
        self._positions = _clamped("camera.position", [xs, ys, zs])

    def __call__(self, seconds: float) -> Scene:
        x, y, z = (float(np.interp(seconds, self._times, axis)) for axis in self._positions)
        yaw = float(self._scene.camera.yaw + _sway(seconds)) % 360
        camera = structs.replace(self._scene.camera, position=(x, y, z), yaw=yaw)
        time = min(self._scene.time + seconds, _LATEST)
        return structs.replace(self._scene, camera=camera, time=time)


def _sway(seconds: ArrayLike) -> Array:
    return np.asarray(_SWAY * np.sin(2 * np.pi * np.asarray(seconds) / _SWAY_PERIOD))


def dragged(scene: Scene, key: str, frames: int) -> list[Scene]:
    """The scenes of a slider that is dragged from its value towards its farther end."""
    declared, start = parameter(Scene, key), keys.get(scene, key)
    end = max(declared.slider, key=lambda limit: abs(limit - start))
    if declared.kind == "int":
        values = start + np.sign(end - start) * np.minimum(
            np.arange(1, frames + 1), abs(end - start)
        )
    else:
        reach = 0.25 * abs(start) if declared.log and start else 0.1 * abs(end - start)
        values = start + np.sign(end - start) * reach * np.arange(1, frames + 1) / frames
    return [scene.replace({key: _clamped(key, value)}) for value in values]


def _later(scene: Scene, frames: int) -> Scene:
    return scene.replace({"time": _clamped("time", scene.time + frames / FRAME_RATE)})


def _clamped(key: str, value: ArrayLike) -> Array:
    declared = parameter(Scene, key)
    return np.clip(value, declared.low, declared.high)
