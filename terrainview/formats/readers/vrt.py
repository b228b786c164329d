"""GDAL's virtual mosaics, if everything that they name is a local raster."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from terrainview.errors import InputError
from terrainview.formats.progress import Progress, unreported
from terrainview.formats.readers.archive import Unpacker
from terrainview.formats.readers.gdal import (
    NAME_TAGS,
    TITLES,
    WITH_HEADER_FILE,
    metadata_of,
    open_dataset,
    raster_of,
)
from terrainview.formats.readers.identify import identify
from terrainview.formats.readers.metadata import Metadata
from terrainview.formats.readers.raster import RECOPY, Raster
from terrainview.formats.readers.sandbox import gdal_sandbox, referenced_file, require_local
from terrainview.formats.readers.text import companion
from terrainview.settings.heightmap import MAX_TILES, HeightmapOptions

_MAX_BYTES = 16 << 20
_MAX_NESTING = 4
_SOURCE_DRIVERS = (
    *TITLES,
    "SRTMHGT",
    "AAIGrid",
    "PNG",
    "JPEG",
    "WEBP",
    "BMP",
    "GIF",
    "PNM",
    "TGA",
    "XYZ",
)
_VARIABLE = re.compile(r'\s*(NETCDF|GPKG):"?(.+?)"?:([\w/.-]+)\s*', re.I)
_IN_ARCHIVE = re.compile(
    r"\s*/vsi(?:zip|tar|gzip)/\{?(.+?\.(?:zip|tar|t?gz))\}?(?:[/\\](.+))?", re.I
)
_MEANING_TAGS = (*NAME_TAGS, "positive", "units", "unit")
_CHANGES_VALUES = ("ScaleRatio", "ScaleOffset", "LUT", "Exponent", "PixelFunctionType")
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
_UNUSED = ("overview", "overviewlist", "openoptions")


@dataclass
class _Sources:
    unpacker: Unpacker
    folder: Path  # for the copies
    drivers: dict[tuple[Path, str], str] = field(default_factory=dict)  # by file and variable
    masks: list[bool] = field(default_factory=list)  # whether each file of a mask is a plain TIFF
    first: Metadata | None = None
    are_changed: bool = False  # the VRT works out other values from theirs


@contextmanager
def open_vrt(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    """The tools that make a VRT drop what its sources say of their values, so that is put back."""
    with _opened(path) as (dataset, sources):
        own = metadata_of(dataset, next(iter(sources.drivers.values()), ""))
        if (first := sources.first) and not sources.are_changed:
            downward = first.downward if own.downward is None else own.downward
            own = replace(own, downward=downward, names=own.names + first.names)
            own.unit = own.unit or first.unit
        yield raster_of(path, "VRT", dataset, options, own)


@contextmanager
def vrt_dataset(path: Path) -> Iterator[Any]:
    with _opened(path) as (dataset, _):
        yield dataset


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, _Sources]]:
    """GDAL is given a copy that names checked files by their full paths."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        sources = _Sources(Unpacker(Path(name), unreported), Path(name))
        copy = _copy(path, sources, 0)
        siblings = not WITH_HEADER_FILE.keys().isdisjoint(sources.drivers.values())
        siblings |= bool(sources.masks) and all(sources.masks)
        # Sources open as they are read.
        with open_dataset(path, ["VRT"], copy) as dataset, gdal_sandbox(path, siblings=siblings):
            yield dataset, sources


def _copy(path: Path, sources: _Sources, depth: int) -> Path:
    root = _parse(path)
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if _is_used(child)]
    named = [element for element in root.iter() if element.tag.lower() in _SOURCES]
    copies = len(list(sources.folder.iterdir()))
    if len({element.text for element in named}) + len(sources.drivers) + copies > MAX_TILES:
        raise InputError(f"{path}: names over {MAX_TILES} tiles, the limit. Make a smaller mosaic.")
    if depth > _MAX_NESTING:
        raise InputError(f"{path}: names itself, or nests too deeply. Make a flat mosaic.")
    for element in root.iter():
        words = {element.tag.lower(), *map(str.lower, element.attrib)}
        if refused := words & {*_REFUSED} or words - {element.tag.lower()} & {*_SOURCES}:
            raise InputError(f"{path}: uses {min(refused)}, which is not read. Make it a GeoTIFF.")
        for text in (*[element.text or ""] * (element not in named), *element.attrib.values()):
            if "://" in text or "/vsi" in text.lower():
                require_local(path, text)
        sources.are_changed |= element.tag in _CHANGES_VALUES
    raw = {child for band in root.iter("VRTRasterBand") if _is_raw(band) for child in band}
    for element in named:
        flags = {key.lower(): value for key, value in element.attrib.items()}
        name, is_relative = element.text or "", flags.get("relativetovrt") == "1"
        variable = _VARIABLE.fullmatch(name)
        file = _local_file(path, variable[2] if variable else name, is_relative, sources.unpacker)
        if element not in raw and identify(file) == "vrt":
            file, variable = _copy(file, sources, depth + 1), None
        elif element not in raw:
            _check_source(file, variable[3] if variable else "", sources)
        element.text = f'{variable[1]}:"{file}":{variable[3]}' if variable else str(file)
        element.attrib = {"relativeToVRT": "0"}
    copy = sources.folder / f"{len(list(sources.folder.iterdir()))}.vrt"
    ElementTree.ElementTree(root).write(copy, "utf-8")
    return copy


def _is_used(element: ElementTree.Element) -> bool:
    """Other metadata may name files."""
    tag = element.tag.lower()
    if tag == "mdi":
        return element.get("key", "").lower() in _MEANING_TAGS
    return not element.attrib if tag == "metadata" else tag not in _UNUSED


def _local_file(path: Path, name: str, is_relative: bool, unpacker: Unpacker) -> Path:
    if packed := _IN_ARCHIVE.fullmatch(name):
        archive = referenced_file(path, packed[1], relative=is_relative)
        return referenced_file(unpacker.unpack(archive) / path.name, packed[2] or archive.stem)
    require_local(path, name)
    is_folder = os.path.isdir(path.parent / name)  # noqa: PTH112 (an ArcInfo grid; it never raises)
    return referenced_file(path, f"{name}/hdr.adf" if is_folder else name, relative=is_relative)


def _check_source(file: Path, variable: str, sources: _Sources) -> None:
    """Refuses a file that none of the drivers for plain rasters takes."""
    if (file, variable) not in sources.drivers:
        with open_dataset(file, _SOURCE_DRIVERS, layer=variable) as dataset:
            sources.drivers[file, variable] = dataset.driver
            sources.first = sources.first or metadata_of(dataset)
        if mask := companion(file, f"{file.suffix}.msk"):
            sources.masks.append(identify(mask, by_content=True) == "gdal")


def _parse(path: Path) -> ElementTree.Element:
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(f"{path}: is over the limit of 16 MB for a VRT. Make a smaller mosaic.")
    try:
        return ElementTree.fromstring(path.read_bytes().strip())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{path}: is cut short or damaged ({error}). {RECOPY}") from None


def _is_raw(band: ElementTree.Element) -> bool:
    return band.get("subClass") == "VRTRawRasterBand"
