"""The uniforms that place materials and patterns, and the layer stacks that they read."""

import math
from functools import lru_cache

import moderngl

from terrainview.color import to_linear
from terrainview.fractal.curves import smoothstep
from terrainview.render.caches.stacks import StackCache, stack_table, stacks_of
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Inputs, Resource, Vector
from terrainview.render.inputs.sky import heading_vector
from terrainview.settings.material import MAX_MATERIALS, Material, Placement
from terrainview.settings.root import Settings

_PALETTE_PERIOD = 10.0
_UNBOUNDED = 1e9
_EVERYWHERE = Placement(min_altitude=-_UNBOUNDED, max_altitude=_UNBOUNDED, altitude_blend=1.0)
_NOWHERE = Placement(min_altitude=_UNBOUNDED, max_altitude=_UNBOUNDED, altitude_blend=1.0)


class LayerStacks(Resource, frozen=True):
    stacks: StackCache


class StackUniforms(Resource, frozen=True):
    """For `shaders/material/stack.glsl`."""

    Stacks: moderngl.Buffer
    tiles: moderngl.TextureArray | None


class MaterialUniforms(Resource, frozen=True):
    """For `shaders/material/cover.glsl` and `pattern.glsl`. Vectors have a component a material."""

    min_altitudes: Vector
    max_altitudes: Vector
    altitude_scales: Vector
    min_slopes: Vector
    max_slopes: Vector
    slope_scales: Vector
    raggedness: Vector
    glosses: Vector
    strata_strengths: Vector
    mean_reds: Vector
    mean_greens: Vector
    mean_blues: Vector
    exclusive: float
    grain_read: int
    grain_mean: float
    strata_height: float
    strata_phase: float
    pattern_color: Vector
    pattern_wavelength: float
    pattern_phase: float


def cloud_eye(scene: Settings) -> complex:
    """Where the eye is in the drifting clouds."""
    x, _, z = scene.camera.position
    return complex(x, z) - scene.clouds.speed * scene.time * heading_vector(scene.clouds.heading)


class TileOrder(Pass):
    """Has worker threads start on new tiles, while the passes that need none go ahead."""

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self.stacks = StackCache(ctx)

    def run(self, frame: Frame) -> LayerStacks:
        self.stacks.ask(stacks_of(frame.scene))
        return LayerStacks(self.stacks)

    def release(self) -> None:
        self.stacks.release()


class MaterialInputs(Inputs, frozen=True):
    ordered: LayerStacks


class MaterialSetup(Pass):
    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._table = stack_table(ctx)

    def run(
        self, frame: Frame, inputs: MaterialInputs
    ) -> tuple[LayerStacks, StackUniforms, MaterialUniforms]:
        scene, stacks = frame.scene, inputs.ordered.stacks
        stacks.settle(wait=not frame.background)
        placed = stacks.around(scene.camera.position, cloud_eye(scene), self._table)
        return inputs.ordered, StackUniforms(*placed), _material_uniforms(scene, stacks)

    def release(self) -> None:
        self._table.release()


@lru_cache(maxsize=4)
def _placements(materials: tuple[Material, ...]) -> dict[str, Vector]:
    """One component a material. The first that is enabled lies everywhere."""
    places = [material.placement if material.enabled else _NOWHERE for material in materials]
    places[next((i for i, material in enumerate(materials) if material.enabled), 0)] = _EVERYWHERE
    places += [_NOWHERE] * (MAX_MATERIALS - len(materials))
    padded = (*materials, *[Material()] * (MAX_MATERIALS - len(materials)))
    columns = {
        "min_altitudes": [place.min_altitude for place in places],
        "max_altitudes": [place.max_altitude for place in places],
        "altitude_scales": [1 / place.altitude_blend for place in places],
        # Level ground and sheer cliffs are not borders.
        "min_slopes": [math.radians(p.min_slope) if p.min_slope > 0 else -1e4 for p in places],
        "max_slopes": [math.radians(p.max_slope) if p.max_slope < 90 else 1e4 for p in places],
        "slope_scales": [1 / math.radians(place.slope_blend) for place in places],
        "raggedness": [place.ragged for place in places],
        "glosses": [material.gloss for material in padded],
        "strata_strengths": [material.strata for material in padded],
    }
    return {name: tuple(column) for name, column in columns.items()}


def _material_uniforms(scene: Settings, stacks: StackCache) -> MaterialUniforms:
    pattern, (x, y, z) = scene.pattern, scene.camera.position
    placements = _placements(scene.materials)
    reds, greens, blues = zip(*map(stacks.mean_color, range(MAX_MATERIALS)), strict=True)
    grain_read, grain_mean = stacks.grain()
    return MaterialUniforms(
        **placements,
        exclusive=float(smoothstep(0.3, 0.6, min(placements["raggedness"]))),
        mean_reds=reds,
        mean_greens=greens,
        mean_blues=blues,
        grain_read=grain_read,
        grain_mean=grain_mean,
        strata_height=pattern.strata_height,
        strata_phase=y / pattern.strata_height % _PALETTE_PERIOD,
        pattern_color=tuple(to_linear(pattern.color).tolist()),
        pattern_wavelength=pattern.wavelength,
        pattern_phase=(0.8 * x + 0.6 * z) / pattern.wavelength % _PALETTE_PERIOD,
    )
