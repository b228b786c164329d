"""The water's uniforms. It is shaded with the ground that it covers."""

from functools import lru_cache

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear
from terrainview.fractal import noise
from terrainview.fractal.waves import Waves
from terrainview.gpu.targets import Table
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Resource, Vec2, Vector
from terrainview.render.inputs.sky import heading_vector
from terrainview.settings.root import Settings
from terrainview.settings.terrain import MAX_OCTAVES
from terrainview.settings.water import Water
from terrainview.terrain import pinhole

_BREEZE = 0.08  # the waves' RMS slope, at the default settings
_GUST_SIZES = np.array([24.0, 6.5])  # of the two octaves' cells, in longest waves
_GUST_KEYS = np.array([0x51ED270B, 0x2545F491], np.uint32)  # any two
_GUST_SPEED = 3.0  # metres a second
_SPLASH = 2.0  # metres above the level that waves and damp sand reach
# How far the ground may lie under the mesh: in triangles' widths, and at least this per metre away.
_MESH_ERROR, _LEAST_MESH_ERROR = 0.25, 0.003


@lru_cache(maxsize=2)
def _waves(water: Water) -> tuple[Waves, Array, float]:
    """With the block `Waves` but for its phases, and the RMS slope."""
    waves = Waves(water)
    vectors, count = waves.vectors.view(float).reshape(-1, 2), len(waves.vectors)
    rows, rests = block = np.zeros((2, 2 * MAX_OCTAVES + 1, 4), np.float32)
    rows[:count, :2], rows[:count, 3] = vectors, waves.amplitudes
    variances = 0.5 * (2 * np.pi * waves.amplitudes[:, None] * vectors) ** 2
    rests[:count, :2] = np.cumsum(variances[::-1], axis=0)[::-1]
    return waves, block, float(np.sqrt(variances.sum()))


class WaterUniforms(Resource, frozen=True):
    """For `shaders/water/`."""

    Waves: moderngl.Buffer
    bend_x: Vector
    bend_z: Vector
    bend_phases: Vector
    wave_count: int
    water_roughness: float
    water_level: float
    water_clarity: float
    water_color: Vector
    shore_margin: Vec2
    gust_origins: Vector
    gust_keys: tuple[int, ...]
    gust_frequencies: Vector
    gust_lull: float


class WaterSetup(Pass):
    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._table = Table(ctx, 2, 2 * MAX_OCTAVES + 1)

    def wanted(self, frame: Frame) -> bool:
        return frame.scene.water.enabled

    def run(self, frame: Frame) -> WaterUniforms:
        pixel = pinhole.pixel_size(frame.scene.camera, frame.request.size)
        return self.of(frame.scene, pixel * frame.scene.filter.triangle_size)

    def of(self, scene: Settings, triangle_angle: float = 0.0) -> WaterUniforms:
        water, (x, _, z) = scene.water, scene.camera.position
        waves, steady_rows, slope = _waves(water)
        count = len(waves.vectors)
        self._table.rows[:] = steady_rows
        self._table.rows[0, :count, 2] = waves.phases(complex(x, z), scene.time)
        frequencies = 1 / (_GUST_SIZES * water.wavelength)
        drift = _GUST_SPEED * water.speed * scene.time * heading_vector(water.heading)
        within, keys = noise.split((complex(x, z) - drift) * frequencies, _GUST_KEYS)
        return WaterUniforms(
            Waves=self._table.upload(),
            bend_x=tuple(waves.bend_vectors.real.tolist()),
            bend_z=tuple(waves.bend_vectors.imag.tolist()),
            bend_phases=tuple(waves.bend_phases(complex(x, z)).tolist()),
            wave_count=count,
            water_roughness=slope / _BREEZE,
            water_level=water.level,
            water_clarity=water.clarity,
            water_color=tuple(to_linear(water.color).tolist()),
            shore_margin=(_SPLASH, max(_MESH_ERROR * triangle_angle, _LEAST_MESH_ERROR)),
            gust_origins=tuple(within.view(float).tolist()),
            gust_keys=tuple(keys.tolist()),
            gust_frequencies=tuple(frequencies.tolist()),
            gust_lull=1 - water.lulls,
        )

    def release(self) -> None:
        self._table.release()
