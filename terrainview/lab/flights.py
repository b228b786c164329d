"""Camera paths: through a scene's bookmarks, and the benchmark's fixed flight."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from terrainview.errors import InputError
from terrainview.lab.creep import floor_below
from terrainview.scene.scene import Scene
from terrainview.settings import keys
from terrainview.settings.describe import parameter

FRAME_RATE = 30  # frames to a second of the scene's clock

_CLEARANCE = 0.3  # metres
_HEIGHTS_PER_SECOND = 0.8  # as in the viewer
_SLOWEST = 2.5  # m/s
_SWAY, _SWAY_PERIOD = 25.0, 8.0  # degrees to either side; seconds


def through_bookmarks(scene: Scene, frames: int) -> Iterator[Scene]:
    """A smooth path that reaches the bookmarks at equal intervals and stays above the ground."""
    from scipy.interpolate import PchipInterpolator

    cameras = [bookmark.camera for bookmark in scene.bookmarks]
    if len(cameras) < 2:
        raise InputError(
            f"bookmarks: a flight needs two or more, and the scene has {len(cameras)}; add them in "
            "the viewer and save the scene"
        )
    knots = np.array([(*c.position, c.yaw, c.pitch, c.fov, c.view_distance) for c in cameras])
    knots[:, 3] = np.unwrap(knots[:, 3], period=360)  # turn the short way
    # Monotone cubics never overshoot; the clip is for rounding.
    path = PchipInterpolator(np.linspace(0, 1, len(knots)), knots)(np.linspace(0, 1, frames))
    path = path.clip(knots.min(axis=0), knots.max(axis=0))
    for index, (x, y, z, yaw, pitch, fov, view_distance) in enumerate(path.tolist()):
        now = _later(scene, index)
        position = (x, max(y, floor_below(now, x, z) + _CLEARANCE), z)
        optics = {"pitch": pitch, "fov": fov, "view_distance": view_distance}
        yield now.replace({"camera": {"position": position, "yaw": yaw % 360, **optics}})


def fixed_flight(scene: Scene, frames: int) -> list[Scene]:
    """Forward from the scene's camera at its height above the ground, in a slow slalom."""
    camera = scene.camera
    x, y, z = camera.position
    height = max(y - floor_below(scene, x, z), _CLEARANCE)
    step = max(_HEIGHTS_PER_SECOND * height, _SLOWEST) / FRAME_RATE
    flight = []
    for index in range(frames):
        now = _later(scene, index)
        yaw = camera.yaw + _SWAY * math.sin(2 * math.pi * index / FRAME_RATE / _SWAY_PERIOD)
        position = _clamped("camera.position", (x, floor_below(now, x, z) + height, z))
        flight.append(now.replace({"camera.position": position, "camera.yaw": yaw % 360}))
        x, z = x + step * math.sin(math.radians(yaw)), z - step * math.cos(math.radians(yaw))
    return flight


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


def _clamped(key: str, value: ArrayLike) -> object:
    declared = parameter(Scene, key)
    return np.clip(value, declared.low, declared.high)
