"""The textures of users' patterns, on the GPU."""

from weakref import WeakKeyDictionary

import moderngl

from terrainview.glsl.names import inner_name
from terrainview.gpu.targets import release
from terrainview.scene.pattern_file import PatternFile
from terrainview.scene.pattern_folder import Texture


class PatternTextures:
    """Each is kept while some version of a file holds its picture, so an edit uploads none."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._wanted: WeakKeyDictionary[Texture, moderngl.Texture] = WeakKeyDictionary()
        self._made: set[moderngl.Texture] = set()

    def of(self, file: PatternFile) -> dict[str, moderngl.Texture]:
        """By the driver's name for each sampler."""
        if len(self._made) > len(self._wanted):
            stale = self._made - set(self._wanted.values())
            self._made -= stale
            release(*stale)
        return {
            inner_name(name): self._wanted.get(texture) or self._upload(texture)
            for name, texture in file.textures.items()
        }

    def release(self) -> None:
        release(*self._made)
        self._made.clear()
        self._wanted.clear()

    def _upload(self, texture: Texture) -> moderngl.Texture:
        height, width, channels = texture.texels.shape
        made = self._ctx.texture((width, height), channels, texture.texels, dtype="nu2")
        made.build_mipmaps()  # which also makes it trilinear; it repeats by default
        self._wanted[texture] = made
        self._made.add(made)
        return made
