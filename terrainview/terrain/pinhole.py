"""The camera's geometry. Pixels are counted from the picture's top left corner."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from terrainview.arrays import Array
from terrainview.settings.view import Camera

Size = tuple[int, int]


@lru_cache(maxsize=64)
def basis(camera: Camera) -> Array:
    """Rows: the camera's right, up and forward, in the world."""
    yaw, pitch = math.radians(camera.yaw), math.radians(camera.pitch)
    east, north, rise, level = math.sin(yaw), math.cos(yaw), math.sin(pitch), math.cos(pitch)
    rows = np.array(
        [
            [north, 0.0, east],
            [-east * rise, level, north * rise],
            [east * level, rise, -north * level],
        ]
    )
    rows.flags.writeable = False
    return rows


def pixel_size(camera: Camera, size: Size) -> float:
    """Width of a pixel on a screen one metre ahead."""
    return 2 * math.tan(math.radians(camera.fov) / 2) / size[1]


def screen_point(camera: Camera, size: Size, x: ArrayLike, y: ArrayLike) -> Array:
    """Where pixel positions lie on a screen one metre ahead, relative to the eye (..., 3)."""
    right, up, forward = basis(camera)
    pixel = pixel_size(camera, size)
    across = (np.asarray(x)[..., None] - size[0] / 2) * pixel
    down = (np.asarray(y)[..., None] - size[1] / 2) * pixel
    return np.asarray(forward + across * right - down * up)


def ray(camera: Camera, size: Size, x: ArrayLike, y: ArrayLike) -> Array:
    """Unit directions through pixel positions. A pixel's centre is at +0.5."""
    point = screen_point(camera, size, x, y)
    return np.asarray(point / np.linalg.norm(point, axis=-1, keepdims=True))


def project(camera: Camera, size: Size, points: ArrayLike) -> Array:
    """World points (..., 3) as (x, y, metres ahead). Behind the eye, x and y are NaN."""
    local = (np.asarray(points, np.float64) - camera.position) @ basis(camera).T
    ahead = local[..., 2]
    scale = 1 / (np.where(ahead > 0, ahead, np.nan) * pixel_size(camera, size))
    x, y = size[0] / 2 + local[..., 0] * scale, size[1] / 2 - local[..., 1] * scale
    return np.stack([x, y, ahead], axis=-1)


def scaled(size: Size, across: float, down: float) -> Size:
    return max(round(size[0] * across), 1), max(round(size[1] * down), 1)
