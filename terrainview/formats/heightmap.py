"""Any supported file, folder or set of tiles as altitudes in metres, north up, without voids."""

import os
import tempfile
from collections.abc import Collection, Hashable, Iterator
from contextlib import contextmanager
from pathlib import Path

from terrainview.errors import InputError
from terrainview.formats.facts import Facts, Heightmap
from terrainview.formats.progress import Progress, part, unreported
from terrainview.formats.readers.archive import Unpacker
from terrainview.formats.readers.identify import SUFFIXES
from terrainview.formats.readers.mosaic import mosaic
from terrainview.formats.readers.raster import Raster
from terrainview.formats.readers.samples import read_samples
from terrainview.formats.readers.single import open_raster
from terrainview.formats.readers.sources import find_tiles
from terrainview.formats.repair.interpret import interpret
from terrainview.formats.sidecar import Sidecar, read_sidecar
from terrainview.settings.heightmap import HeightmapOptions

__all__ = ["SUFFIXES", "Facts", "Heightmap", "file_version", "read_heightmap"]


def file_version(path: str) -> Hashable:
    """A value that changes when the file or what describes it does; None if there is no file."""
    stem = path.rpartition(".")[0]
    names = (path, f"{path}.json", f"{stem}.json", f"{stem}.prj", f"{path}.aux.xml")
    stamps = tuple(map(_stamp, names))
    return stamps if stamps[0] else None


def _stamp(name: str) -> tuple[int, int, int] | None:
    try:
        status = os.stat(name)  # noqa: PTH116 (every frame asks, and making a Path costs more)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def read_heightmap(
    file: str | os.PathLike[str],
    options: HeightmapOptions = HeightmapOptions(),  # noqa: B008 (immutable)
    progress: Progress = unreported,
    automatic: Collection[str] = (),
) -> Heightmap:
    """`automatic` may name "sea" and "exaggeration", which are then chosen from the data."""
    paths = [existing(name) for name in (file, *(tile.file for tile in options.tiles if tile.file))]
    with _opened(list(dict.fromkeys(paths)), options, part(progress, 0.0, 0.4)) as opened:
        raster, sidecar, options = opened
        values, statistics = read_samples(raster, options, part(progress, 0.4, 0.6))
    del raster.rows  # and with it a decoded picture
    if statistics.low > statistics.high:
        raise InputError(
            f"{paths[0]}: holds only voids. Choose a tile with ground in it, or, if its nodata "
            'value is a real height, set heightmap.voids to "none".'
        )
    step = part(progress, 0.6, 1.0)
    return interpret(paths[0], raster, values, statistics, sidecar, options, automatic, step)


def existing(file: str | os.PathLike[str]) -> Path:
    name = os.fspath(file)
    if not (os.path.isfile(name) or os.path.isdir(name)):  # noqa: PTH112, PTH113 (they never raise)
        if "://" in name or name.startswith("/vsi"):
            raise InputError(f"{name}: only local files are read. Download it first.")
        raise InputError(
            f"{name}: there is no such heightmap file. Put it there, or point terrain.heightmap "
            "to where it is now."
        )
    return Path(name)


@contextmanager
def _opened(
    paths: list[Path], options: HeightmapOptions, progress: Progress
) -> Iterator[tuple[Raster, Sidecar, HeightmapOptions]]:
    """The map as one raster, its sidecar, and the options with what the sidecar adds to them."""
    with tempfile.TemporaryDirectory(prefix="terrainview-", ignore_cleanup_errors=True) as folder:
        unpacker = Unpacker(Path(folder), lambda _: progress(0.0))
        try:
            files = find_tiles(paths, unpacker)
            if len(files) > 1:
                raster, sidecar = mosaic(paths[0], files, Path(folder), options, progress)
                yield raster, sidecar, options
                return
            sidecar = read_sidecar(files[0])
            options = sidecar.completing(options)
            with open_raster(files[0], options, progress) as raster:
                yield raster, sidecar, options
        except PermissionError as error:
            name = error.filename or paths[0]
            raise InputError(f"{name}: may not be read. Change its permissions.") from None
        except InputError as error:
            raise InputError(unpacker.with_own_names(str(error))) from None
