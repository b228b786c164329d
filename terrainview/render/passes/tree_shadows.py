"""The shadows of single trees on the ground, as a mask over the screen.

Each tree draws a box around the place where its shadow falls. A pixel there finds its own point of
the ground, and looks it up in the picture of the tree as the sun sees it.
"""

import moderngl

from terrainview.gpu.targets import Target, steady_side
from terrainview.render.forest.listing import TreeList
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.resource import Inputs, Resource, Vector, uniforms_of
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.forest import ForestInputs
from terrainview.render.inputs.sky import SkyUniforms

_FACES = 6  # of a box; those that face away from the eye are drawn
_HALVED_FROM = 600  # rows of a picture, from which a texel of the mask is two pixels wide


class TreeShadows(Resource, frozen=True):
    tree_shadows: Target  # the share of the sun that trees hide
    tree_shadow_frame: Vector  # one pixel's step in that texture, and the window's corner


class TreeShadowInputs(Inputs, frozen=True):
    camera: CameraUniforms
    filter: FilterUniforms
    sky: SkyUniforms
    forest: ForestInputs
    trees: TreeList | None
    depth: InverseDepth


class TreeShadowPass(Pass):
    timer = "trees"
    divisible = True

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["TREES"])

    def run(self, frame: Frame, inputs: TreeShadowInputs) -> TreeShadows:
        trees, request = inputs.trees, frame.request
        halved = request.detail < 1 or (request.size[1] >= _HALVED_FROM and not request.fine)
        scale = 2 if halved else 1
        # Texels lie on the whole picture's grid, so that windows agree.
        left, top, _, height = request.region
        x, y = left % scale, (request.size[1] - top - height) % scale
        width, height = (steady_side(side // scale + scale) for side in frame.size)
        mask = frame.target("tree shadows", (1, "f1"), size=(width, height), smooth=True)
        mask.use()
        if frame.part[0] == 0:
            mask.framebuffer.clear()
        step = (1 / (scale * width), 1 / (scale * height))
        shadows = TreeShadows(mask, (*step, x * step[0], y * step[1]))
        if not trees:
            return shadows
        program = frame.programs.get("forest/shadow.frag", frame.defines, "forest/shadow.vert")
        uniforms = uniforms_of(inputs, shadows) | {"tree_list": trees.caster_list}
        self.ctx.enable_only(moderngl.BLEND | moderngl.CULL_FACE)
        self.ctx.blend_func = (moderngl.ONE, moderngl.ONE_MINUS_SRC_COLOR)
        first, last = (_FACES * round(share * trees.casters) for share in frame.part)
        trees.quads.draw(program, uniforms | {"mask_frame": (scale, x, y)}, first, last)
        return shadows
