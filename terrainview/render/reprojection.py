"""What a temporal filter needs: offsets for its samples, and the way back to the last frame."""

import numpy as np

from terrainview.render.frame.request import FrameRequest
from terrainview.render.inputs.camera import CameraUniforms, camera_uniforms
from terrainview.settings.root import Settings


def _halton(index: int, base: int) -> float:
    return (index % base + _halton(index // base, base)) / base if index else 0.0


_HALTON = np.array([(_halton(i, 2), _halton(i, 3)) for i in range(1, 9)])
JITTERS: list[list[float]] = (_HALTON - _HALTON.mean(axis=0)).tolist()  # pixels right and down


def reprojection(
    scene: Settings, request: FrameRequest, old: Settings, old_request: FrameRequest
) -> dict[str, object]:
    """The uniforms of `shaders/frame/history.glsl`."""
    now, then = camera_uniforms(scene.camera, request), camera_uniforms(old.camera, old_request)
    width, height = old_request.region[2:]
    screen = np.array([then.ray_x, then.ray_y, then.ray_corner]) * [[width], [height], [1]]
    step = np.subtract(scene.camera.position, old.camera.position)
    vectors = np.array([now.ray_corner, now.ray_x, now.ray_y, step]) @ np.linalg.inv(screen)
    names = ("old_corner", "old_x", "old_y", "old_eye")
    return dict(zip(names, map(tuple, vectors.tolist()), strict=True)) | {
        "cloud_plane": _cloud_plane(scene, now)
    }


def _cloud_plane(scene: Settings, camera: CameraUniforms) -> tuple[float, ...]:
    height = scene.clouds.altitude - scene.camera.position[1]
    scale = 1 / height if scene.clouds.enabled and abs(height) > 1 else 0.0
    return tuple(scale * ray[1] for ray in (camera.ray_corner, camera.ray_x, camera.ray_y))
