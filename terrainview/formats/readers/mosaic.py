"""Tiles as one raster. Each is read once into a temporary file, so few are open at a time."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec
import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.georeference import Georeference, north_up
from terrainview.formats.progress import Progress, nth, part
from terrainview.formats.readers.layers import into_layers
from terrainview.formats.readers.packed import PACKINGS
from terrainview.formats.readers.raster import MAX_DECODED_SIDE, Raster, check_size
from terrainview.formats.readers.samples import read_samples
from terrainview.formats.readers.single import open_raster
from terrainview.formats.readers.tile_grid import Tile, common_grid, on_grid
from terrainview.formats.sidecar import Sidecar, read_sidecar
from terrainview.settings.heightmap import HeightmapOptions

_INDEX = re.compile(r"x(\d{1,4})[-_ ]?y(\d{1,4})", re.I)  # as terrain editors name their tiles
_MOST_SAMPLES = 32_769**2


@dataclass
class StoredFile:
    path: Path
    raster: Raster
    stored: Path
    place: Georeference | None
    sidecar: Sidecar


def layers_of(name: Path, read: list[StoredFile]) -> list[list[Tile]]:
    """`name` stands for all of the files in messages."""
    placed = [Tile(file.path, file.stored, file.place) for file in read if file.place]
    return into_layers(placed) if placed else [_placed_by_index(name, read)]


def mosaic(
    name: Path, tiles: list[Tile], read: list[StoredFile], progress: Progress
) -> tuple[Raster, Sidecar]:
    paths = {tile.path for tile in tiles}
    read = [file for file in read if file.path in paths]
    model = read[0].raster
    grid, size = common_grid(tiles)
    check_size(name, *size)
    windows = []
    for done, tile in enumerate(tiles):
        windows.append((tile.stored, *on_grid(tile, grid, size)))
        progress(done / len(tiles))

    def rows(span: slice) -> Array:
        block = np.full((span.stop - span.start, size[0]), np.nan, np.float32)
        for stored, left, top, height in windows:
            start, stop = max(span.start, top), min(span.stop, top + height)
            if start < stop:
                new = np.load(stored, mmap_mode="r")[start - top : stop - top]
                old = block[start - span.start : stop - span.start, left : left + new.shape[1]]
                # Where tiles overlap, ground wins over a neighbour's collar of zeros.
                np.copyto(old, new, where=np.isnan(old) | ((old == 0) & ~np.isnan(new)))
        return block

    notes = [note for note in model.notes if note.key not in ("spacing", "layer")]
    in_metres = any(tile.raster.to_metres for tile in read)
    raster = Raster(
        f"{len(tiles)} tiles of {model.format}",
        *size,
        rows,
        white=model.white,
        to_metres=(1.0, 0.0) if in_metres and not model.white else None,
        transform=grid.transform(size) if read[0].place else None,
        system=grid.system,
        named_depth=model.named_depth,
        is_sea_floor=any(file.raster.is_sea_floor for file in read),
        layers=model.layers,
        notes=notes,
    )
    first = read[0]
    spacing = first.sidecar.spacing_for(first.raster.width, first.raster.height)
    return raster, Sidecar(spacing=spacing, center=first.sidecar.center)


def store_files(
    name: Path, files: Sequence[Path], folder: Path, options: HeightmapOptions, progress: Progress
) -> list[StoredFile]:
    """Read each into `folder`. The largest goes first: it shows best how colours hold heights."""
    read: list[StoredFile] = []
    files = sorted(files, key=lambda file: -file.stat().st_size)
    samples = 0
    for index, file in enumerate(files):
        step = nth(progress, index, len(files))
        sidecar = read_sidecar(file)
        own = sidecar.completing(options)
        with open_raster(file, own, part(step, 0.0, 0.5)) as raster:
            check_size(file, raster.width, raster.height, MAX_DECODED_SIDE)
            if samples + raster.width * raster.height * (len(files) - index) > _MOST_SAMPLES:
                raise InputError(
                    f"{name}: its {len(files)} tiles hold more than the limit of 32,769² samples. "
                    "Open fewer of them."
                )
            samples += raster.width * raster.height
            values, _ = read_samples(raster, options, part(step, 0.5, 1.0), reduced=False)
        del raster.rows
        if raster.encoding in PACKINGS:
            options = msgspec.structs.replace(options, encoding=raster.encoding)
        if raster.white and sidecar.range:
            low, high = sidecar.range
            raster.to_metres, raster.white = ((high - low) / raster.white, low), None
        if raster.to_metres and raster.to_metres != (1.0, 0.0):
            values = (values * np.float64(raster.to_metres[0]) + raster.to_metres[1]).astype("f4")
        place = None
        if raster.transform:
            place = Georeference.of(raster.transform, (raster.width, raster.height), raster.system)
            values, place = north_up(values, place)
        elif sidecar.first_row == "south" and options.first_row == "auto":
            values = values[::-1]
        read.append(StoredFile(file, raster, folder / f"tile{index}.npy", place, sidecar))
        np.save(read[-1].stored, values)
    return sorted(read, key=lambda tile: tile.path)


def _placed_by_index(name: Path, read: list[StoredFile]) -> list[Tile]:
    """Tiles named like map_x0_y1. Which way y runs, and whether edges are shared, is measured."""
    matches = [_INDEX.search(tile.path.stem) for tile in read]
    cells = {(int(m[1]), int(m[2])): tile for m, tile in zip(matches, read, strict=True) if m}
    sizes = {(tile.raster.width, tile.raster.height) for tile in read}
    if len(cells) < len(read) or len(sizes) > 1:
        raise InputError(
            f"{name}: {read[0].path.name} and {read[1].path.name} do not say where they lie. Open "
            "one alone, or give tiles world files, or one size and names such as map_x0_y1.png."
        )
    ((width, height),) = sizes

    def mismatch(step: tuple[int, int], last: int, first: int) -> float:
        def edge(cell: tuple[int, int], index: int) -> Array:
            return np.asarray(np.load(cells[cell].stored, mmap_mode="r").take(index, axis=step[0]))

        pairs = [(a, b) for a in cells if (b := (a[0] + step[0], a[1] + step[1])) in cells]
        gaps = [np.nansum(np.abs(edge(a, last) - edge(b, first))) for a, b in pairs]
        return float(sum(gaps)) if gaps else math.inf

    east, south, north = mismatch((1, 0), -1, 0), mismatch((0, 1), -1, 0), mismatch((0, 1), 0, -1)
    shared, down = min(east, south, north) == 0, -1 if north < south else 1
    place = Georeference(0, width - 1, -1j * (height - 1), None)
    return [
        Tile(
            tile.path,
            tile.stored,
            replace(place, first=complex(x * (width - shared), -down * y * (height - shared))),
        )
        for (x, y), tile in cells.items()
    ]
