"""How the file named by `terrain.heightmap` is read, and how it looks."""

from typing import Annotated, Literal, TypeAlias

from msgspec import Meta, structs

from terrainview.settings.declare import Section, about, items, number

MAX_SIDE = 8193  # samples; a larger map is reduced as it is read
MAX_ALTITUDE = 1e5  # metres, before exaggeration
MAX_SPACING = 2e6  # metres
MAX_TILES = 1024

Encoding: TypeAlias = Literal["auto", "grey", "alpha", "terrain_rgb", "terrarium", "gsi"]
Look: TypeAlias = Literal["natural", "relief", "grey", "slope", "survey"]
SampleType: TypeAlias = Literal["auto", "uint8", "uint16", "int16", "float32"]
ByteOrder: TypeAlias = Literal["auto", "little", "big"]
FirstRow: TypeAlias = Literal["auto", "north", "south"]
Altitude: TypeAlias = Annotated[float, Meta(ge=-MAX_ALTITUDE, le=MAX_ALTITUDE)]
_Spacing: TypeAlias = Annotated[float, Meta(ge=0, le=MAX_SPACING)]
_Count: TypeAlias = Annotated[int, Meta(ge=0, le=1_000_000)]


class TileFile(Section, frozen=True):
    """One of several files that make one map."""

    file: Annotated[str, about("A heightmap, a folder or an archive.", kind="path")] = ""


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
    encoding: Annotated[Encoding, about("How the pixels of a picture hold the height.")] = "auto"
    layer: Annotated[
        str,
        about(
            "Which of several to show: a file among others of the same ground, a NetCDF variable, "
            "or a point cloud's ground or surface. Empty is automatic."
        ),
    ] = ""
    interpolation: Annotated[
        Literal["smooth", "linear"],
        about(
            "The ground between the samples. smooth suits hills; linear never overshoots a wall."
        ),
    ] = "smooth"
    smooth_steps: Annotated[
        bool, about("Round off the terraces of 8-bit data, by at most half a step.")
    ] = True
    voids: Annotated[
        Literal["auto", "value", "none"],
        about(
            "What marks a missing sample, besides NaN. auto: the file's nodata value, and "
            "values that stand far from the rest. value: void_value. none: nothing."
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
    tiles: Annotated[
        tuple[TileFile, ...], items(0, MAX_TILES, "Files that join terrain.heightmap in one map.")
    ] = ()
    sea: Annotated[
        bool,
        about(
            "Ground at and below 0 m is sea: a flat sea gets a bed, and the octaves fade at the "
            "shore. water.enabled draws the water."
        ),
    ] = False
    look: Annotated[
        Look,
        about(
            "natural: the materials. relief: tints by height, with blues below the sea. grey: "
            "shading alone. slope: tints by steepness. survey: pale tints with plain walls."
        ),
    ] = "natural"
    hillshade: Annotated[
        float, number(0, 1, "Shades the tints as if gentle slopes were steep, so that they show.")
    ] = 0.0
    drape: Annotated[
        str, about("A photo or map to lay on the ground; empty for none.", kind="path")
    ] = ""
    contours: Annotated[bool, about("Draw contour lines.")] = False
    contour_interval: Annotated[
        float, number(0, 1e4, "Height between contour lines. 0 is automatic.", "m", log=True)
    ] = 0.0

    def for_reading(self) -> "HeightmapOptions":
        """Without the keys that change only the look."""
        return structs.replace(
            self, look="natural", hillshade=0.0, drape="", contours=False, contour_interval=0.0
        )
