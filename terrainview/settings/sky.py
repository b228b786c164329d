"""The sun, the air and the clouds."""

from typing import Annotated

from terrainview.settings.declare import Section, about, items, number
from terrainview.settings.material import MAX_LAYERS, Layer, Tile


class Sun(Section, frozen=True):
    """The sun and the shade it leaves."""

    elevation: Annotated[float, number(-6, 90, "Angle above the horizon.", "°")] = 30.0
    azimuth: Annotated[float, number(0, 360, "Heading: 0 is north, 90 east.", "°")] = 240.0
    shadows: Annotated[bool, about("The terrain casts shadows and darkens its valleys.")] = False
    softness: Annotated[float, number(0.5, 15, "Width of the penumbra.", "°", log=True)] = 2.0


class Sky(Section, frozen=True):
    """The atmosphere and the exposure."""

    haze: Annotated[float, number(0, 20, "Dust and mist; 1 is a clear day.", log=True)] = 1.0
    altitude: Annotated[float, number(0, 8000, "Height of y = 0 above the sea.", "m")] = 0.0
    aerial: Annotated[float, number(0, 4, "How much the air veils distant ground.")] = 1.0
    dust: Annotated[float, number(0, 1, "Makes the veil over far ground less blue.")] = 0.0
    shafts: Annotated[bool, about("Mountains and clouds cast shadows through the air.")] = False
    exposure: Annotated[float, number(-4, 4, "Brightens the picture.", "stops")] = 0.0
    dusk_lift: Annotated[
        float, number(0, 3, "Brightens the shade as the sun sinks, as an eye would.", "stops")
    ] = 0.0


_CLOUD_LAYERS = tuple(
    Layer(size=size, rotation=rotation, opacity=opacity)
    for size, rotation, opacity in (
        (700.0, 11.0, 1.0),
        (2500.0, 47.0, 1.0),
        (8900.0, 98.0, 1.0),
        (29_000.0, 151.0, 1.0),
        (97_000.0, 203.0, 0.62),
    )
)


class Clouds(Section, frozen=True):
    """A drifting spectral texture overhead."""

    enabled: Annotated[bool, about("Draw clouds.")] = False
    cover: Annotated[float, number(0, 1, "Share of the sky that is cloud.")] = 0.35
    softness: Annotated[float, number(0.05, 1, "Width of a cloud's fringe.")] = 0.6
    altitude: Annotated[float, number(100, 15_000, "Height of their base.", "m", log=True)] = 4000.0
    volume: Annotated[bool, about("Give them thickness, so that one can fly among them.")] = False
    thickness: Annotated[
        float, number(200, 4000, "With volume: height of the tallest.", "m", log=True)
    ] = 1400.0
    billows: Annotated[float, number(0, 2, "With volume: how lumpy they are.")] = 1.0
    speed: Annotated[float, number(0, 200, "Speed of the wind.", "m/s", log=True)] = 15.0
    heading: Annotated[float, number(0, 360, "Where the wind blows to.", "°")] = 70.0
    shadow: Annotated[float, number(0, 1, "Darkness of their shadows on the ground.")] = 0.75
    tile: Tile = Tile(
        roughness=1.45, low_cut=4.0, high_cut=96.0, ramp=((0.5, 0.5, 0.5), (1, 1, 1)), alpha="noise"
    )
    layers: Annotated[tuple[Layer, ...], items(1, MAX_LAYERS, "The scales.")] = _CLOUD_LAYERS
