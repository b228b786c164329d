"""A picture resampled to lie on a heightmap: by its georeferencing, or stretched to the edges."""

import math
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.georeference import Georeference
from terrainview.formats.progress import Progress, part, unreported
from terrainview.formats.readers.colors import IN_COLOR
from terrainview.formats.readers.identify import identify
from terrainview.formats.readers.photo import Photo, open_photo
from terrainview.formats.readers.sandbox import gdal_sandbox
from terrainview.formats.readers.single import open_raster
from terrainview.settings.heightmap import HeightmapOptions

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
    """`place` and `size` are the heightmap's."""
    path = Path(file)
    if not os.path.isfile(file):  # noqa: PTH113 (never raises)
        raise InputError(
            f"{file}: there is no such picture. Put it there, or clear heightmap.drape."
        )
    try:
        with open_photo(path, part(progress, 0.0, 0.6)) as photo:
            if place and photo.metadata.transform and (drape := _placed(path, photo, place)):
                return drape
            pixels = np.asarray(photo.read((0, 0, *photo.size), _within_limits(*photo.size)))
    except PermissionError:
        raise InputError(f"{path}: may not be read. Change its permissions.") from None
    # A picture with a pixel for each sample has its outer pixels centred on the map's edges.
    x, y = (0.5 / (side - 1) * (photo.size == size) for side in size)
    return Drape(pixels, (-x, -y, 1 + x, 1 + y), False)


def is_photo(path: Path) -> bool:
    """Whether a file is a picture in colour, as opposed to heights."""
    try:
        if not path.is_file() or identify(path) not in ("picture", "gdal", "vrt"):
            return False
        with open_raster(path, HeightmapOptions(), unreported) as raster:
            return IN_COLOR in raster.notes
    except (InputError, OSError):
        return False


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
