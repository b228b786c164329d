"""The rectangle of ground that an export covers."""

from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Float64

_PHASES = 2**16  # a grid starts on a multiple of this fraction of its spacing


@dataclass(frozen=True)
class Region:
    center: tuple[float, float]  # metres east and south of the origin
    extent: float  # metres from the first sample to the last, along the longer side
    size: int  # samples along that side
    proportions: tuple[float, float] = (1.0, 1.0)  # east and south, as shares of `extent`

    @property
    def shape(self) -> tuple[int, int]:
        """Columns and rows."""
        columns, rows = (max(round(share * (self.size - 1)), 1) + 1 for share in self.proportions)
        return columns, rows

    @property
    def sides(self) -> tuple[float, float]:
        """Metres east and south."""
        east, south = (self.extent * ((count - 1) / (self.size - 1)) for count in self.shape)
        return east, south

    def square(self) -> "Region":
        """The square with the same north-west corner and the same samples."""
        (x, z), (east, south) = self.center, self.sides
        center = (x + (self.extent - east) / 2, z + (self.extent - south) / 2)
        return Region(center, self.extent, self.size)

    @property
    def spacing(self) -> float:
        return self.extent / (self.size - 1)

    def axes(self) -> tuple[Float64, Float64]:
        """x of each column and z of each row.

        They are counted in samples from the origin, so neighbouring regions get the very same
        numbers for their shared edge, however their centres were rounded.
        """
        x, z = (
            (
                round((middle / self.spacing - (count - 1) / 2) * _PHASES) / _PHASES
                + np.arange(count)
            )
            * self.spacing
            for middle, count in zip(self.center, self.shape, strict=True)
        )
        return x, z
