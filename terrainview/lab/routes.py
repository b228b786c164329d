"""The camera's path in a video: a recorded one, one through the bookmarks, or one of our own."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from msgspec import structs

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.fractal.curves import smoothstep
from terrainview.lab.creep import floor_below
from terrainview.scene.scene import Scene
from terrainview.settings.declare import WORLD_LIMIT
from terrainview.settings.describe import parameter
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.field import field_of
from terrainview.terrain.picking import pick
from terrainview.terrain.rocks import rock_spheres

_CLEARANCE = 0.3  # metres
_KNOT_RATE = 20  # knots to a second of a computed path
_LEG_SECONDS, _CRUISE_SECONDS, _LAP_SECONDS = 4.0, 8.0, 12.0
_LAP_KNOTS = 241
_HEIGHTS_PER_SECOND, _SLOWEST = 0.35, 1.2  # the speed of a cruise; m/s
_SWAY, _SWAY_PERIOD = 9.0, 14.0  # degrees to either side; seconds
_LOOK_AHEAD = 2.0  # seconds before a hill at which the climb begins
_KEPT_HEIGHT = 0.7  # the share of its first height that a cruise keeps over a hill
_NEAR_ROCK = 12.0  # radii, within which a rock is the picture's subject
_WIDE = (1600, 900)  # the shape of picture in which a subject is looked for

# The columns of a route's poses.
_X, _Y, _Z, _YAW, _PITCH = range(5)


@dataclass(frozen=True, eq=False)
class Route:
    """Poses (N, 7) at rising times from zero: x, y, z, yaw, pitch, fov and view distance."""

    title: str
    times: Array
    poses: Array
    loops: bool = False  # its end is its start, which a film shows only once

    @property
    def seconds(self) -> float:
        return float(self.times[-1])

    def poses_at(self, seconds: Array | float) -> Array:
        """Monotone cubics never overshoot; the clip is for rounding."""
        return np.asarray(self._curve(seconds).clip(*self._limits))

    def camera_at(self, seconds: float) -> Camera:
        x, y, z, yaw, pitch, fov, view_distance = self.poses_at(seconds).tolist()
        x, y, z = (min(max(value, -WORLD_LIMIT), WORLD_LIMIT) for value in (x, y, z))
        return Camera((x, y, z), yaw % 360, pitch, fov, view_distance)

    def scenes(self, scene: Scene, count: int, tick: float) -> Iterator[Scene]:
        """All of the route in `count` frames, above the ground. Each is `tick` seconds later on the
        scene's clock."""
        latest = parameter(Scene, "time").high
        for index, at in enumerate(np.linspace(0, self.seconds, count, not self.loops).tolist()):
            now = structs.replace(scene, time=min(scene.time + index * tick, latest))
            camera = self.camera_at(at)
            x, y, z = camera.position
            position = (x, max(y, floor_below(now, x, z) + _CLEARANCE), z)
            yield structs.replace(now, camera=structs.replace(camera, position=position))

    @cached_property
    def _curve(self) -> Any:
        from scipy.interpolate import PchipInterpolator

        return PchipInterpolator(self.times, self.poses)

    @cached_property
    def _limits(self) -> tuple[Array, Array]:
        return self.poses.min(axis=0), self.poses.max(axis=0)


def route_of(scene: Scene, seconds: float | None = None) -> Route:
    """The path that a video takes. Only a cruise goes farther in more `seconds`; any other route is
    flown from end to end, at the speed that this takes."""
    if scene.recording.waypoints:
        return recorded(scene)
    cameras = [bookmark.camera for bookmark in scene.bookmarks]
    if len(cameras) > 1:
        return through(cameras)
    if cameras and _pose(cameras[0]) != _pose(scene.camera):
        return through([scene.camera, *cameras], "the way to the bookmark")
    if subject := _subject(scene):
        return _lap(scene, *subject)
    return _cruise(scene, seconds or _CRUISE_SECONDS)


def through(cameras: list[Camera], title: str = "a flight through the bookmarks") -> Route:
    """It reaches the cameras at equal intervals."""
    return Route(title, _LEG_SECONDS * np.arange(len(cameras)), _poses(cameras))


def at_rest(camera: Camera, seconds: float = _LEG_SECONDS) -> Route:
    return Route("this view", np.array([0.0, seconds]), _poses([camera, camera]))


def recorded(scene: Scene) -> Route:
    """The scene's waypoints under a Gaussian in time, which leaves the first and last in place."""
    from scipy.ndimage import gaussian_filter1d

    points, smoothing = scene.recording.waypoints, scene.recording.smoothing
    reach = scene.camera.view_distance
    cameras = [Camera(p.position, p.yaw, p.pitch, p.fov, reach) for p in points]
    times = np.array([point.at for point in points]) - points[0].at
    if len(early := np.flatnonzero(np.diff(times) < 1e-6)):
        raise InputError(
            f"recording.waypoints.{early[0] + 1}.at: {points[early[0] + 1].at:g} s is not after "
            "the waypoint before it; put them in the order of time"
        )
    if len(points) == 1:
        return at_rest(cameras[0])
    route = Route("the recorded flight", times, _poses(cameras))
    even = np.linspace(0, route.seconds, math.ceil(_KNOT_RATE * route.seconds) + 1)
    sigma = smoothing / even[1]
    if sigma < 0.25:
        return route
    margin = min(math.ceil(4 * sigma), 8 * len(even))
    # Mirrored through each end point, a path has that point as its mean there.
    padded = np.pad(route.poses_at(even), ((margin, margin), (0, 0)), "reflect", reflect_type="odd")
    smooth = gaussian_filter1d(padded, sigma, axis=0, radius=margin)[margin:-margin]
    return Route(route.title, even, smooth.clip(route.poses.min(0), route.poses.max(0)))


