"""A heightmap as quadratic B-splines: one through its samples, then ever coarser ones.

Level k has one coefficient for each cell of 2^k × 2^k samples, and a margin of one all round. The
surface over a cell depends on 3 × 3 coefficients with positive weights, so they also bound it.
The prefilter is Unser's ("Splines: a perfect fit for signal and image processing").

A linear map's first level is its samples, and each coarser one their means, so none overshoots.
"""

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.progress import Progress, bands, each_band, part

# Keeps the passband flat, so that with its B-spline a level blurs like a Gaussian of half a cell.
_HALVING_TAPS = np.array([-5, -7, 35, 105, 105, 35, -7, -5], np.float32) / 256
_MEAN_TAPS = np.array([0, 0, 0, 1, 1, 0, 0, 0], np.float32) / 2
_RUN_OUT = 8  # samples of continued slope beyond each edge, over which the prefilter settles


def level_shapes(shape: tuple[int, ...]) -> list[tuple[int, int]]:
    """Rows and columns of coefficients in each level, margins included, down to a single cell."""
    rows, columns = shape
    count = (max(shape) - 1).bit_length() + 1
    return [(((rows - 1) >> k) + 3, ((columns - 1) >> k) + 3) for k in range(count)]


def fill_levels(
    heights: Float32, levels: list[Float32], is_linear: bool, progress: Progress
) -> None:
    """Write the coefficients of `heights` into arrays shaped by `level_shapes`."""
    finest = levels[0]

    def along_rows(rows: slice) -> None:
        finest[1:-1][rows] = _interpolating(heights[rows])

    def along_columns(columns: slice) -> None:
        finest[:, columns] = _interpolating(finest[1:-1, columns].T).T

    if is_linear:
        finest[1:-1, 1:-1] = heights
        _repeat_edges(finest)
    else:
        each_band(along_rows, heights.shape, part(progress, 0.0, 0.4))
        each_band(along_columns, finest.T.shape, part(progress, 0.4, 0.8))
    for k in range(1, len(levels)):
        _halve(levels[k - 1][1:-1, 1:-1], levels[k], _MEAN_TAPS if is_linear else _HALVING_TAPS)
        progress(1 - 0.2 / 4**k)


def _interpolating(rows: Array) -> Array:
    """Coefficients, with margins, of the splines that pass through each row's samples."""
    from scipy.ndimage import spline_filter1d

    padding = ((0, 0), (_RUN_OUT, _RUN_OUT))
    continued = np.pad(rows.astype(np.float64, order="C"), padding, "reflect", reflect_type="odd")
    coefficients: Array = spline_filter1d(continued, order=2, axis=1)
    return coefficients[:, _RUN_OUT - 1 : 1 - _RUN_OUT]


def _halve(fine: Float32, coarse: Float32, taps: Array) -> None:
    inner = coarse[1:-1, 1:-1]
    row_of, column_of = (np.pad(np.arange(n), (3, 4), "symmetric") for n in fine.shape)

    def halve(rows: slice) -> None:
        block = fine[row_of[2 * rows.start : 2 * rows.stop + 6]]
        across = _every_other(block, rows.stop - rows.start, taps)[:, column_of]
        inner[rows] = _every_other(across.T, inner.shape[1], taps).T

    each_band(halve, inner.shape)
    _repeat_edges(coarse)


def _repeat_edges(level: Float32) -> None:
    level[0], level[-1] = level[1], level[-2]
    level[:, 0], level[:, -1] = level[:, 1], level[:, -2]


def _every_other(rows: Array, count: int, taps: Array) -> Array:
    total = taps[0] * rows[: 2 * count : 2]
    for index, tap in enumerate(taps[1:], start=1):
        total += tap * rows[index : index + 2 * count : 2]
    return np.asarray(total)


def fill_envelope(levels: list[Float32], envelope: list[Float32], extreme: np.ufunc) -> None:
    """For each cell of level k + 1, the extreme coefficient that any level up to k uses there."""
    for k, (level, out) in enumerate(zip(levels, envelope, strict=True)):
        for rows in bands(out.shape):
            used = level[2 * rows.start : 2 * rows.stop + 2]
            out[rows] = _pool(_pool(used, 4, extreme).T, 4, extreme).T
            if k > 0:
                finer = envelope[k - 1][2 * rows.start : 2 * rows.stop]
                extreme(out[rows], _pool(_pool(finer, 2, extreme).T, 2, extreme).T, out=out[rows])


def _pool(rows: Array, window: int, extreme: np.ufunc) -> Array:
    """The extreme over `window` rows from every other row; the last window may lack a row."""
    count = (len(rows) - window + 3) // 2
    pooled = rows[: 2 * count : 2].copy(order="K")
    for index in range(1, window):
        shifted = rows[index : index + 2 * count : 2]
        extreme(pooled[: len(shifted)], shifted, out=pooled[: len(shifted)])
    return pooled
