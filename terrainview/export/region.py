"""The square of ground that an export covers."""

from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Float64

_PHASES = 2**16  # a grid starts on a multiple of this fraction of its spacing


@dataclass(frozen=True)
class Region:
    center: tuple[float, float]  # metres east and south of the origin
    extent: float  # metres from the first sample to the last
    size: int  # samples a side

    @property
    def spacing(self) -> float:
        return self.extent / (self.size - 1)

    def axes(self) -> tuple[Float64, Float64]:
        """x of each column and z of each row.

        They are counted in samples from the origin, so neighbouring regions get the very same
        numbers for their shared edge, however their centres were rounded.
        """
        x, z = (
            round((middle / self.spacing - (self.size - 1) / 2) * _PHASES) / _PHASES
            for middle in self.center
        )
        steps = np.arange(self.size, dtype=np.float64)
        return (x + steps) * self.spacing, (z + steps) * self.spacing
