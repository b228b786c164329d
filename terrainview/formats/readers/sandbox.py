"""Keeping GDAL to local files.

Several of its formats can name other files, and a name can be an address. So each file is opened by
a driver from a fixed list, the names in it are checked first, and GDAL's network access is off.
"""

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from terrainview.errors import InputError
from terrainview.formats.readers.raster import optional

_OFFLINE = {
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "CPL_VSIL_CURL_ALLOWED_EXTENSIONS": ".none",
    "GDAL_VRT_ENABLE_PYTHON": "NO",
    "GDAL_PAM_ENABLED": "NO",  # metadata.py reads .aux.xml, and GDAL must not write one
    "GDAL_NUM_THREADS": "ALL_CPUS",  # to decompress
    "GDAL_CACHEMAX": 128 << 20,
    "GTIFF_REPORT_COMPD_CS": "YES",  # the vertical system too
}
_REMOTE = re.compile(r"^\s*(/vsi|\\\\|//|\w{2,}:)|://", re.I)


@contextmanager
def gdal_sandbox(path: Path, *, siblings: bool = False) -> Iterator[ModuleType]:
    """Yield rasterio. Without `siblings` GDAL sees no mask or overview beside a file."""
    rasterio = optional("rasterio", path)
    warnings.filterwarnings("ignore", category=rasterio.errors.NotGeoreferencedWarning)
    listing = "FALSE" if siblings else "EMPTY_DIR"
    with rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN=listing, **_OFFLINE):
        yield rasterio


def require_local(path: Path, name: str) -> None:
    """Refuse a name, found in the file at `path`, that is an address or a network share."""
    if _REMOTE.search(name):
        raise InputError(
            f"{path}: points at {name.strip()[:80]!r}, and only local files are read. "
            "Download what it points at, and open that."
        )


def referenced_file(path: Path, name: str, *, relative: bool = True) -> Path:
    """The local file that the file at `path` names."""
    require_local(path, name)
    name = name.strip().replace("\\", "/")
    beside = (path.parent / name, path.parent / name.rpartition("/")[2])  # moved along with it
    for file in beside if relative else (Path(name), *beside):
        if os.path.isfile(file):  # noqa: PTH113 (never raises)
            return file.absolute()
    raise InputError(f"{path}: needs the file {name[-120:]!r}, which is missing. Put it back.")
