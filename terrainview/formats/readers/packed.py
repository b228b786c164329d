"""Heights packed into red, green and blue as the digits of one 24-bit number."""

from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.readers.raster import HIGHEST_SUMMIT
from terrainview.formats.readers.web_tiles import WebTile
from terrainview.settings.heightmap import Encoding


class Packing(NamedTuple):
    title: str
    step: float  # metres
    offset: float  # the altitude of black
    void: int
    signed: bool = False

    def metres(self, pixels: Array) -> Array:
        """NaN for a void."""
        number = pixels[..., :3] @ np.array([65_536.0, 256.0, 1.0])
        value = np.where(number > 2**23, number - 2**24, number) if self.signed else number
        return np.where(number == self.void, np.nan, value * self.step + self.offset)


PACKINGS: dict[Encoding, Packing] = {
    "terrain_rgb": Packing("Terrain-RGB", 0.1, -10_000.0, 0),
    "terrarium": Packing("Terrarium", 1 / 256, -32_768.0, 0),
    "gsi": Packing("GSI", 0.01, 0.0, 2**23, signed=True),  # Japan's mapping agency
}
_TERRARIUM_REDS = (85, 162)  # from the deepest trench to the highest summit
_HIGHEST_GSI_RED = 5  # Mount Fuji
_GSI_SIDE = 256  # pixels
_JAPAN = ((122, 154), (20, 46))  # degrees east and north
_JAPAN_SUMMIT = 3800.0  # metres
_LOWEST_SHORE = -450.0
_ABYSS = -6500.0  # only trenches are deeper
_STEEPEST_TILE = 1.2  # root-mean-square rise over run


def guess_packing(pixels: Array, tile: WebTile | None) -> Encoding | None:
    """From runs of rows of 8-bit RGB: (runs, rows, columns, channels)."""
    colors = pixels[..., :3].astype(np.int16)
    gsi_void = (colors == (128, 0, 0)).all(axis=-1)
    shown = colors.any(axis=-1) & ~gsi_void
    if pixels.shape[-1] == 4 and pixels[..., 3].any():
        shown &= pixels[..., 3] > 0
    if not shown.any():  # this is also Terrarium's sea level
        return "terrarium" if gsi_void.any() else None
    reds = colors[..., 0][shown]
    steps = np.abs(np.diff(colors, axis=2))[shown[..., 1:] & shown[..., :-1]]
    steps[:, 0] = np.minimum(steps[:, 0], 256 - steps[:, 0])  # a signed number wraps at zero
    red, green, blue = steps.sum(axis=0)
    # The channels are digits, so the leading one changes far more slowly than the others.
    if 10 * red > green + blue:
        return None
    if _TERRARIUM_REDS[0] <= reds.min() and reds.max() <= _TERRARIUM_REDS[1]:
        return "terrarium"
    if reds.min() > _HIGHEST_GSI_RED or ((reds > _HIGHEST_GSI_RED) & (reds < 255)).any():
        return None
    if gsi_void.any() or reds.max() == 255:
        return "gsi"
    heights = np.where(shown, PACKINGS["terrain_rgb"].metres(colors), np.nan)
    could_be_gsi = _could_be_gsi(pixels.shape[2], tile)
    if reds.max() == 0:  # also any picture without red, so there must be a further sign
        return "gsi" if could_be_gsi and blue > 10 * green > 0 else None
    low, high = np.nanmin(heights), np.nanmax(heights)
    if high > HIGHEST_SUMMIT or (low < _ABYSS and high > 0 and tile is None):
        return "gsi"
    return "gsi" if could_be_gsi and _is_implausible(heights, tile) else "terrain_rgb"


def _could_be_gsi(width: int, tile: WebTile | None) -> bool:
    (west, east), (south, north) = _JAPAN
    in_japan = tile is None or (west < tile.longitude < east and south < tile.latitude < north)
    return width == _GSI_SIDE and in_japan


def _is_implausible(heights: Array, tile: WebTile | None) -> bool:
    """Read as Terrain-RGB, a GSI tile is ten times too steep, and mostly too deep or too high."""
    if np.nanmin(heights) < _LOWEST_SHORE:
        return True
    if tile is None:
        return False
    rise = np.sqrt(np.mean(np.nan_to_num(np.diff(heights)) ** 2))
    too_steep = rise > _STEEPEST_TILE * tile.spacing(_GSI_SIDE)
    return bool(too_steep or np.nanmax(heights) > _JAPAN_SUMMIT)
