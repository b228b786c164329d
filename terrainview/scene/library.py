"""The presets and materials that ship with TerrainView."""

from functools import cache
from pathlib import Path

from terrainview.errors import InputError
from terrainview.files import ASSETS
from terrainview.scene.file import SUFFIX, load_section
from terrainview.settings.keys import Libraries
from terrainview.settings.material import Material

PRESETS = ASSETS / "presets"
MATERIALS = ASSETS / "materials"
DEFAULT_PRESET = "alpine"


def presets() -> list[str]:
    """The names of the presets, the default first."""
    return sorted(_names(PRESETS), key=lambda name: name != DEFAULT_PRESET)


def materials() -> list[str]:
    """The names of the library's materials."""
    return _names(MATERIALS)


@cache
def load_material(name: str) -> Material:
    if name not in materials():
        raise InputError(
            f"there is no material '{name[:80]}'; choose from {', '.join(materials())}"
        )
    return load_section(Material, MATERIALS / f"{name}{SUFFIX}")


LIBRARIES: Libraries = {Material: load_material}


def _names(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob(f"*{SUFFIX}"))
