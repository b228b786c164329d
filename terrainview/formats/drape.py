"""A picture resampled to lie on a heightmap: by its georeferencing, or stretched to the edges."""

import math
import os
import tempfile
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.georeference import Georeference
from terrainview.formats.progress import Progress, nth, part, unreported
from terrainview.formats.readers.archive import Unpacker
from terrainview.formats.readers.identify import identify
from terrainview.formats.readers.photo import Photo, is_photo, open_photo
from terrainview.formats.readers.sandbox import gdal_sandbox
from terrainview.formats.readers.sources import find_photos

__all__ = ["Drape", "is_photo", "read_drape"]

MAX_SIDE = 8192  # texels
_MOST_TEXELS = 25_000_000  # 130 MB with mipmaps
_MESH = 32  # cells a side, within which a reprojection is taken to be bilinear


@dataclass(frozen=True, eq=False)
class Drape:
    pixels: Array  # (rows, columns, 4) of 8-bit sRGB and alpha, in the map's own orientation
    box: tuple[float, float, float, float]  # left, top, right, bottom, as shares of the map
    is_georeferenced: bool


def read_drape(
    file: str, place: Georeference | None, size: tuple[int, int], progress: Progress = unreported
) -> Drape:
    """`file` may be a folder or an archive of tiles. `place` and `size` are the heightmap's."""
    path = Path(file)
    if not (os.path.isfile(file) or os.path.isdir(file)):  # noqa: PTH112, PTH113 (never raise)
        raise InputError(
            f"{file}: there is no such picture. Put it there, or clear heightmap.drape."
        )
    try:
        if path.is_file() and identify(path) != "archive":
            return _read_one(path, place, size, progress)
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            photos, drapes = find_photos(path, Unpacker(Path(folder), unreported)), []
            for done, photo in enumerate(photos):
                step = nth(progress, done, len(photos))
                with suppress(InputError):  # such as a tile that lies off the map
                    drape = _read_one(photo, place, size, step)
                    drapes.append(_reduced(drape, 2 * _MOST_TEXELS / len(photos)))
    except PermissionError:
        raise InputError(f"{path}: may not be read. Change its permissions.") from None
    if not drapes:
        raise InputError(f"{path}: holds no picture of this map. Choose the picture itself.")
    placed = [drape for drape in drapes if drape.is_georeferenced]
    return _joined(placed) if len(placed) > 1 else (placed or drapes)[0]


def _reduced(drape: Drape, texels: float) -> Drape:
    from PIL import Image

    factor = math.ceil(math.sqrt(drape.pixels.size / 4 / texels))
    return replace(drape, pixels=np.asarray(Image.fromarray(drape.pixels).reduce(factor)))


def _joined(drapes: list[Drape]) -> Drape:
    """As fine as the finest. Where they overlap, the first lies on top."""
    from PIL import Image

    boxes = np.array([drape.box for drape in drapes]).reshape(-1, 2, 2)
    first, last = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
    sizes = np.array([drape.pixels.shape[1::-1] for drape in drapes])
    size = _within_limits(*(sizes / np.ptp(boxes, axis=1)).max(axis=0) * (last - first))
    whole = Image.new("RGBA", size)
    for drape, box in zip(drapes[::-1], boxes[::-1], strict=True):
        corner, end = np.rint((box - first) / (last - first) * size).astype(int)
        tile = Image.fromarray(drape.pixels).resize(np.maximum(end - corner, 1).tolist())
        whole.alpha_composite(tile, tuple(corner.tolist()))
    return Drape(np.asarray(whole), (*first.tolist(), *last.tolist()), True)


def _read_one(
    path: Path, place: Georeference | None, size: tuple[int, int], progress: Progress
) -> Drape:
    with open_photo(path, part(progress, 0.0, 0.6)) as photo:
        if place and photo.metadata.transform and (drape := _placed(path, photo, place)):
            return drape
        pixels = np.asarray(photo.read((0, 0, *photo.size), _within_limits(*photo.size)))
    # A picture with a pixel for each sample has its outer pixels centred on the map's edges.
    x, y = (0.5 / (side - 1) * (photo.size == size) for side in size)
    return Drape(pixels, (-x, -y, 1 + x, 1 + y), False)


