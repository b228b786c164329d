"""Rasters read by rasterio: GeoTIFF, and what the other georeferenced formats share with it."""

import math
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.geodesy import WGS84, metres_per_degree, name_latitude
from terrainview.formats.progress import Progress
from terrainview.formats.readers.colors import color_raster
from terrainview.formats.readers.raster import RECOPY, Note, Raster, check_size, optional, white_of
from terrainview.formats.readers.text import companion, read_small_text
from terrainview.settings.heightmap import HeightmapOptions

# GDAL sees no file but the one it is given: a mask or an overview beside it may point anywhere.
_ONE_FILE_ONLY = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 128 << 20,
}
_FOOT = 0.3048
_UNITS = {"m": 1.0, "met": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0}
_SPHEROID = re.compile(r'SPHEROID\["[^"]*",([\d.]+),([\d.]+)')


@contextmanager
def open_dataset(path: Path, driver: str, source: Path | None = None, **more: str) -> Iterator[Any]:
    """Open `path`, or a clean copy of it at `source`, with one driver only."""
    rasterio = optional("rasterio", path)
    warnings.filterwarnings("ignore", category=rasterio.errors.NotGeoreferencedWarning)
    with rasterio.Env(**_ONE_FILE_ONLY):
        try:
            dataset = rasterio.open((source or path).absolute(), driver=driver, **more)
        except (rasterio.errors.RasterioError, ValueError):
            raise InputError(
                f"{path}: is not a {path.suffix} raster, or its header is damaged. {RECOPY}"
            ) from None
        with dataset:
            check_size(path, dataset.width, dataset.height)
            yield dataset


def read_bands(path: Path, dataset: Any, count: int = 4) -> Callable[[slice], Array]:
    """A reader of rows as (rows, columns, bands), from the first `count` bands at most."""

    def pixels(span: slice) -> Array:
        window = ((span.start, span.stop), (0, dataset.width))
        try:
            return np.asarray(
                np.moveaxis(dataset.read(dataset.indexes[:count], window=window), 0, -1)
            )
        except OSError:
            raise InputError(f"{path}: is cut short or damaged. {RECOPY}") from None

    return pixels


