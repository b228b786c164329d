"""Sorting placed files into layers. The tiles of one layer lie side by side, not on each other."""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.readers.tile_grid import Tile, cells_on, common_grid, outline_on

# What a name promises. The first match counts, and the lowest rank is shown.
_RANKS = {
    r"canopy|chm|ndsm|ndom|\w*cover|landuse|lulc|class\w*|intensity|density|err(or)?|uncert\w*"
    r"|std(dev)?|diff\w*|ndvi|buildings?|trees?|curv\w*|flow\w*|rough\w*|thick\w*": 4,
    r"dtm|dgm|mnt|mdt|bare\w*|ground|terrain": 0,
    r"dsm|dom|mns|mds|surface": 2,
    r"dem|elev\w*|height\w*|topo\w*|bathy\w*|alt(itude)?": 1,
}
_UNNAMED = 3
_PROBES = 48  # a side
_MOST_CLASSES = 32  # a file with no more values is a mask or a map of classes


def series_of(file: Path) -> str:
    """What the tiles of one product have in common: their path without its numbers."""
    return re.sub(r"(?i)(?<![a-z])[nsew]?\d+|\d+", "", str(file))


def into_layers(tiles: list[Tile]) -> list[list[Tile]]:
    """The layers, with the likeliest to hold the ground's heights first."""
    grid, size = common_grid(tiles)
    outlines = np.array([outline_on(tile, grid, size) for tile in tiles])
    overlap, area = np.ones((len(tiles),) * 2), np.ones(len(tiles))
    for axis in (outlines.real, outlines.imag):
        low, high = axis.min(axis=1), axis.max(axis=1)
        overlap *= np.maximum(np.minimum.outer(high, high) - np.maximum.outer(low, low), 0)
        area *= high - low
    near = overlap > 0.1 * np.minimum.outer(area, area)
    if near.sum() == len(tiles):
        return [tiles]

    series, merits = [series_of(tile.path) for tile in tiles], defaultdict(list)
    for name, tile, cells in zip(series, tiles, area, strict=True):
        _, values = _probed(tile)
        merits[name].append((len(np.unique(values)) <= _MOST_CLASSES, cells * len(values)))

    def preference(index: int) -> tuple[object, ...]:
        classes, covered = zip(*merits[series[index]], strict=True)
        rank = _name_rank(tiles[index].path)
        return rank, all(classes), -round(np.log2(sum(covered) + 1)), series[index], index

    layers: list[list[int]] = []
    for index in sorted(range(len(tiles)), key=preference):
        # A tile stays with its series, even where another layer has a gap.
        own = [layer for layer in layers if any(series[i] == series[index] for i in layer)]
        for layer in own or layers:
            rivals = [i for i in layer if near[index, i]]
            fellows = [j for j in range(len(tiles)) if series[j] == series[index]]
            pairs = [(index, i) for i in rivals]
            pairs += [] if own else [(j, i) for j in fellows for i in layer if near[j, i]]
            if not any(_compete(tiles[a], tiles[b]) for a, b in pairs):
                layer.append(index)
                break
        else:
            layers.append([index])
    return [[tiles[index] for index in sorted(layer)] for layer in layers]


def _name_rank(file: Path) -> int:
    for name in (file.stem, file.parent.name):
        for words, rank in _RANKS.items():
            if re.search(rf"(?<![a-z])({words})(?![a-z])", name.replace("_", " "), re.I):
                return rank
    return _UNNAMED


def _probed(tile: Tile) -> tuple[Array, Array]:
    """Some of its samples, as column + i row, and their values. Zeros may be a collar."""
    columns, rows = (np.linspace(0, side - 1, _PROBES).astype(int) for side in tile.size)
    values = np.load(tile.stored, mmap_mode="r")[np.ix_(rows, columns)]
    known = np.isfinite(values) & ((values != 0) | ~np.nan_to_num(values).any())
    return (columns + 1j * rows[:, None])[known], values[known]


def _compete(first: Tile, second: Tile) -> bool:
    """Whether one adds no ground to the other, or they disagree where they overlap."""
    for tile, other in ((first, second), (second, first)):
        cells, values = _probed(tile)
        cells = np.rint(cells_on(tile, cells, other.place, other.size))
        columns, rows = cells.real.astype(int), cells.imag.astype(int)
        inside = (columns >= 0) & (columns < other.size[0]) & (rows >= 0) & (rows < other.size[1])
        theirs = np.load(other.stored, mmap_mode="r")[rows[inside], columns[inside]]
        shared = np.isfinite(theirs) & ((theirs != 0) | (values[inside] == 0))
        if shared.sum() > 0.1 * len(values):
            gap = np.abs(theirs - values[inside])[shared].mean()
            if shared.sum() > 0.9 * len(values) or gap > 0.5 + 0.05 * np.ptp(values):
                return True
    return False
