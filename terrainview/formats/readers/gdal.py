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
from terrainview.formats.readers.netcdf import grid_variables, place_by_axes
from terrainview.formats.readers.raster import (
    HIGHEST_SUMMIT,
    RECOPY,
    Raster,
    check_size,
    probe,
    white_of,
)
from terrainview.formats.readers.sandbox import gdal_sandbox, require_local
from terrainview.formats.readers.text import companion, read_small_text
from terrainview.formats.units import metres_per_unit
from terrainview.settings.heightmap import HeightmapOptions

# GDAL's drivers, with the names that people know their formats by.
SELF_CONTAINED = {
    "GTiff": "GeoTIFF",
    "BAG": "BAG",  # before NetCDF, which would also take it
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
TITLES = SELF_CONTAINED | WITH_HEADER_FILE
_LABEL_POINTER = re.compile(rb"(?:\^\w+|FILE_NAME)\s*=\s*\(?\s*\"?([^\",\r\n)]+)", re.I)
# The tags of a band that say what its values mean.
NAME_TAGS = ("netcdf_varname", "standard_name", "long_name")
_DEEPEST_TRENCH = 12_000  # metres
_NORTH_FIRST = ("Terragen",)  # the driver returns the northern row first, but says otherwise


@contextmanager
def open_dataset(
    path: Path, drivers: Sequence[str], source: Path | None = None, layer: str = "", **more: str
) -> Iterator[Any]:
    """Open `path`, or a clean copy of it at `source`, with the first driver that takes it.

    Of several grids, `layer` or else the likeliest is opened, and its `layers` names them all.
    """
    for driver in drivers:
        with gdal_sandbox(path, siblings=driver in WITH_HEADER_FILE) as rasterio:
            if driver in ("PDS", "ISIS3"):
                _check_label(path)
            try:
                dataset = rasterio.open((source or path).absolute(), driver=driver, **more)
                layers: tuple[str, ...] = ()
                if not dataset.count and driver in ("netCDF", "GPKG"):
                    with dataset:
                        grids = grid_variables(rasterio, dataset)
                    layers = tuple(sorted(grids, key=lambda name: name != layer))
                    dataset = rasterio.open(grids[layers[0]], driver=driver) if layers else dataset
                elif driver == "netCDF":
                    layers = (dataset.tags(1).get("NETCDF_VARNAME", ""),)
                dataset.layers = layers
            except (rasterio.errors.RasterioError, ValueError):
                continue
            with dataset:
                if not dataset.count:
                    raise InputError(f"{path}: holds no grid. Check that it is the right file.")
                check_size(path, dataset.width, dataset.height)
                yield dataset
                return
    raise InputError(
        f"{path}: is no kind of heightmap that can be read, or its header is damaged. {RECOPY} "
        "A GeoTIFF is the safest choice."
    )


@contextmanager
def open_gdal(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    with open_dataset(path, list(TITLES), layer=options.layer) as dataset:
        yield raster_of(path, TITLES[dataset.driver], dataset, options)


def raster_of(
    path: Path, format: str, dataset: Any, options: HeightmapOptions, own: Metadata | None = None
) -> Raster:
    if dataset.dtypes[0].startswith("complex"):
        raise InputError(f"{path}: holds complex numbers, not heights. Export a real band.")
    white = white_of(np.dtype(dataset.dtypes[0]))
    if dataset.count in (2, 3, 4) and white and dataset.colorinterp[0].name == "red":
        size, title = (dataset.width, dataset.height), f"RGB {format.replace('Geo', '')}"
        raster = color_raster(path, title, size, read_bands(path, dataset), options.encoding)
        describe(raster, path, metadata_of(dataset))
        return raster
    raster = first_band(path, format, dataset, own)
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


def first_band(path: Path, format: str, dataset: Any, own: Metadata | None = None) -> Raster:
    """`own` stands in for the dataset's metadata."""
    has_alpha = dataset.count == 2 and dataset.colorinterp[1].name == "alpha"
    pixels = read_bands(path, dataset, 1 + has_alpha)
    is_masked = "per_dataset" in [flag.name for flag in dataset.mask_flag_enums[0]]
    mask_file = companion(path, f"{path.suffix}.msk")
    signed = _is_undeclared_signed(path, dataset)

    def rows(span: slice) -> Array:
        block, window = pixels(span), ((span.start, span.stop), (0, dataset.width))
        values = block[..., 0].view(np.int16) if signed else block[..., 0]
        if has_alpha:
            return np.where(block[..., 1] > 0, values, np.nan)
        if is_masked:
            return np.where(dataset.read_masks(1, window=window) > 0, values, np.nan)
        if mask_file:  # GDAL would open it with any driver
            with suppress(InputError, OSError), open_dataset(mask_file, ["GTiff"]) as mask:
                if mask.shape == dataset.shape:
                    return np.where(mask.read(1, window=window) > 0, values, np.nan)
        return values

    raster = Raster(format, dataset.width, dataset.height, rows, layers=dataset.layers)
    describe(raster, path, own or metadata_of(dataset))
    if dataset.count > 1 + has_alpha:
        raster.notes.append(Note("", f"The first of {dataset.count} bands is the height."))
    return raster


def metadata_of(dataset: Any, driver: str = "") -> Metadata:
    """`driver` is that of its sources, if it is a VRT."""
    driver = driver or dataset.driver
    tags = {key.lower(): value for key, value in dataset.tags(1).items()}
    names = (dataset.descriptions[0], *map(tags.get, NAME_TAGS))
    found = Metadata(
        scale=dataset.scales[0],
        offset=dataset.offsets[0],
        unit=metres_per_unit(dataset.units[0] or tags.get("units") or tags.get("unit")),
        nodata=dataset.nodata,
        downward={"down": True, "up": False}.get(tags.get("positive", "").lower()),
        names=tuple(filter(None, names)),
    )
    if driver == "BAG":  # its heights count upwards, whatever its system says
        found.downward, found.names = False, ("bathymetry",)
    with suppress(ValueError):
        found.system = CoordinateSystem.of(dataset.crs)
    if not dataset.transform.is_identity:
        a, b, c, d, e, f = found.transform = transform_of(dataset.transform)
        if driver in _NORTH_FIRST and e > 0:
            found.transform = (a, b, c, d, -e, f + e * dataset.height)
    if dataset.driver == "netCDF":
        place_by_axes(dataset, found)
    return found


def _is_undeclared_signed(path: Path, dataset: Any) -> bool:
    """Whether a flat file's values wrap around zero. It refuses a short one, which GDAL pads."""
    if dataset.driver not in ("ENVI", "EHdr"):
        return False
    header = companion(path, ".hdr")
    text = read_small_text(header).lower() if header else ""
    length = dataset.width * dataset.height * np.dtype(dataset.dtypes[0]).itemsize
    if path.stat().st_size < length and "compression" not in text:
        raise InputError(f"{path}: is cut short: its header promises {length:,} bytes. {RECOPY}")
    if dataset.driver != "EHdr" or dataset.dtypes[0] != "uint16" or "pixeltype" in text:
        return False
    values = probe(read_bands(path, dataset, 1), dataset.height).view(np.int16)
    values = values[values > -32767]  # the usual codes for voids
    return bool(
        (values >= 0).any() and -_DEEPEST_TRENCH < values.min() <= values.max() < HIGHEST_SUMMIT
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
