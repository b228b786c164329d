"""The camera as the passes need it: rays, a projection and a frustum."""

import math

import numpy as np
from pyrr import matrix44

from terrainview.arrays import Array
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.resource import Resource, Vec2, Vector
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.field import Field

_FAR_PER_HEIGHT = 14.0  # so that the ground reaches to 4° below the horizon from any height
_MARGIN = 2.5  # pixels: any jitter, and what the pixel filter sees beyond the picture


class CameraUniforms(Resource, frozen=True):
    """For `shaders/frame/camera.glsl`."""

    view_projection: Vector
    ray_corner: Vector
    ray_x: Vector
    ray_y: Vector
    pixel_size: float
    pixel_step: Vec2
    eye_altitude: float


class CameraSetup(Pass):
    def run(self, frame: Frame) -> CameraUniforms:
        return camera_uniforms(frame.scene.camera, frame.request)


def ground_below(camera: Camera, request: FrameRequest, field: Field) -> float:
    if request.ground is not None and camera is not request.lod_camera:
        return request.ground
    return field.height_at(camera.position[0], camera.position[2])


def far_limit(camera: Camera, ground: float) -> float:
    """Metres, in the plane, to where the ground has faded into the sky."""
    height = camera.position[1] - ground
    return min(
        math.hypot(camera.view_distance, _FAR_PER_HEIGHT * height), max(camera.view_distance, 4e6)
    )


def _screen_bounds(camera: Camera, request: FrameRequest, margin: float = 0.0) -> tuple[float, ...]:
    """Left, right, bottom and top of the drawn region, on a screen one metre ahead."""
    x, y, width, height = request.region
    pixel = pinhole.pixel_size(camera, request.size)
    left, top = x - request.size[0] / 2, request.size[1] / 2 - y
    edges = (left - margin, left + width + margin, top - height - margin, top + margin)
    return tuple(pixel * edge for edge in edges)


def frustum_planes(camera: Camera, request: FrameRequest) -> Array:
    """Inward normals of the four sides, wide enough for any jitter."""
    left, right, bottom, top = _screen_bounds(
        camera,
        request,
        margin=_MARGIN * request.oversampling if request.window is None else _MARGIN,
    )
    local = np.array([[1, 0, -left], [-1, 0, right], [0, 1, -bottom], [0, -1, top]])
    return np.asarray(local @ pinhole.basis(camera))


def corner_rays(camera: Camera, request: FrameRequest) -> Array:
    """Through the corners of the whole picture, in order round it (4, 3)."""
    width, height = request.size
    return pinhole.screen_point(camera, request.size, [0, width, width, 0], [0, 0, height, height])


def camera_uniforms(camera: Camera, request: FrameRequest) -> CameraUniforms:
    pixel = pinhole.pixel_size(camera, request.size)
    left, right, bottom, top = _screen_bounds(camera, request)
    across, down = pixel * request.jitter[0], pixel * request.jitter[1]
    left, right, bottom, top = left + across, right + across, bottom - down, top - down
    basis = pinhole.basis(camera)
    view = matrix44.create_from_matrix33(basis.T * (1, 1, -1))
    # The shaders replace its depth by a logarithm, so the near and far planes do not matter.
    projection = matrix44.create_perspective_projection_from_bounds(left, right, bottom, top, 1, 2)
    return CameraUniforms(
        view_projection=tuple(matrix44.multiply(view, projection).ravel().tolist()),
        ray_corner=tuple((np.array([left, bottom, 1.0]) @ basis).tolist()),
        ray_x=tuple((pixel * basis[0]).tolist()),
        ray_y=tuple((pixel * basis[1]).tolist()),
        pixel_size=pixel,
        pixel_step=(1 / request.region[2], 1 / request.region[3]),
        eye_altitude=camera.position[1],
    )
