"""PNG heightmaps."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.geodesy import tile_spacing
from terrainview.formats.progress import Progress
from terrainview.formats.readers.colors import color_raster
from terrainview.formats.readers.gdal import open_dataset, read_bands
from terrainview.formats.readers.raster import MAX_DECODED_SIDE, RECOPY, Note, Raster, check_size
from terrainview.settings.heightmap import HeightmapOptions

_BEST_DEFLATE_RATIO = 1032
_BIT_DEPTH_AT = 24  # bytes into the file


class _WatchedFile(io.FileIO):
    """Reports how far the decoder has read, which also lets a long decode be cancelled."""

    def __init__(self, path: Path, progress: Progress) -> None:
        super().__init__(path)
        self.size, self._progress = path.stat().st_size, progress

    def read(self, size: int | None = -1, /) -> bytes:
        self._progress(self.tell() / self.size)
        return super().read(size)


@contextmanager
def open_png(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    from PIL.PngImagePlugin import PngImageFile

    with _WatchedFile(path, progress) as file:
        header = file.read(_BIT_DEPTH_AT + 1)
        file.seek(0)
        try:
            image = PngImageFile(file)
        except (OSError, SyntaxError, ValueError):
            raise InputError(f"{path}: is not a PNG file, or is damaged. {RECOPY}") from None
        width, height = image.size
        depth = header[_BIT_DEPTH_AT]
        check_size(path, width, height, MAX_DECODED_SIDE)
        if width * height * depth / 8 > _BEST_DEFLATE_RATIO * file.size:
            raise InputError(f"{path}: is too short for its {width} × {height} pixels. {RECOPY}")
        if depth == 16 and image.mode in ("RGB", "RGBA"):  # Pillow would drop the low bytes
            with open_dataset(path, "PNG") as dataset:
                yield color_raster(
                    path, "16-bit PNG", image.size, read_bands(path, dataset), options.encoding
                )
            return
        try:
            image.load()
        except (OSError, SyntaxError, ValueError) as error:
            raise InputError(f"{path}: is cut short or damaged ({error}). {RECOPY}") from None

    def pixels(span: slice) -> Array:
        band = image.crop((0, span.start, width, span.stop))
        if band.mode in ("1", "P"):
            band = band.convert("RGBA")
        return np.atleast_3d(np.asarray(band))

    raster = color_raster(path, f"{depth}-bit PNG", image.size, pixels, options.encoding)
    if image.mode in ("L", "I;16"):
        raster.nodata = image.info.get("transparency")
    if raster.to_metres and (tile := tile_spacing(path, width)):
        address, spacing = tile
        raster.spacing = (spacing, spacing)
        raster.notes.append(Note("spacing", f"The name is taken for the map tile {address}."))
    try:
        yield raster
    finally:
        image.close()
