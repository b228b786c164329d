"""Shades the ground, and the water on it, once a pixel."""

from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.resource import Inputs
from terrainview.render.inputs.relief import ReliefInputs
from terrainview.render.passes.classify import draw_ground
from terrainview.render.passes.mesh import Mesh
from terrainview.render.passes.mirror import Mirror
from terrainview.render.passes.shading import ShadingInputs
from terrainview.render.passes.user_pattern import UserAlbedo


class GroundInputs(Inputs, frozen=True):
    shading: ShadingInputs
    relief: ReliefInputs
    mesh: Mesh
    mirror: Mirror | None
    depth: InverseDepth
    pattern: UserAlbedo | None
    picture: Picture


class GroundPass(Pass):
    timer = "ground"

    def run(self, frame: Frame, inputs: GroundInputs) -> Picture:
        inputs.picture.picture.use()
        draw_ground(frame, "ground/ground.frag", inputs)
        return inputs.picture
