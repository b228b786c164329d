"""Where a ray meets the ground."""

import numpy as np
from numpy.typing import ArrayLike

from terrainview.arrays import Array
from terrainview.terrain.field import Field

_PIECES = 16  # a stretch of the ray is split into this many
_BATCH = 32  # stretches split at a time, nearest first
_PRECISION = 1e-4  # of the distance; a stretch this short is no longer split


def pick(field: Field, origin: ArrayLike, direction: ArrayLike, far: float) -> float | None:
    """Metres along the ray to the first ground, or None if there is none within `far`.

    A stretch of the ray that stays above the lazy shell is dropped unseen, and nothing is looked
    at beyond a point that is known to be under the ground.
    """
    start, heading = np.asarray(origin, np.float64), np.asarray(direction, np.float64)
    heading = heading / np.linalg.norm(heading)

    def at(distances: Array) -> Array:
        return np.asarray(start[:, None] + heading[:, None] * distances)

    def buried(distances: Array) -> Array:
        x, y, z = at(distances)
        return np.asarray((y <= field.height(x, z)) & field.contains(x, z))

    hit, before = np.inf, 0.0
    waiting = np.array([[0.0, far]])
    while len(waiting):
        edges = np.linspace(waiting[:_BATCH, 0], waiting[:_BATCH, 1], _PIECES + 1, axis=1)
        near, end = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        x, y, z = at((near + end) / 2)
        half = (end - near) / 2
        _, high = field.bounds(x, z, half * np.abs(heading[::2]).max())
        in_shell = y - half * abs(heading[1]) <= high + 1e-9
        near, end = near[in_shell], end[in_shell]

        under = np.flatnonzero(buried(end))
        if len(under) and end[under[0]] <= hit:
            before, hit = near[under[0]], end[under[0]]
        coarse = end - near > _PRECISION * _PIECES * np.maximum(end, 10.0)
        waiting = np.concatenate([np.stack([near, end], 1)[coarse], waiting[_BATCH:]])
        waiting = waiting[waiting[:, 0] < hit]
    if hit == np.inf:
        return None
    for _ in range(3):
        steps = np.linspace(before, hit, _PIECES + 1)
        first = 1 + int(np.argmax(np.append(buried(steps[1:-1]), True)))
        before, hit = steps[first - 1], steps[first]
    return float(hit)
