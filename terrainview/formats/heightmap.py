"""Any supported file as altitudes in metres, north up, without voids."""

import os
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path

import msgspec
import numpy as np

from terrainview.arrays import Float32
from terrainview.errors import InputError
from terrainview.formats.progress import Progress, bands, part, unreported
from terrainview.formats.readers import esri, exr, gdal, npy, png, raw, srtm
from terrainview.formats.readers.raster import RECOPY, Note, Raster
from terrainview.formats.readers.samples import Tally, gather
from terrainview.formats.repair import fill
from terrainview.formats.repair.scale import choose_scale
from terrainview.formats.sidecar import Sidecar, read_sidecar
from terrainview.settings.heightmap import MAX_ALTITUDE, MAX_SPACING, HeightmapOptions

_OPENERS = {
    ".png": png.open_png,
    ".tif": gdal.open_geotiff,
    ".tiff": gdal.open_geotiff,
    ".hgt": srtm.open_srtm,
    ".zip": srtm.open_srtm,
    ".asc": esri.open_esri,
    ".exr": exr.open_exr,
    ".npy": npy.open_npy,
    **dict.fromkeys(raw.TYPES_OF_SUFFIX, raw.open_raw),
}
SUFFIXES = tuple(_OPENERS)
_MIN_SPACING = 1e-3  # metres


@dataclass(frozen=True)
class Facts:
    """What a heightmap turned out to be."""

    format: str
    width: int
    height: int
    min: float  # metres
    max: float
    voids: int  # in the file, all filled
    spacing: tuple[float, float]  # metres, east and north
    file_size: tuple[int, int]  # columns and rows before any reduction
    file_spacing: tuple[float, float]  # the `heightmap.spacing` in force
    range: tuple[float, float]  # the `heightmap.range` in force
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class Heightmap:
    heights: Float32
    facts: Facts


def is_heightmap(path: str | os.PathLike[str]) -> bool:
    """Whether the name ends like a heightmap's."""
    return Path(path).suffix.lower() in _OPENERS


def file_version(path: str) -> Hashable:
    """A value that changes when the file or its sidecar does; None if there is no file."""
    stem = path.rpartition(".")[0]
    stamps = tuple(_stamp(name) for name in (path, f"{path}.json", f"{stem}.json"))
    return stamps if stamps[0] else None


def _stamp(name: str) -> tuple[int, int, int] | None:
    try:
        status = os.stat(name)  # noqa: PTH116 (every frame asks, and making a Path costs more)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def read_heightmap(
    file: str | os.PathLike[str],
    options: HeightmapOptions = HeightmapOptions(),  # noqa: B008 (immutable)
    progress: Progress = unreported,
) -> Heightmap:
    path = _checked(file)
    try:
        sidecar = read_sidecar(path)
        options = _completed(options, sidecar)
        with _OPENERS[path.suffix.lower()](path, options, part(progress, 0.0, 0.3)) as raster:
            _apply(sidecar, raster)
            values, tally = gather(raster, options, part(progress, 0.3, 0.6))
    except PermissionError:
        raise InputError(f"{path}: may not be read. Change its permissions.") from None
    del raster.rows  # and with it a decoded picture
    if tally.low > tally.high:
        raise InputError(
            f"{path}: holds only voids. Choose a tile with ground in it, or, if its nodata value "
            'is a real height, set heightmap.voids to "none".'
        )
    if options.first_row == "south" or (options.first_row == "auto" and raster.south_first):
        values = values[::-1]
    notes = _repair(values, raster, tally, options, part(progress, 0.6, 0.95))

    scale = choose_scale(raster, values, tally, options)
    low, high = sorted(scale.gain * value + scale.offset for value in (tally.low, tally.high))
    _check_scale(path, scale.spacing, low, high)
    for rows in bands(values.shape, part(progress, 0.95, 1.0)):
        values[rows] = values[rows] * np.float64(scale.gain) + scale.offset
    height, width = values.shape
    east = scale.spacing[0] * ((raster.width - 1) / (width - 1))
    north = scale.spacing[1] * ((raster.height - 1) / (height - 1))
    overridden = {"spacing": all(options.spacing), "range": options.range[0] != options.range[1]}
    notes = [note for note in (*raster.notes, *scale.notes, *notes) if not overridden.get(note.key)]
    facts = Facts(
        format=raster.format,
        width=width,
        height=height,
        min=low,
        max=high,
        voids=tally.voids,
        spacing=(east, north),
        file_size=(raster.width, raster.height),
        file_spacing=scale.spacing,
        range=scale.range,
        notes=tuple(notes),
    )
    return Heightmap(values, facts)


