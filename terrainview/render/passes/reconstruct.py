"""Moves the ground's samples to where the true ground is seen, and softens crests and borders."""

from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.resource import Inputs
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.passes.classify import Pixels, draw_on
from terrainview.render.passes.ground import GroundSamples


class ReconstructInputs(Inputs, frozen=True):
    camera: CameraUniforms
    samples: GroundSamples
    depth: InverseDepth
    picture: Picture


class ReconstructPass(Pass):
    timer = "reconstruct"
    banded = True

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["RECONSTRUCT"])

    def run(self, frame: Frame, inputs: ReconstructInputs) -> Picture:
        inputs.picture.picture.use_first(inputs.depth.ground_box)
        draw_on(frame, Pixels.GROUND, "frame/reconstruct.frag", inputs)
        return inputs.picture
