"""Keeping the blend among the photo's own colours.

Detail and mottling are added to each other, so where both are dark, or both bright, their sum
would be a colour that the photo does not have.
"""

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear
from terrainview.formats.image import resized
from terrainview.spectral.fit.photo import Photo

_ENDS = (0.01, 0.99)  # quantiles that count as darkest and brightest
_STARK_END = 0.05  # the crops of a stark photo are cut off at this quantile
_SAMPLES = 192  # along the shorter side
_BLOTS = 48  # along the photo's shorter side: areas of one colour, without their grain
_LEAST_DETAIL = 0.1


class Palette:
    """The range of a photo's colours."""

    def __init__(self, photo: Photo) -> None:
        colors = _sampled(np.moveaxis(photo.color, -1, 0))
        self._mean = photo.mean
        rows, columns = (_BLOTS * length // photo.side for length in photo.shape)
        blots = resized(photo.color, rows, columns).reshape(-1, 3)
        spare = _STARK_END * photo.starkness
        self._limits = np.quantile(colors, (spare, 1 - spare), axis=0).astype(np.float32)
        bounds = np.quantile(colors, _ENDS, axis=0)
        self._ends, self._fine_ends, self._coarse_ends = (
            to_linear(np.quantile(part, _ENDS, axis=0).clip(*bounds)).astype(np.float32)
            - photo.base
            for part in (colors, photo.mean + _sampled(photo.fine), blots)
        )

    def about_mean(self, planes: Array) -> Array:
        """sRGB within the range, from deviations (3, rows, columns) about the photo's mean."""
        srgb: Array = self._mean[:, None, None] + planes
        return srgb.clip(*self._limits[..., None, None])

    def confined(self, mottling: Array, detail: Array) -> tuple[Array, Array]:
        """Mottling within the range, and no more detail over it than there is room for."""
        mottling = np.clip(mottling, *self._coarse_ends)
        for end, fine_end in zip(self._ends, self._fine_ends, strict=True):
            # A channel that hardly varies must not hold the others back.
            slack = 0.15 * np.abs(fine_end).max() + 1e-6
            for channel, needed in enumerate(np.abs(fine_end) + slack):
                room = np.abs(end[channel] - mottling[..., channel]) + slack
                detail = np.minimum(detail, room / needed)
        return mottling, np.maximum(detail, _LEAST_DETAIL)


def _sampled(planes: Array) -> Array:
    step = max(min(planes.shape[1:]) // _SAMPLES, 1)
    return planes[:, ::step, ::step].reshape(3, -1).T