def _cruise(scene: Scene, seconds: float) -> Route:
    """Forward from the scene's camera in a gentle slalom, climbing in good time for each hill."""
    times = np.linspace(0, seconds, math.ceil(_KNOT_RATE * seconds) + 1)
    poses = np.tile(_pose(scene.camera), (len(times), 1))
    x, y, z = scene.camera.position
    height = max(y - floor_below(scene, x, z), _CLEARANCE)
    poses[:, _YAW] += _SWAY * np.sin(2 * np.pi * times / _SWAY_PERIOD)
    step = max(_HEIGHTS_PER_SECOND * height, _SLOWEST) * times[1]
    for axis, wave in ((_X, np.sin), (_Z, lambda yaw: -np.cos(yaw))):
        poses[1:, axis] += step * np.cumsum(wave(np.radians(poses[1:, _YAW])))
    hills = _over(_floors(scene, poses), _LOOK_AHEAD / times[1], "nearest")
    first = y - hills[0]
    settled = smoothstep(0.0, _LOOK_AHEAD, times)
    poses[:, _Y] = hills + first + settled * max(_KEPT_HEIGHT * height - first, 0.0)
    return Route("a flight ahead", times, poses)


def _lap(scene: Scene, name: str, x: float, z: float) -> Route:
    """Once round a point, from the scene's camera, and over what stands in the way."""
    turns = np.linspace(0, 1, _LAP_KNOTS)
    poses = np.tile(_pose(scene.camera), (_LAP_KNOTS, 1))
    east, y, south = scene.camera.position
    places = complex(x, z) + complex(east - x, south - z) * np.exp(2j * np.pi * turns)
    poses[:, _X], poses[:, _Z] = places.real, places.imag
    poses[:, _YAW] += 360 * turns
    floors = _floors(scene, poses)
    lacking = np.maximum(floors + 0.5 * max(y - floors[0], 2 * _CLEARANCE) - y, 0)[:-1]
    lift = _over(lacking, _LAP_KNOTS / 8, "wrap")
    lift = np.append(lift, lift[0]) * smoothstep(0.0, 0.1, np.minimum(turns, 1 - turns))
    poses[:, _Y] += lift
    # Tilting down by as much as it rises keeps the subject in its place in the picture.
    drop, away = y - floor_below(scene, x, z), math.hypot(east - x, south - z)
    tilt = np.degrees(np.arctan2(drop + lift, away) - math.atan2(drop, away))
    poses[:, _PITCH] = np.clip(scene.camera.pitch - tilt, -90, 90)
    return Route(f"a circle round {name}", _LAP_SECONDS * turns, poses, loops=True)


def _subject(scene: Scene) -> tuple[str, float, float] | None:
    """What to circle, with its x and z: a near rock, or a heightmap, whose edge would soon come."""
    camera, field = scene.camera, field_of(scene)

    def in_view(point: Array) -> bool:
        pixel = pinhole.project(camera, _WIDE, point)[:2]
        return bool((np.abs(pixel / _WIDE - 0.5) < 0.4).all())

    if scene.rocks.enabled and scene.rocks.placed:
        spheres = rock_spheres(field, scene.rocks.placed)
        radii = np.linalg.norm(spheres[:, :3] - camera.position, axis=1) / spheres[:, 3]
        for index in np.argsort(radii):
            if radii[index] < _NEAR_ROCK and in_view(spheres[index, :3]):
                return "the rock", float(spheres[index, 0]), float(spheres[index, 2])
    if field.heightmap is None:
        return None
    x, y, z = camera.position
    east, south = field.heightmap.half_extent
    reach = _CRUISE_SECONDS * max(_HEIGHTS_PER_SECOND * (y - floor_below(scene, x, z)), _SLOWEST)
    if 4 * reach < min(east - abs(x), south - abs(z)):
        return None  # from so low, the map is as good as endless
    if not in_view(np.array([0.0, floor_below(scene, 0.0, 0.0), 0.0])):
        ahead = pinhole.basis(camera)[2]
        if distance := pick(field, camera.position, ahead, camera.view_distance):
            return "the view's centre", x + distance * ahead[0], z + distance * ahead[2]
    return "the map", 0.0, 0.0


def _floors(scene: Scene, poses: Array) -> Array:
    """Altitudes of the ground, the water or the rocks below each pose."""
    x, z = (poses[:, axis].clip(-WORLD_LIMIT, WORLD_LIMIT) for axis in (_X, _Z))
    floors = np.maximum(scene.height(x, z), scene.water.level if scene.water.enabled else -np.inf)
    if scene.rocks.enabled and scene.rocks.placed:
        for east, up, south, radius in rock_spheres(field_of(scene), scene.rocks.placed):
            shell = radius * (1 + scene.rocks.amplitude)
            over = np.hypot(x - east, z - south) < shell
            floors[over] = np.maximum(floors[over], up + shell)
    return floors


def _over(values: Array, reach: float, ends: str) -> Array:
    """A smooth curve that passes over the values, and rises `reach` samples before a peak."""
    from scipy.ndimage import gaussian_filter1d, maximum_filter1d

    reach = min(reach, len(values))
    peaks = maximum_filter1d(values, 2 * round(reach) + 1, mode=ends)
    return np.asarray(gaussian_filter1d(peaks, reach / 2.5, mode=ends))


def _pose(camera: Camera) -> list[float]:
    pose = (*camera.position, camera.yaw, camera.pitch, camera.fov, camera.view_distance)
    return [float(value) for value in pose]


def _poses(cameras: list[Camera]) -> Array:
    poses = np.array([_pose(camera) for camera in cameras])
    poses[:, _YAW] = np.unwrap(poses[:, _YAW], period=360)  # turn the short way
    return poses
