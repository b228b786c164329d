"""Draws single trees into a layer, as cards when near and else as impostors, and lays that over
the finished picture.

They are blended front to back, in batches. Before each batch the pixels that have become opaque
are marked in a depth buffer, so the trees behind them cost little.
"""

import moderngl

from terrainview.gpu.targets import Target
from terrainview.render.forest.listing import TreeList
from terrainview.render.forest.quads import UNDER
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture, Viewport
from terrainview.render.frame.resource import Inputs, Readable, Resource, uniforms_of
from terrainview.render.passes.clouds import CloudPicture
from terrainview.render.passes.shading import ShadingInputs

_STAMP_REACH = 50.0  # of `trees.height`; a farther tree is within 2% of its ground's distance


class TreeLayer(Resource, frozen=True):
    """Premultiplied: light; and the distance and its inverse, in units of `trees.height`."""

    tree_light: moderngl.Texture
    tree_depth: moderngl.Texture
    stamp_reach: float | None  # metres within which trees write their depth, if any is so near
    layer_boxes: list[Viewport]  # outside which it holds nothing of this frame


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
        reach = _STAMP_REACH * frame.scene.trees.height
        stamp_reach = reach if trees.nearest < 1.1 * reach else None
        layer = TreeLayer(target.textures[0], target.textures[1], stamp_reach, boxes)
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
            trees.quads.draw_in_lots(frame.programs, program, uniforms, first, last)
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
        boxes, rows = inputs.layer.layer_boxes if inputs.layer else [], inputs.depth.rows
        first, last = (round(share * len(boxes)) for share in frame.part)
        for box in boxes[first:last]:
            self._compose(frame, inputs, box)
            if not inputs.layer or inputs.layer.stamp_reach is None:
                continue
            x, y, width, height = box
            with inputs.depth.keeping_nearest((x, y * rows, width, height * rows)):
                frame.draw(
                    "forest/stamp.frag", inputs.shading.camera, inputs.shading.forest, inputs.layer
                )
        return inputs.picture, inputs.depth

    def _compose(self, frame: Frame, inputs: TreeComposeInputs, box: Viewport) -> None:
        _mark(frame, frame.marks("classes"), [box], "1", "forest/covered.frag", inputs.layer)
        covered = frame.buffers.depth("classes", frame.size)
        target = frame.target("under trees", inputs.picture.picture.texture, depth=covered)
        target.framebuffer.depth_mask = False
        target.use(box)
        self.ctx.enable_only(moderngl.DEPTH_TEST | moderngl.BLEND)
        self.ctx.depth_func = "<"
        self.ctx.blend_func = (moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA)
        frame.draw("forest/compose.frag", inputs, SCREEN_DEPTH=8)
