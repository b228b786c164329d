"""Has a shader place the trees of tiles, each around its own corner, so that a tree is the same
wherever the eye is."""

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import Target, release
from terrainview.render.forest.tiles import CELLS, Tile, Wood
from terrainview.render.frame.steps import Steps, reading
from terrainview.render.frame.variant import ON_GRID
from terrainview.render.inputs.forest import wood_origins
from terrainview.render.inputs.relief import ladder_table

BATCH = 16  # tiles that are read at once, at most


class Placer:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ladder = ladder_table(ctx)
        self._target = Target(ctx, (CELLS, BATCH * CELLS), (4, "f4"), (4, "f4"))

    def placing(self, wood: Wood, tiles: list[Tile], late: bool) -> Steps[list[Tile]]:
        """Put a batch of tiles into the wood."""
        frame, inputs = wood.source
        for index, tile in enumerate(tiles):
            # Offsets are from the corner. The shader's origin is the middle of the first cell.
            x, z = ((place + 0.5 / CELLS) * wood.size for place in tile)
            relief, origins = (
                inputs.height.around(x, z, self._ladder),
                wood_origins(frame.scene, x, z),
            )
            self._target.use((0, index * CELLS, CELLS, CELLS))
            parts = (inputs.filter, relief, wood.woodland, origins)
            frame.draw("forest/place.frag", *parts, **ON_GRID, TILE_CELLS=CELLS)
        texels = yield from reading(self._target, (CELLS, len(tiles) * CELLS), 4, late)
        for tile, halves in zip(
            tiles, texels.reshape(2, len(tiles), -1, 4).swapaxes(0, 1), strict=True
        ):
            wood.trees[tile] = _grown(halves)
        return tiles

    def place(self, wood: Wood, tiles: list[Tile]) -> None:
        """At once, which waits for the GPU."""
        for start in range(0, len(tiles), BATCH):
            for _ in self.placing(wood, tiles[start : start + BATCH], late=False):
                pass

    def release(self) -> None:
        release(self._ladder, self._target)


def _grown(halves: Array) -> Array:
    """Rows for `shaders/forest/tree.glsl`, of the cells that have a tree."""
    return np.hstack(list(halves.compress(halves[0, :, 3] > 0, axis=1)))
