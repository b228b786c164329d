"""Reading a pattern's text, and the includes and textures in its folder. Nothing else is read."""

import os
from dataclasses import dataclass
from pathlib import Path
from weakref import WeakValueDictionary

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.texture import read_texture
from terrainview.glsl.includes import MAX_BYTES, MAX_LINES
from terrainview.scene import text
from terrainview.settings import values

MOST_TEXELS = 2**26  # of all textures together: four of 4096 × 4096

_SMALL = 32_000  # bytes

Stamp = tuple[object, ...]  # changes whenever a file does; empty if there is none


@dataclass(frozen=True, eq=False)
class Texture:
    """One version of a picture."""

    texels: Array  # linear RGBA, uint16 (rows, columns, 4)


_DECODED: WeakValueDictionary[tuple[Stamp, bool], Texture] = WeakValueDictionary()


def read_bytes(path: Path) -> bytes:
    """No more than shows that it is too long. The message of an `InputError` lacks the name."""
    try:
        _check_is_file(path)
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check its rights") from None


def decoded(data: bytes) -> str:
    if len(data) > MAX_BYTES:
        raise InputError(f"is over the limit of {MAX_BYTES // 1000} kB for a pattern; shorten it")
    source = text.decode(data)
    if "\0" in source:
        raise InputError("is not text; is it the right file?")
    if not values.is_unicode(source):
        source = text.decode(data, next(iter(text.likely_code_pages(data)), "latin-1"))
    if source.count("\n") > MAX_LINES:
        raise InputError(f"is over the limit of {MAX_LINES:,} lines for a pattern; shorten it")
    return source


class Folder:
    """It notes the state of each file that it is asked for, found or not."""

    def __init__(self, path: Path) -> None:
        self.path, self._real_path = path, os.path.realpath(path)
        self.stamps: dict[str, Stamp] = {}
        self._texels_left = MOST_TEXELS

    def has_changed(self) -> bool:
        return any(self._stamp(self.file(name)) != stamp for name, stamp in self.stamps.items())

    def file(self, name: str) -> Path:
        """A pattern from Windows may spell a name in another case."""
        path = self.path / name
        if os.path.lexists(path):
            return path
        found = self.path
        for part in name.split("/"):
            try:
                (found,) = (p for p in found.iterdir() if p.name.lower() == part.lower())
            except (OSError, ValueError):
                return path
        return found

    def text(self, name: str) -> str:
        try:
            return decoded(read_bytes(self._inside(name)))
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def texture(self, name: str, linear: bool) -> Texture:
        try:
            path = self._inside(name)
            texture = _DECODED.get(key := (self.stamps[name], linear))
            if texture is None or texture.texels[..., 0].size > self._texels_left:
                texture = _DECODED[key] = Texture(read_texture(path, linear, self._texels_left))
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        self._texels_left -= texture.texels[..., 0].size
        return texture

    def _inside(self, name: str) -> Path:
        path = self.file(name)
        self.stamps[name] = self._stamp(path)
        if not self._holds(path):
            raise InputError("is a link that leads outside the pattern's folder; copy the file in")
        _check_is_file(path)
        return path

    def _holds(self, path: Path) -> bool:
        return Path(os.path.realpath(path)).is_relative_to(self._real_path)

    def _stamp(self, path: Path) -> Stamp:
        """A quick edit may leave a file's date alone, so a small one is told by its bytes."""
        try:
            status = path.stat()
            if status.st_size <= _SMALL and self._holds(path):
                return (read_bytes(path),)
        except (OSError, InputError):
            return ()
        return str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _check_is_file(path: Path) -> None:
    if not os.path.isfile(path):  # noqa: PTH113 (never raises)
        cause = "is not a file" if os.path.exists(path) else "no such file"  # noqa: PTH110
        raise InputError(f"{cause}; check the name")
