"""Keeping the pictures of tiles beside the file that names them, so that both can be moved."""

import hashlib
import re
from pathlib import Path

import platformdirs

from terrainview.files import replacing
from terrainview.settings import keys
from terrainview.settings.keys import S


def file_stem(name: str) -> str:
    """A user's text as a name that every file system takes."""
    return re.sub(r"[^\w. -]", "_", name)[:48].strip(". ") or "material"


def store_picture(data: bytes, suffix: str, beside: Path) -> Path:
    """Write a picture under a name made from its content.

    No older scene that names a picture can be spoiled by a newer one.
    """
    beside = beside.resolve()
    stem = file_stem(beside.stem)
    path = beside.with_name(f"{stem}.{hashlib.sha256(data).hexdigest()[:10]}{suffix.lower()}")
    if not path.is_file() or path.read_bytes() != data:
        with replacing(path) as temporary:
            temporary.write_bytes(data)
    return path


def with_pictures_beside(section: S, file: Path, only_from: Path | None = None) -> S:
    """Copy the tiles' pictures, or those in one folder, next to `file` and name the copies."""
    changes = {}
    for key, name in keys.paths(section):
        source = Path(name)
        is_wanted = only_from is None or source.parent == only_from.resolve()
        is_elsewhere = source.parent != file.resolve().parent
        if key.endswith("tile.image") and is_wanted and is_elsewhere and source.is_file():
            changes[key] = str(store_picture(source.read_bytes(), source.suffix, file))
    return keys.replace(section, changes)


def fits_folder() -> Path:
    """Where the viewer keeps fitted tiles until a scene or a material is saved with them."""
    return platformdirs.user_data_path("terrainview", appauthor=False) / "fits"
