"""Draws the land and the clouds as level water mirrors them.

A ray that level water mirrors keeps its heading, and seems to come from the eye's mirror image. So
the image is a panorama from there, with a column for each heading and a row for each elevation, and
a column needs only the ground's heights along its own heading. None of it comes from the picture,
so it shows ground that is off the screen or hidden from the eye as well.
"""

import moderngl
import msgspec

from terrainview.gpu.targets import Target
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Copy, Inputs, Resource
from terrainview.render.frame.variant import ON_GRID
from terrainview.render.frame.view_cache import ViewCache
from terrainview.render.inputs.materials import LayerStacks
from terrainview.render.inputs.panorama import BLOCK, Panorama, panorama_of
from terrainview.render.inputs.relief import ReliefInputs
from terrainview.render.passes.cloud_map import CLOUD_DEFINES
from terrainview.render.passes.shading import ShadingInputs

_ISOTROPIC = 2  # the dearest filter that the mirror uses; its texels are nearly square on the land
_CLOUD_TEXEL = 2  # in the panorama's
_ATLAS_HEIGHT = 2.25  # panoramas; as in panorama.glsl
_COLOR = (4, "f2")


class Mirror(Panorama, frozen=True):
    """For `shaders/water/image.glsl`."""

    mirror_atlas: Target  # premultiplied light at the water, at each level of blur; the parallax
    mirror_rings: Target  # the ground's height above the water


class MirrorInputs(Inputs, frozen=True):
    shading: ShadingInputs
    relief: ReliefInputs
    stacks: LayerStacks


class _Steps(Resource, frozen=True):
    mirror_ridges: Target
    mirror_hits: Target
    image: Target
    clouds: Target
    levels: Target  # blurred down the columns only
    cloud_texel: float = _CLOUD_TEXEL


class MirrorPass(Pass):
    timer = "mirror"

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
            mirror_rings=cache.target("rings", (columns, rings), (1, "f4")),
        )
        if stale:
            coarse = (columns // _CLOUD_TEXEL, rows // _CLOUD_TEXEL)
            steps = _Steps(
                mirror_ridges=cache.target("ridges", (columns, rings // BLOCK), (2, "f4")),
                mirror_hits=cache.target("hits", (columns, rows), (4, "f4"), tested=True),
                image=cache.target("image", (columns, rows), _COLOR, tested=True),
                clouds=cache.target("clouds", coarse, _COLOR),
                levels=cache.target("levels", atlas, _COLOR),
            )
            self._draw(frame, inputs, mirror, steps)
            cache.keep()
        return mirror

    def release(self) -> None:
        self._cache.release()

    def _draw(self, frame: Frame, inputs: MirrorInputs, mirror: Mirror, steps: _Steps) -> None:
        filters = ("TERRAIN_FILTER", "TEXTURE_FILTER")
        plain = {name: min(frame.defines[name], _ISOTROPIC) for name in filters}

        def draw(name: str, source: Target | None = None, /, **defines: int) -> None:
            read = Copy(source.texture) if source else None
            frame.draw(f"water/{name}.frag", inputs, mirror, steps, read, **plain | defines)

        mirror.mirror_rings.use()
        draw("rings", **ON_GRID)
        steps.mirror_ridges.use()
        draw("ridges")
        # The trace writes a depth that lets the land be shaded only where there is some.
        steps.image.framebuffer.clear()
        self.ctx.enable_only(moderngl.DEPTH_TEST)
        self.ctx.depth_func = "1"
        steps.mirror_hits.use()
        draw("trace")
        self.ctx.depth_func = ">"
        steps.image.use()
        draw("land", SCREEN_DEPTH=8, ROCKS=False)
        self.ctx.enable_only(moderngl.NOTHING)

        if frame.defines["CLOUDS"]:
            steps.clouds.use()
            draw("clouds", **CLOUD_DEFINES)
            self.ctx.enable(moderngl.BLEND)
            self.ctx.blend_func = (moderngl.ONE_MINUS_DST_ALPHA, moderngl.ONE)  # behind the land
            steps.image.use()
            draw("enlarge", steps.clouds)
            self.ctx.disable(moderngl.BLEND)

        columns, rows = steps.image.size
        steps.levels.use((0, 0, columns, 2 * rows))
        draw("blur", steps.image, ACROSS=False)
        steps.levels.use((0, 2 * rows, columns, steps.levels.size[1] - 2 * rows))
        draw("blur", steps.mirror_hits, ACROSS=False)
        mirror.mirror_atlas.use()
        draw("blur", steps.levels, ACROSS=True)
