"""Draws single trees over the finished picture: as cards when near, and else as impostors.

They are blended front to back into a layer, in batches. After each batch the pixels that have
become opaque are marked in a depth buffer, so the trees behind them cost almost nothing.
"""

import itertools
import math
from typing import Any

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import Target, release
from terrainview.render.forest.models import card_table
from terrainview.render.forest.quads import UNDER, Quads
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture, Viewport
from terrainview.render.frame.resource import Inputs, Resource, uniforms_of
from terrainview.render.passes.shading import ShadingInputs
from terrainview.render.passes.tree_list import CROWN, TreeList, touching, unit_planes

# Its heights from the eye at which a tree's impostor appears and cards are gone: see tree.glsl
_IMPOSTOR_FROM, _CARDS_TO = 2.4, 3.4
_CARD_BATCHES = (0.5, 1.2)  # of `trees.height` from the eye: where a batch ends
_IMPOSTOR_BATCHES = (6.0, 14.0, 35.0)
_WORTH_MARKING = 1.0  # times the box, that a batch's quads must cover before its pixels are marked


class TreeInputs(Inputs, frozen=True):
    shading: ShadingInputs
    trees: TreeList | None
    depth: InverseDepth
    picture: Picture


class _Layer(Resource, frozen=True):
    """Premultiplied: light; and the distance and its inverse, in units of `trees.height`."""

    tree_light: moderngl.Texture
    tree_depth: moderngl.Texture


class TreePass(Pass):
    timer = "trees"

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._quads: tuple[Quads, ...] = ()  # trees, and cards

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["TREES"])

    def run(self, frame: Frame, inputs: TreeInputs) -> tuple[Picture, InverseDepth]:
        assert inputs.trees
        planes = unit_planes(frame.scene.camera, frame.request)
        seen = np.flatnonzero(touching(planes, inputs.trees.trees, (0, 1, 0)))
        trees, ranges = inputs.trees.trees.take(seen, axis=0), inputs.trees.ranges[seen]
        if box := _box(frame, inputs, trees):
            layer = self._draw_layer(frame, inputs, trees, ranges, planes, box)
            self._compose(frame, inputs, layer, box)
        return inputs.picture, inputs.depth

    def release(self) -> None:
        release(*self._quads)

    def _draw_layer(
        self,
        frame: Frame,
        inputs: TreeInputs,
        trees: Array,
        ranges: Array,
        planes: Array,
        box: Viewport,
    ) -> _Layer:
        hidden = frame.buffers.depth("trees", frame.size)
        target = frame.target("trees", (4, "f2"), (4, "f2"), depth=hidden)
        marks = frame.target("tree marks", (1, "f1"), depth=hidden)
        layer = _Layer(*target.textures)
        target.use()
        target.framebuffer.depth_mask = False
        target.framebuffer.clear(viewport=box)
        self._mark(frame, marks, box, "forest/ground_depth.frag", inputs)

        self._quads = tree_quads, card_quads = self._quads or (Quads(self.ctx), Quads(self.ctx))
        height, pixel = frame.scene.trees.height, inputs.shading.camera.pixel_size
        cards, card_ranges, card_areas = _cards(trees, ranges, planes)
        uniforms = uniforms_of(inputs)
        uniforms |= {"tree_list": tree_quads.upload(trees), "card_list": card_quads.upload(cards)}
        areas = CROWN * np.square(trees[:, 3] / np.maximum(ranges, _IMPOSTOR_FROM * trees[:, 3]))
        covered = 0.0
        for shader, quads, distances, sizes, ends in (
            ("forest/card", card_quads, card_ranges, card_areas, _CARD_BATCHES),
            ("forest/impostor", tree_quads, ranges, areas, _IMPOSTOR_BATCHES),
        ):
            cuts = [0, *np.searchsorted(distances, height * np.array(ends)).tolist(), len(sizes)]
            for start, stop in itertools.pairwise(cuts):
                if start == stop:
                    continue
                if covered > _WORTH_MARKING * box[2] * box[3]:
                    self._mark(frame, marks, box, "forest/opaque.frag", layer)
                    covered = 0.0
                target.use()
                self.ctx.enable_only(moderngl.DEPTH_TEST | moderngl.BLEND)
                self.ctx.depth_func, self.ctx.blend_func = "<", UNDER
                program = frame.programs.get(f"{shader}.frag", frame.defines, f"{shader}.vert")
                quads.draw(program, uniforms, start, stop)
                covered += float(sizes[start:stop].sum()) / pixel**2
        return layer

    def _mark(
        self, frame: Frame, marks: Target, box: Viewport, shader: str, source: Inputs | Resource
    ) -> None:
        marks.use(box)
        self.ctx.enable_only(moderngl.DEPTH_TEST)
        self.ctx.depth_func = "1" if source.__class__ is TreeInputs else "<"
        frame.draw(shader, source)

    def _compose(self, frame: Frame, inputs: TreeInputs, layer: _Layer, box: Viewport) -> None:
        picture = inputs.picture.picture
        self.ctx.enable_only(moderngl.NOTHING)
        if frame.request.surfaces:  # a kind cannot be blended, so it has a draw of its own
            masked: Any = picture.framebuffer  # moderngl's types know of one mask only
            masked.color_mask = ((False,) * 4, (True,) * 4)
            picture.use(box)
            frame.draw("forest/compose.frag", inputs, layer, KINDS=1)
            masked.color_mask = ((True,) * 4,) * 2
        picture.use_first()
        self.ctx.viewport = box
        self.ctx.enable_only(moderngl.BLEND)
        self.ctx.blend_func = (moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA)
        frame.draw("forest/compose.frag", inputs, layer, KINDS=0)
        self.ctx.viewport = (0, 0, *frame.size)
        (x, y, width, height), rows = box, inputs.depth.rows
        with inputs.depth.keeping_nearest((x, y * rows, width, height * rows)):
            frame.draw("forest/stamp.frag", inputs.shading, layer)


