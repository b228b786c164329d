"""The grids on which the water's mirror image is made, fitted to the whole picture's view."""

import math

import numpy as np

from terrainview.gpu.targets import steady_side
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Resource, Vec3, Vector
from terrainview.render.inputs.sky import heading_vector
from terrainview.shader_constants import scalar
from terrainview.terrain import pinhole

BLOCK = int(scalar("water/panorama.glsl", "BLOCK"))  # rings whose highest point is kept

# A column is a pixel wide up to the first count of them; then up to three; and there are never more
# than the last.
_COLUMNS, _FINE_COLUMNS, _MOST_COLUMNS = 448, 1024, 1536
_ROWS, _RINGS, _FEWEST_RINGS = 0.43, 0.7, 256  # for each column
_MARGIN = 0.06  # of the view's width, to either side, for rays that waves turn out of it
_LOWEST_EYE = 0.05  # metres above the water


class Panorama(Resource, frozen=True):
    """For `shaders/water/panorama.glsl`."""

    mirror_heading: Vec3
    mirror_rises: Vector
    mirror_ranges: Vec3
    mirror_size: Vec3
    mirror_height: float


def panorama_of(frame: Frame, far: float) -> Panorama:
    """It does not depend on the request's window or jitter, so all parts of a picture share it."""
    camera, size = frame.scene.camera, frame.request.size
    right, top = (0.5 * side * pinhole.pixel_size(camera, size) for side in size)
    pitch = math.radians(camera.pitch)
    # Along the picture's bottom and top edges: how far a ray runs ahead on the level, and falls.
    ups = np.array([-top, top])
    ahead, fall = math.cos(pitch) - ups * math.sin(pitch), -math.sin(pitch) - ups * math.cos(pitch)
    span = min((2 + 4 * _MARGIN) * math.atan2(right, min(ahead[0], math.cos(pitch))), math.tau)
    steepest = 1.0 if ahead[0] <= 0 else fall[0] / math.hypot(1, top)
    flattest = max(fall[1] / math.hypot(1, top, right), 0.0)
    crowding = max(steepest - flattest, 0.5 * top / math.hypot(1, top))
    ends = np.array([-flattest, 1 - flattest]) / crowding

    coarseness = 2 if frame.request.detail < 1 else 1
    pixels = max(size) * (1 + 2 * _MARGIN) / coarseness
    usual = _FINE_COLUMNS if frame.request.fine else _COLUMNS
    columns = 2 * steady_side(math.ceil(min(pixels, max(usual, pixels / 3), _MOST_COLUMNS) / 2))
    levels = max(int(math.log2(_ROWS * columns / 3)), 2)  # the last has three to six rows
    rows = steady_side(max(round(_ROWS * columns / 2**levels), 3)) * 2**levels
    rings = BLOCK * steady_side(
        math.ceil(max(_RINGS * columns, _FEWEST_RINGS / coarseness) / BLOCK)
    )

    height = max(camera.position[1] - frame.scene.water.level, _LOWEST_EYE)
    even = 2 * height + 10  # metres within which the rings are evenly spaced
    heading = heading_vector(camera.yaw)
    return Panorama(
        mirror_heading=(heading.real, heading.imag, span),
        mirror_rises=(float(flattest), float(crowding), *(ends / (1 + abs(ends))).tolist()),
        mirror_ranges=(even, math.log1p(far / even) / rings, rings),
        mirror_size=(columns, rows, levels),
        mirror_height=height,
    )
