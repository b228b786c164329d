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
EXAMPLES = ASSETS / "patterns" / "examples"
STARTER = ASSETS / "patterns" / "starter.glsl"
PATTERN_GROUND = ASSETS / "patterns" / "ground.toml"
SURFACE_GROUND = ASSETS / "patterns" / "surface.toml"
DEFAULT_PRESET = "alpine"


def presets() -> list[str]:
    """The names of the presets, the default first and the example patterns last."""
    return sorted(_names(PRESETS), key=lambda name: name != DEFAULT_PRESET) + examples()


def examples() -> list[str]:
    """The names of the example patterns, each naive one before its filtered twin."""
    names = sorted((path.stem for path in EXAMPLES.glob("*.glsl")), reverse=True)
    return sorted(names, key=lambda name: name.partition("_")[0])


def preset_file(name: str) -> Path:
    return EXAMPLES / f"{name}.glsl" if name in examples() else PRESETS / f"{name}{SUFFIX}"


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
