"""Writing grids of heights and colours. Each writer reports progress, so it can be cancelled."""

import errno
from contextlib import closing
from pathlib import Path

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.geodesy import CoordinateSystem
from terrainview.formats.georeference import Georeference
from terrainview.formats.progress import Progress, bands
from terrainview.formats.readers.raster import optional

LOCAL_METRES = CoordinateSystem(
    'LOCAL_CS["TerrainView",UNIT["metre",1],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'
)
_NODATA = -99_999.0


def quantized(heights: Float32, low: float, high: float) -> Array:
    """16-bit codes, with 0 at `low` and 65535 at `high`."""
    codes = np.empty(heights.shape, "<u2")
    for rows in bands(heights.shape):
        shares = (heights[rows].astype(np.float64) - low) / (high - low)
        codes[rows] = np.rint(np.clip(shares, 0, 1) * 65535)
    return codes


def write_raw(path: Path, values: Array, progress: Progress, *, npy_header: bool = False) -> None:
    with path.open("wb") as file:
        if npy_header:
            header = {"descr": values.dtype.str, "fortran_order": False, "shape": values.shape}
            np.lib.format.write_array_header_1_0(file, header)
        for rows in bands(values.shape, progress):
            file.write(values[rows].tobytes())


def write_exr(path: Path, heights: Float32, channels: str, progress: Progress) -> None:
    """The same 32-bit floats in each of the channels, such as "Y" or "RGB"."""
    openexr = optional("OpenEXR", path)
    header = {"compression": openexr.NO_COMPRESSION}
    path.touch()  # fails with the system's own reason, which OpenEXR would not pass on
    progress(0.0)
    try:
        planes = dict.fromkeys(channels, np.ascontiguousarray(heights))
        openexr.File(header, planes).write(str(path))
        with closing(openexr.InputFile(str(path))) as written:
            complete = written.isComplete()  # closing hides a failed last write
    except (OSError, RuntimeError):
        complete = False
    if not complete or path.stat().st_size < len(channels) * heights.nbytes:
        raise OSError(errno.EIO, "Could not be written in full; the disk may be full", str(path))


def write_geotiff(
    path: Path, heights: Float32, place: Georeference, inside: Array | None, progress: Progress
) -> None:
    """Samples that are not `inside` become nodata."""
    rasterio = optional("rasterio", path)
    system = place.system
    # In memory first: GDAL only logs some failed writes, where Python raises.
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            width=heights.shape[1],
            height=heights.shape[0],
            count=1,
            dtype="float32",
            crs=system and system.horizontal_definition,
            nodata=None if inside is None else _NODATA,
            transform=rasterio.Affine(*place.transform((heights.shape[1], len(heights)))),
        ) as dataset:
            dataset.units = ("metre",)
            for rows in bands(heights.shape, progress):
                window = ((rows.start, rows.stop), (0, heights.shape[1]))
                known = True if inside is None else inside[rows]
                dataset.write(np.where(known, heights[rows], np.float32(_NODATA)), 1, window=window)
        path.write_bytes(memory.getbuffer())
