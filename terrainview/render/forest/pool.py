"""The trees of the tiles in a stream's view, kept on the GPU, so that a frame only picks tiles.

Each tile's trees lie in order of their distance from a recent eye, and are sorted again when the
eye has moved round the tile. A frame lists blocks of them, nearest first, for
`shaders/forest/tree.glsl`.
"""

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import release, texture
from terrainview.render.forest.quads import BLOCK, WIDTH
from terrainview.render.forest.tiles import CELLS, Picked, Tile, Wood, shrinking
from terrainview.render.inputs.forest import Foliage

_BLOCKS = CELLS**2 // BLOCK  # of a tile, at most
_LINES = 2 * CELLS**2 // WIDTH  # of the texture, for a tile
_SPARE = 1.3  # slots for each tile in view, when the pool is made
# Radians that the eye may move round a tile before it is due to be sorted, and before it must be.
_DUE, _OVERDUE = 0.06, 0.4
_SORTS = 5  # of tiles that are due, for one list
_NEAREST = 0.2  # of a tile's side; nearer trees are drawn as cards


class TreePool:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self.texture: moderngl.Texture | None = None
        self._wood: Wood | None = None
        self._slots: dict[Tile, int] = {}
        self._middles = np.zeros((0, 3))  # of each slot's trees, from its corner
        self._seen_at = np.zeros((0, 3))  # that middle, from the eye that they were sorted for
        self._ranges = np.zeros((0, _BLOCKS), np.float32)  # of each block from there; or infinite

    def blocks(self, wood: Wood, picked: Picked, foliage: Foliage) -> tuple[Array, Array]:
        """The rows of the blocks within reach, and their ranges."""
        slots = self._hold(wood, picked)
        middles, then = self._middles[slots] + picked.corners, self._seen_at[slots]
        distances, earlier = _lengths(middles), _lengths(then)
        # Flying straight at a far tile hardly changes its order.
        moved, nearer = _lengths(middles - then), np.abs(distances - earlier)
        moved -= nearer * picked.ranges / (picked.ranges + wood.size)
        angles = moved / np.maximum(picked.ranges, _NEAREST * wood.size)
        count = max(
            np.count_nonzero(angles > _OVERDUE), min(np.count_nonzero(angles > _DUE), _SORTS)
        )
        for index in np.argsort(-angles)[:count].tolist():
            self._fill(wood, picked, index)
            earlier[index] = distances[index]

        ranges = (self._ranges[slots] + (distances - earlier).astype(np.float32)[:, None]).ravel()
        kept = np.flatnonzero(ranges < foliage.crest_reach)
        kept = kept[np.argsort(ranges[kept])]
        owners, ranges = kept // _BLOCKS, ranges[kept]
        tiles = np.zeros((len(slots), 8), np.float32)
        tiles[:, :3], tiles[:, 3], tiles[:, 4] = picked.corners, _BLOCKS * slots, picked.crests
        rows = tiles.take(owners, axis=0)
        rows[:, 3] += kept - _BLOCKS * owners
        rows[:, 4] = shrinking(rows[:, 4], ranges / foliage.tree_reach)
        return rows, ranges

    def release(self) -> None:
        release(self.texture)

    def _hold(self, wood: Wood, picked: Picked) -> Array:
        """The tiles' slots. One that has none takes that of the earliest tile out of view."""
        tiles, capacity = picked.tiles, len(self._ranges)
        if wood is not self._wood:
            self._wood, self._slots = wood, {}
        if self.texture is None or len(tiles) > capacity:
            capacity = int(_SPARE * len(tiles)) + 8
            release(self.texture)
            self.texture = texture(self._ctx, (WIDTH, capacity * _LINES), 4, "f4")
            self._slots, (self._middles, self._seen_at) = {}, np.zeros((2, capacity, 3))
            self._ranges = np.zeros((capacity, _BLOCKS), np.float32)
        slots = self._slots
        if new := [index for index, tile in enumerate(tiles) if tile not in slots]:
            wanted = set(tiles)
            unseen = iter([tile for tile in slots if tile not in wanted])
            for index in new:
                slots[tiles[index]] = (
                    len(slots) if len(slots) < capacity else slots.pop(next(unseen))
                )
                self._fill(wood, picked, index)
        return np.array([slots[tile] for tile in tiles], int)

    def _fill(self, wood: Wood, picked: Picked, index: int) -> None:
        assert self.texture
        tile, corner = picked.tiles[index], picked.corners[index]
        slot, trees = self._slots[tile], wood.trees[tile]
        x, y, z = corner.tolist()
        middle = trees[:, 1] + 0.5 * trees[:, 3] + y
        ranges = np.sqrt(np.square(trees[:, 0] + x) + np.square(trees[:, 2] + z) + middle * middle)
        order = np.argsort(ranges)
        lines = 2 * len(trees) // WIDTH + (len(trees) < CELLS**2)
        rows = np.zeros((lines * WIDTH // 2, 8), np.float32)
        trees.take(order, axis=0, out=rows[: len(trees)], mode="clip")
        self.texture.write(rows, (0, slot * _LINES, WIDTH, lines))
        firsts = ranges[order[::BLOCK]]
        self._ranges[slot, : len(firsts)], self._ranges[slot, len(firsts) :] = firsts, np.inf
        self._middles[slot] = wood.size / 2, rows[len(trees) // 2, 1], wood.size / 2
        self._seen_at[slot] = self._middles[slot] + corner


def _lengths(vectors: Array) -> Array:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)))
