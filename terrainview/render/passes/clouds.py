"""Draws the cloud layer on its side of the horizon. The sky's pass lays it over the picture."""

import math

from terrainview.gpu.targets import Target
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Inputs, Resource, Vec2
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.materials import StackUniforms
from terrainview.render.inputs.sky import SkyUniforms
from terrainview.render.passes.cloud_map import CLOUD_DEFINES, CloudMap


class CloudPicture(Resource, frozen=True):
    cloud_picture: Target  # tone-mapped and premultiplied
    cloud_picture_step: Vec2  # of one pixel, in its texture coordinates


class CloudInputs(Inputs, frozen=True):
    camera: CameraUniforms
    filter: FilterUniforms
    sky: SkyUniforms
    stacks: StackUniforms
    map: CloudMap


class CloudPass(Pass):
    timer = "clouds"

    def wanted(self, frame: Frame) -> bool:
        defines = frame.defines
        return bool(defines["CLOUDS"]) and defines["VIEW"] == defines["VIEW_SHADED"]

    def run(self, frame: Frame, inputs: CloudInputs) -> CloudPicture:
        columns, camera = frame.defines["CLOUD_COLUMNS"], inputs.camera
        width, height = math.ceil(frame.size[0] / columns), frame.size[1]
        target = frame.target("clouds", (4, "f2"), size=(width, height), smooth=True)
        horizon = min(max(-camera.ray_corner[1] / max(camera.ray_y[1], 1e-12), 0), height)
        rows = (int(horizon), height) if inputs.map.cloud_height > 0 else (0, math.ceil(horizon))
        target.framebuffer.clear()
        if rows[1] > rows[0]:
            target.use((0, rows[0], width, rows[1] - rows[0]))
            frame.draw("sky/clouds.frag", inputs, **CLOUD_DEFINES)
        return CloudPicture(target, (1 / (width * columns), 1 / height))
