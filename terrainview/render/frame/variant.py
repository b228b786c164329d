"""The structure of a scene as shader defines. Nothing that a slider changes belongs here, but for
whether the ground has any height at all."""

from terrainview.render.caches.heightmap_atlas import heightmap_defines
from terrainview.render.forest.quads import BLOCK
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.sky_variant import sky_defines
from terrainview.render.inputs.map_look import look_defines, tints_the_sea
from terrainview.render.views import view_defines
from terrainview.settings.root import Settings
from terrainview.terrain.field import Field

OFF, ISOTROPIC, ANISOTROPIC, GRID = 0, 2, 3, 4  # as in shaders/frame/modes.glsl
ON_GRID = {"TERRAIN_FILTER": GRID, "COSINE": 0}
_MODES = {"off": OFF, "distance": ISOTROPIC, "isotropic": ISOTROPIC, "anisotropic": ANISOTROPIC}
_PATTERNS = ("none", "plain", "palette", "height", "file")
_PATTERN_NAMES = {f"PATTERN_{name.upper()}": number for number, name in enumerate(_PATTERNS)}
_BASES = {"gradient": 0, "ridged": 1, "billow": 1, "sine_product": 2, "sine_directional": 2}
_VIEWS_WITH_TREES = ("shaded", "albedo", "depth")  # the others are about the ground
_EDGE_ROWS = 3  # more measure no better
_MOST_SAMPLES = 36_000_000  # of inverse depth, at four bytes each


def edge_rows(scene: Settings, request: FrameRequest, largest_texture: int) -> int:
    """Rows of the inverse depth buffer to a pixel. Views of raw values are not smoothed."""
    smoothed = scene.filter.edges and request.view in ("shaded", "albedo", "bounds")
    width, height = request.region[2], _EDGE_ROWS * request.region[3]
    fits = height <= largest_texture and width * height <= _MOST_SAMPLES
    return _EDGE_ROWS if smoothed and fits and scene.filter.mode != "off" else 1


def relief_defines(field: Field) -> dict[str, int]:
    """What `shaders/terrain/relief.glsl` needs, apart from the filter."""
    terrain = field.terrain
    return {
        "OCTAVES": field.ladder.shapes_ground,
        "BASIS": _BASES[terrain.basis],
        "EROSION": field.ladder.eroded,
        "WARP": terrain.warp.enabled,
        "DUNES": terrain.dunes.enabled,
        "RANGES": field.ladder.carved,
        "PLAINS": terrain.plains.enabled,
        "TERRACES": terrain.terraces.enabled,
        **heightmap_defines(field),
    }


def scene_defines(
    scene: Settings, field: Field, request: FrameRequest, rows: int
) -> dict[str, int]:
    filter = scene.filter
    mode = _MODES[filter.mode]
    materials = [material for material in scene.materials if material.enabled]
    textured = scene.pattern.kind == "none"
    rocks = scene.rocks.enabled and bool(scene.rocks.placed)
    anisotropic = filter.mode == "anisotropic"
    movable = filter.terrain and rows > 1 and not field.flat  # the ground's samples
    return {
        **_PATTERN_NAMES,
        **view_defines(request.view),
        **relief_defines(field),
        **look_defines(scene),
        "ROWS": rows,
        "STREAMED": request.stream is not None,
        "RECONSTRUCT": movable and (anisotropic or request.key_frame),
        # A mesh cuts off the lips of terraces.
        "RAY_STEP": movable and anisotropic and (request.fine or scene.terrain.terraces.enabled),
        "TERRAIN_FILTER": mode * filter.terrain,
        "TEXTURE_FILTER": mode * filter.textures,
        "SLOPE_VARIANCE": anisotropic and filter.variance,
        "COSINE": ("gaussian", "box", "smoothstep").index(filter.cosine),
        "PATTERN": _PATTERNS.index(scene.pattern.kind),
        "MATERIALS": min(len(materials), 2),
        "CLIFFS": not field.flat or rocks,
        "CLIFF_RELIEF": scene.terrain.cliffs.enabled and not field.flat,
        "BREAK_REPEAT": any(material.break_repeat for material in materials),
        "STRATA": scene.pattern.strata,
        "GLOSS": textured,
        "SHADOWS": scene.sun.shadows and not field.flat,
        **sky_defines(scene, request, scene.water.enabled and not tints_the_sea(scene, field)),
        "ROCKS": rocks,
        "TREES": scene.trees.enabled and request.view in _VIEWS_WITH_TREES,
        "TREE_BLOCK": BLOCK,
        "LAZY": scene.rocks.lazy,
    }
