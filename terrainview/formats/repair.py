"""Filling voids and rounding off terraces, in place. Both relax a membrane from coarse to fine."""

from collections.abc import Callable

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.progress import Progress, bands, part, unreported

_SWEEPS = 4  # at full size; each halving of the grid doubles them, up to the limit below
_MOST_SWEEPS = 64


def fill_voids(values: Float32, progress: Progress = unreported, sweeps: int = _SWEEPS) -> None:
    """Replace NaN by a smooth surface that meets the known samples and stays in their range."""
    void = np.isnan(values)
    if not void.any():
        return
    coarse = _halved(values)
    fill_voids(coarse, part(progress, 0.0, 0.4), min(2 * sweeps, _MOST_SWEEPS))

    def accept(rows: slice, proposal: Array) -> None:
        np.copyto(values[rows], proposal, where=void[rows])

    _relax(values, coarse, accept, sweeps, part(progress, 0.4, 1.0), np.asarray(void.any(axis=1)))


def smooth_steps(values: Float32, step: float, progress: Progress, sweeps: int = _SWEEPS) -> None:
    """Find a smooth surface that rounds to the same multiples of `step`."""
    if min(values.shape) < 4:
        return
    coarse = _halved(values)
    smooth_steps(coarse, step, part(progress, 0.0, 0.4), min(2 * sweeps, _MOST_SWEEPS))
    stored, low, high = values.copy(), values.min(), values.max()

    def accept(rows: slice, proposal: Array) -> None:
        floor = np.maximum(stored[rows] - step / 2, low)
        np.clip(proposal, floor, np.minimum(stored[rows] + step / 2, high), out=values[rows])

    _relax(values, coarse, accept, sweeps, part(progress, 0.4, 1.0), np.ones(len(values), bool))


def _relax(
    values: Float32,
    coarse: Float32,
    accept: Callable[[slice, Array], None],
    sweeps: int,
    progress: Progress,
    open_rows: Array,
) -> None:
    """Offer `accept` the coarse solution, and then a blur of what it accepted, over and over."""
    height, width = values.shape
    for sweep in range(sweeps + 1):
        for rows in bands(
            values.shape, part(progress, sweep / (sweeps + 1), (sweep + 1) / (sweeps + 1))
        ):
            if not open_rows[rows].any():
                continue
            around = np.clip(np.arange(rows.start - 1, rows.stop + 1), 0, height - 1)
            block = values[around] if sweep else coarse[around // 2].repeat(2, axis=1)[:, :width]
            block = np.pad(block[:-2] + 2 * block[1:-1] + block[2:], ((0, 0), (1, 1)), "edge")
            accept(rows, (block[:, :-2] + 2 * block[:, 1:-1] + block[:, 2:]) / 16)


def _halved(values: Float32) -> Float32:
    """The mean of the known samples in each 2 × 2 block."""
    coarse = np.empty([(side + 1) // 2 for side in values.shape], np.float32)
    for rows in bands(coarse.shape):
        block = values[2 * rows.start : 2 * rows.stop]
        block = np.pad(block, [(0, side % 2) for side in block.shape], "edge")
        corners = np.stack([block[::2, ::2], block[::2, 1::2], block[1::2, ::2], block[1::2, 1::2]])
        known = ~np.isnan(corners)
        with np.errstate(invalid="ignore"):
            coarse[rows] = np.where(known, corners, 0).sum(axis=0) / known.sum(axis=0)
    return coarse