def _checked(file: str | os.PathLike[str]) -> Path:
    name, path = os.fspath(file), Path(file)
    if not os.path.isfile(name):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        if "://" in name or name.startswith("/vsi"):
            raise InputError(f"{name}: only local files are read. Download it first.")
        raise InputError(
            f"{name}: there is no such heightmap file. Put it there, or point terrain.heightmap "
            "to where it is now."
        )
    if not is_heightmap(path):
        raise InputError(
            f"{path}: is not a kind of heightmap that can be read. Convert it to one of "
            f"{' '.join(SUFFIXES)}."
        )
    if path.stat().st_size == 0:
        raise InputError(f"{path}: is empty. {RECOPY}")
    return path


def _completed(options: HeightmapOptions, sidecar: Sidecar) -> HeightmapOptions:
    """The options, with the sidecar's word on the layout wherever they are automatic."""
    choices = {
        key: getattr(sidecar, key)
        for key in ("raw_type", "byte_order", "first_row")
        if getattr(options, key) == "auto"
    }
    size = options.raw_size if any(options.raw_size) else (sidecar.width, sidecar.height)
    return msgspec.structs.replace(options, raw_size=size, **choices)


def _apply(sidecar: Sidecar, raster: Raster) -> None:
    if spacing := sidecar.spacing_for(raster.width, raster.height):
        raster.spacing = spacing
        raster.notes = [note for note in raster.notes if note.key != "spacing"]
    if sidecar.unit:
        raster.to_metres = (1.0, 0.0)
    else:
        raster.range = sidecar.range


def _repair(
    values: Float32, raster: Raster, tally: Tally, options: HeightmapOptions, progress: Progress
) -> list[Note]:
    notes = []
    if values.shape != (raster.height, raster.width):
        text = (
            f"Reduced from {raster.width} × {raster.height} to at most {options.max_size} a side."
        )
        notes.append(Note("max_size", text))
    if tally.voids:
        fill.fill_voids(values, part(progress, 0.0, 0.5))
        share = tally.voids / (raster.width * raster.height)
        text = f"Voids are filled from the ground around them: {tally.voids:,} ({share:.1%})."
        if tally.undeclared_voids:
            text += " Values such as -9999 are taken for voids, though the file does not say so."
        notes.append(Note("voids", text))
    if tally.steps and options.smooth_steps and tally.low < tally.high:
        fill.smooth_steps(values, tally.steps[0], part(progress, 0.5, 1.0))
        notes.append(Note("smooth_steps", "The terraces of its 8-bit steps are rounded off."))
    return notes


def _check_scale(path: Path, spacing: tuple[float, float], low: float, high: float) -> None:
    if not all(_MIN_SPACING <= step <= MAX_SPACING for step in spacing):
        raise InputError(
            f"{path}: its samples would be {spacing[0]:g} × {spacing[1]:g} m apart, outside "
            f"{_MIN_SPACING:g} to {MAX_SPACING:g} m. Set heightmap.spacing."
        )
    if not max(-low, high) <= MAX_ALTITUDE:
        raise InputError(
            f"{path}: its heights would run from {low:g} to {high:g} m, past ±{MAX_ALTITUDE:g} m. "
            "Set heightmap.range, or lower heightmap.exaggeration."
        )
