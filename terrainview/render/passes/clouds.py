"""Draws the clouds on their side of the horizon. The sky's pass lays them over the picture."""

import math

from terrainview.gpu.targets import Target
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.resource import Inputs, Resource, Vec2, Vec3
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.materials import StackUniforms
from terrainview.render.inputs.sky import SkyUniforms
from terrainview.render.passes.cloud_map import CLOUD_DEFINES, CloudMap
from terrainview.render.passes.shadows import Cascades
from terrainview.render.passes.shafts import Shafts

_QUICK_HASTE = 1.55  # for the modes that leave out the fine billows
_QUICK_FILTERS = (1, 2)  # distance and isotropic
_DRAFT_HASTE = 2.3
_FINE_HASTE = 0.5  # for a hardware GPU, and for the reference
_COARSE_FROM = 600  # rows of a picture from which a texel of thick clouds is two pixels each way


class CloudPicture(Resource, frozen=True):
    cloud_picture: Target  # tone-mapped and premultiplied
    cloud_picture_step: Vec2  # of one pixel, in its texture coordinates
    cloud_grid: Vec3 = (0.5, 0.5, 1.0)  # the pixel of the first texel, and pixels to a texel
    cloud_haste: float = 1.0  # scales the steps through thick clouds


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
        thick = frame.defines["CLOUD_VOLUME"]
        picture = _volume_picture(frame) if thick else _sheet_picture(frame)
        target, camera, base = picture.cloud_picture, inputs.camera, inputs.map.cloud_height
        (width, height), (_, first, step) = target.size, picture.cloud_grid
        horizon = (-camera.ray_corner[1] / max(camera.ray_y[1], 1e-12) - first) / step
        above = base + thick * inputs.map.cloud_thickness > 0
        low = int(min(max(horizon, 0), height)) if base > 0 else 0
        high = height if above else int(min(max(horizon + 2, 0), height))
        target.framebuffer.clear()
        if high > low:
            target.use((0, low, width, high - low))
            name = "sky/cloud_volume.frag" if thick else "sky/clouds.frag"
            frame.draw(name, inputs, picture, **CLOUD_DEFINES)
        return picture


def _sheet_picture(frame: Frame) -> CloudPicture:
    columns = frame.defines["CLOUD_COLUMNS"]
    width, height = math.ceil(frame.size[0] / columns), frame.size[1]
    target = frame.target("clouds", (4, "f2"), size=(width, height), smooth=True)
    return CloudPicture(target, (1 / (width * columns), 1 / height))


def _volume_picture(frame: Frame) -> CloudPicture:
    """Texels lie on the same pixels of the whole picture, whichever window is drawn."""
    request, defines = frame.request, frame.defines
    smoothed = defines["TEXTURE_FILTER"] and defines["ROWS"] > 1
    coarse = request.detail < 1 or (request.size[1] >= _COARSE_FROM and not request.fine)
    step = 2 if smoothed and coarse else 1
    left, top, width, height = request.region
    size = (width // step + step - 1, height // step + step - 1)
    target = frame.target("clouds", (4, "f2"), size=size, smooth=True)
    haste = _QUICK_HASTE if defines["TEXTURE_FILTER"] in _QUICK_FILTERS else 1.0
    haste = max(haste, _DRAFT_HASTE * request.draft)
    haste *= _FINE_HASTE if request.fine or request.oversampling > 1 else 1.0
    grid = (0.5 - left % step, 0.5 - (top + height) % step, step)
    return CloudPicture(target, (1 / (size[0] * step), 1 / (size[1] * step)), grid, haste)
