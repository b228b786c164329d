"""Pictures of each tree from several elevations, baked from its cards.

A texel holds the light that reaches the foliage from the left, from the right and from above, and
coverage, all premultiplied. Lighting is linear in these, so a mip level is lit as the mean of its
texels would be, whatever the sun does.
"""

import math

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import Target, release, texture
from terrainview.render.forest.models import CARDS, VARIANTS, card_table
from terrainview.render.forest.quads import UNDER, Quads
from terrainview.render.forest.sprigs import sprig_texels
from terrainview.render.frame.resource import Resource, Vector, uniforms_of
from terrainview.shader_constants import scalar

VIEWS = int(scalar("forest/impostor.glsl", "VIEWS"))  # elevations, from level to straight down
_SIZE = int(scalar("forest/impostor.glsl", "PICTURE_TEXELS"))
_TREE = int(scalar("forest/impostor.glsl", "TREE_TEXELS"))  # along the tree's height
_DRAWN = 224  # texels in the middle that a tree can reach
_COARSEST_IMPOSTOR, _COARSEST_SPRIG = 6, 5  # mip levels that still have an empty border

_baked: dict[object, Array] = {}  # for the last sources, since every context gets the same


class TreeShapes(Resource, frozen=True):
    """For the shaders in `shaders/forest/`."""

    cards: moderngl.Texture
    sprigs: moderngl.TextureArray
    impostors: moderngl.TextureArray
    crown_areas: Vector  # of a conifer from the side and from above, and of a broadleaf
    crown_lights: Vector  # the mean light on each from a side and from above

    def release(self) -> None:
        release(self.cards, self.sprigs, self.impostors)


class _Bake(Resource, frozen=True):
    cards: moderngl.Texture
    sprigs: moderngl.TextureArray
    to_eye: Vector
    picture_span: float
    texel_size: float


def tree_shapes(ctx: moderngl.Context, programs: Programs) -> TreeShapes:
    table = card_table()
    cards = texture(ctx, (4 * CARDS, len(table)), 4, "f4")
    cards.write(table)
    sprigs = mipmapped(ctx, sprig_texels(), _COARSEST_SPRIG)
    source = programs.get("forest/bake.frag", {}, "forest/bake.vert").source
    if source not in _baked:
        _baked.clear()
        _baked[source] = _bake(ctx, programs, cards, sprigs)
    margin = ((_SIZE - _DRAWN) // 2,) * 2
    pictures = np.pad(_baked[source], ((0, 0), margin, margin, (0, 0)))
    sums = _baked[source].sum(1, np.uint32).sum(1).reshape(2, VARIANTS, VIEWS, 4).mean(1) / 255
    areas = sums[:, [0, -1], 3] / _TREE**2
    left, right, top, whole = sums[:, 1:4].sum(1).T
    lights = np.column_stack([(left + right) / 2, top]) / whole[:, None]
    impostors = mipmapped(ctx, pictures, _COARSEST_IMPOSTOR)
    return TreeShapes(
        cards, sprigs, impostors, *(tuple(v.ravel().tolist()) for v in (areas, lights))
    )


def mipmapped(ctx: moderngl.Context, texels: Array, coarsest: int) -> moderngl.TextureArray:
    layers, height, width, channels = texels.shape
    made = ctx.texture_array((width, height, layers), channels, texels)
    made.build_mipmaps(0, coarsest)
    made.filter = (moderngl.LINEAR_MIPMAP_LINEAR, moderngl.LINEAR)
    made.repeat_x = made.repeat_y = False
    return made


def _bake(
    ctx: moderngl.Context,
    programs: Programs,
    cards: moderngl.Texture,
    sprigs: moderngl.TextureArray,
) -> Array:
    """Bytes (models * VIEWS, _DRAWN, _DRAWN, 4), bottom row first."""
    target, quads, pictures = Target(ctx, (_DRAWN, _DRAWN), (4, "f4")), Quads(ctx), []
    program = programs.get("forest/bake.frag", {}, "forest/bake.vert")
    ctx.enable_only(moderngl.BLEND)
    ctx.blend_func = UNDER
    for model, rows in enumerate(card_table()):
        used = np.flatnonzero(rows[:, 7])
        for elevation in np.linspace(0, math.pi / 2, VIEWS).tolist():
            to_eye = (0.0, math.sin(elevation), math.cos(elevation))
            order = used[np.argsort(-rows[used, :3] @ to_eye, kind="stable")]
            entries = np.column_stack([order, np.full((len(order), 3), model)])
            listed = quads.upload("cards", entries)
            target.use()
            target.framebuffer.clear()
            view = _Bake(cards, sprigs, to_eye, _DRAWN / _TREE, 0.4 / _TREE)
            quads.draw(program, uniforms_of(view) | {"card_list": listed}, 0, len(order))
            pictures.append(np.frombuffer(target.framebuffer.read(components=4), np.uint8))
    ctx.enable_only(moderngl.NOTHING)
    release(target, quads)
    return np.reshape(pictures, (-1, _DRAWN, _DRAWN, 4))
