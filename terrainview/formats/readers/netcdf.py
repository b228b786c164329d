"""What GDAL leaves open in a NetCDF file: which variable is the height, and odd axes."""

import re
from typing import Any

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.geodesy import DEGREES
from terrainview.formats.readers.metadata import Metadata

_HEIGHT_NAMES = re.compile("elev|height|topo|bath|alt|dem|dtm|orog|rose|^z$|band1|depth|surf", re.I)
_AXES = (r"degrees?_?e(ast)?", "lon", "longitude"), (r"degrees?_?n(orth)?", "lat", "latitude")


def height_variable(rasterio: Any, container: Any) -> Any:
    """Of a file's variables, the largest whose name suggests heights."""

    def rank(name: str) -> tuple[bool, bool, int]:
        with rasterio.open(name, driver="netCDF") as grid:
            fitting = bool(_HEIGHT_NAMES.search(name.rpartition(":")[2]))
            return min(grid.shape) > 2, fitting, grid.width * grid.height

    names = [name for key, name in container.tags(ns="SUBDATASETS").items() if "NAME" in key]
    return rasterio.open(max(names, key=rank), driver="netCDF")


def place_by_axes(dataset: Any, found: Metadata) -> None:
    """GDAL takes the last dimension for x whatever it is, and gives up on uneven axes."""
    longitudes, latitudes = (_axis(dataset, *axis) for axis in _AXES)
    if longitudes is None or latitudes is None:
        return
    if sorted((len(longitudes), len(latitudes))) != sorted(dataset.shape):
        return
    found.system = found.system or DEGREES
    if found.transform is None:
        transposed = len(longitudes) != dataset.width
        x, y = (latitudes, longitudes) if transposed else (longitudes, latitudes)
        across, down = (x[-1] - x[0]) / (len(x) - 1), np.ptp(y) / (len(y) - 1)
        found.transform = (across, 0, x[0] - across / 2, 0, -down, y.max() + down / 2)
    else:
        middle = found.transform[2] + found.transform[0] * dataset.width / 2
        off = [abs((middle - axis.mean() + 180) % 360 - 180) for axis in (longitudes, latitudes)]
        transposed = len(longitudes) != dataset.width or off[1] < off[0] - abs(found.transform[0])
    if transposed:
        a, b, c, d, e, f = found.transform
        found.transform = (d, e, f, a, b, c)


def _axis(dataset: Any, unit: str, *names: str) -> Array | None:
    import rasterio

    tags = dataset.tags()
    by_unit = [key.split("#")[0] for key in tags if re.fullmatch(unit, tags[key], re.I)]
    file = re.sub(r'(?i)^netcdf:"?(.*?)"?:[^:]*$', r"\1", dataset.name)
    for name in (*by_unit, *names):
        try:
            with rasterio.open(f'NETCDF:"{file}":{name}', driver="netCDF") as axis:
                return np.asarray(axis.read(1)[0], float) if axis.height == 1 else None
        except OSError:
            continue
    return None
