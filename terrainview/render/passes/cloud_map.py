"""Bakes the map of the clouds. It casts their shadows, and shapes those that have thickness."""

from functools import partial

import moderngl
import numpy as np
from msgspec import structs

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
from terrainview.render.frame.memo import Memo
from terrainview.render.frame.resource import Inputs, Resource, Vec2, Vec3, Vector
from terrainview.render.frame.variant import ISOTROPIC
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.materials import LayerStacks, StackUniforms, cloud_eye
from terrainview.settings.sky import Clouds
from terrainview.spectral.tile import LUMA

CLOUD_DEFINES = {"BREAK_REPEAT": False, "COSINE": 0}  # the clouds' stack has no use for others

_MAP_SIZE = 512
_MAP_TEXEL = 180.0  # metres
_SNAP = 64 * _MAP_TEXEL
_WIDTHS = 25.0 * 5.0 ** np.arange(4)  # metres; as in cloud_layer.glsl
_FULL_BILLOWS = 1200.0  # metres; a thinner layer has lower ones, which would else pierce it
_TRILINEAR = CLOUD_DEFINES | {"TERRAIN_FILTER": 0, "TEXTURE_FILTER": ISOTROPIC, "VIEW": 0}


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
        self._measured: Memo[tuple[CloudLayer, float]] = Memo()
        self._flat_baked: Memo[None] = Memo()
        self._field_baked: Memo[None] = Memo()

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["CLOUDS"])

    def run(self, frame: Frame, inputs: CloudMapInputs) -> CloudMap:
        scene, eye = frame.scene, cloud_eye(frame.scene)
        clouds, altitude = scene.clouds, scene.camera.position[1]
        stacks, generation = inputs.stacks.stacks, frame.programs.generation
        drawn = stacks.drawn[CLOUD_STACK]
        assert drawn is not None
        layer, mean = self._measured.of((clouds, drawn), partial(_measure, clouds, stacks))
        edge, spread = layer.cloud_levels
        if clouds.volume:
            field = self._field = self._field or CloudField(self.ctx)
            map, billows, width = field.map, field.billows, FIELD_SIZE * FIELD_TEXEL
            center = _nearest(eye, width)
            centred = structs.replace(layer, cloud_levels=(mean, spread))
            bake = partial(
                self._bake, frame, inputs, "sky/cloud_field.frag", map, FIELD_TEXEL, 0j, centred
            )
            self._field_baked.of((drawn.tile, drawn.layers, generation), bake)
        else:
            map = self._map = self._map or Target(
                self.ctx, (_MAP_SIZE,) * 2, (2, "f4"), smooth=True
            )
            center, width, billows = _nearest(eye, _SNAP), _MAP_SIZE * _MAP_TEXEL, None
            bake = partial(
                self._bake, frame, inputs, "sky/cloud_map.frag", map, _MAP_TEXEL, center, layer
            )
            self._flat_baked.of((clouds, drawn, center, generation), bake)
        place = (eye - center) / width
        coarse, fine = billow_origins(eye, altitude, clouds.speed * scene.time)
        return CloudMap(
            **structs.asdict(layer),
            cloud_map=map,
            cloud_map_frame=(0.5 + place.real, 0.5 + place.imag, 1 / width),
            cloud_cover=0.8 * clouds.cover,
            cloud_shadow=clouds.shadow,
            cloud_height=(clouds.altitude - altitude) or 1e-3,
            cloud_edge=(edge - mean) / spread,
            cloud_thickness=clouds.thickness,
            cloud_billows=clouds.billows * min(clouds.thickness / _FULL_BILLOWS, 1.0),
            billows=billows,
            coarse_billow_origin=coarse,
            fine_billow_origin=fine,
        )

    def release(self) -> None:
        release(self._map, self._field, self._table)

    def _bake(
        self,
        frame: Frame,
        inputs: CloudMapInputs,
        name: str,
        map: Target,
        texel: float,
        center: complex,
        layer: CloudLayer,
    ) -> None:
        centred = StackUniforms(*inputs.stacks.stacks.around((0, 0, 0), center, self._table))
        map.use()
        frame.draw(
            name, inputs.filter, centred, layer, _Bake(map.size[0] * texel, texel), **_TRILINEAR
        )


def _measure(clouds: Clouds, stacks: StackCache) -> tuple[CloudLayer, float]:
    """Find the value at which the texture is cut, and its mean."""
    values = stacks.sample(CLOUD_STACK) @ LUMA
    spread = max(float(values.std()), 1e-3)
    # At either end of the range the edge moves past every value there is.
    beyond = 4 * spread * (max(1 - 20 * clouds.cover, 0) - max(20 * clouds.cover - 19, 0))
    layer = CloudLayer(
        tuple(np.sqrt(stacks.lost_variance(CLOUD_STACK, _WIDTHS)).tolist()),
        (float(np.quantile(values, 1 - clouds.cover)) + beyond, spread),
        clouds.softness,
    )
    return layer, float(values.mean())


def _nearest(point: complex, spacing: float) -> complex:
    return spacing * complex(round(point.real / spacing), round(point.imag / spacing))
