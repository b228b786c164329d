"""Measuring fitted ground from above, as the photo was measured, with few samples."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_srgb
from terrainview.spectral.blend import Blend
from terrainview.spectral.fit.photo import Photo
from terrainview.spectral.spectrum import band_power

_WIDE_VIEWS, _CLOSE_VIEWS = 40, 24
_WIDE_SAMPLES = 96  # along a wide view's shorter side
_WIDE_REACH = 0.25  # cycles per sample, up to which wide views are trusted


class Observation(NamedTuple):
    """Averages over views of the photo's size."""

    mean: Array
    stray: float  # the furthest that any view's mean is from it
    variance: float  # of the photo's tone
    power: Array  # in each band


def observe(ground: Blend, photo: Photo, pixel: float, edges: Array) -> Observation:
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
    with ThreadPoolExecutor(2) as pool:
        wide, close = pool.map(
            lambda x, z: to_srgb(ground.at(pixel * x, pixel * z)),
            (x, left + span),
            (z, top + span[:, None]),
        )

    first, second = tones = wide @ photo.tone
    both, noise = (band_power((first + sign * second) / 2, edges * step) for sign in (1, -1))
    cell_blur = np.sinc(np.minimum(np.sqrt(edges[:-1] * edges[1:]) * step, 0.5)) ** 2
    low = np.maximum(both - noise, 0.1 * both) / cell_blur
    means = wide.mean(3).mean((0, 2), dtype=np.float64)
    return Observation(
        means.mean(0).astype(np.float32),
        float(np.abs(means - means.mean(0)).max()),
        float(tones.var((2, 3)).mean()),
        np.where(edges[1:] * step <= _WIDE_REACH, low, band_power(close @ photo.tone, edges)),
    )
