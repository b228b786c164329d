"""The water's uniforms. It is shaded with the ground that it covers."""

from functools import lru_cache

import moderngl
import numpy as np

from terrainview.color import to_linear
from terrainview.fractal.waves import Waves
from terrainview.gpu.targets import Table
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Resource, Vector
from terrainview.settings.root import Settings
from terrainview.settings.terrain import MAX_OCTAVES

_waves = lru_cache(maxsize=2)(Waves)


class WaterUniforms(Resource, frozen=True):
    """For `shaders/water/`."""

    Waves: moderngl.Buffer
    bend_x: Vector
    bend_z: Vector
    bend_phases: Vector
    wave_count: int
    water_level: float
    water_clarity: float
    water_color: Vector


class WaterSetup(Pass):
    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._table = Table(ctx, 2, 2 * MAX_OCTAVES + 1)

    def wanted(self, frame: Frame) -> bool:
        return frame.scene.water.enabled

    def run(self, frame: Frame) -> WaterUniforms:
        return self.of(frame.scene)

    def of(self, scene: Settings) -> WaterUniforms:
        water, (x, _, z) = scene.water, scene.camera.position
        waves = _waves(water)
        vectors, count = waves.vectors.view(float).reshape(-1, 2), len(waves.vectors)
        rows, rests = self._table.rows
        rows[:count] = np.column_stack(
            [vectors, waves.phases(complex(x, z), scene.time), waves.amplitudes]
        )
        variances = 0.5 * (2 * np.pi * waves.amplitudes[:, None] * vectors) ** 2
        rests[:count, :2], rests[count:] = np.cumsum(variances[::-1], axis=0)[::-1], 0
        return WaterUniforms(
            Waves=self._table.upload(),
            bend_x=tuple(waves.bend_vectors.real.tolist()),
            bend_z=tuple(waves.bend_vectors.imag.tolist()),
            bend_phases=tuple(waves.bend_phases(complex(x, z)).tolist()),
            wave_count=count,
            water_level=water.level,
            water_clarity=water.clarity,
            water_color=tuple(to_linear(water.color).tolist()),
        )

    def release(self) -> None:
        self._table.release()
