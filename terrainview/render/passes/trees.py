"""Draws single trees into a layer, as cards when near and else as impostors, and lays that over
the finished picture.

They are blended front to back, in batches. Before each batch the pixels that have become opaque
are marked in a depth buffer, so the trees behind them cost little.
"""

import moderngl

from terrainview.gpu.targets import Target
from terrainview.render.forest.listing import STAMP_REACH, TreeList
from terrainview.render.forest.quads import UNDER
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture, Viewport
from terrainview.render.frame.resource import Inputs, Readable, Resource, uniforms_of
from terrainview.render.passes.clouds import CloudPicture
from terrainview.render.passes.shading import ShadingInputs


class TreeLayer(Resource, frozen=True):
    """Premultiplied: light; and the distance and its inverse, in units of `trees.height`."""

    tree_light: moderngl.Texture
    tree_depth: moderngl.Texture
    stamp_reach: float  # metres within which trees write their depth
    layer_boxes: list[Viewport]  # outside which it holds nothing
    stamp_boxes: list[Viewport]  # outside which no tree is so near


class TreeInputs(Inputs, frozen=True):
    shading: ShadingInputs
    trees: TreeList | None
    depth: InverseDepth


class TreePass(Pass):
    timer = "trees"
    divisible = True

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["TREES"])

    def run(self, frame: Frame, inputs: TreeInputs) -> TreeLayer | None:
        trees = inputs.trees
        if not trees or not (boxes := trees.tree_boxes):
            return None
        hidden = frame.buffers.depth("classes", frame.size)  # which no later pass asks for
        target = frame.target("trees", frame.scratch().texture, (4, "f2"), depth=hidden)
        marks = frame.marks("classes")
        reach = STAMP_REACH * frame.scene.trees.height
        layer = TreeLayer(target.textures[0], target.textures[1], reach, boxes, trees.near_boxes)
        if frame.part[0] == 0:
            target.framebuffer.depth_mask = False
            target.framebuffer.clear()
            _mark(frame, marks, boxes, "1", "forest/ground_depth.frag", inputs)

        uniforms, whole, done = uniforms_of(inputs), sum(b.cost for b in trees.batches), 0.0
        for shader, start, stop, cost in trees.batches:
            shares = (min(max((whole * end - done) / cost, 0), 1) for end in frame.part)
            first, last = (start + round(share * (stop - start)) for share in shares)
            if done and first == start < last:
                _mark(frame, marks, boxes, "<", "forest/opaque.frag", layer)
            target.use()
            self.ctx.enable_only(moderngl.DEPTH_TEST | moderngl.BLEND)
            self.ctx.depth_func, self.ctx.blend_func = "<", UNDER
            program = frame.programs.get(f"{shader}.frag", frame.defines, f"{shader}.vert")
            trees.quads.draw(program, uniforms, first, last)
            done += cost
        return layer


def _mark(
    frame: Frame, marks: Target, boxes: list[Viewport], test: str, shader: str, source: Readable
) -> None:
    frame.ctx.enable_only(moderngl.DEPTH_TEST)
    frame.ctx.depth_func = test
    for box in boxes:
        marks.use(box)
        frame.draw(shader, source)


class TreeComposeInputs(Inputs, frozen=True):
    shading: ShadingInputs
    layer: TreeLayer | None
    clouds: CloudPicture | None
    depth: InverseDepth
    picture: Picture


class TreeComposePass(Pass):
    timer = "trees"
    divisible = True

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["TREES"])

    def run(self, frame: Frame, inputs: TreeComposeInputs) -> tuple[Picture, InverseDepth]:
        if layer := inputs.layer:
            first, last = (round(share * len(layer.layer_boxes)) for share in frame.part)
            self._compose(frame, inputs, layer.layer_boxes[first:last])
            if frame.part[1] >= 1:  # since composing reads the ground's depth
                _stamp(frame, inputs, layer)
        return inputs.picture, inputs.depth

    def _compose(self, frame: Frame, inputs: TreeComposeInputs, boxes: list[Viewport]) -> None:
        _mark(frame, frame.marks("classes"), boxes, "1", "forest/covered.frag", inputs.layer)
        covered = frame.buffers.depth("classes", frame.size)
        target = frame.target("under trees", inputs.picture.picture.texture, depth=covered)
        target.framebuffer.depth_mask = False
        self.ctx.enable_only(moderngl.DEPTH_TEST | moderngl.BLEND)
        self.ctx.depth_func = "<"
        self.ctx.blend_func = (moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA)
        for box in boxes:
            target.use(box)
            frame.draw("forest/compose.frag", inputs, SCREEN_DEPTH=8)


def _stamp(frame: Frame, inputs: TreeComposeInputs, layer: TreeLayer) -> None:
    rows = inputs.depth.rows
    for x, y, width, height in layer.stamp_boxes:
        with inputs.depth.keeping_nearest((x, y * rows, width, height * rows)):
            frame.draw("forest/stamp.frag", inputs.shading.camera, inputs.shading.forest, layer)
