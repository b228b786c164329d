"""The features that plug into the window, in the order in which they are asked."""

from terrainview.viewer.exchange.export import ExportTool
from terrainview.viewer.exchange.heightmap import HeightmapTool
from terrainview.viewer.lab.tool import Lab
from terrainview.viewer.materials.fit import FitTool
from terrainview.viewer.materials.library import LibraryTool
from terrainview.viewer.materials.noise import NoiseTool
from terrainview.viewer.materials.tile_editor import TileEditor
from terrainview.viewer.panels.rocks import RockTool
from terrainview.viewer.patterns.tool import PatternTool
from terrainview.viewer.tool import Tool
from terrainview.viewer.video.tool import VideoTool

# The first to claim the pointer, a dropped file or the picture gets it.
TOOLS: list[type[Tool]] = [
    VideoTool,  # before the lab, whose creep it keeps out of a recording
    Lab,
    PatternTool,
    RockTool,
    TileEditor,
    LibraryTool,
    FitTool,
    NoiseTool,
    HeightmapTool,
    ExportTool,
]
