"""The camera that shows all of a heightmap."""

import math

import numpy as np

from terrainview.arrays import Array
from terrainview.scene.borders import within_range
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.heightmap_surface import HeightmapSurface

WIDEST_LANDSCAPE = 600_000.0  # metres; a wider map is a continent, and is shown more like a map
_FOV = 45.0  # degrees
_LANDSCAPE_PITCH, _CONTINENT_PITCH = -42.0, -65.0
_PICTURE = (1300, 1000)  # the shape that the map must fit: a window less its panel


def framing_camera(heightmap: HeightmapSurface) -> Camera:
    """From the south and above, as near as shows the whole map."""
    east, south = heightmap.half_extent
    x, z = np.meshgrid(np.linspace(-east, east, 33), np.linspace(-south, south, 33))
    ground = np.stack([x, heightmap.sample(x, z)[0], z], axis=-1).reshape(-1, 3)
    if heightmap.facts.has_coast:
        ground[:, 1] = np.maximum(ground[:, 1], 0.0)
    ground = np.vstack([ground, [(side, heightmap.low, south) for side in (-east, east)]])
    if heightmap.coverage is not None and len(covered := _covered_points(heightmap)) > 3:
        ground = covered  # it may lie in one corner, or be a thin valley
    middle = float(ground[:, 0].min() + ground[:, 0].max()) / 2
    ground[:, 0] -= middle
    pitch = _CONTINENT_PITCH if 2 * max(east, south) > WIDEST_LANDSCAPE else _LANDSCAPE_PITCH
    axes = pinhole.basis(Camera(pitch=pitch))
    right, up, ahead = axes @ ground.T
    tall = 0.94 * math.tan(math.radians(_FOV / 2))  # leaves a margin
    wide = tall * _PICTURE[0] / _PICTURE[1]
    # The eye is where the frustum's planes, each pushed in until it touches the ground, meet.
    top, bottom = (up - tall * ahead).max(), (-up - tall * ahead).max()
    back = max((top + bottom) / (2 * tall), (np.abs(right) / wide - ahead).max())
    eye = (top - bottom) / 2 * axes[1] - back * axes[2]
    eye[1] = max(eye[1], heightmap.high + 2.0)
    farthest = float(np.linalg.norm(ground - eye, axis=1).max())
    return Camera(
        position=(round(middle, 1), round(float(eye[1]), 1), round(float(eye[2]), 1)),
        pitch=pitch,
        fov=_FOV,
        view_distance=within_range("camera.view_distance", max(round(2 * farthest, -3), 5e4)),
    )


def _covered_points(heightmap: HeightmapSurface) -> Array:
    """Points (N, 3) all over the part of a map that is not its collar."""
    assert heightmap.coverage is not None
    step = max(heightmap.coverage.shape) // 256 + 1
    rows, columns = np.multiply(np.nonzero(heightmap.coverage[::step, ::step]), step)
    shares = (columns / (heightmap.coverage.shape[1] - 1), rows / (len(heightmap.coverage) - 1))
    x, z = (
        (2 * share - 1) * half for share, half in zip(shares, heightmap.half_extent, strict=True)
    )
    return np.stack([x, heightmap.sample(x, z)[0], z], axis=-1)
