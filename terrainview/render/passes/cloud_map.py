"""Bakes the map of the clouds. It casts their shadows, and shapes those that have thickness."""

import moderngl
import msgspec
import numpy as np

from terrainview.gpu.targets import Target, release
from terrainview.render.caches.cloud_field import (
    FIELD_SIZE,
    FIELD_TEXEL,
    CloudField,
    billow_origins,
)
from terrainview.render.caches.stacks import CLOUD_STACK, StackCache, stack_table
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
_FULL_BILLOWS = 1200.0  # metres; a thinner layer has lower ones, which would else pierce it
_TRILINEAR = CLOUD_DEFINES | {"TERRAIN_FILTER": 0, "TEXTURE_FILTER": 2, "VIEW": 0}


class CloudLayer(Resource, frozen=True):
    """For `shaders/sky/cloud_layer.glsl`."""

    cloud_losses: Vector
    cloud_levels: Vec2
    cloud_softness: float


class CloudMap(CloudLayer, frozen=True):
    """For `shaders/sky/cloud_map.glsl` and `cloud_billows.glsl`."""

    cloud_map: Target
    cloud_map_frame: Vec3
    cloud_cover: float
    cloud_shadow: float
    cloud_height: float  # above the eye
    cloud_edge: float
    cloud_thickness: float
    cloud_billows: float
    billows: moderngl.Texture3D | None
    coarse_billow_origin: Vector
    fine_billow_origin: Vector


class CloudMapInputs(Inputs, frozen=True):
    filter: FilterUniforms
    stacks: LayerStacks


class _Bake(Resource, frozen=True):
    map_width: float
    map_texel: float


class CloudMapPass(Pass):
    """The map is fixed to the clouds. A flat layer's is baked again after kilometres of drift; that
    of clouds with thickness repeats, and is baked once."""

    timer = "clouds"

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._table = stack_table(ctx)
        self._map: Target | None = None
        self._field: CloudField | None = None
        self._baked_for: object = None
        self._measured_for: object = None
        self._mean = 0.0
        self._layer = CloudLayer((), (0.0, 1.0), 0.0)

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["CLOUDS"])

    def run(self, frame: Frame, inputs: CloudMapInputs) -> CloudMap:
        scene, eye = frame.scene, cloud_eye(frame.scene)
        clouds, altitude = scene.clouds, scene.camera.position[1]
        self._measure(frame, inputs.stacks.stacks)
        edge, spread = self._layer.cloud_levels
        if clouds.volume:
            field, width = self._tiles(frame, inputs), FIELD_SIZE * FIELD_TEXEL
            map, billows, center = field.map, field.billows, _nearest(eye, width)
        else:
            center, width = _nearest(eye, _SNAP), _MAP_SIZE * _MAP_TEXEL
            map, billows = self._flat_map(frame, inputs, center), None
        place = (eye - center) / width
        coarse, fine = billow_origins(eye, altitude, clouds.speed * scene.time)
        return CloudMap(
            **msgspec.structs.asdict(self._layer),
            cloud_map=map,
            cloud_map_frame=(0.5 + place.real, 0.5 + place.imag, 1 / width),
            cloud_cover=0.8 * clouds.cover,
            cloud_shadow=clouds.shadow,
            cloud_height=(clouds.altitude - altitude) or 1e-3,
            cloud_edge=(edge - self._mean) / spread,
            cloud_thickness=clouds.thickness,
            cloud_billows=clouds.billows * min(clouds.thickness / _FULL_BILLOWS, 1.0),
            billows=billows,
            coarse_billow_origin=coarse,
            fine_billow_origin=fine,
        )

    def release(self) -> None:
        release(self._map, self._field, self._table)

    def _measure(self, frame: Frame, stacks: StackCache) -> None:
        """Find the value at which the texture is cut."""
        clouds = frame.scene.clouds
        if (measured_for := (clouds, stacks.drawn[CLOUD_STACK])) != self._measured_for:
            values = stacks.sample(CLOUD_STACK) @ LUMA
            spread = max(float(values.std()), 1e-3)
            # At either end of the range the edge moves past every value there is.
            beyond = 4 * spread * (max(1 - 20 * clouds.cover, 0) - max(20 * clouds.cover - 19, 0))
            self._layer = CloudLayer(
                tuple(np.sqrt(stacks.lost_variance(CLOUD_STACK, _WIDTHS)).tolist()),
                (float(np.quantile(values, 1 - clouds.cover)) + beyond, spread),
                clouds.softness,
            )
            self._mean, self._measured_for = float(values.mean()), measured_for

    def _flat_map(self, frame: Frame, inputs: CloudMapInputs, center: complex) -> Target:
        self._map = self._map or Target(self.ctx, (_MAP_SIZE,) * 2, (2, "f4"), smooth=True)
        if (
            baked_for := (self._measured_for, center, frame.programs.generation)
        ) != self._baked_for:
            self._map.use()
            grid = _Bake(_MAP_SIZE * _MAP_TEXEL, _MAP_TEXEL)
            self._bake(frame, inputs, "sky/cloud_map.frag", center, self._layer, grid)
            self._baked_for = baked_for
        return self._map

    def _tiles(self, frame: Frame, inputs: CloudMapInputs) -> CloudField:
        field = self._field = self._field or CloudField(self.ctx)
        drawn = inputs.stacks.stacks.drawn[CLOUD_STACK]
        assert drawn is not None
        if (baked_for := (drawn.tile, drawn.layers, frame.programs.generation)) != field.baked_for:
            field.map.use()
            levels = (self._mean, self._layer.cloud_levels[1])
            layer = msgspec.structs.replace(self._layer, cloud_levels=levels)
            grid = _Bake(FIELD_SIZE * FIELD_TEXEL, FIELD_TEXEL)
            self._bake(frame, inputs, "sky/cloud_field.frag", 0j, layer, grid)
            field.baked_for = baked_for
        return field

    def _bake(
        self, frame: Frame, inputs: CloudMapInputs, name: str, center: complex, *parts: Resource
    ) -> None:
        centred = StackUniforms(*inputs.stacks.stacks.around((0, 0, 0), center, self._table))
        frame.draw(name, inputs.filter, centred, *parts, **_TRILINEAR)


def _nearest(point: complex, spacing: float) -> complex:
    return spacing * complex(round(point.real / spacing), round(point.imag / spacing))
