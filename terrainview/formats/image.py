"""Reading pictures as people have them, and writing PNG."""

import math
import struct
import warnings
from dataclasses import dataclass
from io import BytesIO, RawIOBase
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.errors import InputError
from terrainview.files import replacing
from terrainview.formats.progress import Progress, bands, unreported

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_PIXELS = 120_000_000
SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".avif", ".bmp", ".gif", ".tga")
_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "AVIF", "BMP", "GIF", "TGA")
_PNG_RATIO = 0.7  # about what is left of terrain after compression
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, IndexError, RuntimeError, struct.error)


@dataclass(frozen=True, eq=False)
class Picture:
    """An upright picture, 0 to 1. The alpha is kept apart, since it often holds a height."""

    color: Float32  # (rows, columns, 3), sRGB-encoded; (rows, columns, 1) when read as grey
    alpha: Float32 | None


def read_picture(path: Path, most_pixels: int = MAX_PIXELS, *, grey: bool = False) -> Picture:
    """Read a picture, reduced by a whole factor until it has at most `most_pixels`."""
    from PIL import Image, ImageOps, UnidentifiedImageError

    if not path.is_file():
        cause = "is not a file" if path.exists() else "no such file"
        raise InputError(f"{path}: {cause}; give the name of a picture")
    too_large = InputError(
        f"{path}: is over the limit of {MAX_PIXELS // 10**6} megapixels; crop it or scale it down"
    )
    Image.init()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of odd metadata, and of sizes that we check ourselves
            with Image.open(path, formats=[name for name in _FORMATS if name in Image.OPEN]) as raw:
                if raw.width * raw.height > MAX_PIXELS:
                    raise too_large
                raw.load()
                ImageOps.exif_transpose(raw, in_place=True)
                factor = math.ceil(math.sqrt(raw.width * raw.height / most_pixels))
                return _decode(raw, factor, grey)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise InputError(
            f"{path}: is no image, or is cut short; use one of {', '.join(_FORMATS)}"
        ) from None
    except PermissionError:
        raise InputError(f"{path}: may not be read; check its permissions") from None
    except _DAMAGE as error:
        raise InputError(
            f"{path}: is truncated or damaged ({error}); copy or save it again"
        ) from None


def levels(values: Array, bits: int = 8) -> Array:
    """Values from 0 to 1 as whole numbers. Those that are whole numbers already stay."""
    if values.dtype.kind == "u":
        return values
    result = np.empty(values.shape, f"uint{bits}")
    for rows in bands(values.shape):  # a poster leaves no room for a copy
        result[rows] = np.rint(np.clip(values[rows], 0, 1) * np.float32(2**bits - 1))
    return result


def encode_png(file: BinaryIO, pixels: Array, progress: Progress = unreported) -> None:
    """Write `levels` as a PNG: grey (8 or 16 bits), RGB or RGBA."""
    from PIL import Image

    output = _WatchedOutput(file, _PNG_RATIO * pixels.nbytes, progress)
    # Higher levels take several times as long, and save a few per cent of noisy data.
    Image.fromarray(pixels).save(output, "PNG", compress_level=2)  # type: ignore[arg-type]


def write_png(path: Path, values: Array, bits: int = 8) -> None:
    with replacing(path) as temporary, temporary.open("wb") as file:
        encode_png(file, levels(values, bits))


class _WatchedOutput(RawIOBase):
    def __init__(self, file: BinaryIO, expected_bytes: float, progress: Progress) -> None:
        self._file, self._expected_bytes, self._progress = file, expected_bytes, progress

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self._progress(min(self._file.tell() / self._expected_bytes, 1.0))
        return self._file.write(data)


def resized(values: Array, rows: int, columns: int) -> Float32:
    """A Lanczos resampling of (rows, columns, channels), each channel by itself."""
    from PIL import Image

    if values.shape[:2] == (rows, columns):
        return values.astype(np.float32)
    planes = (Image.fromarray(plane.astype(np.float32)) for plane in np.moveaxis(values, -1, 0))
    scaled = (plane.resize((columns, rows), Image.Resampling.LANCZOS) for plane in planes)
    return np.dstack([np.asarray(plane, np.float32) for plane in scaled])


def _decode(image: "Image", factor: int, grey: bool) -> Picture:
    def plane(band: "Image", white: float) -> Float32:
        return np.asarray(band.convert("F").reduce(factor), np.float32) / np.float32(white)

    if image.mode == "F" or image.mode.startswith("I"):
        deep = plane(_deep_grey(image), 1)[..., None]
        return Picture(deep if grey else np.repeat(deep, 3, axis=2), None)
    alpha = None
    if image.has_transparency_data:
        image = image if image.mode in ("RGBA", "LA") else image.convert("RGBA")
        alpha = plane(image.getchannel("A"), 255)
    rgb = _in_srgb(image)
    return Picture(
        np.dstack([plane(band, 255) for band in ([rgb] if grey else rgb.split())]), alpha
    )


def _deep_grey(image: "Image") -> "Image":
    """16-bit grey over its full scale; 32-bit values over their own range, if outside 0 to 1."""
    from PIL import Image

    values = np.nan_to_num(np.asarray(image).astype(np.float32), copy=False, posinf=0, neginf=0)
    if image.mode.startswith("I;16"):
        return Image.fromarray(values / 65535)
    low, high = min(float(values.min()), 0.0), max(float(values.max()), 1.0)
    return Image.fromarray((values / 2 - low / 2) / (high / 2 - low / 2))  # halves cannot overflow


def _in_srgb(image: "Image") -> "Image":
    """RGB, through the picture's colour profile where it has a usable one."""
    profile = image.info.get("icc_profile")
    if image.mode == "LAB" or (profile and image.mode in ("RGB", "RGBA", "CMYK")):
        from PIL import ImageCms

        try:
            source = BytesIO(profile) if profile else ImageCms.createProfile("LAB")
            plain = image.convert("RGB") if image.mode == "RGBA" else image
            srgb = ImageCms.createProfile("sRGB")
            return ImageCms.profileToProfile(plain, source, srgb, outputMode="RGB") or plain
        except ImageCms.PyCMSError:
            pass  # a damaged profile: the plain numbers are the best guess
    return image if image.mode == "RGB" else image.convert("RGB")
