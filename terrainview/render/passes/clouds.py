"""Draws the clouds on their side of the horizon. The sky's pass lays them over the picture.

Marching through thick clouds is slow, so it is done sparingly. A few rays first search for the sky
that is near a cloud. Only there is a ray marched, and where the clouds are close, and so look soft,
only one in four.
"""

import math

import moderngl
from msgspec import structs

from terrainview.gpu.targets import Format, Target, steady_side
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.resource import Inputs, Readable, Resource, Vec2, Vec3
from terrainview.render.frame.variant import ISOTROPIC
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.materials import StackUniforms
from terrainview.render.inputs.sky import SkyUniforms
from terrainview.render.passes.cloud_map import CLOUD_DEFINES, CloudMap
from terrainview.render.passes.shadows import Cascades
from terrainview.render.passes.shafts import Shafts

# Factors on the march's steps: without fine billows, in a draft, and for a GPU and the reference.
_QUICK_STEPS, _DRAFT_STEPS, _FINE_STEPS = 1.55, 2.3, 0.5
_COARSE_FROM = 600  # rows of a picture from which a texel of thick clouds is two pixels each way
_SEARCH_TEXEL, _SOFT_TEXEL = 8, 4  # pixels each way
# Metres that a soft texel may span where its ray leaves the layer: without and with fine billows.
_QUICK_SOFT_WIDTH, _SOFT_WIDTH = 45.0, 25.0
_COLOR = (4, "f2")


class CloudPicture(Resource, frozen=True):
    cloud_picture: Target  # tone-mapped and premultiplied
    cloud_picture_step: Vec2  # of one pixel, in its texture coordinates
    cloud_grid: Vec3 = (0.5, 0.5, 1.0)  # the pixel of the first texel, and pixels to a texel


class _March(Resource, frozen=True):
    """For `shaders/sky/cloud_search.frag`, `cloud_marks.frag` and `cloud_volume.frag`."""

    near_clouds: Target
    search_grid: Vec3
    soft_clouds: Target
    soft_grid: Vec3
    soft_range: float
    step_scale: float
    ray_width: float  # pixels
    ground_ends_rays: float


class CloudInputs(Inputs, frozen=True):
    camera: CameraUniforms
    filter: FilterUniforms
    sky: SkyUniforms
    stacks: StackUniforms
    map: CloudMap
    depth: InverseDepth
    cascades: Cascades | None
    shafts: Shafts | None


class CloudPass(Pass):
    timer = "clouds"
    banded = True

    def wanted(self, frame: Frame) -> bool:
        defines = frame.defines
        return bool(defines["CLOUDS"]) and defines["VIEW"] == defines["VIEW_SHADED"]

    def run(self, frame: Frame, inputs: CloudInputs) -> CloudPicture:
        if frame.defines["CLOUD_VOLUME"]:
            return _thick_clouds(frame, inputs)
        columns = frame.defines["CLOUD_COLUMNS"]
        width, height = steady_side(math.ceil(frame.size[0] / columns)), frame.size[1]
        target = frame.target("clouds", _COLOR, size=(width, height), smooth=True)
        picture = CloudPicture(target, (1 / (width * columns), 1 / height))
        if _use_cloudy_rows(frame, inputs, picture):
            frame.draw("sky/clouds.frag", inputs, picture, **CLOUD_DEFINES)
        return picture


def _thick_clouds(frame: Frame, inputs: CloudInputs) -> CloudPicture:
    request, defines = frame.request, frame.defines
    smoothed = defines["TEXTURE_FILTER"] and defines["ROWS"] > 1
    large = request.size[1] >= _COARSE_FROM and not request.fine
    coarse = bool(smoothed and (request.detail < 1 or large))
    picture = _picture(frame, "clouds", 1 + coarse, _COLOR)
    search = _picture(frame, "near clouds", _SEARCH_TEXEL, (1, "f1"), margin=12)
    soft = _picture(frame, "soft clouds", _SOFT_TEXEL, _COLOR, margin=6) if coarse else search
    quick = defines["TEXTURE_FILTER"] == ISOTROPIC  # which leaves out the fine billows
    steps = max(_QUICK_STEPS if quick else 1.0, _DRAFT_STEPS * request.draft)
    soft_width = _QUICK_SOFT_WIDTH if quick else _SOFT_WIDTH
    march = _March(
        near_clouds=search.cloud_picture,
        search_grid=search.cloud_grid,
        soft_clouds=soft.cloud_picture,
        soft_grid=soft.cloud_grid,
        soft_range=coarse * soft_width / (_SOFT_TEXEL * inputs.camera.pixel_size),
        step_scale=steps * (_FINE_STEPS if request.fine or request.oversampling > 1 else 1.0),
        ray_width=4.0 if coarse else 1.0,  # coarse texels get no blur when they are read
        ground_ends_rays=1.0,
    )
    if _use_cloudy_rows(frame, inputs, search, spare=2):
        frame.draw("sky/cloud_search.frag", inputs, march, TEXTURE_FILTER=0)
    if coarse and _use_cloudy_rows(frame, inputs, soft, spare=1):
        _march(frame, inputs, soft, structs.replace(march, ground_ends_rays=0.0), soft=True)
    if _use_cloudy_rows(frame, inputs, picture):
        _march(frame, inputs, picture, march, soft=False)
    return picture


def _march(frame: Frame, *parts: Readable, soft: bool) -> None:
    frame.ctx.enable_only(moderngl.DEPTH_TEST)
    frame.ctx.depth_func = "1"
    frame.draw("sky/cloud_marks.frag", *parts, SOFT_CLOUDS=soft)
    frame.ctx.depth_func = "<"
    frame.draw("sky/cloud_volume.frag", *parts, SCREEN_DEPTH=8, **CLOUD_DEFINES)


def _picture(frame: Frame, name: str, texel: int, format: Format, margin: int = 0) -> CloudPicture:
    """Texels lie on the same pixels of the whole picture, whichever window is drawn. A band of the
    frame draws a `margin` of texels beyond its sides, for the finer picture that reads this one."""
    left, top, width, height = frame.request.region
    columns, rows = (steady_side(side // texel + min(texel - 1, 3)) for side in (width, height))
    size = (columns, rows)
    marks = frame.buffers.depth(name, size)
    target = frame.target(name, format, size=size, depth=marks, smooth=True)
    if margin:
        first, last = (round(share * columns) for share in frame.part)
        target.framebuffer.scissor = (max(first - margin, 0), 0, last - first + 2 * margin, rows)
    grid = (0.5 - left % texel, 0.5 - -(top + height) % texel, texel)
    return CloudPicture(target, (1 / (columns * texel), 1 / (rows * texel)), grid)


def _use_cloudy_rows(
    frame: Frame, inputs: CloudInputs, picture: CloudPicture, spare: int = 0
) -> bool:
    """Draw into the rows on the clouds' side of the horizon, if any, and clear the others."""
    target, camera, base = picture.cloud_picture, inputs.camera, inputs.map.cloud_height
    (width, height), (_, first, texel) = target.size, picture.cloud_grid
    horizon = (-camera.ray_corner[1] / max(camera.ray_y[1], 1e-12) - first) / texel
    above = base + frame.defines["CLOUD_VOLUME"] * inputs.map.cloud_thickness > 0
    low = int(min(max(horizon - spare, 0), height)) if base > 0 else 0
    high = height if above else int(min(max(horizon + 2 + spare, 0), height))
    if high - low < height:
        target.use()  # or the last target's scissor would cut the clearing
        target.framebuffer.clear()
    if high > low:
        target.use((0, low, width, high - low))
    return high > low