def _box(frame: Frame, inputs: TreeInputs, trees: Array) -> Viewport | None:
    """The pixels that these trees can cover."""
    if not len(trees):
        return None
    camera = inputs.shading.camera
    projection = np.array(camera.view_projection, np.float32).reshape(4, 4)[:3, [0, 1, 3]]
    x, y, ahead = np.vstack([projection, projection[1] / 2]).T @ trees[:, :4].T
    radius, size = 0.6 * trees[:, 3], np.array(frame.size)  # of a sphere around each
    if (ahead < 2 * radius).any():
        return (0, 0, *frame.size)
    centers = (np.stack([x, y]) / ahead + 1) * size[:, None] / 2
    reach = 3 + radius / (ahead - radius) / camera.pixel_size * _stretch(frame)
    left, bottom = np.clip((centers - reach).min(1), 0, size).astype(int).tolist()
    right, top = np.clip((centers + reach).max(1) + 1, 0, size).astype(int).tolist()
    return (left, bottom, right - left, top - bottom) if right > left and top > bottom else None


def _stretch(frame: Frame) -> float:
    """How much longer a sphere seems in the picture's corner than in its middle."""
    width, height = frame.request.size
    corner = math.tan(math.radians(frame.scene.camera.fov) / 2) * math.hypot(width / height, 1)
    return math.hypot(1, corner)


def _cards(trees: Array, ranges: Array, planes: Array) -> tuple[Array, Array, Array]:
    """The near trees' cards, nearest first: rows of card and tree; ranges; solid angles."""
    near = np.flatnonzero(ranges < _CARDS_TO * trees[:, 3])
    codes, heights = trees[near, 7], trees[near, 3, None]
    table = card_table()[codes.astype(int), :, :8]
    turns = np.exp(2j * np.pi * (codes % 1))[:, None].astype(np.complex64)
    level = (table[..., 0] + 1j * table[..., 2]) * turns
    places = (
        np.stack([level.real, table[..., 1], level.imag]) * heights + trees[near, :3].T[..., None]
    )
    lengths = heights * (np.abs(table[..., 4]) + np.abs(table[..., 5]) + np.abs(table[..., 6]))
    widths = heights * table[..., 7]
    inside = np.tensordot(planes, places, 1).min(0) > -(lengths + widths + 0.06 * heights)
    tree, card = np.nonzero(inside & (widths > 0))
    distances = np.sqrt(np.square(places[:, tree, card]).sum(0))
    order = np.argsort(distances)
    rows = np.zeros((len(order), 4), np.float32)
    rows[:, 0], rows[:, 1] = card[order], near[tree[order]]
    areas = 3 * (lengths * widths)[tree, card] / np.maximum(distances, 1) ** 2
    return rows, distances[order], areas[order]
