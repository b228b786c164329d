"""Bakes the map of the clouds, which casts their shadows."""

import moderngl
import numpy as np

from terrainview.gpu.targets import Target, release
from terrainview.render.caches.stacks import CLOUD_STACK, stack_table
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Inputs, Resource, Vec2, Vec3, Vector
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.materials import LayerStacks, StackUniforms, cloud_eye
from terrainview.spectral.tile import LUMA

CLOUD_DEFINES = {"BREAK_REPEAT": False, "COSINE": 0}  # the clouds' stack has no use for others

_MAP_SIZE = 512
_MAP_TEXEL = 180.0  # metres
_SNAP = 64 * _MAP_TEXEL
_WIDTHS = 25.0 * 5.0 ** np.arange(4)  # metres; as in cloud_layer.glsl


class CloudMap(Resource, frozen=True):
    """For `shaders/sky/cloud_map.glsl` and `cloud_layer.glsl`."""

    cloud_map: Target
    cloud_map_frame: Vec3
    cloud_losses: Vector
    cloud_levels: Vec2
    cloud_softness: float
    cloud_cover: float
    cloud_shadow: float
    cloud_height: float  # above the eye


class CloudMapInputs(Inputs, frozen=True):
    filter: FilterUniforms
    stacks: LayerStacks


class _Bake(Resource, frozen=True):
    map_width: float = _MAP_SIZE * _MAP_TEXEL
    map_texel: float = _MAP_TEXEL


class CloudMapPass(Pass):
    """The map is fixed to the clouds, so it is baked again only after kilometres of drift."""

    timer = "clouds"

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._table = stack_table(ctx)
        self._map: Target | None = None
        self._baked_for: object = None
        self._levels = (0.0, 1.0)
        self._losses: Vector = ()

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["CLOUDS"])

    def run(self, frame: Frame, inputs: CloudMapInputs) -> CloudMap:
        clouds, eye, stacks = frame.scene.clouds, cloud_eye(frame.scene), inputs.stacks.stacks
        center = _SNAP * complex(round(eye.real / _SNAP), round(eye.imag / _SNAP))
        width = _MAP_SIZE * _MAP_TEXEL
        self._map = self._map or Target(self.ctx, (_MAP_SIZE,) * 2, (2, "f4"), smooth=True)
        baked_for = (clouds, stacks.drawn[CLOUD_STACK], center, frame.programs.generation)
        stale = baked_for != self._baked_for
        if stale:
            values = stacks.sample(CLOUD_STACK) @ LUMA
            spread = max(float(values.std()), 1e-3)
            # At either end of the range the edge moves past every value there is.
            beyond = 4 * spread * (max(1 - 20 * clouds.cover, 0) - max(20 * clouds.cover - 19, 0))
            self._levels = (float(np.quantile(values, 1 - clouds.cover)) + beyond, spread)
            self._losses = tuple(np.sqrt(stacks.lost_variance(CLOUD_STACK, _WIDTHS)).tolist())
        place = (eye - center) / width
        result = CloudMap(
            cloud_map=self._map,
            cloud_map_frame=(0.5 + place.real, 0.5 + place.imag, 1 / width),
            cloud_losses=self._losses,
            cloud_levels=self._levels,
            cloud_softness=clouds.softness,
            cloud_cover=0.8 * clouds.cover,
            cloud_shadow=clouds.shadow,
            cloud_height=(clouds.altitude - frame.scene.camera.position[1]) or 1e-3,
        )
        if stale:
            centred = StackUniforms(*stacks.around((0, 0, 0), center, self._table))
            self._map.use()
            trilinear = CLOUD_DEFINES | {"TERRAIN_FILTER": 0, "TEXTURE_FILTER": 2, "VIEW": 0}
            frame.draw("sky/cloud_map.frag", inputs.filter, centred, result, _Bake(), **trilinear)
            self._baked_for = baked_for
        return result

    def release(self) -> None:
        release(self._map, self._table)
