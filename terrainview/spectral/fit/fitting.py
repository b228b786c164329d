"""The fit itself: build the layers, then view the blend and correct it until it matches."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear
from terrainview.errors import InputError
from terrainview.formats.progress import Progress, unreported
from terrainview.settings.keys import replace
from terrainview.settings.material import TILE_SIZE
from terrainview.spectral.fit.assembly import (
    FAR_REACH,
    FILTERED_LEVEL,
    Assembly,
    Coarse,
    assemble,
    far_layers,
)
from terrainview.spectral.fit.detail import Detail, make_details
from terrainview.spectral.fit.mottle import Mottle, make_mottle
from terrainview.spectral.fit.observation import observe
from terrainview.spectral.fit.palette import Palette
from terrainview.spectral.fit.photo import Photo
from terrainview.spectral.spectrum import band_power

DEFAULT_WIDTH = 2.0  # metres
WIDTH_RANGE = (0.01, 5000.0)
_SMALLEST_LAYER = 0.05  # metres
# Between `off` and the filtered modes. They differ too much on a stark photo, and there those win.
_AIMED_LEVELS = (0.6 * FILTERED_LEVEL, FILTERED_LEVEL)
_FILTERED_FROM = 0.07  # cycles per pixel; filtering leaves coarser detail alone
_MOST_LIFT = 0.3  # of the way to black or white; more would take a tile's mean past them
_MOST_STRAY = 0.021  # sRGB
_LOWEST_OCTAVE_AIM = 1.2  # its power is skewed: most views hold less than the mean
_MOST_ROUNDS = 6
_GAIN_RANGE = (0.05, 4.0)


@dataclass(frozen=True, eq=False)
class Fit:
    """A photo and the material that was fitted to it."""

    photo: Photo
    assembly: Assembly
    pixel: float  # metres


def fit_photo(photo: Photo, width: float = DEFAULT_WIDTH, progress: Progress = unreported) -> Fit:
    """Fit a material to a photo that covers `width` metres of ground from left to right."""
    pixel = width / photo.full_width
    if TILE_SIZE * pixel < _SMALLEST_LAYER:
        least = np.ceil(100 * _SMALLEST_LAYER * photo.full_width / TILE_SIZE + 0.01) / 100
        raise InputError(
            f"width: {width:g} m makes this photo's tiles smaller than {_SMALLEST_LAYER} m; give "
            f"at least {least:g}"
        )
    progress(0.0)
    with ThreadPoolExecutor(1) as helper:
        mottle = helper.submit(make_mottle, photo)
        details = make_details(photo)
    progress(0.3)
    draft = _Draft(photo, details, mottle.result(), pixel)
    for done in range(_MOST_ROUNDS):
        progress(0.4 + 0.6 * done / _MOST_ROUNDS)
        if draft.correct():
            break
    return Fit(photo, draft.build(), pixel)


class _Draft:
    """The layers, while each band's gain and the mean colour are being corrected."""

    def __init__(self, photo: Photo, details: list[Detail], mottle: Mottle, pixel: float) -> None:
        self._photo, self._pixel = photo, pixel
        self._details, self._mottle = details, mottle
        self._palette = Palette(photo)
        self._far = far_layers(photo.base, self._mottle, pixel)
        self._edges = _band_edges(photo)
        grey = photo.color @ photo.tone
        self._target = band_power(grey, self._edges)
        self._target[0] *= _LOWEST_OCTAVE_AIM
        self._variance = float(np.var(grey, dtype=np.float64))
        self._gains = np.ones(len(self._target))
        self._lift = np.zeros(3, np.float32)  # linear light added to the fine layers
        self._far_share = 1.0

    def build(self) -> Assembly:
        with ThreadPoolExecutor(2) as pool:
            fine = list(zip(self._details, pool.map(self._texels, self._details), strict=True))
        mottling = self._mottle.texels(self._gain(self._mottle.frequency))
        far = [
            replace(layer, {"contrast": self._far_share * layer.contrast}) for layer in self._far
        ]
        coarse = Coarse(self._mottle.texel, *self._palette.confined(mottling, self._mottle.detail))
        return assemble(self._photo.base, fine, coarse, self._pixel, far)

    def correct(self) -> bool:
        """Move towards the photo. True once the move was too small to be worth another."""
        target = self._target
        aim = float(np.interp(self._photo.starkness, (0, 1), _AIMED_LEVELS))
        seen = observe(self.build().blend(aim), self._photo, self._pixel, self._edges)
        # Slopes across a whole view count in its contrast but in no band: meet the two between.
        expected = abs(seen.variance + np.sum(target - seen.power))
        wanted = np.clip(expected, 0.96 * self._variance, 1.1 * self._variance)
        level = np.clip(((wanted + 1e-9) / (expected + 1e-9)) ** 0.7, 0.8, 1.25)
        change = np.sqrt((level * target + 1e-11) / (seen.power + 1e-11))
        before, self._gains = self._gains, np.clip(self._gains * change, *_GAIN_RANGE)
        shift = self._photo.mean - seen.mean
        self._lift += to_linear(self._photo.mean) - to_linear(seen.mean)
        base = self._photo.base
        self._lift = np.clip(self._lift, -_MOST_LIFT * base, _MOST_LIFT * (1 - base))
        # Where the photo's own patches move a view's mean, the far layers get what is left.
        spare = (_MOST_STRAY - seen.stray) / FAR_REACH
        self._far_share = round(float(np.clip(self._far_share + spare, 0.1, 1)), 2)
        moved = np.abs(np.log(self._gains / before))[2:-1]  # the outer bands never quite settle
        return bool(moved.max() < 0.04 and np.abs(shift).max() < 0.003)

    def _texels(self, detail: Detail) -> Array:
        frequency = detail.frequency
        gain = self._gain(np.minimum(frequency, _FILTERED_FROM))
        crispening = self._gain(frequency) / gain * _sharpening(frequency)
        texels: Array = self._lift + detail.texels(self._palette, gain, crispening)
        return texels

    def _gain(self, frequency: Array) -> Array:
        centres = np.log(self._edges[:-1] * self._edges[1:]) / 2
        curve = np.interp(np.log(np.maximum(frequency, 1e-9)), centres, np.log(self._gains))
        return np.asarray(np.exp(curve), np.float32)


def _band_edges(photo: Photo) -> Array:
    """In cycles per pixel: octaves where a view holds few waves, and half octaves above."""
    cycles = np.concatenate([[1, 2, 4], 8 * np.sqrt(2) ** np.arange(24)])
    edges = cycles / photo.side
    return np.append(edges[edges < 0.42], [0.5, 0.71])


def _sharpening(frequency: Array) -> Array:
    """Undoes, on average, the blur of bilinear filtering."""
    gain: Array = np.sqrt(3 / (2 + np.cos(2 * np.pi * np.minimum(frequency, 0.45))))
    return gain
