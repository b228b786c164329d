"""Any supported file, folder or set of tiles as altitudes in metres, north up, without voids."""

import os
import tempfile
from collections.abc import Collection, Hashable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import msgspec

from terrainview.errors import InputError
from terrainview.formats.facts import Facts, Heightmap
from terrainview.formats.notes import Note
from terrainview.formats.progress import Progress, part, unreported
from terrainview.formats.readers.archive import Unpacker
from terrainview.formats.readers.identify import SUFFIXES
from terrainview.formats.readers.layers import series_of
from terrainview.formats.readers.mosaic import layers_of, mosaic, store_files
from terrainview.formats.readers.raster import Raster
from terrainview.formats.readers.samples import read_samples
from terrainview.formats.readers.single import open_raster
from terrainview.formats.readers.sources import Sources, find_sources
from terrainview.formats.repair.interpret import interpret
from terrainview.formats.sidecar import Sidecar, read_sidecar
from terrainview.settings.heightmap import HeightmapOptions

__all__ = ["AUTOMATIC", "SUFFIXES", "Facts", "Heightmap", "file_version", "read_heightmap"]

# The keys under `heightmap.` that are chosen when a map is first opened. A scene keeps them.
AUTOMATIC = frozenset({"sea", "exaggeration", "interpolation", "smooth_steps", "range", "layer"})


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
    """`automatic` names those of `AUTOMATIC` that are to be chosen from the data."""
    paths = [existing(name) for name in (file, *(tile.file for tile in options.tiles if tile.file))]
    with _opened(list(dict.fromkeys(paths)), options, part(progress, 0.0, 0.4)) as opened:
        raster, sidecar = opened
        options = _with_layer(paths[0], raster, options, automatic)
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


def _with_layer(
    path: Path, raster: Raster, options: HeightmapOptions, automatic: Collection[str]
) -> HeightmapOptions:
    """Say which layer was read, and name it in the options."""
    if options.layer and (options.layer,) != raster.layers[:1]:
        mend = f"Choose one of {', '.join(raster.layers)}" if raster.layers else "Clear it"
        raise InputError(f"{path}: has no layer {options.layer!r}. {mend} in heightmap.layer.")
    if len(raster.layers) < 2:
        return options
    shown, *others = raster.layers
    names = ", ".join(others[:8]) + (", …" if others[8:] else "")
    raster.notes.append(Note("layer", f"The layer {shown} is shown. It also has {names}."))
    return msgspec.structs.replace(options, layer=shown) if "layer" in automatic else options


@contextmanager
def _opened(
    paths: list[Path], options: HeightmapOptions, progress: Progress
) -> Iterator[tuple[Raster, Sidecar]]:
    """The map as one raster, and its sidecar."""
    with tempfile.TemporaryDirectory(prefix="terrainview-", ignore_cleanup_errors=True) as folder:
        unpacker = Unpacker(Path(folder), lambda _: progress(0.0))
        try:
            sources = find_sources(paths, unpacker, options.encoding == "auto")
            with _one_layer(paths[0], sources, unpacker, Path(folder), options, progress) as opened:
                if sources.photos:
                    _offer_photos(opened[0], paths[0], sources.photos, unpacker)
                yield opened
        except PermissionError as error:
            name = error.filename or paths[0]
            raise InputError(f"{name}: may not be read. Change its permissions.") from None
        except InputError as error:
            raise InputError(unpacker.with_own_names(str(error))) from None


@contextmanager
def _one_layer(
    name: Path,
    sources: Sources,
    unpacker: Unpacker,
    folder: Path,
    options: HeightmapOptions,
    progress: Progress,
) -> Iterator[tuple[Raster, Sidecar]]:
    """A layer is called by the name of its first file, and chosen by that of any."""
    files, rest = sources.heights, sources.others
    labels = _labels([*files, *rest], unpacker)
    wanted = next((file for file in labels if labels[file] == options.layer), None)
    if wanted in rest:
        files = [file for file in rest if series_of(file) == series_of(wanted)]
        rest = [file for file in labels if file not in files]
    others = list({series_of(file): file for file in reversed(rest)}.values())[::-1]
    with ExitStack() as stack:
        notes = []
        if len(files) > 1:
            read = store_files(name, files, folder, options, part(progress, 0.0, 0.8))
            layers = layers_of(name, read)
            layers.sort(key=lambda tiles: all(tile.path != wanted for tile in tiles))
            if left_out := len(read) - sum(map(len, layers)):
                text = f"Files that do not say where they lie are left out: {left_out}."
                notes.append(Note("", text))
            files, progress = [tile.path for tile in layers[0]], part(progress, 0.8, 1.0)
            others = [tiles[0].path for tiles in layers[1:]] + others
        if len(files) > 1:
            raster, sidecar = mosaic(name, layers[0], read, progress)
        else:
            sidecar = read_sidecar(files[0])
            opening = open_raster(files[0], sidecar.completing(options), progress)
            raster = stack.enter_context(opening)
        if wanted or (others and (options.layer,) != raster.layers[:1]):
            shown = wanted if wanted in files else files[0]
            raster.layers = (
                *(labels[file] for file in (shown, *others) if file),
                *raster.layers[1:],
            )
        raster.notes += notes
        yield raster, sidecar


def _labels(files: list[Path], unpacker: Unpacker) -> dict[Path, str]:
    """The files' names, with as many of their folders as tell them apart."""
    parts = [Path(unpacker.with_own_names(str(file))).parts for file in files]
    for count in range(1, max(map(len, parts)) + 1):
        labels = ["/".join(path[-count:]) for path in parts]
        if len({*labels}) == len(labels):
            break
    return dict(zip(files, labels, strict=True))


def _offer_photos(raster: Raster, name: Path, photos: list[Path], unpacker: Unpacker) -> None:
    """A drape may be a folder or an archive, so tiles of a photo are named by theirs."""
    are_tiles = len(photos) > 1 and name.is_dir()
    raster.photo = str((name if are_tiles else unpacker.lasting(photos[0])).absolute())
    more = f" and {len(photos) - 1} more" if photos[1:] else ""
    text = f"In colour, and so taken for a drape and not for heights: {photos[0].name}{more}."
    raster.notes.append(Note("drape", text))
