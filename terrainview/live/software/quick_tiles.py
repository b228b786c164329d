"""The shape of a quick tile: a coarse key frame that is fitted round some parts of a view.

In a fast turn that is a strip ahead of the view, so a heading is shaded only once or twice.
"""

import math
from collections.abc import Sequence

import numpy as np
from msgspec import structs

from terrainview.arrays import Array
from terrainview.live.software.coverage import Box
from terrainview.live.software.key_frame import View
from terrainview.terrain import pinhole

SCALES = (0.35, 0.45, 0.6, 0.75)  # of the window's resolution

_PAD = 0.13  # of the vertical field of view, on each side: for the feather, and for parallax
_MOST_AREA = 2.4  # of a tile's screen over the window's; a flat picture is wasteful when wide
_WIDEST_HALF = math.radians(80)
_SHORTENING, _TRIES = 0.6, 8  # of a turn that is too long for one tile
_STEP, _ODD = 16, 4  # pixels; sides are a multiple of one plus the other, so never a power of two


def covering(
    view: View, gaps: Sequence[Box], turn: tuple[float, float], scale: float = SCALES[0]
) -> View:
    """A tile from the same place that fills these parts of a view, and goes on doing so for as
    much as it can of a `turn`: degrees of yaw and of pitch."""
    pad = _PAD * math.radians(view.camera.fov)
    whole = _padded(np.arctan(view.reach), pad)
    for share in (*_SHORTENING ** np.arange(_TRIES), 0.0):
        rays = _swept(view, gaps, share * turn[0], share * turn[1])
        middle, halves = _around(view, rays)
        if halves.max() < _WIDEST_HALF:
            reach = _padded(halves, pad)
            if reach.prod() < (_MOST_AREA * view.reach.prod() if share else whole.prod()):
                return _sized(middle, reach, scale)
    return _sized(view, whole, scale)


def looks_at(tile: View, view: View, gaps: Sequence[Box]) -> bool:
    """Whether it would fill most of these parts of a view, from the same place."""
    local = _swept(view, gaps, 0.0, 0.0) @ pinhole.basis(tile.camera).T
    return bool((abs(local[:, :2]) < tile.reach * local[:, 2:]).all(axis=1).mean() >= 0.5)


def _swept(view: View, gaps: Sequence[Box], yaw: float, pitch: float) -> Array:
    """Unit rays through the boxes' corners (n, 3): before, amid and after a turn."""
    corners, camera = np.array(gaps), view.camera
    x, y = corners[:, [0, 0, 2, 2]].ravel(), view.size[1] - corners[:, [1, 3, 1, 3]].ravel()
    cameras = (
        structs.replace(camera, yaw=camera.yaw + t * yaw, pitch=camera.pitch + t * pitch)
        for t in (0.0, 0.5, 1.0)
    )
    return np.vstack([pinhole.ray(each, view.size, x, y) for each in cameras])


def _around(view: View, rays: Array) -> tuple[View, Array]:
    """The view turned to the rays' middle, and the radians from there to its right and top side."""
    forward = rays.mean(axis=0)
    for _ in range(3):  # the middle of their extent is not their mean
        east, up, south = forward.tolist()
        yaw = math.degrees(math.atan2(east, -south)) % 360
        pitch = math.degrees(math.atan2(up, math.hypot(east, south)))
        camera = structs.replace(view.camera, yaw=yaw, pitch=pitch)
        local = rays @ pinhole.basis(camera).T
        angles = np.arctan2(local[:, :2], local[:, 2:])
        forward = np.append(np.tan((angles.min(0) + angles.max(0)) / 2), 1) @ pinhole.basis(camera)
    return view._replace(camera=camera), abs(angles).max(axis=0)


def _padded(halves: Array, pad: float) -> Array:
    """Half the width and height, on a screen one metre ahead."""
    return np.asarray(np.tan(np.maximum(np.minimum(halves + pad, _WIDEST_HALF), halves)))


def _sized(view: View, reach: Array, scale: float) -> View:
    pixel = view.pixel / scale
    width, height = (_STEP * math.ceil((2 * r / pixel - _ODD) / _STEP) + _ODD for r in reach)
    fov = math.degrees(2 * math.atan(height * pixel / 2))
    return View(structs.replace(view.camera, fov=fov), (width, height), view.time)
