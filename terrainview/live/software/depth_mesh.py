"""Triangles over a grid of inverse depths: small on silhouettes, and large where it is flat.

A plane's inverse depth is linear across the picture, so a triangle errs only where the ground bends
or one hill hides another. The mesh is a right-triangulated irregular network (Evans, Kirkpatrick
and Townsend, 2001): a triangle is halved at the middle of its longest side while the error there,
or in any of its descendants, is too large. Such a mesh has no cracks.
"""

import numpy as np

from terrainview.arrays import Array

ROOT = 16  # cells along the side of the largest triangles; a grid is a whole number of these


def triangulate(values: Array, budget: int, tolerance: float = 0.0) -> Array:
    """About `budget` triangles (n, 3) at most, as indices into the flattened grid. They are
    anticlockwise if row 0 is the bottom. An error below `tolerance` is never worth a split."""
    rows, columns = values.shape
    errors = _errors(values).ravel()
    row, column = np.mgrid[: rows - 1 : ROOT, : columns - 1 : ROOT]
    low = (row * columns + column).ravel()
    high = low + ROOT * (columns + 1)
    splits = min(max(budget // 2 - len(low), 0), len(errors) - 1)  # each adds two triangles
    limit = max(np.partition(errors, -splits - 1)[-splits - 1], tolerance)

    # The longest side runs from a to b, and the right angle is at c.
    a, b = np.concatenate([high, low]), np.concatenate([low, high])
    c = np.concatenate([low + ROOT, high - ROOT])
    finished = []
    for _ in range(2 * int(np.log2(ROOT))):
        middle = (a + b) // 2
        split = errors[middle] > limit
        finished.append(np.column_stack([a, b, c])[~split])
        a, b, c, middle = a[split], b[split], c[split], middle[split]
        a, b, c = np.concatenate([c, b]), np.concatenate([a, c]), np.concatenate([middle, middle])
    return np.concatenate([*finished, np.column_stack([a, b, c])])


def _errors(values: Array) -> Array:
    """At each vertex: the most that is lost without it and those that depend on it."""
    errors = np.zeros_like(values)
    for half in (2**level for level in range(int(np.log2(ROOT)))):
        side, weight = 2 * half, half**0.5  # a larger triangle misplaces more pixels
        corners = values[::side, ::side]
        across = weight * abs(values[::side, half::side] - (corners[:, :-1] + corners[:, 1:]) / 2)
        upright = weight * abs(values[half::side, ::side] - (corners[:-1] + corners[1:]) / 2)
        if half > 1:  # each depends on the middles of the four smaller squares around it
            inner = np.pad(errors[half // 2 :: half, half // 2 :: half], 1)
            inner = np.maximum(inner[:-1], inner[1:])
            inner = np.maximum(inner[:, :-1], inner[:, 1:])
            across, upright = (
                np.maximum(across, inner[::2, 1::2]),
                np.maximum(upright, inner[1::2, ::2]),
            )
        errors[::side, half::side], errors[half::side, ::side] = across, upright
        twice = 2 * values[half::side, half::side]
        rising = weight / 2 * abs(twice - corners[:-1, :-1] - corners[1:, 1:])
        falling = weight / 2 * abs(twice - corners[1:, :-1] - corners[:-1, 1:])
        sides = (across[:-1], across[1:], upright[:, :-1], upright[:, 1:])
        errors[half::side, half::side] = np.maximum.reduce([rising, falling, *sides])
    return errors
