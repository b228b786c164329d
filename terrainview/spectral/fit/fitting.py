"""The fit itself: build the layers, then view the blend and correct it until it matches."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.progress import Progress, unreported
from terrainview.settings.material import TILE_SIZE
from terrainview.spectral.fit.assembly import FILTERED_LEVEL, Assembly, assemble, far_layers
from terrainview.spectral.fit.detail import Detail, make_details
from terrainview.spectral.fit.mottle import make_mottle
from terrainview.spectral.fit.photo import Photo
from terrainview.spectral.spectrum import band_power
from terrainview.spectral.stack import channel_means

DEFAULT_WIDTH = 2.0  # metres
WIDTH_RANGE = (0.01, 5000.0)
_SMALLEST_LAYER = 0.05  # metres
_AIMED_LEVEL = 0.57 * FILTERED_LEVEL  # between `off` and the filtered modes, nearer the latter
_READ_LEVEL = 0.6  # about as blurred as that and the bilinear read together
_ROUNDS = 4
_WIDE_VIEW = 96  # samples across a view of the photo's size
_WIDE_VIEWS, _CLOSE_VIEWS = 24, 6
_SPOTS = 2500  # in each wide view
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
    details = make_details(photo)
    progress(0.2)
    mottle = make_mottle(photo)
    base = channel_means(photo.linear)
    far = far_layers(base, mottle, pixel)
    edges = _band_edges(photo)
    centres = np.log(edges[:-1] * edges[1:]) / 2
    target = band_power(photo.color @ photo.tone, edges)
    variance = float(np.var(photo.color @ photo.tone, dtype=np.float64))
    step = max(photo.side / _WIDE_VIEW, 1.0)
    is_wide = edges[1:] <= 0.34 / step
    gains, mean = np.ones(len(target)), photo.mean
    from_afar = [d.smoothed(mean, _sharpening(d.frequency), _READ_LEVEL) for d in details]

    def build(layers: list[Detail], highest: float = 1.0) -> Assembly:
        def gain(frequency: Array) -> Array:
            curve = np.interp(np.log(np.maximum(frequency, 1e-9)), centres, np.log(gains))
            return np.asarray(np.exp(curve) * (frequency < highest), np.float32)

        fine = [(d, mean + d.texels(gain(d.frequency) * _sharpening(d.frequency))) for d in layers]
        return assemble(base, fine, mottle, mottle.texels(gain(mottle.frequency)), pixel, far)

    def wide_power() -> Array:
        shape = [round(length / step) for length in photo.shape]
        views = _views(build(from_afar, 0.5 / step), _WIDE_VIEWS, shape, step, pixel)
        return band_power(views @ photo.tone, edges * step)

    for done in range(_ROUNDS):
        progress(0.3 + 0.7 * done / _ROUNDS)
        with ThreadPoolExecutor(1) as helper:
            wide = helper.submit(wide_power)
            whole = build(details).filtered(_AIMED_LEVEL)
            close = _views(whole, _CLOSE_VIEWS, [256, 256], 1.0, pixel)
            spots = _spots(whole, photo, pixel)
        power = np.where(is_wide, wide.result(), band_power(close @ photo.tone, edges))
        mean = mean + photo.mean - channel_means(spots)
        # Slopes across a whole view count in its contrast but in no band: meet the two between.
        expected = np.var(spots @ photo.tone, axis=1).mean() + np.sum(target - power)
        wanted = np.clip(expected, 0.9 * variance, 1.1 * variance)
        level = np.clip(((wanted + 1e-9) / abs(expected + 1e-9)) ** 0.7, 0.8, 1.35)
        gains = np.clip(gains * np.sqrt((level * target + 1e-11) / (power + 1e-11)), *_GAIN_RANGE)
    assembly = build(details)
    progress(1.0)
    return Fit(photo, assembly, pixel)


def _band_edges(photo: Photo) -> Array:
    """In cycles per pixel: octaves where a view holds few waves, and half octaves above."""
    cycles = np.concatenate([[1, 2, 4], 8 * np.sqrt(2) ** np.arange(24)])
    edges = cycles / photo.side
    return np.append(edges[edges < 0.42], 0.5)


def _sharpening(frequency: Array) -> Array:
    """Undoes, on average, the blur of bilinear filtering."""
    gain: Array = np.sqrt(3 / (2 + np.cos(2 * np.pi * np.minimum(frequency, 0.4))))
    return gain


def _places(count: int, pixel: float) -> Array:
    """x and z, each (count, 1, 1): scattered widely, and the same each time."""
    return np.random.default_rng(1).uniform(-1e9, 1e9, (2, count, 1, 1)) * pixel


def _views(assembly: Assembly, count: int, shape: list[int], step: float, pixel: float) -> Array:
    """(count, rows, columns, 3) from above, with a sample every `step` pixels."""
    x, z = _places(count, pixel)
    rows, columns = (step * pixel * np.arange(length) for length in shape)
    return assembly.view(x + columns, z + rows[:, None])


def _spots(assembly: Assembly, photo: Photo, pixel: float) -> Array:
    """(views, spots, 3): random points in views of the photo's size."""
    x, z = _places(_WIDE_VIEWS, pixel)[..., 0]
    across, down = np.random.default_rng(2).random((2, _WIDE_VIEWS, _SPOTS)) * pixel
    return assembly.view(x + across * photo.shape[1], z + down * photo.shape[0])
