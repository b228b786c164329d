"""The height function's uniforms. Its origins are split on the CPU, in float64, into a cell and a
fraction, so shaders see only offsets from the eye."""

import moderngl
import msgspec
import numpy as np

from terrainview.arrays import Array
from terrainview.fractal import dunes, landforms, noise, ranges
from terrainview.fractal.bases import Folded, Sines
from terrainview.fractal.erosion import relief_scale
from terrainview.gpu.targets import Table, release
from terrainview.render.caches.heightmap_atlas import HeightmapAtlas, HeightmapUniforms
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Inputs, Resource, Vec2, Vector
from terrainview.settings.terrain import MAX_OCTAVES
from terrainview.shader_constants import scalar
from terrainview.terrain.field import Field
from terrainview.terrain.quadtree import wall_base

_BROAD_LIMIT = scalar("terrain/ladder.glsl", "BROAD_LIMIT")
_BROAD_FALL = scalar("terrain/ladder.glsl", "BROAD_FALL")


class Landforms(Resource, frozen=True):
    """What `shaders/terrain/relief.glsl` needs wherever the eye is."""

    stage_ends: tuple[int, int, int]
    stage_frequencies: Vector
    octave_turn: Vec2
    lacunarity: float
    basis_cycles: float
    basis_variances: Vec2
    fold_scale: float
    sine_waves: Vector
    sine_phases: Vec2
    terrain_amplitude: float
    erosion_slope: float
    erosion_smoothing: float
    erosion_blunting: float
    relief_scale: float
    warp_strength: float
    warp_wavelength: float
    plains_strength: float
    plains_wavelength: float
    terrace_strength: float
    terrace_step: float
    range_shape: Vector
    range_cosines: Vector
    range_sines: Vector
    dune_shape: Vec2
    dune_cosines: Vector
    dune_sines: Vector
    wall_base: float


class Origins(Resource, frozen=True):
    """Where the eye is in each noise."""

    Ladder: moderngl.Buffer
    warp_origins: Vector = ()
    warp_keys: tuple[int, ...] = ()
    plains_origin: Vector = ()
    plains_key: int = 0
    range_xs: Vector = ()
    range_ys: Vector = ()
    range_keys: Vector = ()
    dune_xs: Vector = ()
    dune_ys: Vector = ()
    dune_keys: Vector = ()
    dune_wave: Vector = ()


class ReliefInputs(Inputs, frozen=True):
    """For `shaders/terrain/relief.glsl`."""

    landforms: Landforms
    origins: Origins
    heightmap: HeightmapUniforms | None


def ladder_table(ctx: moderngl.Context) -> Table:
    """Room for the block `Ladder`, which `HeightFunction.around` fills."""
    return Table(ctx, 2, MAX_OCTAVES + 1)


class HeightFunction(Resource, frozen=True):
    """The terrain, for a pass that evaluates it around a point of its own."""

    field: Field
    landforms: Landforms
    ladder_rows: Array
    atlas: HeightmapAtlas | None

    def around(self, x: float, z: float, table: Table) -> ReliefInputs:
        """Uniforms for offsets from this point. They hold until `table` is filled again."""
        ladder, terrain, point = self.field.ladder, self.field.terrain, np.array([complex(x, z)])
        cells = ladder.cells(point)[:, 0]
        within, keys = noise.split(cells, ladder.keys)
        if isinstance(ladder.basis, Sines):  # gullies stay on their lattice whatever the basis
            for part in (ladder.guide, ladder.plain):
                within[part] = ladder.basis.within_period(cells[part])
        table.rows[:] = self.ladder_rows
        rungs = table.rows[0, : len(ladder)]
        rungs[:, 0], rungs[:, 1] = within.real, within.imag
        rungs.view(np.uint32)[:, 3] = keys
        origins = Origins(table.upload())

        if terrain.warp.enabled:
            within, keys = noise.split(*landforms.warp_cells(terrain.warp, terrain.seed, point))
            origins = msgspec.structs.replace(
                origins,
                warp_origins=tuple(within.ravel().view(float).tolist()),
                warp_keys=tuple(keys.ravel().tolist()),
            )
        if terrain.plains.enabled:
            within, keys = noise.split(*landforms.plains_cells(terrain.plains, terrain.seed, point))
            origins = msgspec.structs.replace(
                origins, plains_origin=tuple(within.view(float).tolist()), plains_key=int(keys[0])
            )
        if ladder.carved:
            xs, ys, trio = _trio(*ranges.range_cells(terrain.ranges, terrain.seed, point))
            origins = msgspec.structs.replace(origins, range_xs=xs, range_ys=ys, range_keys=trio)
        if terrain.dunes.enabled:
            xs, ys, trio = _trio(*dunes.dune_cells(terrain.dunes, terrain.seed, point))
            wave = dunes.wind_wave(terrain.dunes)
            phase = (x * wave.real + z * wave.imag) % 1
            origins = msgspec.structs.replace(
                origins,
                dune_xs=xs,
                dune_ys=ys,
                dune_keys=trio,
                dune_wave=(wave.real, wave.imag, phase),
            )
        return ReliefInputs(
            self.landforms,
            origins,
            self.atlas.around(x, z, self.field.shore_height) if self.atlas else None,
        )


