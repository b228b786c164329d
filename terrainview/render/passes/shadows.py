"""Shadows and occlusion, cached in cascades around the eye.

Each cascade has texels three times as large as the last, on a grid that is fixed to the world, so
a shadow does not swim when the eye moves. A texel holds the altitude below which the sun is hidden,
not whether it is: the pixel compares its own, finer altitude, which gives the shadow's edge all of
the ground's detail. A cascade is baked again only when the eye has left its middle, or the sun or
the terrain has changed.
"""

import math

import moderngl

from terrainview.gpu.targets import Target, release
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Copy, Inputs, Resource, Vec2, Vec3, Vector
from terrainview.render.frame.variant import ON_GRID
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.relief import HeightFunction, ladder_table
from terrainview.render.inputs.sky import SkyUniforms
from terrainview.render.passes.mesh import Mesh
from terrainview.shader_constants import scalar

_LEVELS = int(scalar("light/cascade_layout.glsl", "CASCADES"))
_RATIO = int(scalar("light/cascade_layout.glsl", "CASCADE_RATIO"))
_RESHAPING_LEVEL = 5  # while the terrain is dragged, only this and the next are baked
_SNAP = 24  # texels; a multiple of the ratio, so that a centre lies on its parent's grid
_MARGIN = _SNAP // 2 + 12  # texels at the border that have not seen all they need


class Cascades(Resource, frozen=True):
    """For `shaders/light/cascades.glsl`."""

    cascades: Target
    cascade_frames: list[Vector]
    cascade_range: Vec2
    cascade_size: float
    cascade_reach: float
    cascade_clearance: float


class ShadowInputs(Inputs, frozen=True):
    filter: FilterUniforms
    sky: SkyUniforms
    height: HeightFunction
    mesh: Mesh


class _Grid(Resource, frozen=True):
    cascade_size: float
    texel_size: float
    floor_altitude: float


class _Bake(Resource, frozen=True):
    heights: Target
    cascades: Target
    parent_frame: Vec3
    sun_slopes: Vector


class ShadowPass(Pass):
    timer = "shadows"
    divisible = True  # by levels, from the coarsest

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._ladder = ladder_table(ctx)
        self._size = 0
        self._targets: tuple[Target, ...] = ()
        self._heights_for: dict[int, object] = {}
        self._baked_for: dict[int, object] = {}

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["SHADOWS"])

    def run(self, frame: Frame, inputs: ShadowInputs) -> Cascades:
        """Bake what is stale."""
        clearance = inputs.mesh.clearance
        request = frame.request
        self._resize(128 if request.draft or request.rehearsal else 640 if request.fine else 256)
        scene, size = frame.scene, self._size
        x, _, z = scene.camera.position
        reach = size // 2 - _MARGIN
        texels = [
            1.25 * scene.camera.view_distance / reach / _RATIO**level for level in range(_LEVELS)
        ][::-1]
        finest = next(
            i for i, texel in enumerate(texels) if reach * texel > clearance or i == _LEVELS - 1
        )
        coarsest = _LEVELS - 1
        if request.reshaping:
            finest = max(finest, _RESHAPING_LEVEL)
            coarsest = min(finest + 1, coarsest)
        centers = [
            tuple(round(v / (_SNAP * texel)) * _SNAP * texel for v in (x, z)) for texel in texels
        ]

        baked_for: object = (scene.sun, frame.water_floor, coarsest)
        last = max(finest, math.ceil(_LEVELS * (1 - frame.part[1])))
        for level in range(coarsest, last - 1, -1):
            texel, center = texels[level], centers[level]
            heights_for = (frame.field, frame.programs.generation, frame.water_floor, texel, center)
            baked_for = (baked_for, heights_for)
            if self._baked_for.get(level) == baked_for:
                continue
            grid = _Grid(size, texel, frame.water_floor)
            self._targets[2].use()
            if self._heights_for.get(level) == heights_for or (request.rehearsal and level == last):
                frame.draw(
                    "light/kept_heights.frag", Copy(self._targets[0].texture, (level * size, 0))
                )
            else:
                relief = inputs.height.around(center[0], center[1], self._ladder)
                frame.draw("light/heights.frag", inputs.filter, relief, grid, **ON_GRID)
            parent = (0.0, 0.0, 0.0)
            if level < coarsest:
                east, south = (
                    size / 2 + (own - other) / texels[level + 1]
                    for own, other in zip(center, centers[level + 1], strict=True)
                )
                parent = (east + (level + 1) * size, south, 1.0)
            self._bake(frame, inputs.sky, level, grid, parent)
            self._baked_for[level], self._heights_for[level] = baked_for, heights_for

        return Cascades(
            cascades=self._targets[0],
            cascade_frames=[
                (size / 2 + (x - east) / texel, size / 2 + (z - south) / texel, 1 / texel, 0)
                for texel, (east, south) in zip(texels, centers, strict=True)
            ],
            cascade_range=(finest, coarsest),
            cascade_size=size,
            cascade_reach=reach * texels[0],
            cascade_clearance=max(clearance, 1e-3),
        )

    def release(self) -> None:
        release(self._ladder, *self._targets)

    def _bake(self, frame: Frame, sky: SkyUniforms, level: int, grid: _Grid, parent: Vec3) -> None:
        """Into a scratch target first, since a pass cannot read the atlas that it writes."""
        atlas, scratch, heights = self._targets
        sun = frame.scene.sun
        limbs = (sun.elevation + sun.softness / 2, sun.elevation - sun.softness / 2)
        slopes = tuple(math.tan(math.radians(min(max(limb, 0), 88))) for limb in limbs)
        scratch.use()
        frame.draw("light/cascade.frag", sky, grid, _Bake(heights, atlas, parent, slopes))
        atlas.use((level * self._size, 0, self._size, self._size))
        frame.draw("lib/copy.frag", Copy(scratch.texture, (level * self._size, 0)))

    def _resize(self, size: int) -> None:
        if size != self._size:
            release(*self._targets)
            self._size, self._heights_for, self._baked_for = size, {}, {}
            ctx, square = self.ctx, (size, size)
            heights = Target(ctx, square, (1, "f4"), smooth=True)
            atlas = Target(ctx, (_LEVELS * size, size), (4, "f4"), smooth=True)
            self._targets = (atlas, Target(ctx, square, (4, "f4")), heights)
