"""The immutable description of everything in a picture."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from numpy.typing import ArrayLike

from terrainview.arrays import Float64
from terrainview.errors import InputError
from terrainview.formats.progress import Progress, unreported
from terrainview.scene import pattern_file
from terrainview.scene.file import SUFFIX, load_section, save_section
from terrainview.scene.library import (
    DEFAULT_PRESET,
    LIBRARIES,
    PATTERN_GROUND,
    SURFACE_GROUND,
    preset_file,
    presets,
)
from terrainview.settings import keys
from terrainview.settings.material import Pattern
from terrainview.settings.root import Settings


class Scene(Settings, frozen=True):
    """A scene. Every key reads as an attribute; `replace` gives a changed copy."""

    @classmethod
    def load(cls, source: str | os.PathLike[str]) -> "Scene":
        """Open a preset by name, a `.toml` scene, a `.glsl` pattern, a heightmap or its tiles."""
        return open_scene(source)

    def replace(self, changes: Mapping[str, object]) -> "Scene":
        """A copy with dotted keys set, such as `{"filter.mode": "off"}`."""
        changed = keys.replace(self, changes)
        if not isinstance(changes.get("pattern"), Pattern):  # which is taken as it is
            pattern_file.check_values(self.pattern, changed.pattern)
        return changed

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write every key to a `.toml` file, with paths relative to it."""
        save_section(self, Path(path))

    def height(self, x: ArrayLike, z: ArrayLike) -> Float64:
        """Altitude of the ground in metres, with every octave."""
        from terrainview.terrain.field import field_of

        return field_of(self).height(x, z)


def open_scene(
    source: str | os.PathLike[str],
    changes: Mapping[str, object] | None = None,
    progress: Progress = unreported,
) -> Scene:
    """Load a scene and change it. Changes to `heightmap.` also steer how a heightmap is read."""
    changes = changes or {}
    name = os.fspath(source)
    path = Path(name)
    if name in presets() or (name.lower() in presets() and not os.path.lexists(path)):
        path = preset_file(name.lower())
    if "\0" in name or (not path.suffix and not os.path.exists(name)):  # noqa: PTH110 (never raises)
        raise InputError(
            f"'{name}' is no preset and no file; give one of {', '.join(presets())}, a {SUFFIX} "
            f"scene, a {pattern_file.SUFFIX} pattern or a heightmap"
        )
    if path.suffix.lower() == SUFFIX:
        return load_section(Scene, path, LIBRARIES).replace(changes)
    if pattern_file.is_pattern(path):
        file = pattern_file.read_pattern(str(path))  # mistakes in its code show when it is drawn
        ground = load_section(Scene, SURFACE_GROUND if file.has_surface else PATTERN_GROUND)
        return pattern_file.with_pattern(ground, path).replace(changes)

    from terrainview.scene.framing import open_heightmap

    reading = {key: changes[key] for key in changes if key.partition(".")[0] == "heightmap"}
    base = open_scene(DEFAULT_PRESET)
    base.replace(changes)  # refuse a bad key before the slow part
    chosen = [key.partition(".")[2] for key in reading]
    return open_heightmap(base.replace(reading), source, progress, chosen).replace(changes)


def as_tiles(others: Sequence[str | os.PathLike[str]]) -> dict[str, object]:
    """The change that joins further files to the heightmap that is being opened."""
    return {"heightmap.tiles": [{"file": os.fspath(file)} for file in others]} if others else {}


def missing_files(scene: Scene) -> dict[str, str]:
    """The paths, by key, that name no file. Such a scene loads and saves, but cannot be drawn."""
    return {key: path for key, path in keys.paths(scene) if not os.path.exists(path)}  # noqa: PTH110
