"""Smooths silhouettes."""

from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.resource import Copy, Inputs
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.sky import SkyUniforms
from terrainview.render.passes.classify import Pixels, draw_on


class EdgeInputs(Inputs, frozen=True):
    camera: CameraUniforms
    sky: SkyUniforms
    depth: InverseDepth
    picture: Picture


class EdgePass(Pass):
    """The result goes to a second target and back, since a pass cannot read what it writes."""

    timer = "edges"

    def wanted(self, frame: Frame) -> bool:
        return frame.defines["ROWS"] > 1

    def run(self, frame: Frame, inputs: EdgeInputs) -> Picture:
        classes = frame.buffers.depth("classes", frame.size)
        edges = frame.target("edges", frame.scratch().texture, depth=classes)
        edges.framebuffer.depth_mask = False
        edges.use(box := inputs.depth.ground_box)
        draw_on(frame, Pixels.EDGE, "frame/smooth_edges.frag", inputs)
        inputs.picture.picture.use_first(box)
        draw_on(frame, Pixels.EDGE, "lib/copy.frag", Copy(edges.texture))
        return inputs.picture
