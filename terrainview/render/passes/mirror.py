"""Draws the land and the clouds as level water mirrors them.

A ray that level water mirrors keeps its heading, and seems to come from the eye's mirror image. So
the image is a panorama from there, with a column for each heading and a row for each elevation, and
a column needs only the ground's heights along its own heading. None of it comes from the picture,
so it shows ground that is off the screen or hidden from the eye as well.
"""

from dataclasses import dataclass

import moderngl
import msgspec

from terrainview.gpu.targets import Target
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Copy, Inputs, Resource
from terrainview.render.frame.variant import ISOTROPIC, ON_GRID
from terrainview.render.frame.view_cache import ViewCache
from terrainview.render.inputs.materials import LayerStacks
from terrainview.render.inputs.panorama import BLOCK, Panorama, panorama_of
from terrainview.render.inputs.relief import ReliefInputs
from terrainview.render.passes.cloud_map import CLOUD_DEFINES
from terrainview.render.passes.shading import ShadingInputs
from terrainview.shader_constants import scalar

_CLOUD_TEXEL = 2  # in the panorama's
_ATLAS_HEIGHT = 2 + scalar("water/panorama.glsl", "PARALLAX_ROWS")  # panoramas
_COLOR = (4, "f2")


class Mirror(Panorama, frozen=True):
    """For `shaders/water/image.glsl`."""

    mirror_atlas: Target  # premultiplied light at the water, at each level of blur; the parallax
    mirror_rings: Target  # heights above the water: of the trees' tops, and of the ground
    mirror_hits: Target  # see `shaders/water/trace.frag`


class MirrorInputs(Inputs, frozen=True):
    shading: ShadingInputs
    relief: ReliefInputs
    stacks: LayerStacks


class _Targets(Resource, frozen=True):
    mirror_ridges: Target
    mirror_walls: Target
    image: Target
    clouds: Target
    levels: Target  # blurred down the columns only
    mirror_level: float
    cloud_texel: float = _CLOUD_TEXEL


class _Parts(Inputs, frozen=True):
    inputs: MirrorInputs
    mirror: Mirror
    targets: _Targets


class MirrorPass(Pass):
    timer = "mirror"
    divisible = True

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._cache = ViewCache(ctx)

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["REFLECTIONS"])

    def run(self, frame: Frame, inputs: MirrorInputs) -> Mirror:
        panorama = panorama_of(frame, inputs.shading.sky.far)
        columns, rows, _ = map(int, panorama.mirror_size)
        rings, cache = int(panorama.mirror_ranges[2]), self._cache
        stale = cache.renew(frame, (columns, rows, rings), inputs.stacks.stacks.drawn)
        atlas = (columns, int(_ATLAS_HEIGHT * rows))
        mirror = Mirror(
            **msgspec.structs.asdict(panorama),
            mirror_atlas=cache.target("atlas", atlas, _COLOR),
            mirror_rings=cache.target("rings", (columns, rings), (2, "f4")),
            mirror_hits=cache.target("hits", (columns, rows), (4, "f4"), tested=True),
        )
        if stale:
            coarse = (columns // _CLOUD_TEXEL, rows // _CLOUD_TEXEL)
            targets = _Targets(
                mirror_ridges=cache.target("ridges", (columns, rings // BLOCK), (2, "f4")),
                mirror_walls=cache.target("walls", (columns, 1), (1, "f4")),
                image=cache.target("image", (columns, rows), _COLOR, tested=True),
                clouds=cache.target("clouds", coarse, _COLOR),
                levels=cache.target("levels", atlas, _COLOR),
                mirror_level=frame.water_floor,
            )
            painter = _Painter(frame, _Parts(inputs, mirror, targets), mirror, targets)
            for place, step in _STEPS:
                if frame.part[0] <= place < frame.part[1]:
                    step(painter)
                    self.ctx.enable_only(moderngl.NOTHING)
            if frame.part[1] >= 1:
                cache.keep()
        return mirror

    def release(self) -> None:
        self._cache.release()


class _ByFootprint(Resource, frozen=True):
    """Overrides `FilterUniforms`, so that `distance` is mirrored as `isotropic` is."""

    distance_only: float = 0.0


@dataclass(frozen=True)
class _Painter:
    frame: Frame
    parts: _Parts
    mirror: Mirror
    targets: _Targets

    def rings(self) -> None:
        self.mirror.mirror_rings.use()
        self._draw("rings", **ON_GRID)
        self.targets.mirror_ridges.use()
        self._draw("ridges")
        self.targets.mirror_walls.use()
        self._draw("walls")

    def trace(self) -> None:
        """It also writes a depth that lets the land be shaded only where there is some."""
        self.targets.image.framebuffer.clear()
        self.frame.ctx.enable(moderngl.DEPTH_TEST)
        self.frame.ctx.depth_func = "1"
        self.mirror.mirror_hits.use()
        self._draw("trace")

    def land(self) -> None:
        self.frame.ctx.enable(moderngl.DEPTH_TEST)
        self.frame.ctx.depth_func = ">"
        self.targets.image.use()
        # Rocks and a user's pattern are drawn for the picture's own pixels only.
        defines = self.frame.defines
        own = defines["PATTERN"] == defines["PATTERN_FILE"]
        pattern = defines["PATTERN_PLAIN" if own else "PATTERN"]
        self._draw("land", SCREEN_DEPTH=8, ROCKS=False, PATTERN=pattern)

    def clouds(self) -> None:
        ctx, targets = self.frame.ctx, self.targets
        if self.frame.defines["CLOUDS"]:
            targets.clouds.use()
            self._draw("clouds", **CLOUD_DEFINES)
            ctx.enable(moderngl.BLEND)
            ctx.blend_func = (moderngl.ONE_MINUS_DST_ALPHA, moderngl.ONE)  # behind the land
            targets.image.use()
            self._draw("enlarge", targets.clouds)

    def blur(self) -> None:
        levels, (columns, rows) = self.targets.levels, self.targets.image.size
        levels.use((0, 0, columns, 2 * rows))
        self._draw("blur", self.targets.image, ACROSS=False)
        levels.use((0, 2 * rows, columns, levels.size[1] - 2 * rows))
        self._draw("blur", self.mirror.mirror_hits, ACROSS=False)
        self.mirror.mirror_atlas.use()
        self._draw("blur", levels, ACROSS=True)

    def _draw(self, name: str, source: Target | None = None, /, **defines: int) -> None:
        """A reflection is blurred, and its texels are nearly square on the land. So all modes but
        `off` filter it alike, and share programs."""
        filters, filter = ("TERRAIN_FILTER", "TEXTURE_FILTER"), self.frame.scene.filter
        plain = {key: ISOTROPIC * bool(self.frame.defines[key]) for key in filters}
        plain["SLOPE_VARIANCE"] = filter.mode != "off" and filter.variance
        parts = (self.parts, _ByFootprint(), Copy(source.texture) if source else None)
        self.frame.draw(f"water/{name}.frag", *parts, **plain | defines)


# Each with the share of the pass's time that lies before it.
_STEPS = (
    (0.0, _Painter.rings),
    (0.15, _Painter.trace),
    (0.35, _Painter.land),
    (0.6, _Painter.clouds),
    (0.8, _Painter.blur),
)
