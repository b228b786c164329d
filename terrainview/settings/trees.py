"""Forests."""

from typing import Annotated, Literal

from terrainview.settings.declare import Rgb, Section, Seed, about, number


class Trees(Section, frozen=True):
    """Woods on all ground that is dry, gentle enough and between two altitudes."""

    enabled: Annotated[bool, about("Grow trees.")] = False
    kind: Annotated[
        Literal["conifer", "broadleaf", "mixed"],
        about("Which trees grow. In a mixed forest, conifers take over towards the tree line."),
    ] = "mixed"
    cover: Annotated[float, number(0, 1, "Share of the suitable ground that is wooded.")] = 0.65
    density: Annotated[float, number(0, 1, "How closely trees stand in a wood.")] = 0.95
    height: Annotated[float, number(2, 80, "Of a tall tree.", "m", log=True)] = 24.0
    patch_size: Annotated[
        float, number(50, 2e4, "Width of a typical wood or clearing.", "m", log=True)
    ] = 700.0
    color: Annotated[Rgb, about("Colour of needles.", kind="color")] = (0.25, 0.31, 0.17)
    leaf_color: Annotated[Rgb, about("Colour of broad leaves.", kind="color")] = (0.31, 0.38, 0.17)
    autumn: Annotated[float, number(0, 1, "How far broad leaves have turned.")] = 0.0
    min_altitude: Annotated[
        float, number(-1e5, 1e5, "No tree grows below this.", "m", slider=(-4000, 4000))
    ] = -1e5
    max_altitude: Annotated[
        float, number(-1e5, 1e5, "The tree line.", "m", slider=(-4000, 4000))
    ] = 2000.0
    altitude_blend: Annotated[
        float, number(1, 2000, "Height over which woods thin out at a limit.", "m", log=True)
    ] = 250.0
    max_slope: Annotated[float, number(0, 90, "The steepest wooded ground.", "°")] = 38.0
    seed: Seed = 1
