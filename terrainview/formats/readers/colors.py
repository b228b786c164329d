"""Heights in the pixels of a colour picture: as grey, as alpha, or packed into the channels."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.notes import Note
from terrainview.formats.readers.packed import PACKINGS, guess_packing
from terrainview.formats.readers.raster import Raster, probe, white_of
from terrainview.formats.readers.web_tiles import web_tile
from terrainview.settings.heightmap import Encoding

IN_COLOR = Note("encoding", "The picture is in colour; its brightness is the height.")
_STRAY_TINT = 0.01  # of white: what dithering or a colour profile leaves in a grey picture
_JUDGED_WHOLE = 600**2  # pixels; a larger picture is judged by a few rows
_SOFT_EDGE = 0.1  # the share of a mask's pixels that may be partly transparent


def color_raster(
    path: Path,
    format: str,
    size: tuple[int, int],
    pixels: Callable[[slice], Array],
    encoding: Encoding,
) -> Raster:
    """`pixels` gives rows of grey or RGB, each with or without alpha."""
    small = size[0] * size[1] <= _JUDGED_WHOLE
    sample = pixels(slice(0, size[1]))[None] if small else probe(pixels, size[1])
    channels = sample.shape[-1]
    has_alpha = channels in (2, 4)
    notes: list[Note] = []
    if encoding == "auto":
        encoding, notes = _guess_encoding(path, sample)
    if encoding == "alpha" and not has_alpha:
        raise InputError(f'{path}: has no alpha channel. Set heightmap.encoding to "auto".')
    packing = PACKINGS.get(encoding)
    if packing and (channels < 3 or sample.dtype != np.uint8):
        raise InputError(
            f"{path}: {packing.title} needs 8-bit RGB pixels, and these are not. "
            'Set heightmap.encoding to "auto".'
        )
    red_only = channels >= 3 and sample[..., 0].any() and not sample[..., 1:3].any()
    opaque = sample[..., -1].max() if has_alpha and is_mask(sample[..., -1]) else 0

    def rows(span: slice) -> Array:
        block = pixels(span).astype(np.float32)
        if encoding == "alpha":
            return block[..., -1]
        if packing:
            values = packing.metres(block)
        elif channels < 3 or red_only:
            values = block[..., 0]
        else:  # Rec. 709 luma, arranged so that grey stays exact
            red, green, blue = np.moveaxis(block[..., :3], -1, 0)
            values = green + 0.2126 * (red - green) + 0.0722 * (blue - green)
        return np.where(block[..., -1] > opaque / 2, values, np.nan) if opaque else values

    raster = Raster(format, *size, rows, encoding=encoding, notes=notes)
    if packing:
        raster.format, raster.to_metres = f"{packing.title} {format}", (1.0, 0.0)
    else:
        raster.white = white_of(sample.dtype)
    return raster


def is_mask(alpha: Array) -> bool:
    """Alpha marks voids only where it is a mask, and not if it holds another map."""
    return bool(np.mean((alpha > 0) & (alpha < alpha.max())) < _SOFT_EDGE)


def _guess_encoding(path: Path, sample: Array) -> tuple[Encoding, list[Note]]:
    if sample.shape[-1] in (2, 4) and np.ptp(sample[..., :-1]) == 0 < np.ptp(sample[..., -1]):
        return "alpha", [Note("encoding", "Only the alpha channel varies, so it is the height.")]
    if sample.shape[-1] < 3 or (sample[..., :3] == sample[..., :1]).all():
        return "grey", []
    colors = sample[..., :3].astype(np.float32)
    if not colors[..., 1:].any() and not (colors[..., 0] == 128).all():
        return "grey", [Note("encoding", "Only the red channel is used, so it is the height.")]
    tinted = np.ptp(colors, axis=-1).mean() >= _STRAY_TINT * np.iinfo(sample.dtype).max
    if tinted and sample.dtype == np.uint8 and (packing := guess_packing(sample, web_tile(path))):
        return packing, [Note("encoding", f"The colours look like {PACKINGS[packing].title}.")]
    return "grey", [IN_COLOR] * bool(tinted)
