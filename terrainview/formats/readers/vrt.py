"""GDAL's virtual mosaics, if everything that they name is a local raster."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from terrainview.errors import InputError
from terrainview.formats.progress import Progress
from terrainview.formats.readers.gdal import SELF_CONTAINED, open_dataset, raster_of
from terrainview.formats.readers.identify import identify
from terrainview.formats.readers.raster import RECOPY, Raster
from terrainview.formats.readers.sandbox import gdal_sandbox, referenced_file, require_local
from terrainview.settings.heightmap import MAX_TILES, HeightmapOptions

_MAX_BYTES = 16 << 20
_MAX_NESTING = 4
_SOURCE_DRIVERS = (*SELF_CONTAINED, "SRTMHGT", "AAIGrid", "PNG", "JPEG", "WEBP", "XYZ")
_SOURCES = ("sourcefilename", "sourcedataset")
# These run code, or name files in ways of their own.
_REFUSED = (
    "pixelfunctioncode",
    "geoloctransformer",
    "rpctransformer",
    "verticalshiftgrids",
    "processingsteps",
    "pansharpeningoptions",
    "arraysource",
    "group",
)
_UNUSED = ("overview", "overviewlist", "metadata", "openoptions")


@contextmanager
def open_vrt(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    with vrt_dataset(path) as dataset:
        yield raster_of(path, "VRT", dataset, options)


@contextmanager
def vrt_dataset(path: Path) -> Iterator[Any]:
    """GDAL is given a copy that names checked files by their full paths."""
    with tempfile.TemporaryDirectory() as folder:
        sources: dict[Path, bool] = {}  # whether each has a header file
        with (
            open_dataset(path, ["VRT"], _copy(path, Path(folder), sources, 0)) as dataset,
            gdal_sandbox(path, siblings=any(sources.values())),  # sources open as they are read
        ):
            yield dataset


def _copy(path: Path, folder: Path, sources: dict[Path, bool], depth: int) -> Path:
    root = _parse(path)
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if child.tag.lower() not in _UNUSED]
    named = [element for element in root.iter() if element.tag.lower() in _SOURCES]
    copies = len(list(folder.iterdir()))
    if len({element.text for element in named}) + len(sources) + copies > MAX_TILES:
        raise InputError(f"{path}: names over {MAX_TILES} tiles, the limit. Make a smaller mosaic.")
    if depth > _MAX_NESTING:
        raise InputError(f"{path}: names itself, or nests too deeply. Make a flat mosaic.")
    for element in root.iter():
        words = {element.tag.lower(), *map(str.lower, element.attrib)}
        if refused := words & {*_REFUSED} or words - {element.tag.lower()} & {*_SOURCES}:
            raise InputError(f"{path}: uses {min(refused)}, which is not read. Make it a GeoTIFF.")
        for text in (element.text or "", *element.attrib.values()):
            if element in named or "://" in text or "/vsi" in text.lower():
                require_local(path, text)
    raw = {child for band in root.iter("VRTRasterBand") if _is_raw(band) for child in band}
    for element in named:
        flags = {key.lower(): value for key, value in element.attrib.items()}
        file = referenced_file(path, element.text or "", relative=flags.get("relativetovrt") == "1")
        if element not in raw and identify(file) == "vrt":
            file = _copy(file, folder, sources, depth + 1)
        elif element not in raw and file not in sources:
            sources[file] = _has_header_file(file)
        element.text, element.attrib = str(file), {"relativeToVRT": "0"}
    copy = folder / f"{len(list(folder.iterdir()))}.vrt"
    ElementTree.ElementTree(root).write(copy, "utf-8")
    return copy


def _parse(path: Path) -> ElementTree.Element:
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(f"{path}: is over the limit of 16 MB for a VRT. Make a smaller mosaic.")
    try:
        return ElementTree.fromstring(path.read_bytes().strip())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{path}: is cut short or damaged ({error}). {RECOPY}") from None


def _is_raw(band: ElementTree.Element) -> bool:
    return band.get("subClass") == "VRTRawRasterBand"


def _has_header_file(source: Path) -> bool:
    """Refuses a file that none of the drivers for plain rasters takes."""
    with open_dataset(source, (*_SOURCE_DRIVERS, "ENVI", "EHdr")) as dataset:
        return dataset.driver not in _SOURCE_DRIVERS
