"""A photo or a scanned map of any size, of which a part is read at a reduced scale."""

import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.progress import Progress, unreported
from terrainview.formats.readers.colors import IN_COLOR, is_mask
from terrainview.formats.readers.gdal import TITLES, metadata_of, open_dataset
from terrainview.formats.readers.identify import identify
from terrainview.formats.readers.metadata import Metadata, with_companions
from terrainview.formats.readers.picture import decoded_picture
from terrainview.formats.readers.raster import RECOPY
from terrainview.formats.readers.single import open_raster
from terrainview.formats.readers.vrt import vrt_dataset
from terrainview.settings.heightmap import HeightmapOptions

if TYPE_CHECKING:
    from PIL.Image import Image

Box: TypeAlias = tuple[int, int, int, int]  # left, top, right and bottom, in pixels
_STRETCH = (2, 98)  # the percentiles that become black and white, as in QGIS
_DARK = 100  # an 8-bit satellite picture with no more than this is stretched too
_JUDGED_SIDE = 512  # pixels
# What red, green and blue are called. The numbers are Sentinel-2's and Landsat 8's.
_BAND_NAMES = (r"red|(sr_)?b0?4", r"green|(sr_)?b0?3", r"blue|(sr_)?b0?2")
_SENTINEL_BANDS = (12, 13)


@dataclass
class Photo:
    size: tuple[int, int]
    metadata: Metadata
    read: Callable[[Box, tuple[int, int]], "Image"]  # a part as 8-bit RGBA of the given size


def is_photo(path: Path) -> bool:
    """Whether a file is a picture in colour, as opposed to heights."""
    try:
        if not path.is_file() or (kind := identify(path)) not in ("picture", "gdal", "vrt"):
            return False
        if kind != "picture":
            with _dataset(path, kind) as dataset:
                if dataset.count < 3:
                    return False
                is_plain_rgb = dataset.dtypes[0] == "uint8" and dataset.colorinterp[0].name == "red"
                if not is_plain_rgb or dataset.count > 4:  # which could hold packed heights
                    return _is_imagery(dataset)
        with open_raster(path, HeightmapOptions(), unreported) as raster:
            return IN_COLOR in raster.notes
    except (InputError, OSError):
        return False


def _is_imagery(dataset: Any) -> bool:
    """Bands that differ, and are named as colours or hold counts or reflectances."""
    bands = dataset.read([1, 2, 3], out_shape=(3, 32, 32), masked=True)
    is_light = bands.dtype.kind == "u" or 0 < bands.max() <= 1.5 or _named_bands(dataset)
    return bool(is_light and (bands != bands[0]).any())


def _dataset(path: Path, kind: str) -> AbstractContextManager[Any]:
    return vrt_dataset(path) if kind == "vrt" else open_dataset(path, [*TITLES])


@contextmanager
def open_photo(path: Path, progress: Progress) -> Iterator[Photo]:
    kind = identify(path)
    with ExitStack() as stack:
        if kind == "picture":
            yield _from_pillow(path, stack.enter_context(decoded_picture(path, progress)))
        elif kind in ("gdal", "vrt"):
            yield _from_gdal(path, stack.enter_context(_dataset(path, kind)))
        else:
            raise InputError(f"{path}: is no picture. Give a GeoTIFF, PNG, JPEG or WebP.")


def _from_pillow(path: Path, image: "Image") -> Photo:
    from PIL import Image

    metadata, is_deep = with_companions(path, Metadata()), image.mode.startswith(("I", "F"))
    ends = None
    if is_deep or (metadata.transform and image.mode in ("L", "RGB")):
        sample = image.resize(_judged(image.size), Image.Resampling.NEAREST)
        ends = _black_and_white(np.asarray(sample).reshape(sample.width * sample.height, -1))

    def read(box: Box, size: tuple[int, int]) -> "Image.Image":
        part = image.crop(box) if box != (0, 0, *image.size) else image
        if ends is not None:
            part = Image.fromarray(_stretched(np.asarray(part), ends))
        part = part.convert("RGBA" if part.has_transparency_data else "RGB")
        return part.resize(size, Image.Resampling.LANCZOS, reducing_gap=2).convert("RGBA")

    return Photo(image.size, metadata, read)


def _from_gdal(path: Path, dataset: Any) -> Photo:
    from PIL import Image
    from rasterio.enums import Resampling

    size, has_palette = (dataset.width, dataset.height), dataset.colorinterp[0].name == "palette"
    bands = [4, 3, 2] if dataset.count in _SENTINEL_BANDS else [1, 2, 3]
    bands = (_named_bands(dataset) or bands) if dataset.count >= 3 else [1]

    def pixels(method: Any, **part: object) -> tuple[Array, Array]:
        try:
            colors = np.dstack([dataset.read(band, resampling=method, **part) for band in bands])
            return colors, np.max([dataset.read_masks(band, **part) for band in bands], axis=0)
        except OSError:
            raise InputError(f"{path}: is cut short or damaged. {RECOPY}") from None

    sample, mask = pixels(Resampling.nearest, out_shape=_judged(size)[::-1])
    ends = None if has_palette else _black_and_white(sample[mask > 0])
    # Aerial photos often have their infrared band marked as alpha.
    is_opaque = not is_mask(mask) and np.mean(mask == 255) < 0.1

    def read(box: Box, size: tuple[int, int]) -> "Image.Image":
        method = Resampling.mode if has_palette else Resampling.average
        colors, alpha = pixels(method, window=(box[1::2], box[::2]), out_shape=size[::-1])
        if has_palette:
            table = np.array([*dataset.colormap(1).values()], np.uint8)
            colors = table[:, :3].take(colors[..., 0], axis=0, mode="clip")
        elif ends is not None:
            colors = _stretched(colors, ends)
        alpha = np.full_like(alpha, 255) if is_opaque else alpha
        return Image.fromarray(np.dstack([np.broadcast_to(colors, (*alpha.shape, 3)), alpha]))

    return Photo(size, with_companions(path, metadata_of(dataset)), read)


def _named_bands(dataset: Any) -> list[int] | None:
    """The numbers of red, green and blue, by the bands' descriptions or else their roles."""
    for names in (dataset.descriptions, [role.name for role in dataset.colorinterp]):
        found = [
            [i for i, name in enumerate(names, 1) if re.match(rf"(?i)({color})\b", name or "")]
            for color in _BAND_NAMES
        ]
        if all(found):
            return [numbers[0] for numbers in found]
    return None


def _judged(size: tuple[int, int]) -> tuple[int, int]:
    return min(size[0], _JUDGED_SIDE), min(size[1], _JUDGED_SIDE)


def _black_and_white(pixels: Array) -> Array | None:
    """For each band of these pixels (N, bands); None if the picture is fit to be shown as it is."""
    known = pixels[np.isfinite(pixels).all(axis=1) & pixels.any(axis=1)]  # black is a collar
    if not known.size:
        return None if pixels.dtype == np.uint8 else np.array([[0.0], [1.0]])
    low, high = np.percentile(known, _STRETCH, axis=0)
    if pixels.dtype == np.uint8 and (high.max() > _DARK or (low == high).all()):
        return None
    return np.where(low < high, (low, high), [[min(low.min(), 0)], [high.max() or 1]])


def _stretched(values: Array, ends: Array) -> Array:
    low, high = ends.astype(np.float32)
    shares = (np.nan_to_num(values).astype(np.float32) - low) / (high - low)
    return np.asarray(np.clip(255 * shares + 0.5, 0, 255).astype(np.uint8))
