"""Opening one file with the reader for its format."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

from terrainview.formats.progress import Progress
from terrainview.formats.readers import esri, exr, gdal, las, npy, picture, raw, srtm, table, vrt
from terrainview.formats.readers.identify import Kind, identify
from terrainview.formats.readers.raster import Raster
from terrainview.settings.heightmap import HeightmapOptions

_Reader = Callable[[Path, HeightmapOptions, Progress], AbstractContextManager[Raster]]
_READERS: dict[Kind, _Reader] = {
    "picture": picture.open_picture,
    "las": las.open_las,
    "exr": exr.open_exr,
    "npy": npy.open_npy,
    "vrt": vrt.open_vrt,
    "esri": esri.open_esri,
    "table": table.open_table,
    "srtm": srtm.open_srtm,
    "raw": raw.open_raw,
}


def open_raster(
    path: Path, options: HeightmapOptions, progress: Progress
) -> AbstractContextManager[Raster]:
    """GDAL gets every file that no other reader claims."""
    return _READERS.get(identify(path), gdal.open_gdal)(path, options, progress)
