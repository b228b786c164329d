"""Draws the box that each patch cannot leave, as lines over the picture."""

import moderngl
import numpy as np

from terrainview.color import to_linear
from terrainview.gpu.targets import refill
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.resource import Inputs, uniforms_of
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.passes.mesh import Mesh
from terrainview.render.views import CATEGORIES

_CEILING = 1e5  # metres; a patch on a heightmap's edge has no upper bound


class BoundsInputs(Inputs, frozen=True):
    camera: CameraUniforms
    mesh: Mesh
    depth: InverseDepth
    picture: Picture


class BoundsPass(Pass):
    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._boxes = ctx.buffer(reserve=64, dynamic=True)

    def wanted(self, frame: Frame) -> bool:
        return frame.request.view == "bounds"

    def run(self, frame: Frame, inputs: BoundsInputs) -> Picture:
        patches = inputs.mesh.grids
        corner, size = patches.corner, patches.size
        heights = np.minimum(patches.heights, _CEILING)
        low = np.column_stack([corner[:, 0], heights[:, 0], corner[:, 1]])
        high = np.column_stack([corner[:, 0] + size, heights[:, 1], corner[:, 1] + size])
        tints = to_linear(CATEGORIES)[np.log2(size / patches.cells).round().astype(int) % 8]
        eye = frame.scene.camera.position
        if len(size):
            refill(self._boxes, np.hstack([low - eye, high - eye, tints]))
            inputs.picture.picture.use()
            self.ctx.enable_only(moderngl.BLEND)
            frame.programs.get("terrain/box.frag", frame.defines, "terrain/box.vert").draw(
                uniforms_of(inputs),
                ((self._boxes, "3f 3f 3f/i", "low", "high", "tint"),),
                mode=moderngl.LINES,
                vertices=24,
                instances=len(size),
            )
        return inputs.picture

    def release(self) -> None:
        self._boxes.release()