class ReliefSetup(Pass):
    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._table = ladder_table(ctx)
        self._last: HeightFunction | None = None

    def run(
        self, frame: Frame
    ) -> tuple[HeightFunction, Landforms, Origins, HeightmapUniforms | None]:
        x, _, z = frame.scene.camera.position
        relief = self.around(frame.field, x, z)
        return self.of(frame.field), relief.landforms, relief.origins, relief.heightmap

    def around(self, field: Field, x: float, z: float) -> ReliefInputs:
        return self.of(field).around(x, z, self._table)

    def of(self, field: Field) -> HeightFunction:
        if self._last is None or self._last.field is not field:
            atlas = old = self._last.atlas if self._last else None
            if field.heightmap is not (old.heightmap if old else None):
                atlas = HeightmapAtlas(self.ctx, field.heightmap) if field.heightmap else None
                release(old)
            self._last = HeightFunction(field, _landforms(field), _ladder_rows(field), atlas)
        return self._last

    def release(self) -> None:
        release(self._table, self._last and self._last.atlas)


def _trio(cells: Array, keys: Array) -> list[Vector]:
    """The eye's x and y in the cells of three noises, and their keys."""
    within, keys = noise.split(cells, keys)
    return [_vector(part) for part in (within.real, within.imag, keys)]


def _vector(values: Array) -> Vector:
    return tuple(values.ravel().tolist())


def _ladder_rows(field: Field) -> Array:
    ladder, basis = field.ladder, field.ladder.basis
    frequencies = 1 / ladder.wavelengths
    rungs, remainders = rows = np.zeros((2, MAX_OCTAVES + 1, 4), np.float32)
    rungs[: len(ladder), 2] = ladder.amplitudes
    lost = np.zeros((len(ladder), 4))
    slopes = (ladder.amplitudes * frequencies) ** 2
    lost[ladder.plain, 0] = basis.slope_variance * slopes[ladder.plain]
    lost[:, 1] = lost[:, 0] * np.clip(_BROAD_LIMIT - _BROAD_FALL * frequencies, 0, 1) ** 2
    lost[ladder.gully, 2] = slopes[ladder.gully]
    lost[ladder.plain, 3] = basis.variance * ladder.amplitudes[ladder.plain] ** 2
    remainders[: len(ladder)] = np.cumsum(lost[::-1], axis=0)[::-1]
    return rows


def _landforms(field: Field) -> Landforms:
    ladder, terrain, basis = field.ladder, field.terrain, field.ladder.basis
    valleys = terrain.ranges
    firsts = [0, ladder.gully.start, ladder.plain.start]
    sines = basis if isinstance(basis, Sines) else None
    return Landforms(
        stage_ends=(ladder.guide.stop, ladder.gully.stop, len(ladder)),
        stage_frequencies=tuple(np.append(1 / ladder.wavelengths, 1.0)[firsts].tolist()),
        octave_turn=(ladder.turn.real, ladder.turn.imag),
        lacunarity=terrain.lacunarity,
        basis_cycles=max(basis.cycles, 1e-6),
        basis_variances=(basis.slope_variance, basis.variance),
        fold_scale=basis.scale if isinstance(basis, Folded) else 0.0,
        sine_waves=tuple(np.array(sines.waves).view(float).tolist()) if sines else (),
        sine_phases=sines.phases if sines else (0.0, 0.0),
        terrain_amplitude=max(terrain.amplitude, 1e-6),
        erosion_slope=terrain.erosion.slope,
        erosion_smoothing=terrain.erosion.smoothing,
        erosion_blunting=terrain.erosion.blunting,
        relief_scale=relief_scale(ladder),
        warp_strength=terrain.warp.strength,
        warp_wavelength=terrain.warp.wavelength,
        plains_strength=terrain.plains.strength,
        plains_wavelength=terrain.plains.wavelength,
        terrace_strength=terrain.terraces.strength,
        terrace_step=terrain.terraces.step,
        range_shape=(ranges.floor_of(terrain), valleys.valley_width, valleys.basins),
        range_cosines=_vector(ranges.AXES.real / valleys.wavelength),
        range_sines=_vector(ranges.AXES.imag / valleys.wavelength),
        dune_shape=(terrain.dunes.height * terrain.amplitude, terrain.dunes.lee),
        dune_cosines=_vector(dunes.AXES.real / terrain.dunes.wavelength),
        dune_sines=_vector(dunes.AXES.imag / terrain.dunes.wavelength),
        wall_base=wall_base(field) if field.heightmap else 0.0,
    )
