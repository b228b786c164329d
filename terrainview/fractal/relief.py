"""The whole procedural height function, and its bounds: the twin of `terrain/relief.glsl`."""

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal import dunes, landforms, ranges
from terrainview.fractal.erosion import erode, gully_ranges
from terrainview.fractal.ladder import Ladder
from terrainview.settings.terrain import Terrain


def relief(
    terrain: Terrain, ladder: Ladder, points: Array, spacing: Array | float
) -> tuple[Array, Array]:
    """Height and gradient at world points (N), band-limited to a grid of that spacing."""
    moved, shift_slopes = points, None
    if terrain.warp.enabled:
        moved, shift_slopes = landforms.warped(terrain.warp, terrain.seed, points)
    cells = ladder.cells(moved)
    heights = ladder.amplitudes[:, None] * ladder.grid_weights(spacing)

    part = slice(ladder.plain.start, ladder.plain.start + heights[ladder.plain].any(1).sum())
    values, slopes = ladder.basis.sample(cells[part], ladder.keys[part, None])
    height = (heights[part] * values).sum(0)
    slope = (heights[part] * ladder.axes[part, None].conj() * slopes).sum(0)
    if ladder.eroded:
        eroded = erode(ladder, terrain.erosion, cells, heights)
        fine, fine_slope = height + eroded.gullies, slope + eroded.gully_slope
        height = eroded.guide + eroded.roughness * fine
        slope = eroded.guide_slope + eroded.roughness * fine_slope + eroded.roughness_slope * fine

    if shift_slopes is not None:
        slope = slope + slope.real * shift_slopes[0] + slope.imag * shift_slopes[1]
    if terrain.dunes.enabled:
        sand, sand_slope = dunes.dune_field(terrain.dunes, terrain.seed, points, spacing)
        height, slope = height + terrain.amplitude * sand, slope + terrain.amplitude * sand_slope
    if terrain.plains.enabled:
        mask, mask_slope = landforms.plains_mask(terrain.plains, terrain.seed, points)
        height, slope = mask * height, mask * slope + mask_slope * height
    if ladder.carved:
        height, slope = ranges.carved(terrain, points, height, slope)
    if terrain.terraces.enabled:
        height, slope = landforms.terraced(terrain.terraces, height, slope, spacing)
    return height, slope


def _scaled(low: Array, high: Array, factor: tuple[Array, Array]) -> tuple[Array, Array]:
    """Bounds on a product with a factor that is not negative."""
    least, most = factor
    return np.minimum(low * least, low * most), np.maximum(high * least, high * most)


def relief_bounds(
    terrain: Terrain, ladder: Ladder, centers: Array, radius: Array
) -> tuple[Array, Array]:
    """The lazy shell over discs: bounds on `relief` at any spacing up to `radius / 4`.

    An octave much larger than the disc is known, give or take its slope across the disc. One as
    small as the disc could be anything within its amplitude, zero included; these are the only
    ones that such a grid fades.
    """
    moved, reach = centers, radius
    if terrain.warp.enabled:
        moved, shift_slopes = landforms.warped(terrain.warp, terrain.seed, centers)
        reach = landforms.warped_radius(terrain.warp, radius, shift_slopes)
    cells = ladder.cells(moved)
    lows, highs = np.empty((2, *cells.shape))
    for part in (ladder.guide, ladder.plain):
        radii = reach / ladder.wavelengths[part, None]
        lows[part], highs[part] = ladder.basis.range(cells[part], ladder.keys[part, None], radii)

    def total(part: slice) -> tuple[Array, Array]:
        least = ladder.grid_weights(radius / 4)[part]
        low, high = _scaled(lows[part], highs[part], (least, np.ones(1)))
        return ladder.amplitudes[part] @ low, ladder.amplitudes[part] @ high

    if ladder.eroded:
        guide = total(ladder.guide)
        lows[ladder.gully], highs[ladder.gully], roughness = gully_ranges(
            ladder, terrain.erosion, cells, reach, guide
        )
        low, high = _scaled(*total(slice(ladder.guides, None)), roughness)
        low, high = guide[0] + low, guide[1] + high
    else:
        low, high = total(ladder.plain)

    if terrain.dunes.enabled:
        lowest, highest = dunes.dune_range(terrain.dunes, terrain.seed, centers, radius)
        low, high = low + terrain.amplitude * lowest, high + terrain.amplitude * highest
    if terrain.plains.enabled:
        mask = landforms.plains_range(terrain.plains, terrain.seed, centers, radius)
        low, high = _scaled(low, high, mask)
    if ladder.carved:
        floor = ranges.floor_of(terrain)
        kept = ranges.kept_range(terrain.ranges, terrain.seed, centers, radius)
        low, high = (floor + bound for bound in _scaled(low - floor, high - floor, kept))
    if terrain.terraces.enabled:
        low, high = landforms.terraced_range(terrain.terraces, low, high)
    return low, high
