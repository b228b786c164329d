"""Heightmaps in the picture formats that Pillow reads."""

import io
import struct
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.progress import Progress
from terrainview.formats.readers.colors import color_raster
from terrainview.formats.readers.gdal import open_dataset, read_bands
from terrainview.formats.readers.metadata import Metadata, describe
from terrainview.formats.readers.raster import (
    MAX_DECODED_SIDE,
    RECOPY,
    Raster,
    check_size,
    holds_altitudes,
)
from terrainview.formats.readers.web_tiles import place_by_name
from terrainview.settings.heightmap import HeightmapOptions

if TYPE_CHECKING:
    from PIL.ImageFile import ImageFile

_FORMATS = ("PNG", "JPEG", "BMP", "WEBP", "GIF", "AVIF", "PPM", "TGA")  # TGA has no signature
_DAMAGE = (OSError, SyntaxError, ValueError, EOFError, IndexError, RuntimeError, struct.error)
_BEST_DEFLATE_RATIO = 1032
_BIT_DEPTH_AT = 24  # bytes into a PNG


class _WatchedFile(io.FileIO):
    """Reports how far the decoder has read, which also lets a long decode be cancelled."""

    def __init__(self, path: Path, progress: Progress) -> None:
        super().__init__(path)
        self.size, self._progress = path.stat().st_size, progress

    def read(self, size: int | None = -1, /) -> bytes:
        self._progress(min(self.tell() / self.size, 1.0))
        return super().read(size)


@contextmanager
def open_picture(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    with _WatchedFile(path, progress) as file, closing(_undecoded(path, file)) as image:
        check_size(path, *image.size, MAX_DECODED_SIDE)
        title, depth = str(image.format), 8
        if image.format == "PNG":
            depth = _png_depth(path, image.size)
            title = f"{depth}-bit PNG"
        if depth == 16 and image.mode in ("RGB", "RGBA"):  # Pillow would drop the low bytes
            with open_dataset(path, ["PNG"]) as dataset:
                pixels = read_bands(path, dataset)
                yield _placed(path, color_raster(path, title, image.size, pixels, options.encoding))
        else:
            _decode(path, image)
            yield _placed(path, _raster(path, title, image, options))


def _undecoded(path: Path, file: io.FileIO) -> "ImageFile":
    """Not `Image.open`, whose limit on pixels is lower than ours."""
    from PIL import Image

    Image.init()
    start = file.read(16)
    for name in _FORMATS:
        factory, accepts = Image.OPEN.get(name, (None, None))
        if factory and (accepts(start) is True if accepts else path.suffix.lower() == ".tga"):
            file.seek(0)
            try:
                return factory(file, "")
            except _DAMAGE:
                break
    raise InputError(f"{path}: is not a picture, or is damaged. {RECOPY}")


def _png_depth(path: Path, size: tuple[int, int]) -> int:
    with path.open("rb") as file:
        depth = file.read(_BIT_DEPTH_AT + 1)[-1]
    if size[0] * size[1] * depth / 8 > _BEST_DEFLATE_RATIO * path.stat().st_size:
        raise InputError(f"{path}: is too short for its {size[0]} × {size[1]} pixels. {RECOPY}")
    return depth


@contextmanager
def decoded_picture(path: Path, progress: Progress) -> Iterator["ImageFile"]:
    with _WatchedFile(path, progress) as file, closing(_undecoded(path, file)) as image:
        check_size(path, *image.size, MAX_DECODED_SIDE)
        _decode(path, image)
        yield image


def _decode(path: Path, image: "ImageFile") -> None:
    from PIL import ImageOps

    try:
        image.load()
        if image.format != "PNG":
            ImageOps.exif_transpose(image, in_place=True)
    except _DAMAGE as error:
        raise InputError(f"{path}: is cut short or damaged ({error}). {RECOPY}") from None


def _raster(path: Path, title: str, image: "ImageFile", options: HeightmapOptions) -> Raster:
    def pixels(span: slice) -> Array:
        band = image.crop((0, span.start, image.width, span.stop))
        if band.mode in ("1", "P", "PA", "CMYK", "YCbCr") or (
            band.mode == "RGB" and "transparency" in band.info
        ):
            band = band.convert("RGBA")
        return np.atleast_3d(np.asarray(band, np.uint16 if band.mode == "I" else None))

    raster = color_raster(path, title, image.size, pixels, options.encoding)
    if image.mode in ("L", "I;16"):
        raster.nodata = image.info.get("transparency")
    return raster


def _placed(path: Path, raster: Raster) -> Raster:
    describe(raster, path, Metadata())
    if raster.transform is None and raster.to_metres:
        place_by_name(path, raster)
    elif raster.transform is not None and holds_altitudes(raster):  # a GIS saved metres in it
        raster.white = None
    return raster
