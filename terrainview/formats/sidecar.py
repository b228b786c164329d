"""The JSON file that says what a heightmap's format cannot: `map.r16.json`, or `map.json`."""

from pathlib import Path
from typing import Annotated, Literal, TypeAlias

import msgspec
from msgspec import Meta

from terrainview.errors import InputError
from terrainview.formats.readers.raster import Raster
from terrainview.formats.readers.text import companion, read_small_text
from terrainview.settings.heightmap import (
    Altitude,
    ByteOrder,
    FirstRow,
    HeightmapOptions,
    SampleType,
)

# East and north, or one for both. No limits here: on such a union they crash msgspec 0.23.
_Lengths: TypeAlias = tuple[float, float] | float
_Count: TypeAlias = Annotated[int, Meta(ge=0)]


class Sidecar(msgspec.Struct, frozen=True, omit_defaults=True):
    width: _Count = 0
    height: _Count = 0
    extent: _Lengths | None = None  # metres from first to last sample
    spacing: _Lengths | None = None  # metres, where there is no extent
    center: tuple[float, float] | None = None  # where an export was cut from, which marks it as one
    range: tuple[Altitude, Altitude] | None = None  # as `heightmap.range`
    unit: Literal["m"] | None = None  # the values are altitudes already, and `range` only informs
    sea: bool = False  # an export's zero is the sea's level
    raw_type: SampleType = "auto"
    byte_order: ByteOrder = "auto"
    first_row: FirstRow = "auto"

    def spacing_for(self, width: int, height: int) -> tuple[float, float] | None:
        if self.extent is not None:
            east, north = _pair(self.extent)
            return east / (width - 1), north / (height - 1)
        return None if self.spacing is None else _pair(self.spacing)

    def completing(self, options: HeightmapOptions) -> HeightmapOptions:
        """The options, with this sidecar's word on the layout wherever they are automatic."""
        choices = {
            key: getattr(self, key)
            for key in ("raw_type", "byte_order", "first_row")
            if getattr(options, key) == "auto"
        }
        size = options.raw_size if any(options.raw_size) else (self.width, self.height)
        return msgspec.structs.replace(options, raw_size=size, **choices)

    def describe(self, raster: Raster) -> None:
        """Overrule what the file itself says of its scale."""
        if spacing := self.spacing_for(raster.width, raster.height):
            raster.spacing = spacing
            raster.notes = [note for note in raster.notes if note.key != "spacing"]
        if self.unit:
            raster.to_metres = (1.0, 0.0)
        else:
            raster.range = self.range

    def to_json(self) -> bytes:
        return msgspec.json.format(msgspec.json.encode(self)) + b"\n"


def _pair(value: _Lengths) -> tuple[float, float]:
    return value if isinstance(value, tuple) else (value, value)


def _trimmed(value: object) -> object:
    return value.strip() if isinstance(value, str) else value


def sidecar_path(path: Path) -> Path:
    """Named after the whole file, so that `map.png` and `map.r16` each keep their own."""
    return path.with_name(f"{path.name}.json")


def find_sidecar(path: Path) -> Path | None:
    return companion(sidecar_path(path), ".json") or companion(path, ".json")


def read_sidecar(path: Path) -> Sidecar:
    """The sidecar of the heightmap at `path`, or an empty one. Keys of other tools are ignored."""
    file = find_sidecar(path)
    if file is None:
        return Sidecar()
    try:
        table = msgspec.json.decode(read_small_text(file).strip().lower() or "{}")
        if (
            not isinstance(table, dict) or "voids" in table
        ):  # the latter is `info --json > map.json`
            return Sidecar()
        given = {key.strip(): _trimmed(value) for key, value in table.items()}
        given = {key: value for key, value in given.items() if value not in (None, "")}
        return msgspec.convert(given, Sidecar, strict=False)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"{file}: {error}. Mend or remove this sidecar.") from None
