"""What is done to the plane before the ladder and to the sum after it.

Twins of `shaders/terrain/warp.glsl` and `shaders/terrain/relief.glsl`.
"""

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal import noise
from terrainview.fractal.curves import smoothstep, smoothstep_slope
from terrainview.settings.terrain import Plains, Terraces, Warp
from terrainview.shader_constants import pair, vector

# Noise values between which a plain rises into a range.
_PLAINS_EDGES = pair("terrain/relief.glsl", "PLAINS_EDGES")
# (steps, strength): uneven, then twice sharp.
_TERRACE_CUTS = (vector("terrain/relief.glsl", "UNEVEN_CUT"), (1.0, 1.0), (1.0, 1.0))


def warp_cells(warp: Warp, seed: int, points: Array) -> tuple[Array, Array]:
    """Cells and keys of the two noises that shift east and south; their lattices are staggered."""
    cells = points / warp.wavelength + np.array([[0.31 + 0.17j], [0.81 + 0.67j]])
    return cells, noise.seed_keys(seed, 1, 2)[:, None]


def warped(warp: Warp, seed: int, points: Array) -> tuple[Array, Array]:
    """The shifted points, and the gradients of the shifts east and south (2, N)."""
    shift, slope = noise.gradient_noise(*warp_cells(warp, seed, points))
    moved = points + warp.strength * warp.wavelength * (shift[0] + 1j * shift[1])
    return moved, warp.strength * slope


def warped_radius(warp: Warp, radius: Array, shift_slopes: Array) -> Array:
    """Radius of a disc that holds the warped image of a disc."""
    bend = 0.5 * noise.MAX_CURVATURE * warp.strength * radius / warp.wavelength
    steepest = np.minimum(np.abs(shift_slopes) + bend, noise.MAX_SLOPE * warp.strength)
    reach = np.minimum(radius * steepest, 2 * warp.strength * warp.wavelength)
    return np.asarray(radius + np.hypot(*reach))


def plains_cells(plains: Plains, seed: int, points: Array) -> tuple[Array, Array]:
    return points / plains.wavelength + (0.5 + 0.5j), noise.seed_keys(seed, 2, 1)


def _mask(plains: Plains, value: Array) -> Array:
    return np.asarray(1 - plains.strength * (1 - smoothstep(*_PLAINS_EDGES, value)))


def plains_mask(plains: Plains, seed: int, points: Array) -> tuple[Array, Array]:
    """The share of its height that the land keeps, and the gradient of that."""
    value, slope = noise.gradient_noise(*plains_cells(plains, seed, points))
    rate = plains.strength / plains.wavelength * smoothstep_slope(*_PLAINS_EDGES, value)
    return _mask(plains, value), rate * slope


def plains_range(plains: Plains, seed: int, points: Array, radius: Array) -> tuple[Array, Array]:
    value, slope = noise.gradient_noise(*plains_cells(plains, seed, points))
    low, high = noise.noise_range(value, slope, radius / plains.wavelength)
    return _mask(plains, low), _mask(plains, high)


def _cut(height: Array, step: float, strength: Array | float) -> tuple[Array, Array]:
    """Rises with the height as long as the strength is at most one."""
    angle = 2 * np.pi / step * height
    return height - strength * step / (2 * np.pi) * np.sin(angle), 1 - strength * np.cos(angle)


def terraced(
    terraces: Terraces, height: Array, slope: Array, spacing: Array | float
) -> tuple[Array, Array]:
    """Benches and cliffs. A cut fades where one cell of the grid climbs much of its step."""
    for steps, strength in _TERRACE_CUTS:
        step = steps * terraces.step
        kept = np.exp(-2 * (np.pi * 0.5 * spacing * np.abs(slope) / step) ** 2)
        height, rate = _cut(height, step, strength * terraces.strength * kept)
        slope = slope * rate
    return height, slope


def terraced_range(terraces: Terraces, low: Array, high: Array) -> tuple[Array, Array]:
    """Bounds that hold however far each cut has faded."""
    for steps, strength in _TERRACE_CUTS:
        step, depth = steps * terraces.step, strength * terraces.strength
        low = np.minimum(low, _cut(low, step, depth)[0])
        high = np.maximum(high, _cut(high, step, depth)[0])
    return low, high
