"""The trees that a frame draws one by one."""

from typing import NamedTuple

import moderngl

from terrainview.render.forest.quads import Quads
from terrainview.render.frame.images import Viewport
from terrainview.render.frame.resource import Resource

# Of `trees.height`: trees within it write their depth. A farther one is within 2% of its ground's.
STAMP_REACH = 50.0


class Batch(NamedTuple):
    shader: str
    start: int
    stop: int
    cost: float


class TreeList(Resource, frozen=True):
    tree_list: moderngl.Texture  # rows for shaders/forest/tree.glsl
    tree_blocks: moderngl.Texture | None  # in a stream: which of those rows are drawn
    card_list: moderngl.Texture
    card_trees: moderngl.Texture  # the rows that the cards belong to
    batches: list[Batch]
    tree_boxes: list[Viewport]  # around all that are on the screen
    near_boxes: list[Viewport]  # around those that may be within STAMP_REACH
    caster_list: moderngl.Texture  # trees whose shadows may fall into the window
    casters: int
    quads: Quads
