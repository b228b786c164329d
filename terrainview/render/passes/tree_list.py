"""Lists the trees that are drawn one by one in this window, nearest first."""

import itertools
import math
from typing import NamedTuple

import moderngl
import numpy as np
from msgspec import structs

from terrainview.arrays import Array
from terrainview.gpu.targets import release
from terrainview.render.forest.listing import STAMP_REACH, Batch, TreeList
from terrainview.render.forest.models import CARDS
from terrainview.render.forest.ordering import Ordered, ordered_cards, ordered_trees, touching
from terrainview.render.forest.placing import Placer
from terrainview.render.forest.quads import Quads
from terrainview.render.forest.streamed import StreamedTrees
from terrainview.render.forest.tiles import (
    LONGEST_SHADOW,
    Picked,
    TreeListInputs,
    Wood,
    on_crest,
    wood_key,
)
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import Viewport
from terrainview.render.frame.memo import Memo
from terrainview.render.inputs.camera import CameraUniforms, unit_planes
from terrainview.render.inputs.forest import NO_REACH
from terrainview.shader_constants import vector

_IMPOSTOR_FROM = vector("forest/tree.glsl", "CARDS_TO_IMPOSTOR")[0]  # of the cards' reach
_SPREAD = 5  # pixels beyond its sphere to which the filter can spread a tree or a card
_COLUMN = 220  # pixels, at most, of a box's width


class _Picture(NamedTuple):
    """What all windows and jittered samples of a picture share."""

    key: object
    trees: Ordered
    cards: Ordered
    casters: Array  # trees in the picture or beside it


class TreeListPass(Pass):
    timer = "trees"
    divisible = True

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._placer: Placer | None = None
        self._streamed: StreamedTrees | None = None
        self.wood: Memo[Wood] = Memo()
        self._quads: Quads | None = None
        self._picked: Memo[Picked] = Memo()
        self._picture: _Picture | None = None

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["TREES"])

    def run(self, frame: Frame, inputs: TreeListInputs) -> TreeList | None:
        listed = self._list(frame, inputs)
        if listed and frame.request.rehearsal:
            batches = [Batch(f"forest/{shader}", 0, 1, 1.0) for shader in ("card", "impostor")]
            boxes = [(0, 0, *frame.size)]
            return structs.replace(
                listed, batches=batches, tree_boxes=boxes, near_boxes=boxes, casters=1
            )
        return listed

    def release(self) -> None:
        release(self._placer, self._streamed, self._quads)

    def _list(self, frame: Frame, inputs: TreeListInputs) -> TreeList | None:
        self._placer, self.catching_up = self._placer or Placer(self.ctx), False
        if frame.request.rehearsal:
            self._placer.place(Wood(frame, inputs), [(0, 0)])
        if stream := frame.request.stream:
            self._streamed = self._streamed or StreamedTrees(self.ctx, self._placer)
            listed = self._streamed.listed(frame, inputs, stream)
            self.catching_up = self._streamed.supply.catching_up
            return listed
        assert inputs.forest.foliage
        if inputs.forest.foliage.tree_reach <= NO_REACH and not frame.request.rehearsal:
            return None
        picture = self._whole(frame, inputs, self._placer)
        if picture is None or frame.part[1] < 1:
            return None
        _, trees, cards, casters = picture
        self._quads = quads = self._quads or Quads(self.ctx)
        planes = unit_planes(frame.scene.camera, frame.request)
        seen_trees, seen_cards = touching(planes, trees.spheres), touching(planes, cards.spheres)
        # The nearest trees have no impostors, and their cards bound them more tightly.
        squares = np.einsum("ij,ij->i", trees.spheres[:, :3], trees.spheres[:, :3])
        apart = (
            squares > (_IMPOSTOR_FROM * inputs.forest.foliage.card_reach * trees.rows[:, 3]) ** 2
        )
        drawn = np.vstack(
            [trees.spheres.compress(seen_trees & apart, 0), cards.spheres[seen_cards]]
        )
        reach = STAMP_REACH * frame.scene.trees.height + 2 * drawn[:, 3]
        near = drawn.compress(np.einsum("ij,ij->i", drawn[:, :3], drawn[:, :3]) < reach * reach, 0)
        seen_trees[: int(cards.rows.max(initial=-1)) // CARDS + 1] = (
            True  # cards know them by number
        )
        batches = [
            *_batches("forest/card", cards, seen_cards),
            *_batches("forest/impostor", trees, seen_trees),
        ]
        # A tree and its shadow lie in the frustum's planes, if it is moved towards each.
        away = -LONGEST_SHADOW * planes @ inputs.sky.sun_direction
        lean = np.maximum(away, 0) + 0.5 * planes[:, 1] + 0.6
        falling = (np.column_stack([planes, lean]).astype(np.float32) @ casters[:, :4].T).min(0) > 0
        rows = quads.upload("trees", trees.rows.compress(seen_trees, axis=0))
        return TreeList(
            tree_list=rows,
            tree_blocks=None,
            card_trees=rows,
            card_list=quads.upload("cards", cards.rows.compress(seen_cards, axis=0)),
            batches=batches,
            tree_boxes=_boxes(frame, inputs.camera, drawn),
            near_boxes=_boxes(frame, inputs.camera, near),
            caster_list=quads.upload("casters", casters.compress(falling, axis=0)),
            casters=int(falling.sum()),
            quads=quads,
        )

    def _whole(self, frame: Frame, inputs: TreeListInputs, placer: Placer) -> _Picture | None:
        """Each part of the pass places its share of the new tiles, and the last one lists them."""
        woodland, foliage, scene = inputs.forest.woodland, inputs.forest.foliage, frame.scene
        assert woodland and foliage
        whole, placing = frame.request.whole, wood_key(frame, inputs)
        key = (placing, foliage, scene.camera, whole.size, whole.oversampling)
        if self._picture and self._picture.key == key:
            return self._picture
        wood = self.wood.of(placing, lambda: Wood(frame, inputs))
        planes, margin, (start, end) = unit_planes(scene.camera, whole), wood.margin, frame.part
        picked = self._picked.of(key, lambda: wood.pick(scene.camera.position, foliage, planes))
        missing = wood.missing(picked.tiles)
        share = (end - start) / max(1 - start, 1e-9)
        placer.place(wood, missing[: math.ceil(len(missing) * share)])
        if end < 1:
            return None

        found = wood.listed(picked, foliage.tree_reach)
        wood.keep(picked.tiles)
        inside = planes @ found[:, :3].T
        squares = np.einsum("ij,ij->i", found[:, :3], found[:, :3])
        casting = (inside.min(0) > -margin) & (squares < foliage.tree_shadow_reach**2)
        seen = (inside + (0.5 * planes[:, 1:2] + 0.6) * found[:, 3]).min(0) > 0
        seen &= found[:, 3] > 0
        seen &= (squares < (foliage.tree_reach + woodland.tree_height) ** 2) | on_crest(found)
        sizes = (inputs.camera.pixel_size, math.prod(whole.size))
        trees = ordered_trees(found.compress(seen, axis=0), foliage.crest_reach, *sizes)
        cards = ordered_cards(trees, foliage.card_reach, planes, *sizes)
        self._picture = _Picture(key, trees, cards, found.compress(casting, axis=0))
        return self._picture


