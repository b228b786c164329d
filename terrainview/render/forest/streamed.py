"""The list of trees for a stream of frames: far ones by the block, and near ones' cards in an order
that serves for a few frames. The GPU culls what is left over."""

import math
from itertools import pairwise
from typing import NamedTuple

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import release
from terrainview.render.forest.listing import Batch, TreeList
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

_MOST_BATCHES = 3
_CARD_SHARES = (0.0, 0.03, 0.2, 1.0)  # of the cards, at which their batches begin and end
_MARGINS = (14.0, 10.0)  # degrees beside the view, and above and below, in which cards are listed
_SLACK = 0.5  # of `trees.height`: how far the eye may move before cards would be missing
_RESORT = 0.03  # of the nearest tree's distance: how far it may move before their order is stale
_RESORT_FRAMES = 4  # at least, between sorts that are only for the order


class _Cards(NamedTuple):
    made_for: object
    eye: Point
    planes: Array
    number: int  # of the frame
    trees: Array  # from that eye
    nearest: float
    entries: moderngl.Texture
    length: int


class StreamedTrees:
    def __init__(self, ctx: moderngl.Context, placer: Placer) -> None:
        self.supply = Supply(placer)
        self._pool, self._quads = TreePool(ctx), Quads(ctx)
        self._cards: _Cards | None = None

    def listed(self, frame: Frame, inputs: TreeListInputs, stream: Stream) -> TreeList:
        foliage, quads = inputs.forest.foliage, self._quads
        assert foliage
        wood, picked = self.supply.tiles(frame, inputs, stream)
        blocks, ranges = self._pool.blocks(wood, picked, foliage)
        assert self._pool.texture
        cards = self._cards = self._current_cards(frame, wood, foliage.card_reach, stream.number)
        near = cards.trees.copy()
        near[:, :3] += np.subtract(cards.eye, frame.scene.camera.position)

        height = wood.woodland.tree_height
        sizes = height / inputs.camera.pixel_size / np.maximum(ranges, foliage.card_reach * height)
        areas = BLOCK * IMPOSTOR_AREA * sizes * sizes
        cuts = {
            "forest/card": [int(share * cards.length) for share in _CARD_SHARES],
            "forest/impostor": (
                BLOCK * batch_cuts(areas, math.prod(frame.size), _MOST_BATCHES)[0]
            ).tolist(),
        }
        batches = [
            Batch(shader, start, stop, stop - start)
            for shader, ends in cuts.items()
            for start, stop in pairwise(ends)
            if start < stop
        ]
        return TreeList(
            tree_list=self._pool.texture,
            tree_blocks=quads.upload("blocks", blocks),
            card_list=cards.entries,
            card_trees=quads.upload("near", near),
            batches=batches,
            tree_boxes=[(0, 0, *frame.size)] if batches else [],
            nearest=float(ranges[:1].min(initial=np.inf)),
            caster_list=self._pool.texture,
            casters=BLOCK * int(ranges.searchsorted(foliage.tree_shadow_reach)),
            quads=quads,
        )

    def release(self) -> None:
        release(self.supply, self._pool, self._quads)

    def _current_cards(self, frame: Frame, wood: Wood, card_reach: float, number: int) -> _Cards:
        camera, cards = frame.scene.camera, self._cards
        eye, slack = camera.position, _SLACK * wood.woodland.tree_height
        if cards and cards.made_for == (wood, card_reach):
            moved = math.dist(eye, cards.eye)
            stale = moved > _RESORT * cards.nearest and number >= cards.number + _RESORT_FRAMES
            inside = (corner_rays(camera, frame.request) @ cards.planes.T).min() >= 0
            if inside and moved < slack and not stale:
                return cards
        tiles = wood.within(eye, card_reach * TALLEST * wood.woodland.tree_height + slack)
        parts = [np.zeros((0, 8), np.float32)]
        for tile in (tile for tile in tiles if tile in wood.trees):
            corner = (tile[0] * wood.size - eye[0], -eye[1], tile[1] * wood.size - eye[2])
            trees = wood.trees[tile]
            x, y, z, height = trees.T[:4] + np.array([*corner, 0], np.float32)[:, None]
            near = x * x + np.square(y + 0.5 * height) + z * z < np.square(
                card_reach * height + slack
            )
            parts.append(trees.compress(near, axis=0) + np.array([*corner, *[0] * 5], np.float32))
        trees, (wide, size) = (
            np.concatenate(parts),
            widened_view(camera, frame.request.size, *_MARGINS),
        )
        planes, spheres = unit_planes(wide, FrameRequest(size)), spheres_around(trees)
        spheres[:, 3] += slack
        trees = trees[touching(planes, spheres)]
        entries, ranges = card_order(trees)
        listed = self._quads.upload("cards", entries)
        nearest = max(float(ranges.min(initial=np.inf)), slack / 4)
        return _Cards((wood, card_reach), eye, planes, number, trees, nearest, listed, len(entries))
