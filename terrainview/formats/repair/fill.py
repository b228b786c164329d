"""Filling voids and rounding off terraces, in place."""

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.progress import Progress, bands, nth, part, unreported

_SWEEPS = 4  # at full size; each halving of the grid doubles them, up to the limit below
_MOST_SWEEPS = 64
_POLISHING_SWEEPS = 6
_LEAST_GAP = 128  # columns without voids that are worth skipping


def fill_voids(values: Float32, progress: Progress = unreported, sweeps: int = _SWEEPS) -> None:
    """Replace NaN by a membrane stretched between the known samples, from coarse to fine."""
    void = np.isnan(values)
    if not void.any():
        return
    coarse = _halved(values)
    fill_voids(coarse, part(progress, 0.0, 0.4), min(2 * sweeps, _MOST_SWEEPS))
    for sweep in range(sweeps + 1):
        for rows in bands(values.shape, nth(part(progress, 0.4, 1.0), sweep, sweeps + 1)):
            around = _around(rows, len(values))
            for columns in _runs_with_voids(void[rows]):
                if sweep:
                    block = values[around, columns]
                else:
                    block = coarse[around // 2][:, np.arange(columns.start, columns.stop) // 2]
                np.copyto(values[rows, columns], _blurred(block), where=void[rows, columns])


def _runs_with_voids(void: Array) -> list[slice]:
    """Ranges of columns that hold a band's voids, with at least one whole column on each side."""
    columns = np.flatnonzero(void.any(axis=0))
    runs = np.split(columns, np.flatnonzero(np.diff(columns) > _LEAST_GAP) + 1)
    return [slice(max(run[0] - 1, 0), min(run[-1] + 2, void.shape[1])) for run in runs if run.size]


def smooth_steps(values: Float32, step: float, progress: Progress) -> None:
    """Find a smooth surface that rounds to the same multiples of `step`.

    The true height is known only at the edge of a terrace, so its inside is filled like a void.
    """
    stored, low, high = values.copy(), values.min(), values.max()
    if low == high:
        return

    def accept(rows: slice, smooth: Array) -> None:
        floor = np.maximum(stored[rows] - step / 2, low)
        np.clip(smooth, floor, np.minimum(stored[rows] + step / 2, high), out=values[rows])

    for rows in bands(values.shape, part(progress, 0.0, 0.15)):
        block = stored[_around(rows, len(values))]
        least, most = (_extreme_around(block, extreme) for extreme in (np.minimum, np.maximum))
        blurred, contour = _blurred(block), (least + most) / 2
        # At a lone step the ground is nearly at the contour, where a blur would keep a riser.
        lone = most - least < 1.5 * step
        accept(rows, np.where(lone, contour + 0.15 * (blurred - contour), blurred))
        values[rows][least == most] = np.nan
    fill_voids(values, part(progress, 0.15, 0.6))
    for sweep in range(_POLISHING_SWEEPS):
        for rows in bands(values.shape, nth(part(progress, 0.6, 1.0), sweep, _POLISHING_SWEEPS)):
            accept(rows, _blurred(values[_around(rows, len(values))]))


def _around(rows: slice, count: int) -> Array:
    return np.clip(np.arange(rows.start - 1, rows.stop + 1), 0, count - 1)


def _extreme_around(block: Array, extreme: np.ufunc) -> Array:
    """The extreme of each sample and its four neighbours, for all but the first and last row."""
    row = np.pad(block[1:-1], ((0, 0), (1, 1)), "edge")
    across = extreme(extreme(row[:, :-2], row[:, 2:]), block[1:-1])
    return np.asarray(extreme(across, extreme(block[:-2], block[2:])))


def _blurred(block: Array) -> Array:
    """A 3 × 3 binomial blur of all but the first and last row."""
    block = np.pad(block[:-2] + 2 * block[1:-1] + block[2:], ((0, 0), (1, 1)), "edge")
    return np.asarray((block[:, :-2] + 2 * block[:, 1:-1] + block[:, 2:]) / 16)


def _halved(values: Float32) -> Float32:
    """The mean of the known samples in each 2 × 2 block."""
    coarse = np.empty([(side + 1) // 2 for side in values.shape], np.float32)
    for rows in bands(coarse.shape):
        block = values[2 * rows.start : 2 * rows.stop]
        block = np.pad(block, [(0, side % 2) for side in block.shape], "edge")
        known = ~np.isnan(block)
        total, count = (
            terms[::2, ::2] + terms[::2, 1::2] + terms[1::2, ::2] + terms[1::2, 1::2]
            for terms in (np.where(known, block, 0), known.view(np.uint8))
        )
        with np.errstate(invalid="ignore"):
            coarse[rows] = total / count
    return coarse