def _batches(shader: str, ordered: Ordered, seen: Array) -> list[Batch]:
    """The whole picture's batches, counted in the rows that this window sees."""
    cuts = np.append(0, np.cumsum(seen))[ordered.cuts].tolist()
    costs = np.diff(ordered.costs[ordered.cuts]).tolist()
    return [
        Batch(shader, start, stop, cost)
        for (start, stop), cost in zip(itertools.pairwise(cuts), costs, strict=True)
    ]


def _boxes(frame: Frame, camera: CameraUniforms, spheres: Array) -> list[Viewport]:
    """The pixels that these spheres can cover, in a few columns."""
    if not len(spheres):
        return []
    projection = np.array(camera.view_projection, np.float32).reshape(4, 4)[:3, [0, 1, 3]]
    x, y, ahead = projection.T @ spheres[:, :3].T
    radius, (width, height) = spheres[:, 3], frame.size
    if (ahead < 2 * radius).any():
        return [(0, 0, width, height)]
    corner = camera.pixel_size * math.hypot(*frame.request.size) / 2
    stretch = math.hypot(1, corner)  # of a sphere's picture, at most
    x, y = (x / ahead + 1) * (width / 2), (y / ahead + 1) * (height / 2)
    reach = _SPREAD + radius / (ahead - radius) * (stretch / camera.pixel_size)
    boxes = []
    edges = np.linspace(0, width, math.ceil(width / _COLUMN) + 1).astype(int).tolist()
    for left, right in itertools.pairwise(edges):
        inside = (x + reach > left) & (x - reach < right)
        bottom = int(max((y - reach).min(where=inside, initial=height), 0))
        top = int(min((y + reach).max(where=inside, initial=-1) + 1, height))
        boxes += [(left, bottom, right - left, top - bottom)] * (top > bottom)
    return boxes
