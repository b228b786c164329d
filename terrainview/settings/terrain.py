"""The shape of the ground."""

from typing import Annotated, Literal, TypeAlias

from msgspec import Meta

from terrainview.settings.declare import Section, Seed, about, number

MAX_OCTAVES = 20

Basis: TypeAlias = Literal["gradient", "ridged", "billow", "sine_product", "sine_directional"]
Lacunarity: TypeAlias = Annotated[float, number(1, 5, "Frequency of an octave over the last.")]
Persistence: TypeAlias = Annotated[float, number(0, 0.95, "Height of an octave over the last.")]
Normalization: TypeAlias = Annotated[
    Literal["fixed", "adaptive", "none"],
    about(
        "Keeps the sum within ±1. fixed: as if the octaves went on for ever. adaptive: for the "
        "octaves there are. none: not at all."
    ),
]
_Cycles: TypeAlias = Annotated[float, Meta(ge=0, le=8)]


class Erosion(Section, frozen=True):
    """Octaves steered by the slope of the coarser ones, which carve gullies."""

    enabled: Annotated[bool, about("Carve gullies and smooth the valley floors.")] = False
    start: Annotated[int, number(1, 8, "Octaves that shape the land before gullies begin.")] = 2
    octaves: Annotated[int, number(1, 8, "Octaves that are gullies.")] = 4
    depth: Annotated[float, number(0, 1, "Depth of the gullies.")] = 0.5
    slope: Annotated[
        float, number(0.02, 2, "Rise over run at which gullies are half grown.", log=True)
    ] = 0.25
    smoothing: Annotated[float, number(0, 1, "How much level ground loses its fine octaves.")] = 0.7
    blunting: Annotated[
        float, number(0, 1, "Takes away the needle that gullies leave on a summit.")
    ] = 0.0


class Warp(Section, frozen=True):
    """A smooth displacement of the plane, applied to the terrain and the pattern."""

    enabled: Annotated[bool, about("Bend the plane that terrain and pattern lie in.")] = False
    strength: Annotated[float, number(0, 2, "Largest shift, in warp wavelengths.")] = 0.3
    wavelength: Annotated[float, number(1, 1e5, "Size of the bends.", "m", log=True)] = 3000.0


class Plains(Section, frozen=True):
    """Large-scale variation between ranges and plains."""

    enabled: Annotated[bool, about("Flatten some regions into plains.")] = False
    strength: Annotated[float, number(0, 1, "How flat the plains are.")] = 0.7
    wavelength: Annotated[float, number(10, 1e6, "Size of a region.", "m", log=True)] = 30_000.0


class Terraces(Section, frozen=True):
    """Benches and cliffs, as in layered rock."""

    enabled: Annotated[bool, about("Cut slopes into benches and cliffs.")] = False
    strength: Annotated[float, number(0, 1, "How level the benches are.")] = 0.8
    step: Annotated[float, number(1, 2000, "Height from bench to bench.", "m", log=True)] = 120.0


class Ranges(Section, frozen=True):
    """Ranges and basins, and long valleys with side valleys that run into them."""

    enabled: Annotated[bool, about("Cut valleys and basins into the land.")] = False
    wavelength: Annotated[
        float, number(100, 1e6, "Distance between main valleys.", "m", log=True)
    ] = 40_000.0
    floor: Annotated[float, number(-1, 1, "Altitude of the valleys' floors.", "amplitudes")] = -0.35
    valley_width: Annotated[float, number(0.02, 0.5, "How wide the valleys are.")] = 0.16
    basins: Annotated[float, number(0, 1, "How low the land between ranges is.")] = 0.8
    layout: Annotated[int, number(0, 9999, "Picks another plan of valleys for the same seed.")] = 0


class Dunes(Section, frozen=True):
    """Ridges of sand across the wind, with a gentle windward side and a steep slip face."""

    enabled: Annotated[bool, about("Lay dunes over the land.")] = False
    height: Annotated[float, number(0, 10, "Height of a full dune.", "amplitudes", log=True)] = (
        0.015
    )
    wavelength: Annotated[float, number(1, 5000, "From crest to crest.", "m", log=True)] = 190.0
    heading: Annotated[float, number(0, 360, "Where the wind blows to.", "°")] = 70.0
    lee: Annotated[float, number(0.1, 0.5, "The slip face's share of a dune's length.")] = 0.25


class Cliffs(Section, frozen=True):
    """Ledges and blocks in the light on steep faces, where the octaves would be streaks."""

    enabled: Annotated[bool, about("Light steep faces as broken rock. Heights stay.")] = False
    size: Annotated[float, number(0.5, 200, "Width of the largest blocks.", "m", log=True)] = 24.0
    relief: Annotated[float, number(0, 1, "How rugged the faces look.")] = 0.2


class Terrain(Section, frozen=True):
    """The ladder of octaves that displaces the ground."""

    octaves: Annotated[int, number(1, MAX_OCTAVES, "Layers of noise, each finer.")] = 16
    amplitude: Annotated[
        float,
        number(0, 2e4, "Height of a normalised sum of 1.", "m", log=True, slider=(0, 8000)),
    ] = 1500.0
    wavelength: Annotated[
        float, number(0.1, 1e6, "Cell size of the first octave.", "m", log=True, slider=(10, 3e4))
    ] = 4000.0
    lacunarity: Lacunarity = 2.01
    persistence: Persistence = 0.48
    normalization: Normalization = "fixed"
    basis: Annotated[Basis, about("The pattern that every octave repeats.")] = "gradient"
    seed: Seed = 1
    frequency: Annotated[
        tuple[_Cycles, _Cycles], about("Sine bases: cycles per wavelength, east and south.")
    ] = (1.0, 1.0)
    speed: Annotated[
        float, number(-2, 2, "Sine bases: how fast the pattern travels.", "wavelengths/s")
    ] = 0.0
    heightmap: Annotated[
        str, about("A file that replaces the coarse octaves; empty for none.", kind="path")
    ] = ""
    erosion: Erosion = Erosion()
    cliffs: Cliffs = Cliffs()
    dunes: Dunes = Dunes()
    plains: Plains = Plains()
    ranges: Ranges = Ranges()
    terraces: Terraces = Terraces()
    warp: Warp = Warp()
