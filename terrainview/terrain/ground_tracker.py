"""The ground under a moving camera, from a patch of samples that lasts many frames.

numpy takes about as long for one height as for a few hundred, and that is half of what Python
may spend on a frame.
"""

import math

import numpy as np

from terrainview.terrain.field import Field

_SIDE = 16  # samples
_SAMPLES_PER_GAP = 16.0  # at least, along a length equal to the camera's height above ground
_ROUGHEST = 0.1  # second difference, as a share of that height, beyond which no guess is safe


class _Patch:
    def __init__(self) -> None:
        self.roughness = 0.0
        self._source: tuple[Field, float] | None = None  # and the spacing
        self._corner = (0, 0)
        self._rows: list[list[float]] = []

    def height(self, field: Field, x: float, z: float, spacing: float) -> float:
        (column, east), (row, south) = divmod(x / spacing, 1), divmod(z / spacing, 1)
        i, j = int(column) - self._corner[0], int(row) - self._corner[1]
        if self._source != (field, spacing) or not (0 <= i < _SIDE - 1 and 0 <= j < _SIDE - 1):
            i = j = _SIDE // 2 - 1
            self._sample(field, spacing, (int(column) - i, int(row) - j))
        upper, lower = (line[i] + east * (line[i + 1] - line[i]) for line in self._rows[j : j + 2])
        return upper + south * (lower - upper)

    def _sample(self, field: Field, spacing: float, corner: tuple[int, int]) -> None:
        x, z = ((start + np.arange(_SIDE)) * spacing for start in corner)
        heights = field.height(x, z[:, None])
        self._source, self._corner, self._rows = (field, spacing), corner, heights.tolist()
        self.roughness = max(float(np.abs(np.diff(heights, 2, axis)).max()) for axis in (0, 1))


class GroundTracker:
    def __init__(self) -> None:
        self._patches = (_Patch(), _Patch())  # the second is twice as fine, for cliffs

    def height(self, field: Field, x: float, z: float, gap: float) -> float:
        """The altitude at x, z, to a small share of `gap` metres."""
        # One lattice for each spacing, so that a new patch continues the last.
        widest = 2.0 ** math.floor(math.log2(max(gap, 0.25) / _SAMPLES_PER_GAP))
        for refinement, patch in enumerate(self._patches):
            height = patch.height(field, x, z, widest / 2**refinement)
            if patch.roughness <= _ROUGHEST * gap:
                return height
        return field.height_at(x, z)
