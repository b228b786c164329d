"""Rasters that GDAL reads, through rasterio."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.geodesy import CoordinateSystem
from terrainview.formats.notes import Note
from terrainview.formats.progress import Progress
from terrainview.formats.readers.colors import color_raster
from terrainview.formats.readers.metadata import Metadata, describe, transform_of
from terrainview.formats.readers.netcdf import height_variable, place_by_axes
from terrainview.formats.readers.raster import RECOPY, Raster, check_size, white_of
from terrainview.formats.readers.sandbox import gdal_sandbox, require_local
from terrainview.formats.readers.text import companion, read_small_text
from terrainview.formats.units import metres_per_unit, names_depth
from terrainview.settings.heightmap import HeightmapOptions

# GDAL's drivers, with the names that people know their formats by.
SELF_CONTAINED = {
    "GTiff": "GeoTIFF",
    "netCDF": "NetCDF",
    "HFA": "Erdas IMG",
    "DTED": "DTED",
    "Terragen": "Terragen",
    "USGSDEM": "USGS DEM",
    "BT": "Binary Terrain",
    "HF2": "HF2",
    "GSAG": "Surfer grid",
    "GSBG": "Surfer grid",
    "GS7BG": "Surfer grid",
    "GRASSASCIIGrid": "GRASS ASCII",
    "ZMap": "ZMap",
    "JP2OpenJPEG": "JPEG 2000",
    "BAG": "BAG",
    "GPKG": "GeoPackage",
}
WITH_HEADER_FILE = {
    "ENVI": "ENVI",
    "EHdr": "ESRI binary",
    "AIG": "ArcInfo grid",
    "SAGA": "SAGA",
    "RST": "Idrisi",
    "PDS": "PDS",
    "ISIS3": "ISIS",
}
_TITLES = SELF_CONTAINED | WITH_HEADER_FILE
_LABEL_POINTER = re.compile(rb"(?:\^\w+|FILE_NAME)\s*=\s*\(?\s*\"?([^\",\r\n)]+)", re.I)
_NORTH_FIRST = ("Terragen",)  # the driver returns the northern row first, but says otherwise


@contextmanager
def open_dataset(
    path: Path, drivers: Sequence[str], source: Path | None = None, **more: str
) -> Iterator[Any]:
    """Open `path`, or a clean copy of it at `source`, with the first driver that takes it."""
    for driver in drivers:
        with gdal_sandbox(path, siblings=driver in WITH_HEADER_FILE) as rasterio:
            if driver in ("PDS", "ISIS3"):
                _check_label(path)
            try:
                dataset = rasterio.open((source or path).absolute(), driver=driver, **more)
                if not dataset.count and driver == "netCDF":
                    with dataset:
                        dataset = height_variable(rasterio, dataset)
            except (rasterio.errors.RasterioError, ValueError):
                continue
            with dataset:
                if not dataset.count:
                    raise InputError(f"{path}: holds no grid, or several. Export the one you want.")
                check_size(path, dataset.width, dataset.height)
                yield dataset
                return
    raise InputError(
        f"{path}: is no kind of heightmap that can be read, or its header is damaged. {RECOPY} "
        "A GeoTIFF is the safest choice."
    )


@contextmanager
def open_gdal(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    with open_dataset(path, list(_TITLES)) as dataset:
        yield raster_of(path, _TITLES[dataset.driver], dataset, options)


def raster_of(path: Path, format: str, dataset: Any, options: HeightmapOptions) -> Raster:
    if dataset.dtypes[0].startswith("complex"):
        raise InputError(f"{path}: holds complex numbers, not heights. Export a real band.")
    white = white_of(np.dtype(dataset.dtypes[0]))
    if dataset.count in (2, 3, 4) and white and dataset.colorinterp[0].name == "red":
        size, title = (dataset.width, dataset.height), f"RGB {format.replace('Geo', '')}"
        raster = color_raster(path, title, size, read_bands(path, dataset), options.encoding)
        describe(raster, path, metadata_of(dataset))
        return raster
    raster = first_band(path, format, dataset)
    if raster.transform is None and dataset.driver == "GTiff":
        raster.format = "TIFF"
        raster.white = None if raster.to_metres else white
    return raster


def read_bands(path: Path, dataset: Any, count: int = 4) -> Callable[[slice], Array]:
    """A reader of rows as (rows, columns, bands), from the first `count` bands at most."""

    def pixels(span: slice) -> Array:
        window = ((span.start, span.stop), (0, dataset.width))
        try:
            block = dataset.read(dataset.indexes[:count], window=window)
        except OSError:
            raise InputError(f"{path}: is cut short or damaged. {RECOPY}") from None
        return np.asarray(np.moveaxis(block, 0, -1))

    return pixels


def first_band(path: Path, format: str, dataset: Any) -> Raster:
    has_alpha = dataset.count == 2 and dataset.colorinterp[1].name == "alpha"
    pixels = read_bands(path, dataset, 1 + has_alpha)
    masked = dataset.driver == "GTiff" and dataset.mask_flag_enums[0][0].name == "per_dataset"
    signed = _check_flat_file(path, dataset)

    def rows(span: slice) -> Array:
        block = pixels(span)
        values = block[..., 0].view(np.int16) if signed else block[..., 0]
        if has_alpha:
            return np.where(block[..., 1] > 0, values, np.nan)
        if masked:
            window = ((span.start, span.stop), (0, dataset.width))
            return np.where(dataset.read_masks(1, window=window) > 0, values, np.nan)
        return values

    raster = Raster(format, dataset.width, dataset.height, rows)
    tags = dataset.tags(1)
    names = (tags.get(key) for key in ("NETCDF_VARNAME", "standard_name", "long_name"))
    raster.named_depth = any(map(names_depth, (dataset.descriptions[0], *names)))
    describe(raster, path, metadata_of(dataset))
    if dataset.count > 1 + has_alpha:
        raster.notes.append(Note("", f"The first of {dataset.count} bands is the height."))
    return raster


def metadata_of(dataset: Any) -> Metadata:
    tags = {key.lower(): value for key, value in dataset.tags(1).items()}
    found = Metadata(
        scale=dataset.scales[0],
        offset=dataset.offsets[0],
        unit=metres_per_unit(dataset.units[0] or tags.get("units") or tags.get("unit")),
        nodata=dataset.nodata,
        downward=tags.get("positive", "").lower() == "down",
    )
    with suppress(ValueError):
        found.system = CoordinateSystem.of(dataset.crs)
    if not dataset.transform.is_identity:
        a, b, c, d, e, f = found.transform = transform_of(dataset.transform)
        if dataset.driver in _NORTH_FIRST and e > 0:
            found.transform = (a, b, c, d, -e, f + e * dataset.height)
    if dataset.driver == "netCDF":
        place_by_axes(dataset, found)
    return found


def _check_flat_file(path: Path, dataset: Any) -> bool:
    """Refuse a short file, which GDAL pads with zeros. True if it misses that values are signed."""
    if dataset.driver not in ("ENVI", "EHdr"):
        return False
    header = companion(path, ".hdr")
    text = read_small_text(header).lower() if header else ""
    length = dataset.width * dataset.height * np.dtype(dataset.dtypes[0]).itemsize
    if path.stat().st_size < length and "compression" not in text:
        raise InputError(f"{path}: is cut short: its header promises {length:,} bytes. {RECOPY}")
    return bool(
        dataset.driver == "EHdr" and dataset.dtypes[0] == "uint16" and "pixeltype" not in text
    )


def _check_label(path: Path) -> None:
    """A planetary label may name a file that GDAL opens with any driver, and so must be no XML."""
    with path.open("rb") as file:
        label = file.read(1 << 20)
    for found in _LABEL_POINTER.findall(label):
        name = found.decode("ascii", "replace").strip()
        require_local(path, name)
        for spelling in {name, name.lower(), name.upper()}:
            with suppress(OSError), (path.parent / spelling).open("rb") as file:
                if re.search(rb"<(VRT|GDAL|WMS|WCS|WMT|Tile|Capab|MRF)", file.read(1 << 16), re.I):
                    raise InputError(
                        f"{path}: points at {name!r}, which points further. Open that."
                    )
