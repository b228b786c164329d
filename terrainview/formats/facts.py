"""A heightmap as it was read: its heights, and what is known of them."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from terrainview.arrays import Array, Float32
from terrainview.formats.georeference import Georeference
from terrainview.formats.notes import Note
from terrainview.settings.heightmap import HeightmapOptions

# flat: its surface is stored, or left blank. floor: its bed is, beside land. mixed: some of each.
# deep: nothing but its bed is.
SeaKind: TypeAlias = Literal["none", "flat", "mixed", "floor", "deep"]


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
    options: HeightmapOptions = HeightmapOptions()  # noqa: RUF009 (with the automatic ones chosen)
    is_guess: bool = False  # the file gives no heights in metres, nor do the options
    place: Georeference | None = None
    body: str = "Earth"
    sea: SeaKind = "none"  # what it is with `heightmap.sea` on
    is_sea_in_doubt: bool = False
    level_water: tuple[float, float] | None = None  # true metres, of a plain that has a shore
    walls: float = 0.0  # the share of the steps between samples that are sheer
    layers: tuple[str, ...] = ()  # the choices for `heightmap.layer`, the one in force first
    photo: str = ""  # a picture that came with it

    @property
    def has_sea(self) -> bool:
        return self.options.sea

    @property
    def has_coast(self) -> bool:
        """Whether it has both land and sea, and so a surface of water to draw."""
        return self.has_sea and self.sea != "deep"

    @property
    def exaggeration(self) -> float:
        return self.options.exaggeration


@dataclass(frozen=True)
class Heightmap:
    heights: Float32  # metres, north first, without voids
    facts: Facts
    outside: Array | None = None  # a mask of the samples that are no part of the map
    made_up_bed: Array | None = None  # of those that were sunk to give the sea a bed
    blank_sea: Array | None = None  # of those among them that are voids in the file
