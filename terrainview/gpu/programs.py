"""Compiled shader variants, fed from plain dictionaries of uniforms."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import moderngl

from terrainview.files import SHADERS
from terrainview.glsl.tokens import NotUnderstood
from terrainview.gpu import context, software
from terrainview.gpu.sources import ShaderError, Sources, shader_files
from terrainview.gpu.targets import Target

Values = Mapping[str, Any]  # numbers, tuples, textures or targets, and buffers for uniform blocks
Defines = Mapping[str, int]

SCREEN = "lib/screen.vert"
_KEPT_VARIANTS = 32  # a frame needs 15 to 30, and llvmpipe holds 3 MB for each
# A split needs more, and must not compile them in every frame. So a variant that was among the last
# so many asked for is kept too, up to a limit.
_RECENT_USES, _MOST_VARIANTS = 600, 96
_KEPT_ARRAYS = 8  # sets of vertex buffers that a program keeps bound
_TEXTURES = (moderngl.Texture, moderngl.TextureArray, moderngl.Texture3D)


class Program:
    """One variant. It takes from a dictionary only the uniforms that the driver kept."""

    def __init__(self, ctx: moderngl.Context, vertex: str, fragment: str, room: int | None) -> None:
        """With a `room` for relayed uniforms, the texts are rewritten for llvmpipe."""
        self.source = (vertex, fragment)
        self.gl = ctx.program(vertex_shader=vertex, fragment_shader=fragment)
        self._relay: software.Rewritten | None = None
        if room is not None:
            active = set(self.gl)
            self.gl.release()
            self._relay = _rewritten(fragment, active, room=room)
            vertex = _rewritten(vertex, active, relays=self._relay.vectors).source
            self.gl = ctx.program(vertex_shader=vertex, fragment_shader=self._relay.source)
        self._ctx = ctx
        members: dict[str, Any] = {
            name: self.gl[name]
            for name in self.gl
            if isinstance(self.gl[name], moderngl.Uniform | moderngl.UniformBlock)
        }
        self._relaying = members.pop(software.RELAY, None)
        members.pop(software.NEVER, None)
        self._members = [(name.removeprefix(software.PREFIX), m) for name, m in members.items()]
        self._sent: dict[moderngl.Uniform, Any] = {}
        self._arrays: dict[object, moderngl.VertexArray] = {}

    def bind(self, uniforms: Values) -> None:
        if self._relay and self._relaying:
            self._relaying.write(self._relay.pack(uniforms))
        unit = block = 0
        for name, member in self._members:
            value = uniforms[name]
            if isinstance(value, Target):
                value = value.texture
            if isinstance(value, _TEXTURES):
                value.use(unit)
                value, unit = unit, unit + 1
            elif isinstance(value, moderngl.Buffer):
                value.bind_to_uniform_block(block)
                value, block = block, block + 1
            if self._sent.get(member) != value:
                member.value = self._sent[member] = value

    def draw(
        self,
        uniforms: Values,
        content: Sequence[tuple[Any, ...]] = (),
        indices: moderngl.Buffer | None = None,
        **render: int,
    ) -> None:
        """Draw the buffers in `content`, or else one triangle over the whole target."""
        geometry = (tuple(content), indices)
        if geometry not in self._arrays:
            if len(self._arrays) == _KEPT_ARRAYS:
                self._arrays.pop(next(iter(self._arrays))).release()
            array = self._ctx.vertex_array(self.gl, list(content), indices, skip_errors=True)
            self._arrays[geometry] = array
        self.bind(uniforms)
        self._arrays[geometry].render(**(render or {"vertices": 3}))

    def release(self) -> None:
        for array in self._arrays.values():
            array.release()
        self.gl.release()


class _Refused(Exception):
    """An expanded source, and what in it the rewrite does not understand."""


def _rewritten(source: str, active: set[str], **options: int) -> software.Rewritten:
    try:
        return software.rewrite(source, active, **options)
    except NotUnderstood as error:
        raise _Refused(source, error) from None


class _Variant(NamedTuple):
    vertex: str
    fragment: str
    defines: tuple[tuple[str, int], ...]
    guest: str

    def texts(self, sources: Sources) -> tuple[str, str]:
        defines = dict(self.defines)
        return sources.expand(self.vertex, defines), sources.expand(self.fragment, defines)


class Programs:
    """Compiles variants on demand, and again when their files change."""

    def __init__(self, ctx: moderngl.Context, folder: Path = SHADERS) -> None:
        self._ctx, self.folder = ctx, folder
        self.software = context.is_software(ctx)
        self.rewriting = self.software and "llvmpipe" in str(ctx.info["GL_RENDERER"])
        self._stamp = self._files_stamp()
        self._sources = Sources(folder)
        self._variants: dict[_Variant, Program] = {}
        self._uses = 0  # calls of `get`
        self._last_uses: dict[_Variant, int] = {}
        self.error: str | None = None  # why the files as saved are not the ones in use
        self.generation = 0  # counts reloads, which make whatever shaders have baked stale

    def get(
        self, fragment: str, defines: Defines | None = None, vertex: str = SCREEN, guest: str = ""
    ) -> Program:
        """The variant for these defines; those that the shaders never mention make no new one.

        `guest` is the text that the shaders get for `#include "guest"`.
        """
        words = self._sources.words(vertex, fragment)
        used = tuple(item for item in (defines or {}).items() if item[0] in words)
        key = _Variant(vertex, fragment, used, guest)
        program = self._variants.pop(key, None) or self._compile(self._sources, key)
        self._variants[key] = program  # last, as the most recently used
        self._uses = self._last_uses[key] = self._uses + 1
        if len(self._variants) > _KEPT_VARIANTS:
            oldest = next(iter(self._variants))
            idle = self._uses - self._last_uses[oldest] > _RECENT_USES
            if idle or len(self._variants) > _MOST_VARIANTS:
                self._variants.pop(oldest).release()
                del self._last_uses[oldest]
        return program

    def reload(self) -> bool:
        """Take up edited files; true if any were. On an error the last good programs stay."""
        fresh = {}
        try:
            stamp = self._files_stamp()
            if stamp == self._stamp:
                return False
            sources = Sources(self.folder)
        except OSError:  # an editor is halfway through saving
            return False
        self._stamp = stamp
        try:
            for key, old in self._variants.items():
                if key.texts(sources.hosting(key.guest)) != old.source:
                    fresh[key] = self._compile(sources, key)
        except ShaderError as error:
            self.error, unused = str(error), list(fresh.values())
        else:
            self.error, unused = None, [self._variants[key] for key in fresh]
            self._sources, self.generation = sources, self.generation + 1
            self._variants.update(fresh)
        for program in unused:
            program.release()
        return True

    def release(self) -> None:
        while self._variants:
            self._variants.popitem()[1].release()

    def _files_stamp(self) -> list[tuple[Path, int]]:
        return [(path, path.stat().st_mtime_ns) for path in shader_files(self.folder)]

    def _compile(self, sources: Sources, variant: _Variant) -> Program:
        sources = sources.hosting(variant.guest)
        try:
            room = software.SCREEN_ROOM if variant.vertex == SCREEN else 0
            return Program(self._ctx, *variant.texts(sources), room if self.rewriting else None)
        except _Refused as refusal:
            source, cause = refusal.args
            raise ShaderError(f"{sources.place_of(source, cause.offset)}: {cause}") from None
        except moderngl.Error as error:
            lines = sources.locate(str(error)).splitlines()
            causes = [line for line in lines if "error" in line.lower()] or lines
            raise ShaderError("\n".join(causes[:8])) from None
