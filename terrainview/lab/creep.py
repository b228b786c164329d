"""Moving the camera by a fraction of a pixel, which brings shimmer out."""

import math

from terrainview.scene.scene import Scene
from terrainview.settings.declare import WORLD_LIMIT
from terrainview.terrain import pinhole
from terrainview.terrain.field import field_of

CREEP = 0.25  # pixels a frame, along each axis of the picture


def floor_below(scene: Scene, x: float, z: float) -> float:
    """Altitude of the ground, or of the water over it."""
    ground = field_of(scene).height_at(x, z)
    return max(ground, scene.water.level) if scene.water.enabled else ground


def crept(scene: Scene, size: pinhole.Size, right: float = CREEP, down: float = CREEP) -> Scene:
    """The scene with the view shifted by so many pixels. The clock stands still.

    A step alone would leave the horizon where it is, and a turn alone the ground underfoot. So
    the camera turns as far as it looks ahead and steps sideways as far as it looks down.
    """
    camera = scene.camera
    pixel = pinhole.pixel_size(camera, size)
    x, y, z = camera.position
    pitch = math.radians(camera.pitch)
    step = right * pixel * abs((y - floor_below(scene, x, z)) * math.sin(pitch))
    position = camera.position + step * pinhole.basis(camera)[0]
    tilt = math.degrees(down * pixel)
    tilted = camera.pitch + (-tilt if abs(camera.pitch - tilt) <= 90 else tilt)
    return scene.replace(
        {
            "camera.position": position.clip(-WORLD_LIMIT, WORLD_LIMIT),
            "camera.yaw": (camera.yaw + math.degrees(right * pixel) * math.cos(pitch)) % 360,
            "camera.pitch": min(max(tilted, -90.0), 90.0),
        }
    )
