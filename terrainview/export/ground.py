"""Heights and normals on a region's grid, band-limited to that grid."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np
from msgspec import structs

from terrainview.arrays import Array, Float32
from terrainview.errors import MachineError
from terrainview.export.region import Region
from terrainview.formats.progress import Progress, bands
from terrainview.gpu.context import own_context
from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import Target, release
from terrainview.render.frame.resource import uniforms_of
from terrainview.render.frame.variant import ON_GRID, relief_defines
from terrainview.render.inputs.filter import tap_rules
from terrainview.render.inputs.relief import ReliefSetup
from terrainview.settings.root import Settings
from terrainview.terrain.field import Field, field_of
from terrainview.terrain.heightmap_surface import heightmap_surface

_TILE = 256  # samples a side: a prompt cancel, and offsets that are precise in float32
_LARGEST_ON_CPU = 257  # numpy does this many samples a side before a shader has compiled

# Height, dh/dx and dh/dz (3, rows, columns) at these x and z.
Sampler = Callable[[Array, Array], Array]


class Ground:
    def __init__(self, size: int, with_normals: bool) -> None:
        self.heights: Float32 = np.empty((size, size), np.float32)
        self.normals: Float32 = np.empty((size, size, 3) if with_normals else 0, np.float32)

    def fill(self, rows: slice, columns: slice, samples: Array) -> None:
        height, east, south = samples
        self.heights[rows, columns] = height
        if self.normals.size:
            up = 1 / np.sqrt(1 + east * east + south * south)
            self.normals[rows, columns] = np.stack([-east * up, up, -south * up], axis=-1)


def bake_ground(scene: Settings, region: Region, with_normals: bool, progress: Progress) -> Ground:
    """The inside comes from the shaders where there is OpenGL. The edges always come from numpy,
    in float64, so that a neighbour gets the same bits, whatever its driver or its tiles."""
    field, (x, z) = field_of(scene), region.axes()
    ground = Ground(region.size, with_normals)

    def exact(x: Array, z: Array) -> Array:
        return np.stack(field.sample(x[None, :], z[:, None], region.spacing))

    def fill(rows: slice, columns: slice, sampler: Sampler) -> None:
        samples = sampler(x[columns], z[rows])
        ground.fill(rows, columns, _level_off_map(field, x[columns], z[rows], samples))

    spans = [slice(start, start + _TILE) for start in range(0, region.size, _TILE)]
    with ExitStack() as stack:
        inside: Sampler = exact
        if region.size > _LARGEST_ON_CPU:
            with suppress(MachineError):  # numpy gives the same heights, only more slowly
                inside = stack.enter_context(_shaded(field, region.spacing))
        for done, (rows, columns) in enumerate((r, c) for r in spans for c in spans):
            progress(done / len(spans) ** 2)
            fill(rows, columns, inside)
    both_ends = slice(None, None, region.size - 1)
    fill(both_ends, slice(None), exact)
    fill(slice(None), both_ends, exact)
    return ground


def restore_altitudes(scene: Settings, region: Region, heights: Float32) -> None:
    """A GIS should get neither the exaggeration nor the bed that was made up for a flat sea."""
    heightmap, (x, z) = field_of(scene).heightmap, region.axes()
    assert heightmap is not None
    facts = heightmap.facts
    if facts.has_sea and facts.sea in ("flat", "mixed"):
        stored = heightmap_surface(
            scene.terrain.heightmap, structs.replace(scene.heightmap, sea=False)
        )
        for rows in bands(heights.shape):
            # Between the samples, the bed also pulls down the shore.
            sunk = (heights[rows] < 0) | heightmap.is_made_up_bed(x, z[rows, None])
            true = np.maximum(stored.sample(x, z[rows, None], region.spacing)[0], facts.min)
            np.copyto(heights[rows], true, casting="same_kind", where=sunk)
    heights /= np.float32(facts.exaggeration)


def without_blank_sea(scene: Settings, region: Region, inside: Array | None) -> Array | None:
    """The samples `inside` the map (None is all), but for the voids that were taken for the sea."""
    heightmap, (x, z) = field_of(scene).heightmap, region.axes()
    if heightmap is None or not heightmap.has_blank_sea:
        return inside
    blank = np.vstack(
        [heightmap.is_blank_sea(x, z[rows, None]) for rows in bands((len(z), len(x)))]
    )
    return ~blank if inside is None else inside & ~blank


def _level_off_map(field: Field, x: Array, z: Array, samples: Array) -> Array:
    """Past a heightmap its edge is drawn out level, though the edge's slope is still reported."""
    if field.heightmap:
        east, south = np.multiply(field.heightmap.half_extent, 1 + 1e-6)
        samples[1][:, np.abs(x) > east] = 0
        samples[2][np.abs(z) > south] = 0
    return samples


@contextmanager
def _shaded(field: Field, spacing: float) -> Iterator[Sampler]:
    """A sampler of evenly spaced tiles, with an OpenGL context of its own."""
    defines, middle = relief_defines(field) | ON_GRID, _TILE // 2
    with own_context() as ctx:
        programs, relief = Programs(ctx), ReliefSetup(ctx)
        target = Target(ctx, (_TILE, _TILE), (4, "f4"))
        taps = ctx.buffer(tap_rules())  # unused on a grid, but drivers keep uniform blocks
        grid = {"grid_spacing": spacing, "middle_sample": float(middle), "Taps": taps}

        def sample(x: Array, z: Array) -> Array:
            eye = (float(axis[0]) + middle * spacing for axis in (x, z))
            target.use()
            programs.get("export/relief.frag", defines).draw(
                uniforms_of(relief.around(field, *eye)) | grid
            )
            texels = target.read()[::-1]  # north is drawn at the bottom
            return np.moveaxis(texels[: len(z), : len(x), :3], -1, 0).copy()

        try:
            yield sample
        finally:
            release(programs, relief, target, taps)
