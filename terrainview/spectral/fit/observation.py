"""Measuring fitted ground from above, as the photo was measured, with few samples."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.spectral.fit.assembly import Assembly
from terrainview.spectral.fit.photo import Photo
from terrainview.spectral.spectrum import band_power
from terrainview.spectral.stack import channel_means

_WIDE_VIEWS, _CLOSE_VIEWS = 24, 20
_WIDE_SAMPLES = 96  # along a wide view's shorter side
_WIDE_REACH = 0.25  # cycles per sample, up to which wide views are trusted


class Observation(NamedTuple):
    """Averages over views of the photo's size."""

    mean: Array
    variance: float  # of the photo's tone
    power: Array  # in each band


def observe(assembly: Assembly, photo: Photo, pixel: float, edges: Array) -> Observation:
    """High bands come from small views at full resolution, and low ones from sparse wide views.

    Each wide view is sampled twice at random within its cells. Fine detail then aliases to white
    noise, which the difference of the two measures.
    """
    random = np.random.default_rng(1)  # the same places each time, so that corrections converge
    step = photo.side / min(_WIDE_SAMPLES, photo.side)
    rows, columns = (round(length / step) for length in photo.shape)
    count = round(_WIDE_VIEWS * min(rows, columns) / max(rows, columns))
    x, z = random.uniform(-1e9, 1e9, (2, count, 1, 1))
    across, down = random.random((2, 2, count, rows, columns))
    x, z = x + step * (np.arange(columns) + across), z + step * (np.arange(rows)[:, None] + down)
    left, top = random.uniform(-1e9, 1e9, (2, _CLOSE_VIEWS, 1, 1))
    span = np.arange(max(160, photo.side // 8))
    with ThreadPoolExecutor(1) as helper:
        pending = helper.submit(assembly.view, pixel * x, pixel * z)
        close = assembly.view(pixel * (left + span), pixel * (top + span[:, None])) @ photo.tone
    wide = pending.result()

    first, second = tones = wide @ photo.tone
    both, noise = (band_power((first + sign * second) / 2, edges * step) for sign in (1, -1))
    cell_blur = np.sinc(np.minimum(np.sqrt(edges[:-1] * edges[1:]) * step, 0.5)) ** 2
    low = np.maximum(both - noise, 0.1 * both) / cell_blur
    return Observation(
        channel_means(wide.reshape(-1, rows * columns, 3)),
        float(tones.var((2, 3)).mean()),
        np.where(edges[1:] * step <= _WIDE_REACH, low, band_power(close, edges)),
    )
