"""Stones and tufts of grass near the eye."""

from typing import Annotated

from terrainview.settings.declare import Section, about, number


class Underfoot(Section, frozen=True):
    """Tufts grow where the ground is green, and stones lie wherever there is no snow or water."""

    enabled: Annotated[bool, about("Scatter stones and tufts on the ground near the eye.")] = False
    stones: Annotated[float, number(0, 1, "How many stones there are.")] = 0.8
    stone_size: Annotated[float, number(0.1, 5, "Width of a large stone.", "m", log=True)] = 1.3
    tufts: Annotated[float, number(0, 1, "How closely tufts stand on green ground.")] = 0.9
    dry_tufts: Annotated[float, number(0, 1, "How closely dry ones stand on bare ground.")] = 0.03
    tuft_height: Annotated[float, number(0.1, 2, "Height of a tall tuft.", "m", log=True)] = 0.6
