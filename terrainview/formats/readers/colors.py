"""Heights in the pixels of a colour picture: as grey, as alpha, or packed into the channels."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.readers.raster import Note, Raster, probe, white_of
from terrainview.settings.heightmap import Encoding

# Metres for each step of 65536 R + 256 G + B, and the altitude of black.
_PACKINGS = {"terrain_rgb": (0.1, -10_000.0), "terrarium": (1 / 256, -32_768.0)}
# The red channel from the deepest trench to the highest summit.
_EARTHLY_REDS = {"terrain_rgb": (0, 2), "terrarium": (85, 162)}
_STRAY_TINT = 0.01  # of white: what dithering or a colour profile leaves in a grey picture
_TITLES = {"terrain_rgb": "Terrain-RGB", "terrarium": "Terrarium"}


def color_raster(
    path: Path,
    format: str,
    size: tuple[int, int],
    pixels: Callable[[slice], Array],
    encoding: Encoding,
) -> Raster:
    """`pixels` gives rows of grey or RGB, each with or without alpha."""
    sample = probe(pixels, size[1])
    channels = sample.shape[-1]
    has_alpha = channels in (2, 4)
    # Alpha marks voids only where it is a mask: not if it is blank, or holds another map.
    masked = has_alpha and sample[..., -1].any() and len(np.unique(sample[..., -1])) <= 2
    notes: list[Note] = []
    if encoding == "auto":
        encoding, notes = _guess_encoding(sample)
    if encoding == "alpha" and not has_alpha:
        raise InputError(f'{path}: has no alpha channel. Set heightmap.encoding to "auto".')
    packed = encoding in _PACKINGS
    if packed and (channels < 3 or sample.dtype != np.uint8):
        raise InputError(
            f"{path}: {_TITLES[encoding]} needs 8-bit RGB pixels, and these are not. "
            'Set heightmap.encoding to "auto".'
        )
    red_only = channels >= 3 and sample[..., 0].any() and not sample[..., 1:3].any()

    def rows(span: slice) -> Array:
        block = pixels(span).astype(np.float32)
        if encoding == "alpha":
            return block[..., -1]
        if packed:
            values = block[..., :3] @ np.array([65_536.0, 256.0, 1.0])
            values = np.where(values > 0, values * _PACKINGS[encoding][0], np.nan)
            values += _PACKINGS[encoding][1]
        elif channels < 3 or red_only:
            values = block[..., 0]
        else:  # Rec. 709 luma, arranged so that grey stays exact
            red, green, blue = np.moveaxis(block[..., :3], -1, 0)
            values = green + 0.2126 * (red - green) + 0.0722 * (blue - green)
        return np.where(block[..., -1] > 0, values, np.nan) if masked else values

    if packed:
        title = f"{_TITLES[encoding]} {format}"
        return Raster(title, *size, rows, to_metres=(1.0, 0.0), notes=notes)
    return Raster(format, *size, rows, white=white_of(sample.dtype), notes=notes)


def _guess_encoding(sample: Array) -> tuple[Encoding, list[Note]]:
    if sample.shape[-1] in (2, 4) and np.ptp(sample[..., :-1]) == 0 < np.ptp(sample[..., -1]):
        return "alpha", [Note("encoding", "Only the alpha channel varies, so it is the height.")]
    if sample.shape[-1] < 3 or (sample[..., :3] == sample[..., :1]).all():
        return "grey", []
    colors = sample[..., :3].astype(np.float32)
    if not colors[..., 1:].any():
        return "grey", [Note("encoding", "Only the red channel is used, so it is the height.")]
    shown = colors.max(axis=-1) > 0
    reds = colors[..., 0][shown]
    steps = np.abs(np.diff(colors, axis=2))[shown[..., 1:] & shown[..., :-1]].sum(axis=0)
    # Packed channels are digits: the leading one changes far more slowly than the others.
    if sample.dtype == np.uint8 and 10 * steps[0] <= steps[1] + steps[2]:
        packing: Encoding
        for packing in ("terrain_rgb", "terrarium"):
            low, high = _EARTHLY_REDS[packing]
            if low <= reds.min() and 0 < reds.max() <= high:
                return packing, [Note("encoding", f"The colours look like {_TITLES[packing]}.")]
    if np.ptp(colors, axis=-1).mean() < _STRAY_TINT * np.iinfo(sample.dtype).max:
        return "grey", []
    return "grey", [Note("encoding", "The picture is in colour; its brightness is the height.")]
