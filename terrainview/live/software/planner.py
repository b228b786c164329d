"""Chooses the next key frame: its pose, its size and how much wider than the window it sees.

A large key frame is sharp, but takes long, so it must serve while the camera goes far. The planner
tries a few sizes and margins on the predicted path, and takes the one that shows it best.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from msgspec import structs

from terrainview.arrays import Array
from terrainview.live.clock import effort
from terrainview.live.software.key_frame import SAMPLES, KeyFrame, View, freshness
from terrainview.live.software.motion import Motion
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.pinhole import Size, scaled

# Widths and heights, over the window's. They are few, as each needs buffers of its own, and wide,
# since cameras turn more than they tilt.
_SHAPES = ((1.16, 1.06), (1.44, 1.06), (1.1, 0.8), (0.8, 0.56), (0.66, 0.3), (0.5, 0.38))
_FITTING = ((1.0, 0.96), (0.86, 0.8))  # with little room to spare, they are only for ending a blur
_MARGINS = np.array([1.0, 1.06, 1.15, 1.3, 1.6])  # a key frame's field of view over the window's
_MOMENTS = np.array([0.5, 1.0, 1.5])  # periods after it is ready, at which it is judged
# A key frame is for the end of the period after it is ready. The camera is then always between two
# of them, and each shows what the other lacks.
# One that ends a blur is for the moment at which it is ready, or little later.
_LEAD, _HURRIED_LEAD = 2.0, 1.2  # periods
_DOUBT = 0.25  # share of a predicted turn by which the true one may differ
_FORESEEABLE = 2.5  # seconds; a key frame that takes so long is for a pose that will not come
# A blurred picture waits more than these seconds for a key frame of this worth, but for no better.
_PATIENCE, _SHARP_ENOUGH = 0.45, 0.7
_WIDEST = 160.0  # degrees
_PATCHED = 0.6  # of their worth, for older key frames that fill a gap: each slows the warp down
_COARSE = -1.0  # the worth of what only a quick tile shows: it is blurred, and costs a frame
_LOYALTY = 0.02  # in favour of the size whose buffers exist


class Plan(NamedTuple):
    view: View
    worth: float  # at most 1
    seconds: float  # that it takes, and then stays on screen


class Planner:
    """For one moment: the window's view, the motion, and the key frames that exist, best first."""

    def __init__(self, shown: View, motion: Motion, keys: Sequence[KeyFrame]) -> None:
        self._shown, self._motion, self._keys = (
            shown,
            motion,
            [k for k in keys[:2] if not k.smeared],
        )
        # The ground ahead is taken to lie in the window as it does now.
        self._depths = (keys[0].depths if keys else np.zeros(SAMPLES)).reshape(-1, 1)
        self._inverse_depth = keys[0].inverse_depth if keys else 0.0
        self._wave_seconds = keys[0].wave_seconds if keys else math.inf
        self._local = shown.rays(*SAMPLES).reshape(-1, 3) @ pinhole.basis(shown.camera).T

    def best(self, period: float, last_size: Size | None, hurried: bool = False) -> Plan:
        """`period` is the seconds that a key frame of the window's size would take. A `hurried`
        one is to end a blur."""
        shown, plans, lead = self._shown, [], _HURRIED_LEAD if hurried else _LEAD
        fading = self._motion.ticking and self._wave_seconds < math.inf
        for shape in _FITTING * hurried + _SHAPES:
            size = scaled(shown.size, *shape)
            seconds = period * effort(size, shown.size)
            if fading and seconds > self._wave_seconds and shape != _SHAPES[-1]:
                continue  # the waves would jump
            camera = self._motion.camera_in(lead * seconds)
            view = View(camera, size, self._motion.time_in(lead * seconds))
            worths = self._worths(view, _MARGINS, seconds, seconds)
            view = view._replace(camera=widened(camera, _MARGINS[worths.argmax()]))
            plans.append(Plan(view, float(worths.max()), seconds))

        def merit(plan: Plan) -> float:
            risk = (plan.seconds / _FORESEEABLE) ** 2
            late = hurried and plan.seconds > _PATIENCE
            worth = min(plan.worth, _SHARP_ENOUGH) if late else plan.worth
            return worth - risk + _LOYALTY * (plan.view.size == last_size)

        return max(plans, key=merit)

    def worth(self, plan: Plan, wait: float) -> float:
        """Of an earlier plan, which will be ready in `wait` seconds."""
        return float(self._worths(plan.view, np.ones(1), wait, plan.seconds)[0])

    def _worths(self, view: View, margins: Array, wait: float, seconds: float) -> Array:
        """For each margin, the mean over the window and over the key frame's time on screen."""
        moments = (wait + seconds * _MOMENTS).tolist()
        cameras = [self._motion.camera_in(moment) for moment in moments]
        turn = (cameras[-1].yaw - self._shown.camera.yaw + 180) % 360 - 180
        for index, way in ((0, -1), (-1, 1)):
            yaw = cameras[index].yaw + way * _DOUBT * turn / 2
            cameras[index] = structs.replace(cameras[index], yaw=yaw)
        rays = self._local @ np.array([pinhole.basis(camera) for camera in cameras])
        eyes = np.array([camera.position for camera in cameras])[:, None]

        def served(view: View, margins: Array) -> Array:
            steps = eyes - view.camera.position
            local = (rays + self._depths * steps) @ pinhole.basis(view.camera).T
            ahead, wider = np.maximum(local[..., 2], 1e-6), margins[:, None, None]
            inside = (abs(local[..., :2]) / view.reach).max(axis=-1) <= 1.001 * ahead * wider
            sharpness = np.minimum(self._shown.pixel / (view.pixel * wider * ahead), 1)
            return np.asarray(
                inside * sharpness * freshness(view.parallax(eyes, self._inverse_depth))
            )

        worths = served(view, margins)
        for key in self._keys:  # they fill what it lacks
            worths = np.where(worths > 0, worths, _PATCHED * served(key.view, np.ones(1)))
        worths = np.where(worths > 0, worths, _COARSE)
        return np.asarray(worths.mean(axis=(1, 2)))


def widened(camera: Camera, margin: float) -> Camera:
    fov = math.degrees(2 * math.atan(margin * math.tan(math.radians(camera.fov) / 2)))
    return structs.replace(camera, fov=max(min(fov, _WIDEST), camera.fov))
