"""The camera as the passes need it: rays, a projection and a frustum."""

import math

import numpy as np
from msgspec import structs
from numpy.typing import ArrayLike

from terrainview.arrays import Array
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.resource import Resource, Vec2, Vector
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.field import Field

_FAR_PER_HEIGHT = 14.0  # so that the ground reaches to 4° below the horizon from any height
_WIDEST_HALF = math.radians(82)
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
    footprint_share: float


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


def unit_planes(camera: Camera, request: FrameRequest) -> Array:
    planes = frustum_planes(camera, request)
    return np.asarray(planes / np.sqrt((planes * planes).sum(1, keepdims=True)), np.float32)


def upright_planes(camera: Camera, request: FrameRequest) -> Array:
    """Inward normals of two upright planes that hold the view; zeros if it sees a pole."""
    left, right, bottom, top = _screen_bounds(camera, request, _MARGIN)
    pitch, (east, _, south) = math.radians(camera.pitch), pinhole.basis(camera)[0].tolist()
    ahead = min(math.cos(pitch) - up * math.sin(pitch) for up in (bottom, top))
    sides = np.array([[ahead, max(-left, 0)], [-ahead, max(right, 0)]]) * (ahead > 0)
    return np.asarray(sides @ [[east, 0, south], [south, 0, -east]])


def widened_view(
    camera: Camera, size: pinhole.Size, across: float, upward: float
) -> tuple[Camera, pinhole.Size]:
    """A view that sees so many degrees more to each side, and above and below."""
    reaches = (0.5 * side * pinhole.pixel_size(camera, size) for side in size)
    right, top = (
        max(math.tan(min(math.atan(reach) + math.radians(more), _WIDEST_HALF)), reach)
        for reach, more in zip(reaches, (across, upward), strict=True)
    )
    wider = structs.replace(camera, fov=math.degrees(2 * math.atan(top)))
    return wider, (math.ceil(size[1] * right / top), size[1])


def corner_rays(camera: Camera, request: FrameRequest) -> Array:
    """Through the corners of the whole picture, in order round it (4, 3)."""
    width, height = request.size
    return pinhole.screen_point(camera, request.size, [0, width, width, 0], [0, 0, height, height])


def elevations(camera: Camera, size: pinhole.Size, rows: ArrayLike) -> Array:
    """The lowest that these rows of a picture see, in radians: at their middle or at their ends."""
    rays = pinhole.ray(camera, size, [size[0] / 2, 0], np.asarray(rows)[..., None])
    return np.asarray(np.arcsin(np.clip(rays[..., 1], -1, 1)).min(axis=-1))


def camera_uniforms(camera: Camera, request: FrameRequest) -> CameraUniforms:
    pixel = pinhole.pixel_size(camera, request.size)
    left, right, bottom, top = _screen_bounds(camera, request)
    across, down = pixel * request.jitter[0], pixel * request.jitter[1]
    left, right, bottom, top = left + across, right + across, bottom - down, top - down
    axes = list(
        zip(*pinhole.basis(camera).tolist(), strict=True)
    )  # the world's, as the eye sees them
    width, height = right - left, top - bottom
    # For row vectors. The shaders replace its depth by a logarithm, so it has no near or far plane.
    rows = [
        ((2 * x - (right + left) * w) / width, (2 * y - (top + bottom) * w) / height, 0.0, w)
        for x, y, w in axes
    ]
    return CameraUniforms(
        view_projection=(*rows[0], *rows[1], *rows[2], 0.0, 0.0, 0.0, 0.0),
        ray_corner=tuple(left * x + bottom * y + w for x, y, w in axes),
        ray_x=tuple(pixel * x for x, _, _ in axes),
        ray_y=tuple(pixel * y for _, y, _ in axes),
        pixel_size=pixel,
        pixel_step=(1 / request.region[2], 1 / request.region[3]),
        eye_altitude=camera.position[1],
        footprint_share=request.footprint_share,
    )
