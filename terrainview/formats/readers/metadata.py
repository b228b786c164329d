"""What a raster's numbers mean, from the file and from its `.aux.xml`, world file and `.prj`."""

import math
import re
import tempfile
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast
from xml.etree import ElementTree

from terrainview.errors import InputError
from terrainview.formats.geodesy import CoordinateSystem
from terrainview.formats.georeference import Transform
from terrainview.formats.notes import Note
from terrainview.formats.readers.raster import Raster, optional
from terrainview.formats.readers.sandbox import gdal_sandbox
from terrainview.formats.readers.text import companion, read_small_text
from terrainview.formats.units import FOOT, metres_per_unit, names_depth, names_sea_floor

_ARCINFO_LINE = re.compile(r"^\s*(projection|units|zunits)\s+(\S+)", re.I | re.M)
_ONE_CELL = "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n0\n"


@dataclass
class Metadata:
    transform: Transform | None = None
    system: CoordinateSystem | None = None
    scale: float = 1.0  # height = scale × stored value + offset, in `unit`
    offset: float = 0.0
    unit: float | None = None  # metres
    nodata: float | None = None
    downward: bool | None = None  # None leaves it to the system
    names: tuple[str, ...] = ()  # what the values are called


def with_companions(path: Path, own: Metadata) -> Metadata:
    """As in GDAL, `.aux.xml` overrules the file, and the others fill in what it leaves out."""
    found = _with_auxiliary(path, own)
    found.transform = found.transform or _world_file(path)
    if prj := companion(path, ".prj"):
        text = read_small_text(prj)
        keywords = {key.lower(): value for key, value in _ARCINFO_LINE.findall(text)}
        if found.system is None:
            found.system = _arcinfo_system(path, text) if keywords else parse_system(path, text)
            if found.system and keywords.get("units", "").upper() == "DS":  # decimal seconds
                found.system = replace(found.system, unit=1 / 3600)
        found.unit = found.unit or _arcinfo_unit(keywords.get("zunits", ""))
    return found


def describe(raster: Raster, path: Path, own: Metadata) -> None:
    """Give a raster its place and the unit of its heights."""
    found = with_companions(path, own)
    system = found.system
    if found.transform is not None:
        a, b, _, d, e, _ = found.transform
        if all(map(math.isfinite, found.transform)) and a * e != b * d:
            raster.transform, raster.system = found.transform, system
    if found.nodata is not None:
        raster.nodata = found.nodata
    raster.named_depth = any(map(names_depth, found.names))
    raster.is_sea_floor = any(map(names_sea_floor, (path.stem, *found.names)))
    if raster.to_metres is not None:  # the format has settled it
        return
    unit = found.unit or (system and system.vertical_unit)
    if (
        not unit
        and system
        and not system.geographic
        and math.isclose(system.unit, FOOT, rel_tol=1e-3)
    ):
        unit = system.unit
        raster.notes.append(Note("range", "The map is in feet, so its heights are taken to be."))
    downward = bool(system and system.downward) if found.downward is None else found.downward
    if downward:
        raster.named_depth, raster.is_sea_floor = False, True
        raster.notes.append(Note("range", "The values are depths, which count downwards."))
    if unit or downward or (found.scale, found.offset) != (1, 0):
        metres = (unit or 1.0) * (-1 if downward else 1)
        raster.to_metres = (found.scale * metres, found.offset * metres)


def _world_file(path: Path) -> Transform | None:
    kind = path.suffix.lower()[1:]
    names = (f".{kind[:1]}{kind[-1:]}w", f".{kind}w", ".wld")
    file = next(filter(None, (companion(path, name) for name in names)), None)
    if file is None or file == path:
        return None
    try:
        a, d, b, e, x, y = map(float, read_small_text(file).replace(",", ".").split())
    except ValueError:
        raise InputError(f"{file}: a world file holds six numbers. Mend or remove it.") from None
    return a, b, x - (a + b) / 2, d, e, y - (d + e) / 2


def _with_auxiliary(path: Path, own: Metadata) -> Metadata:
    found, file = replace(own), companion(path, f"{path.suffix}.aux.xml")
    if file is None:
        return found
    try:
        root = ElementTree.fromstring(read_small_text(file).strip() or "<PAMDataset/>")
        if text := root.findtext("GeoTransform"):
            c, a, b, f, d, e = map(float, text.split(","))
            found.transform = (a, b, c, d, e, f)
        for name, tag in (("scale", "Scale"), ("offset", "Offset"), ("nodata", "NoDataValue")):
            if text := root.findtext(f"PAMRasterBand/{tag}"):
                setattr(found, name, float(text))
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{file}: is damaged ({error}). Mend or remove it.") from None
    if text := root.findtext("SRS") or root.findtext(".//WKT"):
        found.system = parse_system(path, text) or own.system
    found.unit = metres_per_unit(root.findtext("PAMRasterBand/UnitType")) or own.unit
    return found


def parse_system(path: Path, text: str) -> CoordinateSystem | None:
    """From well-known text or an EPSG code. GDAL's general parser would also follow an address."""
    crs, code = optional("rasterio.crs", path).CRS, re.fullmatch(r"\s*EPSG:(\d+)\s*", text, re.I)
    with gdal_sandbox(path), suppress(ValueError):
        return CoordinateSystem.of(crs.from_epsg(code[1]) if code else crs.from_wkt(text.strip()))
    return None


def _arcinfo_system(path: Path, text: str) -> CoordinateSystem | None:
    """rasterio reaches GDAL's parser of these keywords only through a grid beside them."""
    with tempfile.TemporaryDirectory() as folder, gdal_sandbox(path, siblings=True) as rasterio:
        (Path(folder) / "cell.asc").write_text(_ONE_CELL)
        (Path(folder) / "cell.prj").write_text(text.strip(), "ascii", "replace")
        with suppress(ValueError, OSError), rasterio.open(Path(folder) / "cell.asc") as dataset:
            return CoordinateSystem.of(dataset.crs)
    return None


def _arcinfo_unit(word: str) -> float | None:
    """Zunits is a name, or the number of units in a metre."""
    with suppress(ValueError, ZeroDivisionError):
        return 1 / float(word)
    return metres_per_unit(word)


def transform_of(affine: object) -> Transform:
    return cast(Transform, tuple(cast(Transform, affine))[:6])
