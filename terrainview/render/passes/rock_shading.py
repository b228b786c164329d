"""Shades the rocks with the ground's materials and light."""

from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.resource import Inputs
from terrainview.render.passes.classify import Pixels, draw_on
from terrainview.render.passes.shading import ShadingInputs


class RockShadingInputs(Inputs, frozen=True):
    shading: ShadingInputs
    depth: InverseDepth
    picture: Picture


class RockShadingPass(Pass):
    timer = "rocks"
    banded = True

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["ROCKS"])

    def run(self, frame: Frame, inputs: RockShadingInputs) -> Picture:
        rocks = inputs.shading.rocks
        if rocks and rocks.rock_box:
            inputs.picture.picture.use(rocks.rock_box)
            draw_on(frame, Pixels.GROUND, "rocks/rock.frag", inputs)
        return inputs.picture
