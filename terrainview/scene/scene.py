"""The immutable description of everything in a picture."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path

import msgspec
from numpy.typing import ArrayLike

from terrainview.arrays import Float64
from terrainview.scene.library import PRESETS, presets
from terrainview.settings import keys
from terrainview.settings.root import Settings


class Scene(Settings, frozen=True):
    """A scene. Every key reads as an attribute; `replace` gives a changed copy."""

    @classmethod
    def load(cls, source: str | os.PathLike[str]) -> "Scene":
        """Open a preset by name, a `.toml` scene or a heightmap file."""
        path = PRESETS / f"{source}.toml" if source in presets() else Path(source)
        return msgspec.convert(tomllib.loads(path.read_text()), cls)

    def replace(self, changes: Mapping[str, object]) -> "Scene":
        """A copy with dotted keys set, such as `{"filter.mode": "off"}`."""
        return keys.replace(self, changes)

    def height(self, x: ArrayLike, z: ArrayLike) -> Float64:
        """Altitude of the ground in metres, with every octave."""
        from terrainview.terrain.field import field_of

        return field_of(self).height(x, z)
