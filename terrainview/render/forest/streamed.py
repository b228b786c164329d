"""The list of trees for a stream of frames: far ones by the block, and near ones' cards. Both are
listed with a margin, and serve for a few frames. The GPU culls what is left over."""

import math
from itertools import pairwise
from typing import NamedTuple

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import release
from terrainview.render.forest.listing import STAMP_REACH, Batch, TreeList
from terrainview.render.forest.ordering import (
    IMPOSTOR_AREA,
    batch_cuts,
    card_order,
    spheres_around,
    touching,
)
from terrainview.render.forest.placing import Placer
from terrainview.render.forest.pool import TreePool
from terrainview.render.forest.quads import BLOCK, Quads
from terrainview.render.forest.supply import Supply
from terrainview.render.forest.tiles import TALLEST, Point, TreeListInputs, Wood
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.stream import Stream
from terrainview.render.inputs.camera import corner_rays, unit_planes, widened_view
from terrainview.render.inputs.forest import Foliage

_MOST_BATCHES = 3
_CARD_SHARES = (0.0, 0.03, 0.2, 1.0)  # of the cards, at which their batches begin and end
# Degrees beside the view, and above and below, in which blocks and cards are listed.
_BLOCK_MARGINS, _CARD_MARGINS = (4.0, 4.0), (14.0, 10.0)
_SLACK = 0.5  # of `trees.height`: how far the eye may move before a list would lack something
_RESORT = 0.03  # of the nearest tree's distance: how far it may move before the order is stale
_RESORT_FRAMES = 4  # at least, between lists that are only made for the order


class _List(NamedTuple):
    made_for: object
    eye: Point
    planes: Array
    number: int  # of the frame
    rows: Array  # of blocks or of trees; each begins with a place, from that eye
    nearest: float
    batches: list[Batch]

    def serves(self, made_for: object, frame: Frame, number: int, rays: Array) -> bool:
        moved, slack = math.dist(frame.scene.camera.position, self.eye), _slack(frame)
        stale = (
            moved > _RESORT * max(self.nearest, slack / 4)
            and number >= self.number + _RESORT_FRAMES
        )
        fresh = made_for == self.made_for and moved < slack and not stale
        return fresh and bool((rays @ self.planes.T).min() >= 0)

    def seen_from(self, eye: Point) -> Array:
        shift = np.zeros(8, np.float32)
        shift[:3] = [old - new for old, new in zip(self.eye, eye, strict=True)]
        return np.asarray(self.rows + shift)


class StreamedTrees:
    def __init__(self, ctx: moderngl.Context, placer: Placer) -> None:
        self.supply = Supply(placer)
        self._pool, self._quads = TreePool(ctx), Quads(ctx)
        self._blocks: _List | None = None
        self._cards: _List | None = None
        self._entries: moderngl.Texture | None = None  # of the cards
        self._casters = 0  # trees

    def listed(self, frame: Frame, inputs: TreeListInputs, stream: Stream) -> TreeList:
        foliage, quads, camera = inputs.forest.foliage, self._quads, frame.scene.camera
        assert foliage
        wood = self.supply.wood(frame, inputs, stream)
        view = (frame, stream.number, corner_rays(camera, frame.request))
        if self.supply.follower.cut:
            self._blocks = self._cards = None
        blocks, cards = self._blocks, self._cards
        if not (blocks and blocks.serves((wood, foliage), *view)):
            blocks = self._blocks = self._list_blocks(
                frame, wood, foliage, inputs.camera.pixel_size, stream.number
            )
        if not (cards and cards.serves((wood, foliage.card_reach), *view)):
            cards = self._cards = self._list_cards(frame, wood, foliage.card_reach, stream.number)
        assert self._pool.texture and self._entries
        batches = [*cards.batches, *blocks.batches]
        near = blocks.nearest - _slack(frame) < 1.1 * STAMP_REACH * frame.scene.trees.height
        return TreeList(
            tree_list=self._pool.texture,
            tree_blocks=quads.upload("blocks", blocks.seen_from(camera.position)),
            card_list=self._entries,
            card_trees=quads.upload("near", cards.seen_from(camera.position)),
            batches=batches,
            tree_boxes=[(0, 0, *frame.size)] if batches else [],
            near_boxes=[(0, 0, *frame.size)] if batches and near else [],
            caster_list=self._pool.texture,
            casters=self._casters,
            quads=quads,
        )

    def release(self) -> None:
        release(self.supply, self._pool, self._quads)

    def _list_blocks(
        self, frame: Frame, wood: Wood, foliage: Foliage, pixel: float, number: int
    ) -> _List:
        eye, planes = frame.scene.camera.position, _planes(frame, _BLOCK_MARGINS)
        rows, ranges = self._pool.blocks(wood, self.supply.tiles(eye, foliage, planes), foliage)
        self._casters = BLOCK * int(ranges.searchsorted(foliage.tree_shadow_reach + _slack(frame)))
        height = wood.woodland.tree_height
        sizes = height / pixel / np.maximum(ranges, foliage.card_reach * height)
        areas = BLOCK * IMPOSTOR_AREA * sizes * sizes
        cuts, _ = batch_cuts(areas, math.prod(frame.request.size), _MOST_BATCHES)
        batches, nearest = (
            _batches("forest/impostor", BLOCK * cuts),
            float(ranges[:1].min(initial=np.inf)),
        )
        return _List((wood, foliage), eye, planes, number, rows, nearest, batches)

    def _list_cards(self, frame: Frame, wood: Wood, card_reach: float, number: int) -> _List:
        eye, slack = frame.scene.camera.position, _slack(frame)
        parts, shift = [np.zeros((0, 8), np.float32)], np.zeros(8, np.float32)
        for tile in wood.within(eye, card_reach * TALLEST * wood.woodland.tree_height + slack):
            if (trees := wood.trees.get(tile)) is not None:
                shift[:3] = tile[0] * wood.size - eye[0], -eye[1], tile[1] * wood.size - eye[2]
                x, y, z, height = trees.T[:4] + shift[:4, None]
                squares = x * x + np.square(y + 0.5 * height) + z * z
                parts.append(
                    trees.compress(squares < np.square(card_reach * height + slack), 0) + shift
                )
        trees, planes = np.concatenate(parts), _planes(frame, _CARD_MARGINS)
        spheres = spheres_around(trees)
        spheres[:, 3] += slack
        trees = trees[touching(planes, spheres)]
        entries, ranges = card_order(trees)
        self._entries = self._quads.upload("cards", entries)
        batches = _batches("forest/card", np.multiply(_CARD_SHARES, len(entries)).astype(int))
        return _List(
            (wood, card_reach),
            eye,
            planes,
            number,
            trees,
            float(ranges.min(initial=np.inf)),
            batches,
        )


def _slack(frame: Frame) -> float:
    return _SLACK * frame.scene.trees.height


def _planes(frame: Frame, margins: tuple[float, float]) -> Array:
    wide, size = widened_view(frame.scene.camera, frame.request.size, *margins)
    return unit_planes(wide, FrameRequest(size))


def _batches(shader: str, cuts: Array) -> list[Batch]:
    spans = pairwise(cuts.tolist())
    return [Batch(shader, start, stop, stop - start) for start, stop in spans if start < stop]
