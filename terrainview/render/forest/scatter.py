"""Where stones and tufts may lie near the eye, and the pictures of tufts.

Each comes in three sizes, on three lattices. A larger size is sparser and is seen from farther
off, so each lattice has about as many on the screen.
"""

import cmath
import math
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal import noise
from terrainview.render.forest.sprigs import Canvas
from terrainview.settings.root import Settings

_STREAM = 12  # of the terrain's seed
_DRIFT = 5.5  # metres between drifts of stones
_SMALLEST = 0.5  # of a lattice's largest
_STEEPEST = 1.0  # rise over run from the eye's foot, to within which culling allows for the ground


class Lattice(NamedTuple):
    """In units of the largest stone's width or the tallest tuft's height."""

    size: float
    cell: float
    reach: float


STONES = (Lattice(0.11, 0.26, 15.0), Lattice(0.33, 1.0, 42.0), Lattice(1.0, 4.2, 115.0))
TUFTS = (Lattice(0.45, 0.33, 24.0), Lattice(0.7, 0.75, 52.0), Lattice(1.0, 1.7, 115.0))


def scattered(
    scene: Settings,
    lattices: tuple[Lattice, ...],
    unit: float,
    clearance: float,
    planes: Array,
    margin: float = 0.0,
) -> Iterator[Array]:
    """For each lattice, rows for `shaders/underfoot/place.frag` of all that may be in a frustum:
    metres east and south of the eye, size, reach; and four numbers from zero to one. They go a
    `margin`, as a share of the lattice's reach, beyond their own."""
    eye = complex(*scene.camera.position[::2])
    keys = noise.seed_keys(scene.terrain.seed, _STREAM + (lattices is TUFTS), len(lattices))
    for key, lattice in zip(keys, lattices, strict=True):
        size, cell, reach = (unit * length for length in lattice)
        if clearance > reach * math.hypot(1, _STEEPEST):
            continue
        within, eye_key = noise.split(np.array([eye / cell]), key)
        x, z, strides, ranges = _disc(math.ceil((1 + margin) * lattice.reach / lattice.cell) + 1)
        if len(planes):
            slack = (_STEEPEST * np.abs(planes[:, 1:2]) * ranges + 2) * cell + 3 * size
            seen = (planes[:, ::2] @ [x, z] * cell + slack > planes[:, 1:2] * clearance).all(0)
            x, z, strides = x[seen], z[seen], strides[seen]
        bits = noise.scramble(strides + eye_key)
        rows = np.stack([bits, noise.scramble(bits)], 1).view(np.uint8).astype(np.float32)
        rows = (rows + 0.5) / 256
        scale = _SMALLEST + (1 - _SMALLEST) * rows[:, 2] ** 2
        east, south = cell * (x + rows[:, 0] - within.real), cell * (z + rows[:, 1] - within.imag)
        rows[:, 0], rows[:, 1], rows[:, 2], rows[:, 3] = east, south, size * scale, reach * scale
        yield rows.compress(east * east + south * south < np.square(reach * (scale + margin)), 0)


def farthest_first(parts: Iterable[Array]) -> Array:
    rows = np.concatenate([np.zeros((0, 8), np.float32), *parts])
    return rows.take(np.argsort(-np.square(rows[:, 0]) - np.square(rows[:, 1])), axis=0)


def drift_origin(scene: Settings) -> tuple[tuple[float, float, float], int]:
    """The eye's place in its cell of the drifts' noise, cells to a metre, and that cell's key."""
    point = np.array([complex(*scene.camera.position[::2]) / _DRIFT])
    (within,), (key,) = noise.split(point, noise.seed_keys(scene.terrain.seed, _STREAM + 2, 1))
    return (float(within.real), float(within.imag), 1 / _DRIFT), int(key)


@cache
def _disc(radius: int) -> tuple[Array, Array, Array, Array]:
    """The cells around one: east, south, what they add to its key, and how far they are."""
    x, z = np.mgrid[-radius : radius + 1, -radius : radius + 1].reshape(2, -1)
    inside = np.hypot(x, z) <= radius
    x, z = x[inside], z[inside]
    return x, z, (x * noise.STRIDE_X + z * noise.STRIDE_Y).astype(np.uint32), np.hypot(x, z)


def _tuft(seed: int, blades: int, splay: float, stalks: int) -> Array:
    """It grows like a sprig, from the left. Dry blades count as wood."""
    canvas = Canvas(seed)
    uniform, normal = canvas.random.uniform, canvas.random.normal
    for index in range(blades + stalks):
        stalk, side = index >= blades, float(np.clip(normal(0, 0.5), -1, 1))
        length = uniform(0.62, 0.74) if stalk else uniform(0.28, 0.7) * (1 - 0.3 * abs(side))
        point, heading = 0.12 + uniform(0, 0.05) + 1j * (0.5 + 0.17 * side), splay * side
        heading += normal(0, 0.12)
        bend, width = (0.03 if stalk else 0.13) * (side + normal(0, 0.6)), uniform(0.009, 0.016)
        dry = 1.0 if stalk or uniform() < 0.1 else uniform(0, 0.2)
        sky, sun = uniform(0.7, 1.0), uniform(0.15, 1.0)
        for step in range(8):
            run, light = length / 8 * cmath.exp(1j * heading), sky * (0.3 + 0.1 * step)
            thick = (0.016 if step > 6 else 0.004) if stalk else width * (1.15 - 0.12 * step)
            canvas.spike(point, 1.15 * run, 1.3 * thick, light, sun * light**1.5, dry)
            point, heading = point + run, heading + bend * step / 4
    return canvas.texels()


@cache
def tuft_texels() -> Array:
    kinds = ((80, 0.35, 0), (65, 0.5, 0), (90, 0.45, 0), (60, 0.3, 5))
    return np.stack([_tuft(seed, *kind) for seed, kind in enumerate(kinds)])
