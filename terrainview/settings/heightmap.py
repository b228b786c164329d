"""How the file named by `terrain.heightmap` is read."""

from typing import Annotated, Literal, TypeAlias

from msgspec import Meta

from terrainview.settings.declare import Section, about, number

MAX_SIDE = 8193  # samples; a larger map is reduced as it is read
MAX_ALTITUDE = 1e5  # metres
MAX_SPACING = 1e5  # metres

Encoding: TypeAlias = Literal["auto", "grey", "alpha", "terrain_rgb", "terrarium"]
SampleType: TypeAlias = Literal["auto", "uint8", "uint16", "int16", "float32"]
ByteOrder: TypeAlias = Literal["auto", "little", "big"]
FirstRow: TypeAlias = Literal["auto", "north", "south"]
Altitude: TypeAlias = Annotated[float, Meta(ge=-MAX_ALTITUDE, le=MAX_ALTITUDE)]
_Spacing: TypeAlias = Annotated[float, Meta(ge=0, le=MAX_SPACING)]
_Count: TypeAlias = Annotated[int, Meta(ge=0, le=1_000_000)]


class HeightmapOptions(Section, frozen=True):
    """Overrides for what a heightmap file says or leaves to be guessed."""

    spacing: Annotated[
        tuple[_Spacing, _Spacing],
        about("Distance between the file's samples, east and north. 0 is automatic.", "m"),
    ] = (0.0, 0.0)
    range: Annotated[
        tuple[Altitude, Altitude],
        about(
            "Altitudes of black and white, or of the lowest and highest sample in a file that "
            "holds altitudes. Two equal values are automatic.",
            "m",
        ),
    ] = (0.0, 0.0)
    exaggeration: Annotated[
        float, number(0.01, 100, "Multiplies the altitudes.", log=True, slider=(0.1, 10))
    ] = 1.0
    first_row: Annotated[FirstRow, about("The edge that the file begins with.")] = "auto"
    encoding: Annotated[Encoding, about("How the pixels of a PNG hold the height.")] = "auto"
    smooth_steps: Annotated[
        bool, about("Round off the terraces of 8-bit data, by at most half a step.")
    ] = True
    voids: Annotated[
        Literal["auto", "value", "none"],
        about(
            "What marks a missing sample, besides NaN. auto: the file's nodata value and the "
            "usual ones, such as -9999. value: void_value. none: nothing."
        ),
    ] = "auto"
    void_value: Annotated[
        float,
        number(-3.5e38, 3.5e38, "The stored value of a missing sample.", slider=(-32768, 65535)),
    ] = 0.0
    raw_size: Annotated[
        tuple[_Count, _Count], about("Columns and rows of a RAW file. 0 is automatic.")
    ] = (0, 0)
    raw_type: Annotated[SampleType, about("The samples of a RAW file.")] = "auto"
    byte_order: Annotated[ByteOrder, about("The byte order of a RAW file.")] = "auto"
    max_size: Annotated[
        int, number(33, MAX_SIDE, "A map with more samples a side is reduced.", log=True)
    ] = MAX_SIDE
