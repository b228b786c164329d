"""Telling a file's format by its content, and where that says nothing, by its suffix."""

import re
import zlib
from pathlib import Path
from typing import Literal, TypeAlias

from terrainview.errors import InputError
from terrainview.formats.readers.raw import TYPES_OF_SUFFIX
from terrainview.formats.readers.text import companion, open_text

Kind: TypeAlias = Literal[
    "picture",
    "gdal",
    "las",
    "exr",
    "npy",
    "vrt",
    "esri",
    "table",
    "srtm",
    "raw",
    "archive",
    "unknown",
]

ARCHIVE_SUFFIXES = (".zip", ".gz", ".tgz", ".tar", ".bz2", ".xz", ".npz")
PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".tga", ".webp", ".gif", ".pgm", ".avif")
CLOUD_SUFFIXES = (".las", ".laz")
TEXT_SUFFIXES = (".xyz", ".csv", ".tsv", ".txt")
_GDAL_SUFFIXES = (
    *(".tif", ".tiff", ".dem", ".dt0", ".dt1", ".dt2", ".nc", ".nc4", ".grd", ".ter", ".bil"),
    *(".bsq", ".bip", ".flt", ".img", ".bt", ".hf2", ".jp2", ".bag", ".gpkg", ".sdat", ".rst"),
    *(".adf", ".lbl", ".cub"),
)
_KIND_OF_SUFFIX: dict[str, Kind] = {  # the commonest first, for the file dialog
    **{".tif": "gdal", ".hgt": "srtm", ".asc": "esri", ".exr": "exr", ".npy": "npy", ".vrt": "vrt"},
    **dict.fromkeys(PICTURE_SUFFIXES, "picture"),
    **dict.fromkeys(_GDAL_SUFFIXES, "gdal"),
    **dict.fromkeys(CLOUD_SUFFIXES, "las"),
    **dict.fromkeys(TYPES_OF_SUFFIX, "raw"),
    **dict.fromkeys(TEXT_SUFFIXES, "table"),
    **dict.fromkeys(ARCHIVE_SUFFIXES, "archive"),
}
SUFFIXES = tuple(_KIND_OF_SUFFIX)
# Each is long enough that the first samples of a headerless file will not match it by chance.
_SIGNATURES: dict[Kind, bytes] = {
    "picture": rb"\x89PNG|\xff\xd8\xff[\xdb\xe0-\xef\xfe]|GIF8[79]a|RIFF....WEBP|....ftypavi"
    rb"|BM.{12}[\x0c\x28\x34\x38\x6c\x7c]\0\0\0",
    "gdal": rb"II[*+]\0|MM\0[*+]|CDF[\x01\x02\x05]|\x89HDF|EHFA_|TERRAGEN|UHL1|DS[ABR][AB]|binterr"
    rb"|PDS_VERSION|\0\0\0\x0cjP",
    "las": rb"LASF",
    "exr": rb"v/1\x01",
    "npy": rb"\x93NUMPY",
    "archive": rb"PK(\x03\x04|\x05\x06)|BZh\d1AY&SY|\xfd7zXZ|.{257}ustar",
}
_UNREADABLE = {
    rb"....ftyp(hei[cxms]|hev[cx]|m[is]f1)": ("an HEIC picture", "Save it as PNG or JPEG."),
    rb"7z\xbc\xaf|Rar!\x1a": ("a 7z or RAR archive", "Unpack it first."),
    rb"version https://git-lfs": ("a Git LFS pointer", "Fetch the file: git lfs pull."),
    rb"(?i)\s*<(!doctype html|html)": ("a web page", "The download failed; try it again."),
}
_ESRI_HEADER = re.compile(r"^\W*(ncols|nrows)\b", re.I | re.M)
# Three numbers, which a name may go before.
_NUMBERS = re.compile(
    r'^([^,;|\t]{1,40}[,;|\t]|\w+ )??[\s"]*(([-+−]?[\d.]++(e[-+]?\d+)?|e|nan?)["\s,;|]++){3}', re.I
)
_START = 4096  # bytes


def identify(path: Path, *, by_content: bool = False) -> Kind:
    """With `by_content`, a suffix alone is not believed."""
    with path.open("rb") as file:
        start = file.read(_START)
    by_suffix = _KIND_OF_SUFFIX.get(path.suffix.lower(), "unknown")
    if b"<VRTDataset" in start:  # GDAL looks for this first, and anywhere in the header
        return "vrt"
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return kind
    for signature, (what, mend) in _UNREADABLE.items():
        if re.match(signature, start, re.DOTALL):
            raise InputError(f"{path}: is {what}, which cannot be read. {mend}")
    if _is_gzip(start):
        return "archive"
    if by_suffix in ("raw", "unknown") and _has_header(path):
        return "gdal"
    if by_suffix in ("raw", "srtm"):
        return by_suffix
    with open_text(path) as file:
        text = file.read(_START)
    if _ESRI_HEADER.search(text):
        return "esri"
    if re.search(r"^\s*north:|^@.*,\s*GRID", text, re.I | re.M):  # GRASS, or ZMap
        return "gdal"
    lines = text.splitlines()
    if lines and sum(bool(_NUMBERS.match(line + " ")) for line in lines) > len(lines) / 2:
        return (
            "gdal" if by_suffix == "gdal" and len(lines) < 8 else "table"
        )  # USGS DEM has no lines
    return "unknown" if by_content else by_suffix


def _is_gzip(start: bytes) -> bool:
    try:
        zlib.decompressobj(wbits=31).decompress(start, _START)
    except zlib.error:
        return False
    return start.startswith(b"\x1f\x8b\x08")


def _has_header(path: Path) -> bool:
    return bool(companion(path, ".hdr") or companion(path, f"{path.suffix}.hdr"))
