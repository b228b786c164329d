"""Shades the ground, and the water on it, once a pixel."""

from terrainview.gpu.targets import Target
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.resource import Inputs, Resource
from terrainview.render.inputs.cliffs import CliffUniforms
from terrainview.render.inputs.relief import ReliefInputs
from terrainview.render.passes.classify import draw_ground
from terrainview.render.passes.mesh import Mesh
from terrainview.render.passes.mirror import Mirror
from terrainview.render.passes.shading import ShadingInputs
from terrainview.render.passes.user_pattern import UserAlbedo


class GroundSamples(Resource, frozen=True):
    """The shaded ground, when it is not yet the picture. See `shaders/frame/sample_code.glsl`."""

    ground_samples: Target


class _Coding(Resource, frozen=True):
    reconstructing: float


class GroundInputs(Inputs, frozen=True):
    shading: ShadingInputs
    relief: ReliefInputs
    cliffs: CliffUniforms | None
    mesh: Mesh
    mirror: Mirror | None
    depth: InverseDepth
    pattern: UserAlbedo | None
    picture: Picture


class GroundPass(Pass):
    timer = "ground"
    banded = True

    def run(self, frame: Frame, inputs: GroundInputs) -> tuple[Picture, GroundSamples | None]:
        target, samples = inputs.picture.picture, None
        if frame.defines["RECONSTRUCT"]:
            target = frame.scratch()
            samples = GroundSamples(target)
        coding = _Coding(float(samples is not None))
        draw_ground(
            frame, target.texture, inputs.depth.ground_box, "ground/ground.frag", inputs, coding
        )
        return inputs.picture, samples