@contextmanager
def open_geotiff(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    with open_dataset(path, "GTiff") as dataset:
        if dataset.dtypes[0].startswith("complex"):
            raise InputError(f"{path}: holds complex numbers, not heights. Export a real band.")
        transform = _world_file(path) if dataset.transform.is_identity else dataset.transform
        dtype, size = np.dtype(dataset.dtypes[0]), (dataset.width, dataset.height)
        if dataset.count in (2, 3, 4) and white_of(dtype) and dataset.colorinterp[0].name == "red":
            raster = color_raster(
                path, "RGB TIFF", size, read_bands(path, dataset), options.encoding
            )
        else:
            raster = first_band(path, "GeoTIFF" if transform else "TIFF", dataset)
            if transform is None and raster.to_metres is None:
                raster.white = white_of(dtype)
        if transform is not None:
            georeference(raster, transform, dataset.crs or projection_beside(path))
        yield raster


def first_band(path: Path, format: str, dataset: Any) -> Raster:
    pixels = read_bands(path, dataset, 1)
    masked = any(flag.name == "per_dataset" for flag in dataset.mask_flag_enums[0])

    def rows(span: slice) -> Array:
        values = pixels(span)[..., 0]
        if not masked:
            return values
        window = ((span.start, span.stop), (0, dataset.width))
        return np.where(dataset.read_masks(1, window=window) > 0, values, np.nan)

    raster = Raster(format, dataset.width, dataset.height, rows, nodata=dataset.nodata)
    name = (dataset.units[0] or "").lower()
    unit = _FOOT if re.search("ft|foot|feet", name) else _UNITS.get(name[:3])
    scale, offset = dataset.scales[0], dataset.offsets[0]
    if unit or (scale, offset) != (1, 0):
        raster.to_metres = (scale * (unit or 1), offset * (unit or 1))
    if dataset.count > 1 and not masked:
        raster.notes.append(Note("", f"The first of {dataset.count} bands is the height."))
    return raster


def projection_beside(path: Path) -> Any:
    """The coordinate system in a `.prj` file of the same name, if there is a legible one."""
    if file := companion(path, ".prj"):
        with suppress(ValueError):
            return optional("rasterio.crs", path).CRS.from_wkt(read_small_text(file))
    return None


def _world_file(path: Path) -> Any:
    if file := companion(path, ".tfw"):
        try:
            a, d, b, e, x, y = map(float, read_small_text(file).split())
        except ValueError:
            raise InputError(
                f"{file}: a world file holds six numbers. Mend or remove it."
            ) from None
        return optional("rasterio", path).Affine(a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)
    return None


def georeference(raster: Raster, transform: Any, crs: Any) -> None:
    """Give a raster its spacing in metres, and turn it north up and east to the right."""
    a, b, left, d, e, top = tuple(transform)[:6]
    x = left + (a * raster.width + b * raster.height) / 2
    y = top + (d * raster.width + e * raster.height) / 2
    east = north = 1.0  # metres a unit of the coordinates
    if crs.is_geographic if crs else _looks_like_degrees(left, top, x, y, abs(a)):
        east, north = metres_per_degree(y, _ellipsoid(crs))
        what = "Degrees are" if crs else "The cell size is taken for degrees, and"
        raster.notes.append(Note("spacing", f"{what} converted to metres at {name_latitude(y)}."))
    elif not crs:
        raster.notes.append(Note("spacing", "The cell size has no unit, and is taken for metres."))
    elif crs.is_projected:
        east = north = crs.linear_units_factor[1]
        if math.isclose(east, _FOOT, rel_tol=1e-3) and raster.to_metres is None:
            raster.to_metres = (east, 0.0)
            raster.notes.append(
                Note("range", "The map is in feet, so its heights are taken to be.")
            )
        if crs.to_dict().get("proj") in ("merc", "webmerc", "eqc") and _on_earth(crs):
            east, north, latitude = _true_scale(crs, x, y)
            text = f"The projection's stretch is corrected at {name_latitude(latitude)}."
            raster.notes.append(Note("spacing", text))
    raster.spacing = (math.hypot(a * east, d * north), math.hypot(b * east, e * north))
    raster.south_first = e > 0
    if a < 0:
        westward = raster.rows
        raster.rows = lambda span: westward(span)[:, ::-1]
    if abs(b) + abs(d) > 1e-3 * abs(a):
        raster.notes.append(
            Note("", "The grid is turned on the map. It is shown with its rows east.")
        )


def _looks_like_degrees(left: float, top: float, x: float, y: float, cell: float) -> bool:
    """Judged by a corner, the centre and the cell. A grid at (0, 0) is a model, not a place."""
    right, bottom = 2 * x - left, 2 * y - top
    on_globe = left >= -181 and right <= 361 and max(abs(top), abs(bottom)) <= 91
    at_origin = abs(left) <= cell and min(abs(top), abs(bottom)) <= cell
    whole_globe = math.isclose(right - left, 360, abs_tol=2)
    return on_globe and (cell < (0.005 if at_origin else 0.1) or whole_globe)


def _ellipsoid(crs: Any) -> tuple[float, float]:
    match = _SPHEROID.search(crs.to_wkt()) if crs else None
    if match is None:
        return WGS84
    radius, inverse_flattening = map(float, match.groups())
    return radius, 1 / inverse_flattening if inverse_flattening else 0.0


def _on_earth(crs: Any) -> bool:
    return math.isclose(_ellipsoid(crs)[0], WGS84[0], rel_tol=0.01)


def _true_scale(crs: Any, x: float, y: float) -> tuple[float, float, float]:
    """Metres of ground a unit east and north in a cylindrical projection, and the latitude."""
    from rasterio.warp import transform

    longitudes, latitudes = transform(crs, "EPSG:4326", [x, x + 1], [y, y + 1])
    east, north = metres_per_degree(latitudes[0])
    turn = abs(math.remainder(longitudes[1] - longitudes[0], 360))
    return east * turn, north * abs(latitudes[1] - latitudes[0]), latitudes[0]
