"""One seamless RGBA tile from its settings."""

import math
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.color import to_linear
from terrainview.errors import InputError
from terrainview.formats.image import read_picture, resized
from terrainview.fractal import fft
from terrainview.settings.material import TILE_SIZE, Tile
from terrainview.spectral.forms import make_forms
from terrainview.spectral.seamless import MARGIN, wrapped

_CACHED_TILES = 12  # 5 MB each; no preset has more
_SMALLEST_PICTURE = 8  # pixels a side
LUMA = np.array([0.2126, 0.7152, 0.0722], np.float32)
_RAMP_STEPS = 1024


@dataclass(frozen=True, eq=False)
class TileImage:
    """Read-only texels. Row 0 is north."""

    color: Float32  # (512, 512, 3), linear
    alpha: Float32  # (512, 512), 0 to 1
    height: Float32  # (512, 512), 0 to 1


def make_tile(tile: Tile) -> TileImage:
    """The texels of a tile. Cached, and safe to call from any thread.

    Raises InputError where the tile's picture cannot be read.
    """
    return _make(tile, _stamp(tile.image))


def forget_tiles() -> None:
    """Empty that cache."""
    _make.cache_clear()


def _stamp(image: str) -> tuple[int, int] | None:
    """Changes when the picture's file does."""
    try:
        status = Path(image).stat() if image else None
    except (OSError, ValueError):
        return None
    return status and (status.st_mtime_ns, status.st_size)


@lru_cache(_CACHED_TILES)
def _make(tile: Tile, stamp: object) -> TileImage:
    if tile.image:
        color, height, own_alpha = _from_picture(tile, stamp)
    else:
        (color, height), own_alpha = _from_noise(tile), None
    image = TileImage(color, _alpha(tile, color, height, own_alpha), height)
    for array in (image.color, image.alpha, image.height):
        array.flags.writeable = False
    return image


def _from_noise(tile: Tile) -> tuple[Float32, Float32]:
    noise = fft.band_noise(_band_gain(tile), tile.seed)
    if tile.shape == "noise":
        height = _to_unit(noise)
        return _ramp(tile, height), height
    height, tone, light = _band_limited(tile, np.stack(make_forms(tile)))
    share = tile.shape_strength
    # Slopes come from the finest detail, so a little noise goes a long way in the height.
    height = fft.standardized(share * fft.standardized(height) + (1 - share) ** 2 * noise)
    tone = fft.standardized(share * fft.standardized(tone) + (1 - share) * noise)
    light = 1 + min(2 * share, 1) * (np.clip(light, 0, 1) - 1)
    return _ramp(tile, _to_unit(tone)) * light[..., None], _to_unit(height)


def _from_picture(tile: Tile, stamp: object) -> tuple[Float32, Float32, Float32 | None]:
    planes = _picture_planes(tile.image, tile.image_as_is, stamp)
    planes = np.clip(planes if tile.image_as_is else _band_limited(tile, planes), 0, 1)
    srgb = np.dstack(list(planes[:3]))
    height = _to_unit(fft.standardized(srgb @ LUMA))
    return to_linear(srgb), height, planes[3].copy() if len(planes) > 3 else None


@lru_cache(2)  # so that dragging a slider does not decode the file again
def _picture_planes(path: str, as_is: bool, stamp: object) -> Float32:
    """sRGB and any alpha, as (channels, 512, 512) that wrap around."""
    picture = read_picture(Path(path), 2048**2)
    values = picture.color if picture.alpha is None else np.dstack([picture.color, picture.alpha])
    rows, columns = values.shape[:2]
    side = min(rows, columns)
    if side < _SMALLEST_PICTURE:
        raise InputError(
            f"{path}: is only {columns}×{rows} pixels; a tile needs {_SMALLEST_PICTURE} a side"
        )
    if as_is:
        return np.moveaxis(resized(values, TILE_SIZE, TILE_SIZE), -1, 0)
    square = values[(rows - side) // 2 :, (columns - side) // 2 :][:side, :side]
    with_margin = resized(square, TILE_SIZE + MARGIN, TILE_SIZE + MARGIN)
    return np.moveaxis(wrapped(with_margin, TILE_SIZE), -1, 0)


def _band_limited(tile: Tile, planes: Array) -> Float32:
    """Planes between the tile's cuts, with their means kept."""
    gain = fft.band_pass(fft.radius(TILE_SIZE), min(tile.low_cut, tile.high_cut), tile.high_cut)
    gain[0, 0] = 1
    return fft.inverse(fft.forward(planes) * gain, (TILE_SIZE, TILE_SIZE))


def _band_gain(tile: Tile) -> Float32:
    """The amplitude spectrum of the tile's noise, with a peak of 1."""
    frequency = fft.radius(TILE_SIZE, tile.stretch, tile.direction)
    gain = fft.power_law(frequency, tile.roughness)
    gain *= fft.band_pass(frequency, min(tile.low_cut, tile.high_cut), tile.high_cut)
    return gain / max(float(gain.max()), 1e-30)


def _to_unit(deviations: Array) -> Float32:
    """0 to 1, without the flat spots and the harmonics of clipping."""
    return np.asarray(0.5 + 0.5 * np.tanh(0.4 * deviations), np.float32)


def _ramp(tile: Tile, tone: Array) -> Float32:
    stops, steps = np.linspace(0, 1, len(tile.ramp)), np.linspace(0, 1, _RAMP_STEPS)
    srgb = np.stack([np.interp(steps, stops, channel) for channel in np.transpose(tile.ramp)], 1)
    table = to_linear(srgb).astype(np.float32)
    color: Float32 = table.take((tone * (_RAMP_STEPS - 1) + 0.5).astype(np.intp), axis=0)
    return color


def _alpha(tile: Tile, color: Array, height: Array, own: Array | None) -> Float32:
    if tile.alpha == "image" and own is not None:
        return np.clip(0.5 + tile.alpha_strength * (own - 0.5), 0, 1)
    if tile.alpha == "constant":
        return np.full(height.shape, 0.5, np.float32)
    if tile.alpha == "emboss":
        source = _emboss(np.sqrt(color @ LUMA), tile.emboss_angle)
    elif tile.alpha == "noise":
        source = fft.band_noise(_band_gain(tile), (tile.seed, 1))
    else:
        source = height
    alpha: Float32 = np.clip(0.5 + 0.2 * tile.alpha_strength * fft.standardized(source), 0, 1)
    return alpha


def _emboss(grey: Array, heading: float) -> Array:
    """How fast `grey` rises towards a heading."""
    east = np.roll(grey, -1, 1) - np.roll(grey, 1, 1)
    north = np.roll(grey, 1, 0) - np.roll(grey, -1, 0)
    rise: Array = math.sin(math.radians(heading)) * east + math.cos(math.radians(heading)) * north
    return rise
