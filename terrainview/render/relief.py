"""The height function's uniforms. Its origins are split on the CPU, in float64, into a cell and a
fraction, so shaders see only offsets from the eye."""

from typing import Any

import moderngl
import numpy as np

from terrainview.fractal import landforms, noise
from terrainview.fractal.bases import Folded, Sines
from terrainview.fractal.erosion import relief_scale
from terrainview.gpu.targets import Table, release
from terrainview.render.caches.heightmap_atlas import HeightmapAtlas
from terrainview.settings.terrain import MAX_OCTAVES
from terrainview.terrain.field import Field
from terrainview.terrain.quadtree import wall_base


class ReliefUniforms:
    """Feeds `shaders/terrain/relief.glsl`."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._ladder = Table(ctx, 2, MAX_OCTAVES + 1)
        self._atlas: HeightmapAtlas | None = None
        self._field: Field | None = None
        self._fixed: dict[str, Any] = {}

    def around(self, field: Field, x: float, z: float) -> dict[str, Any]:
        """Uniforms for offsets from this point. They hold until the next call."""
        if field is not self._field:
            self._take(field)
        ladder, terrain, point = field.ladder, field.terrain, np.array([complex(x, z)])
        cells = ladder.cells(point)[:, 0]
        within, keys = noise.split(cells, ladder.keys)
        if isinstance(ladder.basis, Sines):  # gullies stay on their lattice whatever the basis
            for part in (ladder.guide, ladder.plain):
                within[part] = ladder.basis.within_period(cells[part])
        rungs = self._ladder.rows[0, : len(ladder)]
        rungs[:, 0], rungs[:, 1] = within.real, within.imag
        rungs.view(np.uint32)[:, 3] = keys
        uniforms = self._fixed | {"Ladder": self._ladder.upload()}

        if terrain.warp.enabled:
            within, keys = noise.split(*landforms.warp_cells(terrain.warp, terrain.seed, point))
            uniforms["warp_origins"] = tuple(within.ravel().view(float).tolist())
            uniforms["warp_keys"] = tuple(keys.ravel().tolist())
        if terrain.plains.enabled:
            within, keys = noise.split(*landforms.plains_cells(terrain.plains, terrain.seed, point))
            uniforms["plains_origin"] = tuple(within.view(float).tolist())
            uniforms["plains_key"] = int(keys[0])
        if self._atlas:
            east, south = self._atlas.heightmap.half_extent
            uniforms |= self._atlas.uniforms((x, 0.0, z))
            uniforms["extent"] = (-east - x, -south - z, east - x, south - z)
            uniforms["wall_base"] = wall_base(field)
        return uniforms

    def release(self) -> None:
        release(self._ladder, self._atlas)

    def _take(self, field: Field) -> None:
        if field.heightmap is not (self._atlas.heightmap if self._atlas else None):
            atlas = HeightmapAtlas(self._ctx, field.heightmap) if field.heightmap else None
            release(self._atlas)
            self._atlas = atlas
        self._field = field
        ladder, terrain, basis = field.ladder, field.terrain, field.ladder.basis
        frequencies = 1 / ladder.wavelengths

        rungs, remainders = self._ladder.rows
        self._ladder.rows[:] = 0
        rungs[: len(ladder), 2] = ladder.amplitudes
        lost = np.zeros((len(ladder), 4))
        slopes = (ladder.amplitudes * frequencies) ** 2
        lost[ladder.plain, 0] = basis.slope_variance * slopes[ladder.plain]
        lost[:, 1] = lost[:, 0] * np.clip(1.25 - 3 * frequencies, 0, 1) ** 2
        lost[ladder.gully, 2] = slopes[ladder.gully]
        lost[ladder.plain, 3] = basis.variance * ladder.amplitudes[ladder.plain] ** 2
        remainders[: len(ladder)] = np.cumsum(lost[::-1], axis=0)[::-1]

        firsts = (0, ladder.gully.start, ladder.plain.start)
        self._fixed = {
            "stage_ends": (ladder.guide.stop, ladder.gully.stop, len(ladder)),
            "stage_frequencies": tuple(np.append(frequencies, 1.0)[[*firsts]].tolist()),
            "octave_turn": (ladder.turn.real, ladder.turn.imag),
            "lacunarity": terrain.lacunarity,
            "basis_cycles": max(basis.cycles, 1e-6),
            "basis_variances": (basis.slope_variance, basis.variance),
            "terrain_amplitude": max(terrain.amplitude, 1e-6),
            "erosion_slope": terrain.erosion.slope,
            "erosion_smoothing": terrain.erosion.smoothing,
            "relief_scale": relief_scale(ladder),
            "warp_strength": terrain.warp.strength,
            "warp_wavelength": terrain.warp.wavelength,
            "plains_strength": terrain.plains.strength,
            "plains_wavelength": terrain.plains.wavelength,
            "terrace_strength": terrain.terraces.strength,
            "terrace_step": terrain.terraces.step,
        }
        if isinstance(basis, Folded):
            self._fixed["fold_scale"] = basis.scale
        if isinstance(basis, Sines):
            self._fixed["sine_waves"] = tuple(np.array(basis.waves).view(float).tolist())
            self._fixed["sine_phases"] = basis.phases
