"""Hypertexture rocks."""

from typing import Annotated

from terrainview.settings.declare import Coordinate, Section, Seed, about, items, number
from terrainview.settings.material import MAX_MATERIALS
from terrainview.settings.terrain import Lacunarity, Persistence

MAX_ROCKS = 16


class Rock(Section, frozen=True):
    """One displaced sphere, which rests on the ground."""

    position: Annotated[
        tuple[Coordinate, Coordinate], about("East and south of the origin.", "m")
    ] = (0.0, 0.0)
    radius: Annotated[float, number(0.1, 1000, "Radius of the sphere.", "m", log=True)] = 3.0
    lift: Annotated[float, number(-1, 4, "Height of its centre above ground.", "radii")] = 0.4
    seed: Seed = 1


class Rocks(Section, frozen=True):
    """Spheres displaced by 3D fBM and ray-marched."""

    enabled: Annotated[bool, about("Draw the rocks.")] = True
    lazy: Annotated[bool, about("Skip octaves that cannot reach the ray. Same picture.")] = True
    octaves: Annotated[int, number(1, 12, "Layers of noise, each finer.")] = 8
    amplitude: Annotated[float, number(0, 0.9, "Half the shell's thickness.", "radii")] = 0.6
    wavelength: Annotated[
        float, number(0.25, 4, "Cell size of the first octave.", "radii", log=True)
    ] = 1.0
    lacunarity: Lacunarity = 2.01
    persistence: Persistence = 0.45
    material: Annotated[
        int, number(0, MAX_MATERIALS - 1, "Which material they wear, counted from 0.")
    ] = 0
    placed: Annotated[tuple[Rock, ...], items(0, MAX_ROCKS, "The rocks.")] = ()
