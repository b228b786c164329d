"""LiDAR point clouds, LAS or LAZ, as a grid of their ground or of their highest returns."""

import logging
import math
import struct
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.notes import Note
from terrainview.formats.progress import Progress, part
from terrainview.formats.readers.metadata import Metadata, describe, parse_system
from terrainview.formats.readers.raster import RECOPY, Raster, optional
from terrainview.formats.units import FOOT, SURVEY_FOOT
from terrainview.settings.heightmap import MAX_SIDE, HeightmapOptions

MAX_POINTS = 200_000_000
_CHUNK = 1_000_000  # points
_GROUND, _NOISE = (2, 8, 40), (7, 18)  # ASPRS classes; 8 is key points, and 40 the bed under water
_LEAST_GROUND = 0.001  # of the points
_POINTS_PER_CELL = 1.5  # at least, on average; with fewer, many cells would stay empty
_PATCHES, _POINTS_PER_PATCH = 1024, 16  # the most a side, and the fewest that show one is covered
_ROUND_CELLS = (1, 2, 2.5, 5, 10)  # times a power of ten
_RECORD_HEADER = 54  # bytes
_POINT = np.dtype([("x", "i4"), ("y", "i4"), ("z", "i4"), ("is_ground", "?")])
# GeoTIFF's keys, which LAS borrows.
_PROJECTED, _GEOGRAPHIC, _VERTICAL, _VERTICAL_UNIT, _USER_DEFINED = 3072, 2048, 4096, 4099, 32767
_METRES_OF_UNIT = {9001: 1.0, 9002: FOOT, 9003: SURVEY_FOOT}

_Chunks = Callable[[Progress], Iterator[tuple[Array, Array, Array]]]  # x, y and z
logging.getLogger("laspy").addHandler(logging.NullHandler())  # damage gets one message of ours


