"""How the file named by `terrain.heightmap` is read."""

from terrainview.settings.declare import Section


class HeightmapOptions(Section, frozen=True):
    """Overrides for what a heightmap file says or leaves to be guessed."""
