"""Ranges, basins and valleys at tens of kilometres. Twin of `shaders/terrain/ranges.glsl`.

A valley follows the line where a slow noise is zero. Such a line never ends, so a valley always
leads on. Side valleys follow a finer noise in the same way, and grow shallower away from the main
one, so they start in the hills and run down into it. A third noise, drawn out along one heading,
parts ranges from basins. All of this only takes height away: on a range, the ladder is untouched.
"""

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal import noise
from terrainview.fractal.curves import smoothstep, smoothstep_slope
from terrainview.settings.terrain import Ranges, Terrain
from terrainview.shader_constants import pair, scalar, vector

_SHADER = "terrain/ranges.glsl"
# All by eye. Cells to a wavelength, as turns: the main valleys', the side valleys', the ranges'.
AXES = np.array([1.0, 3.3 * np.exp(0.9j), 0.8 * np.exp(-0.5j)])
STRETCH = np.array(vector(_SHADER, "RANGE_STRETCH"))[:, None]  # of the cells' second coordinate
MEANDER = scalar(_SHADER, "MEANDER")  # of the side valleys' noise, added to the main valleys'
SIDE_WIDTH = scalar(_SHADER, "SIDE_WIDTH")  # in its own noise, over the main valley's width
SIDE_REACH = scalar(_SHADER, "SIDE_REACH")  # of the main noise, at which side valleys have run out
# Of the third noise, between which a basin rises into a range.
BASIN_EDGES = pair(_SHADER, "BASIN_EDGES")
# Of the ladder's height, which a valley's floor keeps.
FLOOR_RELIEF = scalar(_SHADER, "FLOOR_RELIEF")


def range_cells(ranges: Ranges, seed: int, points: Array) -> tuple[Array, Array]:
    """Cells (3, N) and keys of the three noises."""
    cells = AXES[:, None] * (points / ranges.wavelength) + (0.37 + 0.61j)
    keys = noise.seed_keys(seed, 16 + ranges.layout, 3)[:, None]
    return cells.real + 1j * STRETCH * cells.imag, keys


def _kept(ranges: Ranges, main: Array, side: Array, massif: Array) -> tuple[Array, ...]:
    """The share of its height that land keeps, and the derivatives of that by the three arguments.
    It grows with each. `main` and `side` are absolute values."""
    bands = (
        ((0.0, ranges.valley_width), main),
        ((0.0, SIDE_REACH), main),
        ((0.0, SIDE_WIDTH * ranges.valley_width), side),
        (BASIN_EDGES, massif),
    )
    wall, upstream, bank, high = (smoothstep(*band, value) for band, value in bands)
    rates = [smoothstep_slope(*band, value) for band, value in bands]
    uncut, raised = 1 - (1 - upstream) * (1 - bank), 1 - ranges.basins * (1 - high)
    scale = 1 - FLOOR_RELIEF
    return (
        FLOOR_RELIEF + scale * wall * uncut * raised,
        scale * raised * (rates[0] * uncut + wall * rates[1] * (1 - bank)),
        scale * raised * wall * (1 - upstream) * rates[2],
        scale * wall * uncut * ranges.basins * rates[3],
    )


def floor_of(terrain: Terrain) -> float:
    """Metres. Like every height, it scales with the amplitude."""
    return terrain.ranges.floor * terrain.amplitude


def carved(terrain: Terrain, points: Array, height: Array, slope: Array) -> tuple[Array, Array]:
    ranges, seed, floor = terrain.ranges, terrain.seed, floor_of(terrain)
    (main, side, massif), slopes = noise.gradient_noise(*range_cells(ranges, seed, points))
    slopes = (slopes.real + 1j * STRETCH * slopes.imag) * AXES[:, None].conj() / ranges.wavelength
    main = main + MEANDER * side
    kept, by_main, by_side, by_massif = _kept(ranges, np.abs(main), np.abs(side), massif)
    kept_slope = by_main * np.sign(main) * (slopes[0] + MEANDER * slopes[1])
    kept_slope += by_side * np.sign(side) * slopes[1] + by_massif * slopes[2]
    above = height - floor
    return floor + kept * above, kept * slope + above * kept_slope


def kept_range(ranges: Ranges, seed: int, points: Array, radius: Array) -> tuple[Array, Array]:
    """Bounds on the share that land keeps, within discs."""
    values, slopes = noise.gradient_noise(*range_cells(ranges, seed, points))
    low, high = noise.noise_range(
        values, slopes, np.abs(AXES)[:, None] * radius / ranges.wavelength
    )
    low[0], high[0] = low[0] + MEANDER * low[1], high[0] + MEANDER * high[1]
    least, most = np.maximum(np.maximum(low, -high), 0.0), np.maximum(-low, high)
    return _kept(ranges, least[0], least[1], low[2])[0], _kept(ranges, most[0], most[1], high[2])[0]
