"""Reading a picture as a texture: every number as it is stored, with no colour profile applied."""

import struct
import warnings
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear
from terrainview.errors import InputError

if TYPE_CHECKING:
    from PIL.ImageFile import ImageFile

LONGEST_SIDE = 8192  # texels
WHITE = 65_535

_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "AVIF", "BMP", "GIF", "TGA")
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, IndexError, RuntimeError, struct.error)
# Pillow keeps only the high bytes of a 16-bit PNG with several channels. Told that its layout is
# the second of these, it decodes the low bytes into those channels.
_LOW_BYTES = {
    "RGB;16B": ("RGB;16L", [0, 1, 2]),
    "RGBA;16B": ("RGBA;16L", [0, 1, 2, 3]),
    "LA;16B": ("RGBA", [1, 1, 1, 3]),
}


def read_texture(path: Path, linear: bool, most_texels: int) -> Array:
    """Linear RGBA as uint16 (rows, columns, 4). Colour is decoded from sRGB, unless it is `linear`
    already. The message of an `InputError` leaves the file's name to the caller."""
    from PIL import Image, UnidentifiedImageError

    too_large = InputError(
        f"is over the limit of {LONGEST_SIDE} texels a side, or brings the textures over theirs "
        "together; scale it down"
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of odd metadata, and of sizes that we check ourselves
            with _opened(path) as image:
                if max(image.size) > LONGEST_SIDE or image.width * image.height > most_texels:
                    raise too_large
                texels = _texels(path, image)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise InputError("is no picture that can be read; save it as PNG or JPEG") from None
    except _DAMAGE as error:
        raise InputError(f"cannot be read ({error}); copy or save it again") from None
    if not linear:
        texels[..., :3] = _from_srgb()[texels[..., :3]]
    return texels


def _opened(path: Path) -> "ImageFile":
    from PIL import Image

    Image.init()
    return Image.open(path, formats=[name for name in _FORMATS if name in Image.OPEN])


def _texels(path: Path, image: "ImageFile") -> Array:
    from PIL import ImageOps

    layout = image.tile[0].args if image.format == "PNG" and image.tile else None
    if image.mode == "F" or image.mode.startswith("I"):
        grey = np.nan_to_num(np.asarray(image)) * (WHITE if image.mode == "F" else 1)
        planes = [grey.clip(0, WHITE)] * 3 + [np.full(grey.shape, WHITE)]
        return np.dstack([plane.astype(np.uint16) for plane in planes])
    if layout not in _LOW_BYTES:
        ImageOps.exif_transpose(image, in_place=True)
    texels: Array = np.asarray(image.convert("RGBA")) * np.uint16(257)
    if isinstance(layout, str) and layout in _LOW_BYTES:
        other_layout, channels = _LOW_BYTES[layout]
        with _opened(path) as again:
            again.tile = [tile._replace(args=other_layout) for tile in again.tile]
            part = texels[..., : len(channels)]
            part[:] = part & 0xFF00 | np.asarray(again)[..., channels]
    return texels


@cache
def _from_srgb() -> Array:
    return np.asarray(np.rint(WHITE * to_linear(np.arange(WHITE + 1) / WHITE)), np.uint16)
