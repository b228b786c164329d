"""A heightmap as it was read: its heights, and what is known of them."""

from dataclasses import dataclass

from terrainview.arrays import Array, Float32
from terrainview.formats.georeference import Georeference
from terrainview.formats.notes import Note
from terrainview.formats.repair.sea import SeaKind


@dataclass(frozen=True)
class Facts:
    format: str
    width: int
    height: int
    min: float  # metres, of the file's own samples, exaggerated
    max: float
    voids: int  # in the file, those outside the map included
    spacing: tuple[float, float]  # metres, east and north
    file_size: tuple[int, int]  # columns and rows before any reduction
    file_spacing: tuple[float, float]  # the `heightmap.spacing` in force
    range: tuple[float, float]  # the `heightmap.range` in force
    notes: tuple[Note, ...]
    is_guess: bool = False  # the file gives no heights in metres, nor do the options
    place: Georeference | None = None
    body: str = "Earth"
    sea: SeaKind = "none"  # what the data suggests
    has_sea: bool = False  # the `heightmap.sea` in force
    exaggeration: float = 1.0  # the `heightmap.exaggeration` in force


@dataclass(frozen=True)
class Heightmap:
    heights: Float32  # metres, north first, without voids
    facts: Facts
    outside: Array | None = None  # a mask of the samples that are no part of the map
