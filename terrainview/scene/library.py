"""The presets that ship with TerrainView."""

from terrainview.files import ASSETS

PRESETS = ASSETS / "presets"
DEFAULT_PRESET = "alpine"


def presets() -> list[str]:
    """The names of the presets, the default first."""
    names = (path.stem for path in PRESETS.glob("*.toml"))
    return sorted(names, key=lambda name: (name != DEFAULT_PRESET, name))
