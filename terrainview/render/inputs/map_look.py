"""The uniforms of a heightmap's look: its colour ramp, contour lines and drape."""

import moderngl
import numpy as np

from terrainview.color import to_linear
from terrainview.formats.drape import Drape
from terrainview.gpu.targets import release
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import NO_FLOOR, Frame
from terrainview.render.frame.resource import Resource, Vec2, Vector
from terrainview.settings.root import Settings
from terrainview.terrain.field import Field
from terrainview.terrain.looks import (
    MAX_STOPS,
    Stop,
    color_ramp,
    contour_interval,
    drape_on,
    hillshade_gain,
)

_SRGB8_ALPHA8 = 0x8C43
_WATER_MARGIN = 0.2  # metres; a spline ripples about a level plain
_GAMMA = 2.2  # near enough to sRGB for the few texels that are partly transparent


class LookUniforms(Resource, frozen=True):
    """For `shaders/material/map_look.glsl`."""

    ramp_stops: tuple[Vector, ...]
    flood_level: float
    hillshade_gain: float
    level_water: Vec2
    contour_interval: float
    contour_pixel: float


class DrapeUniforms(Resource, frozen=True):
    """For `shaders/material/drape.glsl`."""

    drape: moderngl.Texture
    drape_eye: Vec2
    drape_scale: Vec2
    drape_materials: int


def look_defines(scene: Settings) -> dict[str, int]:
    options, on_map = scene.heightmap, bool(scene.terrain.heightmap)
    return {
        "MAP_TINTS": on_map and options.look != "natural",
        "MAP_TINTS_SLOPE": on_map and options.look == "slope",
        "MAP_SURVEY": on_map and options.look == "survey",
        "MAP_HILLSHADE": on_map and options.look != "natural" and options.hillshade > 0,
        "MAP_CONTOURS": on_map and options.contours,
        "MAP_DRAPE": on_map and bool(options.drape),
    }


def tints_the_sea(scene: Settings, field: Field) -> bool:
    """Whether the look shows the sea's measured depth, in place of the water's own shading."""
    has_floor = field.heightmap is not None and field.heightmap.facts.sea != "flat"
    return has_floor and field.has_sea and scene.heightmap.look == "relief"


class LookSetup(Pass):
    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._drape: Drape | None = None
        self._texture: moderngl.Texture | None = None

    def wanted(self, frame: Frame) -> bool:
        return frame.field.heightmap is not None

    def run(self, frame: Frame) -> tuple[LookUniforms, DrapeUniforms | None]:
        scene, heightmap = frame.scene, frame.field.heightmap
        assert heightmap is not None
        options, facts = scene.heightmap, heightmap.facts
        stops = color_ramp(heightmap, options.look) or (Stop(0.0, (0.0, 0.0, 0.0)),)
        stops += stops[-1:] * (MAX_STOPS - len(stops))
        unit = 1.0 if options.look == "slope" else facts.exaggeration
        rows = np.array([(*to_linear(stop.color), unit * stop.value) for stop in stops])
        floods = scene.water.enabled and tints_the_sea(scene, frame.field) and scene.water.level > 0
        low, high = facts.level_water or (NO_FLOOR, NO_FLOOR)
        margin = _WATER_MARGIN if facts.level_water else 0.0
        look = LookUniforms(
            hillshade_gain=options.hillshade * hillshade_gain(heightmap),
            level_water=(unit * (low - margin), unit * (high + margin)),
            ramp_stops=tuple(map(tuple, rows.tolist())),
            flood_level=scene.water.level if floods else NO_FLOOR,
            contour_interval=contour_interval(facts, options) * facts.exaggeration,
            contour_pixel=float(frame.request.oversampling),
        )
        if not options.drape:
            return look, None
        drape = drape_on(facts, options.drape)
        left, top, right, bottom = drape.box
        (east, south), (x, _, z) = heightmap.half_extent, scene.camera.position
        eye = (
            ((x / east + 1) / 2 - left) / (right - left),
            ((z / south + 1) / 2 - top) / (bottom - top),
        )
        scale = 1 / (2 * east * (right - left)), 1 / (2 * south * (bottom - top))
        materials = sum(material.enabled for material in scene.materials)
        return look, DrapeUniforms(self._texture_of(drape), eye, scale, materials)

    def release(self) -> None:
        release(self._texture)

    def _texture_of(self, drape: Drape) -> moderngl.Texture:
        """Colours are premultiplied by alpha, so that filtering leaves no dark fringe."""
        if self._texture is None or drape is not self._drape:
            self.release()
            limit = int(self.ctx.info["GL_MAX_TEXTURE_SIZE"])
            step = -(-max(drape.pixels.shape) // limit)
            pixels = drape.pixels[::step, ::step].copy()
            thin = pixels[..., 3] < 255
            pixels[thin, :3] = pixels[thin, :3] * (pixels[thin, 3:] / 255) ** (1 / _GAMMA)
            texture = self.ctx.texture(
                pixels.shape[1::-1], 4, pixels, internal_format=_SRGB8_ALPHA8
            )
            texture.build_mipmaps()
            texture.repeat_x = texture.repeat_y = False
            self._drape, self._texture = drape, texture
        return self._texture
