"""Unpacking zip, tar, gzip, bzip2 and xz, within limits."""

import bz2
import gzip
import lzma
import re
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from terrainview.errors import InputError
from terrainview.formats.progress import Progress

MAX_UNPACKED = 2 << 30  # bytes, of all the archives of one map together
_MAX_MEMBERS = 10_000
_CHUNK = 1 << 20
_STREAMS = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, RuntimeError)
_DESCRIPTIONS = (".prj", ".hdr", ".json", ".tfw", ".pgw", ".jgw", ".wld")


class Unpacker:
    """Unpacks into one temporary folder, and remembers where each file came from."""

    def __init__(self, folder: Path, progress: Progress) -> None:
        self._folder, self._progress = folder, progress
        self._room = MAX_UNPACKED
        self._archives: dict[Path, Path] = {}  # by the folder that each was unpacked into

    def unpack(self, path: Path) -> Path:
        """The folder that holds the archive's files."""
        if known := [folder for folder, archive in self._archives.items() if archive == path]:
            return known[0]
        folder = self._folder / f"archive{len(self._archives)}" / path.name
        folder.mkdir(parents=True)
        self._archives[folder] = path
        with path.open("rb") as file:
            try:
                for name, member in self._members(path, file):
                    self._write(path, member, folder.joinpath(*_safe_parts(name)), file)
            except InputError:
                raise
            except (*_DAMAGE, OSError, ValueError) as error:
                if isinstance(error, OSError) and error.errno == 28:  # the disk is full
                    raise
                raise InputError(
                    f"{path}: cannot be unpacked ({error}). Download it again."
                ) from None
        for suffix in _DESCRIPTIONS:  # such as map.prj beside map.asc.gz
            name = Path(path.stem).stem + suffix
            if (path.parent / name).is_file() and not (folder / name).exists():
                shutil.copyfile(path.parent / name, folder / name)
        return folder

    def lasting(self, file: Path) -> Path:
        """The file, or if it was unpacked, the outermost archive that it came from."""
        for folder, path in reversed(self._archives.items()):
            file = path if file.is_relative_to(folder) else file
        return file

    def with_own_names(self, message: str) -> str:
        """A message in which each temporary folder is called by its archive's name."""
        for folder, path in reversed(self._archives.items()):
            message = message.replace(str(folder), str(path))
        return message

    def _members(self, path: Path, file: IO[bytes]) -> Iterator[tuple[str, IO[bytes]]]:
        start = file.read(2)
        file.seek(0)
        if start == b"PK":
            with zipfile.ZipFile(file) as archive:
                entries = [entry for entry in archive.infolist() if not entry.is_dir()]
                self._check(path, sum(entry.file_size for entry in entries), len(entries))
                yield from ((entry.filename, archive.open(entry)) for entry in entries)
        elif start in _STREAMS:
            if start == b"\x1f\x8b":  # gzip ends in its length modulo 2³², unless it is cut short
                file.seek(-4, 2)
                claimed = int.from_bytes(file.read(4), "little")
                self._check(path, claimed * (claimed < 1032 * file.tell()), 1)
                file.seek(0)
            wrapped = path.suffix.lower() in (".gz", ".bz2", ".xz", ".tgz", ".gzip")
            yield path.stem if wrapped else path.name, _STREAMS[start](file)  # type: ignore[operator]
        else:
            with tarfile.open(fileobj=file, mode="r:") as tape:
                files = [entry for entry in tape if entry.isfile()]
                self._room += path.stat().st_size * path.is_relative_to(
                    self._folder
                )  # counted once
                self._check(path, sum(entry.size for entry in files), len(files))
                for entry in files:
                    if member := tape.extractfile(entry):
                        yield entry.name, member

    def _write(self, path: Path, member: IO[bytes], target: Path, archive: IO[bytes]) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        length = path.stat().st_size
        with member, target.open("wb") as copy:
            while chunk := member.read(_CHUNK):
                self._check(path, len(chunk), 1)
                self._room -= copy.write(chunk)
                self._progress(archive.tell() / length)

    def _check(self, path: Path, length: int, count: int) -> None:
        if length > self._room or count > _MAX_MEMBERS:
            raise InputError(
                f"{path}: unpacks to more than the limit of {MAX_UNPACKED >> 30} GB or "
                f"{_MAX_MEMBERS:,} files, or is cut short. Unpack it yourself, and open the map."
            )


def _safe_parts(name: str) -> list[str]:
    """A member's path, kept inside the folder and legal on Windows."""
    parts = (re.sub(r'[<>:"|?*\0-\x1f]', "_", part) for part in re.split(r"[/\\]", name))
    return [part for part in parts if part.strip(". ")] or ["unnamed"]
