"""Deciding what each void is (a hole, the sea, or outside the map) and filling it."""

from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.notes import Note
from terrainview.formats.progress import Progress
from terrainview.formats.readers.samples import Statistics
from terrainview.formats.repair.fill import fill_voids
from terrainview.formats.repair.margins import find_fringe, find_margins


class Voids(NamedTuple):
    outside: Array | None
    has_sea: bool
    notes: list[Note]


def repair_voids(
    values: Float32,
    statistics: Statistics,
    file_samples: int,
    to_metres: tuple[float, float] | None,
    progress: Progress,
    *,
    zeros_may_be_collar: bool,
    flood: bool,
) -> Voids:
    """Fill `values` and correct `statistics`. `to_metres` is None where there can be no sea."""
    per_sample = file_samples / values.size

    def remove(mask: Array | None) -> None:
        if mask is not None and mask.any() and not (mask | np.isnan(values)).all():
            values[mask] = np.nan
            statistics.voids += round(per_sample * np.count_nonzero(mask))
            statistics.low, statistics.high = float(np.nanmin(values)), float(np.nanmax(values))

    collar = None
    if zeros_may_be_collar and statistics.low <= 0 <= statistics.high:
        collar = find_margins(values, values == 0, to_metres, are_zeros=True).outside
        remove(collar)
    if not statistics.voids:
        return Voids(None, False, [])
    remove(find_fringe(values))
    void = np.isnan(values)
    outside, sea = find_margins(values, void, to_metres)
    if collar is not None:
        outside |= collar & void
        sea &= ~outside
    flooded = np.count_nonzero(sea) if flood else 0
    if flooded and to_metres:
        values[sea] = -to_metres[1] / to_metres[0]
    fill_voids(values, progress)

    notes, beyond = [], np.count_nonzero(outside)
    if statistics.void_codes:
        codes = ", ".join(f"{code:g}" for code in sorted(statistics.void_codes))
        notes.append(Note("voids", f"Taken for voids, though the file does not say so: {codes}."))
    if beyond:
        text = f"{beyond / values.size:.1%} of the grid is blank, and is left out of the map."
        notes.append(Note("voids", text))
    if flooded:
        notes.append(Note("sea", "The voids along the coast are taken for the sea."))
    if (holes := statistics.voids - round(per_sample * (beyond + flooded))) > 0:
        text = "Voids are filled from the ground around them:"
        notes.append(Note("voids", f"{text} {holes:,} ({holes / file_samples:.1%})."))
    return Voids(outside if beyond else None, bool(sea.any()), notes)
