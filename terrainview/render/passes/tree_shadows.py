"""The shadows of single trees on the ground, as a mask over the screen.

Each tree draws a quad over the place where its shadow falls. A pixel there finds its own point of
the ground, and looks it up in the picture of the tree as the sun sees it.
"""

import moderngl
import numpy as np

from terrainview.gpu.targets import Target, release
from terrainview.render.forest.impostors import TreeShapes
from terrainview.render.forest.quads import Quads
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.resource import Inputs, Resource, Vec2, uniforms_of
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.forest import Foliage, Woodland, WoodOrigins
from terrainview.render.inputs.sky import SkyUniforms
from terrainview.render.passes.tree_list import LONGEST_SHADOW, TreeList, touching, unit_planes
from terrainview.terrain import pinhole

_REACH = 0.5  # of the trees' own
_HALVED_BELOW = 2e-3  # radians: with pixels smaller than this, a texel of the mask is two wide


class TreeShadows(Resource, frozen=True):
    tree_shadows: Target  # the share of the sun that trees hide
    tree_shadow_step: Vec2  # of one pixel, in that texture
    tree_shadow_reach: float


class ForestInputs(Inputs, frozen=True):
    """For `shaders/forest/foliage.glsl`."""

    woodland: Woodland | None
    origins: WoodOrigins | None
    foliage: Foliage | None
    shapes: TreeShapes | None


class TreeShadowInputs(Inputs, frozen=True):
    camera: CameraUniforms
    filter: FilterUniforms
    sky: SkyUniforms
    forest: ForestInputs
    trees: TreeList | None
    depth: InverseDepth


class TreeShadowPass(Pass):
    timer = "tree shadows"

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._quads: Quads | None = None

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["TREES"])

    def run(self, frame: Frame, inputs: TreeShadowInputs) -> TreeShadows:
        listed, foliage, request = inputs.trees, inputs.forest.foliage, frame.request
        assert listed and foliage
        small = pinhole.pixel_size(frame.scene.camera, request.size) < _HALVED_BELOW
        scale = 2 if small and not request.fine else 1
        width, height = (-(-side // scale) for side in frame.size)
        mask = frame.target("tree shadows", (1, "f1"), size=(width, height), smooth=True)
        mask.use()
        mask.framebuffer.clear()
        reach = _REACH * foliage.tree_reach
        shadows = TreeShadows(mask, (1 / frame.size[0], 1 / frame.size[1]), reach)

        sun = np.array(inputs.sky.sun_direction)
        trees = listed.trees[: np.searchsorted(listed.ranges, reach)]
        x, y, z = (0, 1, 0) - LONGEST_SHADOW * sun
        trees = trees[touching(unit_planes(frame.scene.camera, request), trees, (x, y, z))]
        if len(trees) and sun[1] > 0:
            self._quads = quads = self._quads or Quads(self.ctx)
            program = frame.programs.get("forest/shadow.frag", frame.defines, "forest/shadow.vert")
            uniforms = uniforms_of(inputs) | {"tree_list": quads.upload(trees)}
            uniforms["mask_scale"] = (frame.size[0] / width, frame.size[1] / height)
            self.ctx.enable_only(moderngl.BLEND)
            self.ctx.blend_func = (moderngl.ONE, moderngl.ONE_MINUS_SRC_COLOR)
            quads.draw(program, uniforms, 0, len(trees))
        return shadows

    def release(self) -> None:
        release(self._quads)
