"""A photo or a scanned map of any size, of which a part is read at a reduced scale."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.progress import Progress
from terrainview.formats.readers.gdal import SELF_CONTAINED, metadata_of, open_dataset
from terrainview.formats.readers.identify import identify
from terrainview.formats.readers.metadata import Metadata, with_companions
from terrainview.formats.readers.picture import decoded_picture
from terrainview.formats.readers.raster import RECOPY
from terrainview.formats.readers.vrt import vrt_dataset

if TYPE_CHECKING:
    from PIL.Image import Image

Box: TypeAlias = tuple[int, int, int, int]  # left, top, right and bottom, in pixels
_STRETCH = (0.5, 99.5)  # the percentiles of deep imagery that become black and white


@dataclass
class Photo:
    size: tuple[int, int]
    metadata: Metadata
    read: Callable[[Box, tuple[int, int]], "Image"]  # a part as 8-bit RGBA of the given size


@contextmanager
def open_photo(path: Path, progress: Progress) -> Iterator[Photo]:
    kind = identify(path)
    with ExitStack() as stack:
        if kind == "picture":
            yield _from_pillow(path, stack.enter_context(decoded_picture(path, progress)))
        elif kind in ("gdal", "vrt"):
            opening = vrt_dataset(path) if kind == "vrt" else open_dataset(path, [*SELF_CONTAINED])
            yield _from_gdal(path, stack.enter_context(opening))
        else:
            raise InputError(f"{path}: is no picture. Give a GeoTIFF, PNG, JPEG or WebP.")


def _from_pillow(path: Path, image: "Image") -> Photo:
    from PIL import Image

    def read(box: Box, size: tuple[int, int]) -> "Image.Image":
        part = image.crop(box) if box != (0, 0, *image.size) else image
        if part.mode.startswith(("I", "F")):
            part = Image.fromarray(_stretched(np.asarray(part)))
        part = part.convert("RGBA" if part.has_transparency_data else "RGB")
        return part.resize(size, Image.Resampling.LANCZOS, reducing_gap=2).convert("RGBA")

    return Photo(image.size, with_companions(path, Metadata()), read)


def _from_gdal(path: Path, dataset: Any) -> Photo:
    from PIL import Image
    from rasterio.enums import Resampling

    roles = [role.name for role in dataset.colorinterp]
    bands = [1, 2, 3] if dataset.count >= 3 else [1]
    if {"red", "green", "blue"} <= {*roles}:
        bands = [roles.index(name) + 1 for name in ("red", "green", "blue")]

    def read(box: Box, size: tuple[int, int]) -> "Image.Image":
        part = {"window": (box[1::2], box[::2]), "out_shape": size[::-1]}
        method = Resampling.mode if roles[0] == "palette" else Resampling.average
        try:
            colors = np.dstack([dataset.read(band, resampling=method, **part) for band in bands])
            alpha = np.max([dataset.read_masks(band, **part) for band in bands], axis=0)
        except OSError:
            raise InputError(f"{path}: is cut short or damaged. {RECOPY}") from None
        if roles[0] == "palette":
            table = np.array([*dataset.colormap(1).values()], np.uint8)
            colors = table[:, :3].take(colors[..., 0], axis=0, mode="clip")
        elif colors.dtype != np.uint8:
            colors = _stretched(colors, alpha > 0)
        return Image.fromarray(np.dstack([np.broadcast_to(colors, (*alpha.shape, 3)), alpha]))

    return Photo((dataset.width, dataset.height), with_companions(path, metadata_of(dataset)), read)


def _stretched(values: Array, known: Array | None = None) -> Array:
    """16-bit and floating-point imagery uses an unknown part of its range."""
    sample = (values if known is None else values[known]).ravel()[:: values.size // 10**6 | 1]
    sample = sample[np.isfinite(sample)]
    low, high = np.percentile(sample, _STRETCH) if sample.size else (0, 1)
    shares = (np.nan_to_num(values).astype(np.float32) - np.float32(low)) / np.float32(
        high - low or 1
    )
    return np.asarray(np.clip(255 * shares + 0.5, 0, 255).astype(np.uint8))
