"""The forest's uniforms: where it grows, its colours, and how far each way of drawing it serves."""

import math

import moderngl
import numpy as np

from terrainview.color import to_linear
from terrainview.fractal import noise
from terrainview.gpu.targets import release
from terrainview.render.forest.impostors import TreeShapes, tree_shapes
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import NO_FLOOR, Frame
from terrainview.render.frame.resource import Inputs, Resource, Vec2, Vector
from terrainview.render.inputs.camera import ground_below
from terrainview.settings.root import Settings
from terrainview.shader_constants import scalar, vector
from terrainview.terrain import pinhole
from terrainview.terrain.field import Field

# Of the trees' height: the width of a cell, which holds one tree at most.
SPACING = scalar("forest/stand.glsl", "TREE_SPACING")
NO_REACH = 1e-3  # metres

_STREAM = 11  # of the seed's keys
# Cells of each noise in a patch.
_PATCH_SCALES = np.array(vector("forest/stand.glsl", "PATCH_SCALES"))
_SHORE = 2.0  # metres over the water below which nothing grows
_BROADLEAF = {"conifer": -9.0, "mixed": 0.5, "broadleaf": 9.0}  # their share, before it is clamped
_NOISE_DEVIATION = 0.42  # of the sum of the patches' noises
# Each tree is drawn until a cell is this many pixels wide, and in a small picture to this width.
_LAST_WIDTH, _SMALL_LAST_WIDTH = 3.0, 0.3
# Cells from the eye, at least: in most modes, and in `anisotropic`. And at most.
_LEAST_REACH, _LONG_REACH, _MOST_REACH = 240.0, 390.0, 640.0
_CREST_REACH, _SHADOW_REACH = 1.8, 0.42  # of the trees' reach
_CARD_REACH = 3.7  # a tree's heights: there its impostor has a texel for each pixel at 720p
_RESHAPING_REACH = 0.3  # as a share, while the terrain is dragged and every tree is placed anew
_MOST_DETAIL = 1.5


class Woodland(Resource, frozen=True):
    """For `shaders/forest/stand.glsl`, wherever the eye is."""

    tree_height: float
    tree_density: float
    tree_altitudes: Vector  # lowest, highest, one over their blend, and the shore's
    tree_slope: float
    patch_threshold: float
    patch_frequency: float
    broadleaf_share: float


class WoodOrigins(Resource, frozen=True):
    """Where a point is in each of the patches' noises, and in the trees' lattice."""

    patch_x: Vector
    patch_z: Vector
    patch_keys: tuple[int, ...]
    lattice_origin: Vec2
    lattice_key: int


class Foliage(Resource, frozen=True):
    """For `shaders/forest/foliage.glsl`."""

    needle_color: Vector
    leaf_color: Vector
    autumn: float
    tree_reach: float  # metres from the eye at which single trees have given way to the canopy
    crest_reach: float  # those on a crest go on to here, since the canopy has no skyline
    tree_shadow_reach: float
    card_reach: float  # a tree's own heights from the eye at which its cards are gone


class ForestInputs(Inputs, frozen=True):
    """For the shaders in `shaders/forest/`."""

    woodland: Woodland | None
    origins: WoodOrigins | None
    foliage: Foliage | None
    shapes: TreeShapes | None


class ForestSetup(Pass):
    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._shapes: TreeShapes | None = None

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["TREES"])

    def run(self, frame: Frame) -> tuple[Woodland, WoodOrigins, Foliage, TreeShapes]:
        self._shapes = self._shapes or tree_shapes(self.ctx, frame.programs)
        scene, trees = frame.scene, frame.scene.trees
        x, _, z = scene.camera.position
        needles, leaves = to_linear([trees.color, trees.leaf_color]).tolist()
        reach, cards = tree_reach(frame), _CARD_REACH * min(frame.request.detail, _MOST_DETAIL)
        crests = reach * min(_CREST_REACH, _MOST_REACH * SPACING * trees.height / reach)
        reaches = (
            reach,
            crests if frame.request.detail >= 1 else reach,
            _SHADOW_REACH * reach,
            cards,
        )
        foliage = Foliage(tuple(needles), tuple(leaves), trees.autumn, *reaches)
        return woodland(scene, frame.field), wood_origins(scene, x, z), foliage, self._shapes

    def release(self) -> None:
        release(self._shapes)


def woodland(scene: Settings, field: Field) -> Woodland:
    trees = scene.trees
    waters = [NO_FLOOR, *[scene.water.level] * scene.water.enabled, *[0.0] * field.has_sea]
    altitudes = (trees.min_altitude, trees.max_altitude, 1 / trees.altitude_blend)
    cover = min(max(trees.cover, 1e-6), 1 - 1e-6)
    return Woodland(
        tree_height=trees.height,
        tree_density=trees.density,
        tree_altitudes=(*altitudes, max(waters) + _SHORE),
        tree_slope=math.radians(trees.max_slope),
        # The logistic curve stands in for the normal distribution.
        patch_threshold=_NOISE_DEVIATION * math.log((1 - cover) / cover) / 1.7,
        patch_frequency=1 / trees.patch_size,
        broadleaf_share=_BROADLEAF[trees.kind],
    )


def wood_origins(scene: Settings, x: float, z: float) -> WoodOrigins:
    trees = scene.trees
    frequencies = np.append(_PATCH_SCALES / trees.patch_size, 1 / (SPACING * trees.height))
    within, keys = noise.split(complex(x, z) * frequencies, noise.seed_keys(trees.seed, _STREAM, 5))
    east, south, key = within.real.tolist(), within.imag.tolist(), keys.tolist()
    return WoodOrigins(
        tuple(east[:4]), tuple(south[:4]), tuple(key[:4]), (east[4], south[4]), key[4]
    )


def tree_reach(frame: Frame) -> float:
    """The canopy serves for all the land from under water, and in a draft from high above."""
    scene, request = frame.scene, frame.request
    pixel = pinhole.pixel_size(scene.camera, request.size) / request.detail
    least = _LONG_REACH if scene.filter.mode == "anisotropic" else _LEAST_REACH
    small = min(least * min(request.detail, 1.0) ** 2, 1 / (_SMALL_LAST_WIDTH * pixel))
    reach = min(max(1 / (_LAST_WIDTH * pixel), small), _MOST_REACH) * SPACING * scene.trees.height
    if request.draft:
        height = scene.camera.position[1] - ground_below(scene.camera, request, frame.field)
        reach *= _RESHAPING_REACH if request.reshaping else 1.0
        reach = min(reach, 2 * (reach - height))
    submerged = scene.water.enabled and frame.water_floor == NO_FLOOR
    return NO_REACH if submerged else max(reach, NO_REACH)
