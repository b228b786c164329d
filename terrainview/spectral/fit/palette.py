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
_SAMPLES = 192  # along the shorter side
_BLOTS = 48  # along the photo's shorter side: areas of one colour, without their grain
_RANKS = 64
_LEAST_DETAIL = 0.1


class Palette:
    """The range and the histogram of a photo's colours."""

    def __init__(self, photo: Photo) -> None:
        colors = _sampled(np.moveaxis(photo.color, -1, 0))
        self._starkness = photo.starkness
        self._axis = np.linalg.eigh(np.cov(colors.T))[1][:, -1].astype(np.float32)
        self._ranked = self._by_rank(colors - photo.mean)
        rows, columns = (_BLOTS * length // photo.side for length in photo.shape)
        blots = resized(photo.color, rows, columns).reshape(-1, 3)
        bounds = np.quantile(colors, _ENDS, axis=0)
        self._ends, self._fine_ends, self._coarse_ends = (
            to_linear(np.quantile(part, _ENDS, axis=0).clip(*bounds)).astype(np.float32)
            - photo.base
            for part in (colors, photo.mean + _sampled(photo.fine), blots)
        )

    def restored(self, planes: Array) -> Array:
        """A crop (3, n, n) about its mean, drawn back to the histogram if the photo is stark."""
        if not self._starkness:
            return planes
        own = self._by_rank(_sampled(planes))
        change = self._starkness * (self._ranked - own)
        along = np.tensordot(self._axis, planes, 1)
        moves = [np.interp(along, own @ self._axis, channel) for channel in change.T]
        return np.asarray(planes + np.array(moves), np.float32)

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

    def _by_rank(self, colors: Array) -> Array:
        """The mean colour of equal shares, in order along the photo's main axis of colour."""
        ordered = colors[np.argsort(colors @ self._axis)]
        return np.array([share.mean(0) for share in np.array_split(ordered, _RANKS)])


def _sampled(planes: Array) -> Array:
    step = max(min(planes.shape[1:]) // _SAMPLES, 1)
    return planes[:, ::step, ::step].reshape(3, -1).T