def _placed(path: Path, photo: Photo, place: Georeference) -> Drape | None:
    """None if the two have no system in common and do not overlap."""
    from PIL import Image

    assert photo.metadata.transform is not None
    own = Georeference.of(photo.metadata.transform, photo.size, photo.metadata.system)
    steps = np.linspace(0, 1, _MESH + 1)
    shares = steps + 1j * steps[:, None]
    size = complex(*photo.size)
    # Its outer pixels reach half a pixel past their centres.
    edges = _scaled(_scaled(shares, size) - (0.5 + 0.5j), _inverse(size - (1 + 1j)))
    on_map = _moved(path, edges, own, place)
    on_photo = _moved(path, shares, place, own)
    first, last = _extent(on_map)
    if (np.abs(on_photo.real - 0.5) <= 0.5).all() and (np.abs(on_photo.imag - 0.5) <= 0.5).all():
        first, last = 0j, 1 + 1j  # a picture of the whole globe has no outline in a local system
    if not (first.real < last.real and first.imag < last.imag):
        if own.system and place.system:
            raise InputError(
                f"{path}: shows a place that is not on this map. Choose a picture of the same "
                "place, or save this one without its georeferencing to stretch it."
            )
        return None
    corners = _moved(path, first + _scaled(shares, last - first), place, own)
    corners = np.nan_to_num(_scaled(corners, size - (1 + 1j)) + (0.5 + 0.5j), nan=-1)  # pixels
    start, end = (_scaled(share, size) for share in _extent(_scaled(corners, _inverse(size))))
    box = (math.floor(start.real), math.floor(start.imag), math.ceil(end.real), math.ceil(end.imag))
    across, down = (float(np.median(np.abs(np.diff(corners, axis=a)))) * _MESH for a in (1, 0))
    width, height = _within_limits(max(across, 64), max(down, 64))
    reduction = min(width / across, 1.0)
    read = [max(round((box[i + 2] - box[i]) * reduction), 1) for i in (0, 1)]
    source = photo.read(box, (read[0], read[1]))
    scale = complex(read[0] / (box[2] - box[0]), read[1] / (box[3] - box[1]))
    corners = _scaled(corners - complex(*box[:2]), scale)
    xs, ys = (np.rint(steps * side).astype(int).tolist() for side in (width, height))
    exact = _at_whole_pixels(corners, xs, ys)
    mesh = [
        (
            (xs[i], ys[j], xs[i + 1], ys[j + 1]),
            tuple(exact[[j, j + 1, j + 1, j], [i, i, i + 1, i + 1]].view(float).tolist()),
        )
        for j, i in np.ndindex(_MESH, _MESH)
    ]
    warped = source.transform(
        (width, height), Image.Transform.MESH, mesh, Image.Resampling.BILINEAR
    )
    return Drape(np.asarray(warped), (first.real, first.imag, last.real, last.imag), True)


def _at_whole_pixels(corners: Array, xs: list[int], ys: list[int]) -> Array:
    """Evenly spaced mesh points, moved to the whole pixels at which Pillow's cells meet."""
    for axis, places in ((0, ys), (1, xs)):
        shift = np.multiply(places, _MESH / places[-1]) - np.arange(_MESH + 1)
        corners = corners + np.gradient(corners, axis=axis) * np.expand_dims(shift, 1 - axis)
    return corners


def _moved(path: Path, shares: Array, source: Georeference, target: Georeference) -> Array:
    """Points as shares of one grid's width (real) and height (imaginary), as those of another."""
    points = source.at(shares.real, shares.imag)
    ours, theirs = source.system, target.system
    if ours and theirs and ours != theirs and not (ours.is_local or theirs.is_local):
        with gdal_sandbox(path):
            points = ours.convert(points, theirs)
    if theirs and theirs.geographic and np.isfinite(points).any():  # 350° is also -10°
        turn, middle = 360 / theirs.unit, complex(target.at(0.5, 0.5)).real
        points = points - turn * round((np.nanmean(points.real) - middle) / turn)
    return target.shares(points)


def _extent(points: Array) -> tuple[complex, complex]:
    """The corners of the points' bounding box, within the unit square."""
    known = points[np.isfinite(points)]
    if not known.size:
        return 0j, 0j
    x, y = np.clip(known.real, 0, 1), np.clip(known.imag, 0, 1)
    return complex(x.min(), y.min()), complex(x.max(), y.max())


def _scaled(points: Array | complex, factors: complex) -> Array:
    points = np.asarray(points)
    return np.asarray(np.real(points) * factors.real + 1j * np.imag(points) * factors.imag)


def _inverse(factors: complex) -> complex:
    return complex(1 / factors.real, 1 / factors.imag)


def _within_limits(width: float, height: float) -> tuple[int, int]:
    scale = min(1.0, MAX_SIDE / max(width, height), math.sqrt(_MOST_TEXELS / (width * height)))
    return max(round(width * scale), 1), max(round(height * scale), 1)
