"""Water and its fractal waves."""

from typing import Annotated

from terrainview.settings.declare import Rgb, Section, about, number
from terrainview.settings.terrain import MAX_OCTAVES, Lacunarity, Normalization, Persistence


class Water(Section, frozen=True):
    """A level sheet of water under animated fractal sine waves."""

    enabled: Annotated[bool, about("Flood the ground below the level.")] = False
    level: Annotated[
        float, number(-2e4, 2e4, "Altitude of the surface.", "m", slider=(-2000, 2000))
    ] = 0.0
    color: Annotated[Rgb, about("Colour of deep water.", kind="color")] = (0.03, 0.16, 0.22)
    clarity: Annotated[float, number(0.1, 100, "How deep one can see.", "m", log=True)] = 6.0
    reflections: Annotated[bool, about("Mirror the land and the clouds.")] = False
    octaves: Annotated[int, number(1, MAX_OCTAVES, "Layers of waves, each finer.")] = 14
    amplitude: Annotated[float, number(0, 20, "Height of the waves.", "m", log=True)] = 0.36
    gusts: Annotated[bool, about("The wind ruffles the water in patches.")] = False
    lulls: Annotated[float, number(0, 1, "With gusts: how calm it is between them.")] = 0.85
    wavelength: Annotated[float, number(0.1, 1000, "Longest wave.", "m", log=True)] = 22.0
    lacunarity: Lacunarity = 1.42
    persistence: Persistence = 0.76
    normalization: Normalization = "fixed"
    heading: Annotated[float, number(0, 360, "Where the waves run to.", "°")] = 70.0
    speed: Annotated[float, number(0, 4, "1 is the speed of real deep-water waves.")] = 1.0
