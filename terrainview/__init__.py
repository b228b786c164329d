"""TerrainView's public interface. Whatever is not exported here is internal."""

from typing import TYPE_CHECKING

from terrainview.errors import InputError
from terrainview.scene.library import presets
from terrainview.scene.scene import Scene

if TYPE_CHECKING:
    from terrainview.render.renderer import Renderer

__all__ = ["InputError", "Renderer", "Scene", "presets"]


def __getattr__(name: str) -> object:
    # Scenes and heights work without loading OpenGL.
    if name == "Renderer":
        from terrainview.render.renderer import Renderer

        return Renderer
    raise AttributeError(f"module 'terrainview' has no attribute {name!r}")
