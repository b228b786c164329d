"""What GDAL leaves open in a NetCDF file: which variable is the height, and odd axes."""

import re
from typing import Any

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.geodesy import DEGREES
from terrainview.formats.readers.metadata import Metadata
from terrainview.formats.units import metres_per_unit

# The CF conventions' names for the ground.
_STANDARD_NAMES = re.compile(
    r"(surface|bedrock)_altitude|altitude|height_above_.*|sea_floor_depth(_below_.*)?"
)
_PLAIN_NAMES = re.compile(r"elevation|height|topo(graphy)?|dem|dtm|z|band1", re.I)
_HEIGHT_NAMES = re.compile("elev|height|topo|bath|alt|dem|dtm|orog|rose|^z$|band1|depth|surf", re.I)
_OTHER_NAMES = re.compile(
    r"mask|err|uncert|std|sigma|count|flag|source|qual|type|temp|_(min|max)$", re.I
)
# For x and for y: what marks an axis among its attributes, and its usual names.
_DEGREE_AXES = (
    (r"degrees?_?e(ast)?|longitude", "lon", "longitude"),
    (r"degrees?_?n(orth)?|latitude", "lat", "latitude"),
)
_PLANE_AXES = (
    (r"projection_x_coordinate|x", "x", "easting"),
    (r"projection_y_coordinate|y", "y", "northing"),
)


def grid_variables(rasterio: Any, container: Any) -> dict[str, str]:
    """What GDAL calls each of a file's grids, by its name, with the likeliest heights first."""
    ranks = {}
    for key, source in container.tags(ns="SUBDATASETS").items():
        if "NAME" in key:
            with rasterio.open(source, driver=container.driver) as grid:
                name, tags = _variable_name(source), grid.tags(1)
                promises = (
                    _STANDARD_NAMES.fullmatch(tags.get("standard_name", ""))
                    or _PLAIN_NAMES.fullmatch(name),
                    _HEIGHT_NAMES.search(name),
                    _HEIGHT_NAMES.search(tags.get("long_name", "")),
                    metres_per_unit(tags.get("units")),
                )
                best = next((-i for i, promise in enumerate(promises) if promise), -len(promises))
                is_axis = min(grid.shape) <= 2 or re.match("(?i)degrees?_", tags.get("units", ""))
                is_other = _OTHER_NAMES.search(name)
                ranks[source] = not is_axis, not is_other, best, grid.width * grid.height
    ranked = sorted(ranks, key=ranks.__getitem__, reverse=True)
    return {_variable_name(s): s for s in ranked if ranks[s][0] or s == ranked[0]}


def _variable_name(source: str) -> str:
    return source.rpartition(":")[2]


def place_by_axes(dataset: Any, found: Metadata) -> None:
    """GDAL takes the last dimension for x whatever it is, gives up on axes that are uneven or
    unmarked, follows some longitudes back across their wrap, and often ignores an axis's unit."""
    for marks in (_DEGREE_AXES, _PLANE_AXES):
        (x, unit), (y, _) = (_axis(dataset, *axis) for axis in marks)
        if sorted((len(x), len(y))) == sorted(dataset.shape):
            break
    else:
        return
    transposed = len(x) != dataset.width
    if found.transform and len(x) == len(y):
        first = found.transform[2] + found.transform[0] / 2
        off = [abs((first - axis[0] + 180) % 360 - 180) for axis in (x, y)]
        transposed = off[1] < 1e-3 * abs(found.transform[0]) < off[0]
    # GDAL turns the rows over unless it has seen that their coordinate falls.
    rows = x if transposed else y
    is_turned = found.transform is None or rows[-1] > rows[0]
    if marks is _DEGREE_AXES:
        if found.system and not found.system.geographic:
            return
        found.system, x = found.system or DEGREES, np.unwrap(x, period=360)
    elif metres := metres_per_unit(unit):
        x, y = (axis * metres / (found.system.unit if found.system else 1) for axis in (x, y))
    elif found.transform:
        return
    columns, rows = (y, x) if transposed else (x, y)
    rows = rows[::-1] if is_turned else rows
    across, down = ((axis[-1] - axis[0]) / (len(axis) - 1) for axis in (columns, rows))
    by_column, by_row = (across, 0.0, columns[0] - across / 2), (0.0, down, rows[0] - down / 2)
    found.transform = (*by_row, *by_column) if transposed else (*by_column, *by_row)


def _axis(dataset: Any, mark: str, *names: str) -> tuple[Array, str]:
    """Its coordinates, of which there are none if it is missing, and its unit."""
    import rasterio

    tags = dataset.tags()
    marked = [key.split("#")[0] for key in tags if re.fullmatch(mark, tags[key], re.I)]
    file = re.sub(r'(?i)^netcdf:"?(.*?)"?:[^:]*$', r"\1", dataset.name)
    for name in (*marked, *names):
        try:
            with rasterio.open(f'NETCDF:"{file}":{name}', driver="netCDF") as axis:
                if axis.height == 1:
                    values = axis.read(1)[0].astype(float) * axis.scales[0] + axis.offsets[0]
                    return values, tags.get(f"{name}#units", "")
        except OSError:
            continue
    return np.empty(0), ""