@contextmanager
def open_las(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    with tempfile.TemporaryFile() as spool:
        header, total, ground = _decode(path, spool, part(progress, 0.0, 0.7))
        layers = ("ground", "surface") if ground > _LEAST_GROUND * total else ("surface",)
        layers = layers[::-1] if options.layer == "surface" else layers
        is_ground = layers[0] == "ground"

        def chunks(step: Progress) -> Iterator[tuple[Array, Array, Array]]:
            spool.seek(0)
            while data := spool.read(_CHUNK * _POINT.itemsize):
                points = np.frombuffer(data, _POINT)
                points = points[points["is_ground"]] if is_ground else points
                x, y, z = (
                    points["xyz"[i]] * header.scales[i] + header.offsets[i] for i in range(3)
                )
                if len(points):
                    yield x, y, z
                step(spool.tell() / (total * _POINT.itemsize))

        count = ground if is_ground else total
        cell, west, north, shape = _layout(path, chunks, count, part(progress, 0.7, 0.8))
        grid = (_mean_grid if is_ground else _top_grid)(
            _in_cells(chunks(part(progress, 0.8, 1.0)), cell, west, north, shape), shape
        )
    title = "LAZ" if header.are_points_compressed else "LAS"
    raster = Raster(title, shape[1], shape[0], grid.__getitem__, layers=layers)
    what = "its ground points" if is_ground else "the highest of its points"
    text = f"The grid is made from {what}: {count:,} of {header.point_count:,}."
    raster.notes.append(Note("layer", text))
    metadata = _metadata(path, header)
    metadata.transform = (cell, 0, west, 0, -cell, north)
    describe(raster, path, metadata)
    raster.to_metres = raster.to_metres or (1.0, 0.0)
    yield raster


def _decode(path: Path, spool: IO[bytes], progress: Progress) -> tuple[Any, int, int]:
    """Decompress once, into `spool`. The header, the points kept, and how many are ground."""
    laspy, lazrs = optional("laspy", path), optional("lazrs", path)
    done = total = ground = 0
    damage = (laspy.LaspyException, lazrs.LazrsError, ValueError, struct.error, OverflowError)
    try:
        _check_records(path)
        with laspy.open(path) as reader:
            header = reader.header
            if header.point_count > MAX_POINTS:
                raise InputError(
                    f"{path}: has {header.point_count:,} points, past the limit of "
                    f"{MAX_POINTS:,}. Thin it, or cut it into tiles."
                )
            for chunk in reader.chunk_iterator(_CHUNK):
                classes = np.asarray(chunk.classification)
                points = np.empty(len(chunk), _POINT)
                points["x"], points["y"], points["z"] = chunk.X, chunk.Y, chunk.Z
                points["is_ground"] = np.isin(classes, _GROUND)
                points = points[~np.isin(classes, _NOISE) & ~np.asarray(chunk.withheld, bool)]
                spool.write(points.tobytes())
                done, total = done + len(chunk), total + len(points)
                ground += int(points["is_ground"].sum())
                progress(done / header.point_count)
    except InputError:
        raise
    except (*damage, MemoryError) as error:
        raise InputError(f"{path}: is cut short or damaged ({error}). {RECOPY}") from None
    if done < header.point_count or not np.isfinite([header.scales, header.offsets]).all():
        raise InputError(f"{path}: is cut short or damaged. {RECOPY}")
    return header, total, ground


def _check_records(path: Path) -> None:
    """laspy would look for as many records as a damaged header claims, past the file's end."""
    with path.open("rb") as file:
        header = file.read(247)
    minor, size, count = struct.unpack_from("<25xB68xH4xI", header)
    extended = struct.unpack_from("<I", header, 243)[0] if minor >= 4 else 0
    if size + _RECORD_HEADER * (count + extended) > path.stat().st_size:
        raise ValueError("its header lists more records than it can hold")


def _layout(
    path: Path, chunks: _Chunks, count: int, progress: Progress
) -> tuple[float, float, float, tuple[int, int]]:
    """The cell, the west and north edges, and the shape. The header's bounds are often stale."""
    ends = [(x.min(), y.min(), x.max(), y.max()) for x, y, _ in chunks(part(progress, 0.0, 0.5))]
    low, high = (np.min(ends, 0)[:2], np.max(ends, 0)[2:]) if ends else np.zeros((2, 2))
    if count < 4 or not (high > low).all():
        raise InputError(f"{path}: its points cover no area. Check that it is the right file.")
    # A corridor covers little of its box, so the density is taken where there are points.
    covered: Array = np.zeros((_PATCHES, _PATCHES), bool)
    for x, y, _ in chunks(part(progress, 0.5, 1.0)):
        patches = (np.array([x, y]).T - low) * ((_PATCHES - 1e-6) / (high - low))
        covered[*patches.astype(np.intp).T] = True
    while len(covered) > 1 and count < _POINTS_PER_PATCH * covered.sum():
        covered = np.asarray(covered.reshape(len(covered) // 2, 2, -1, 2).any(axis=(1, 3)))
    wanted = math.sqrt(_POINTS_PER_CELL * covered.mean() * np.prod(high - low) / count)
    wanted = max(wanted, max(high - low) / (MAX_SIDE - 2))
    decade = 10.0 ** math.floor(math.log10(wanted))
    cell = next(factor * decade for factor in _ROUND_CELLS if factor * decade >= wanted)
    # On multiples of the cell, so that neighbouring tiles share one grid.
    first, last = np.floor(low / cell + 1e-6), np.ceil(high / cell - 1e-6)
    columns, rows = np.maximum(last - first, 2).astype(int).tolist()
    return cell, float(first[0] * cell), float(last[1] * cell), (rows, columns)


def _in_cells(
    chunks: Iterator[tuple[Array, Array, Array]],
    cell: float,
    west: float,
    north: float,
    shape: tuple[int, int],
) -> Iterator[tuple[Array, Array]]:
    """Each point's cell, and its height and its cells south and east of that cell's middle."""
    for x, y, z in chunks:
        down, across = (north - y) / cell, (x - west) / cell
        row, column = (
            down.astype(int).clip(0, shape[0] - 1),
            across.astype(int).clip(0, shape[1] - 1),
        )
        yield row * shape[1] + column, np.array([z, down - row - 0.5, across - column - 0.5], "f4")


def _top_grid(points: Iterator[tuple[Array, Array]], shape: tuple[int, int]) -> Array:
    tops = np.full(math.prod(shape), -np.inf, np.float32)  # which reads as a void
    for cells, (heights, _, _) in points:
        np.maximum.at(tops, cells, heights)
    return tops.reshape(shape)


def _mean_grid(points: Iterator[tuple[Array, Array]], shape: tuple[int, int]) -> Array:
    """The mean in each cell, moved along the slope from the points' centroid to its middle."""
    sums = np.zeros((4, math.prod(shape)), np.float32)
    for cells, terms in points:
        for total, term in zip(sums, (*terms, np.float32(1)), strict=True):
            np.add.at(total, cells, term)
    with np.errstate(invalid="ignore"):
        sums[:3] /= sums[3]
    means, *offsets = sums[:3].reshape(3, *shape)
    heights = means.copy()
    for grid, out, offset in ((means, heights, offsets[0]), (means.T, heights.T, offsets[1].T)):
        steps = np.pad(np.diff(grid, axis=0), ((1, 1), (0, 0)), constant_values=np.nan)
        # The gentler of the two sides, and none at a crest, so that a wall makes no rim.
        gentler = np.where(np.abs(steps[1:]) < np.abs(steps[:-1]), steps[1:], steps[:-1])
        slope = np.where(np.isnan(gentler), steps[1:], gentler) * ~(steps[1:] * steps[:-1] < 0)
        out -= np.nan_to_num(slope * offset)
    return np.asarray(heights)


def _metadata(path: Path, header: Any) -> Metadata:
    """laspy's own parser of coordinate systems needs pyproj, so its records are read here."""
    records = [*header.vlrs, *(header.evlrs or ())]
    keys = {
        key.id: key.value_offset
        for record in records
        for key in getattr(record, "geo_keys", ())
        if key.tiff_tag_location == 0
    }
    found = Metadata(unit=_METRES_OF_UNIT.get(keys.get(_VERTICAL_UNIT, 0)))
    texts = [record.string for record in records if hasattr(record, "string")]
    if 0 < (code := keys.get(_PROJECTED, keys.get(_GEOGRAPHIC, 0))) < _USER_DEFINED:
        texts.append(f"EPSG:{code}")
    found.system = next(filter(None, (parse_system(path, text) for text in texts)), None)
    if 0 < keys.get(_VERTICAL, 0) < _USER_DEFINED:
        vertical = parse_system(path, f"EPSG:{keys[_VERTICAL]}")
        found.unit = found.unit or (vertical.vertical_unit if vertical else None)
    return found
