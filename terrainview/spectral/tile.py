"""One seamless RGBA tile from its settings."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.color import to_linear
from terrainview.fractal import fft
from terrainview.settings.material import TILE_SIZE, Tile

CACHED_TILES = 16  # 5 MB each
LUMA = np.array([0.2126, 0.7152, 0.0722], np.float32)
_RAMP_STEPS = 1024


@dataclass(frozen=True, eq=False)
class TileImage:
    """Read-only texels. Row 0 is north."""

    color: Float32  # (512, 512, 3), linear
    alpha: Float32  # (512, 512), 0 to 1
    height: Float32  # (512, 512), 0 to 1


@lru_cache(CACHED_TILES)
def make_tile(tile: Tile) -> TileImage:
    """The texels of a tile. Cached, and safe to call from any thread."""
    gain = band_gain(tile)
    height = _to_unit(fft.band_noise(gain, tile.seed))
    color = _ramp(tile, height)
    image = TileImage(color, _alpha(tile, color, height, gain), height)
    for array in (image.color, image.alpha, image.height):
        array.flags.writeable = False
    return image


def band_gain(tile: Tile) -> Float32:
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
    return table.take((tone * (_RAMP_STEPS - 1) + 0.5).astype(np.intp), axis=0)


def _alpha(tile: Tile, color: Array, height: Array, gain: Array) -> Float32:
    if tile.alpha == "constant":
        return np.full(height.shape, 0.5, np.float32)
    if tile.alpha == "emboss":
        source = _emboss(np.sqrt(color @ LUMA), tile.emboss_angle)
    elif tile.alpha == "noise":
        source = fft.band_noise(gain, (tile.seed, 1))
    else:
        source = height
    return np.clip(0.5 + 0.2 * tile.alpha_strength * fft.standardized(source), 0, 1)


def _emboss(grey: Array, heading: float) -> Array:
    """How fast `grey` rises towards a heading."""
    east = np.roll(grey, -1, 1) - np.roll(grey, 1, 1)
    north = np.roll(grey, 1, 0) - np.roll(grey, -1, 0)
    rise: Array = math.sin(math.radians(heading)) * east + math.cos(math.radians(heading)) * north
    return rise
