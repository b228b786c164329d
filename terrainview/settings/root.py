"""Every parameter of a scene, in one tree."""

from typing import Annotated

from terrainview.settings.declare import Section, items, number
from terrainview.settings.heightmap import HeightmapOptions
from terrainview.settings.material import MAX_MATERIALS, Material, Pattern
from terrainview.settings.rocks import Rocks
from terrainview.settings.sky import Clouds, Sky, Sun
from terrainview.settings.terrain import Terrain
from terrainview.settings.trees import Trees
from terrainview.settings.underfoot import Underfoot
from terrainview.settings.view import Bookmark, Camera, Filter, Recording
from terrainview.settings.water import Water

FORMAT_VERSION = 1


class Settings(Section, frozen=True):
    """A whole scene."""

    version: Annotated[int, number(1, FORMAT_VERSION, "The file's format.")] = FORMAT_VERSION
    time: Annotated[
        float, number(-1e9, 1e9, "The clock of waves and clouds.", "s", slider=(0, 600))
    ] = 0.0
    camera: Camera = Camera()
    filter: Filter = Filter()
    terrain: Terrain = Terrain()
    heightmap: HeightmapOptions = HeightmapOptions()
    materials: Annotated[
        tuple[Material, ...], items(1, MAX_MATERIALS, "Each covers those before it.")
    ] = (Material(),)
    pattern: Pattern = Pattern()
    sun: Sun = Sun()
    sky: Sky = Sky()
    clouds: Clouds = Clouds()
    water: Water = Water()
    trees: Trees = Trees()
    underfoot: Underfoot = Underfoot()
    rocks: Rocks = Rocks()
    bookmarks: Annotated[tuple[Bookmark, ...], items(0, 100, "Saved cameras.")] = ()
    recording: Recording = Recording()
