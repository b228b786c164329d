"""Compiled shader variants, fed from plain dictionaries of uniforms."""

import operator
import struct
import time
from collections.abc import Callable, Container, Mapping, Sequence
from functools import partial
from itertools import compress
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
# By whether the driver is software. A frame needs 15 to 40, and llvmpipe holds 2 MB for each.
_KEPT_PROGRAMS = {True: 96, False: 384}
_KEPT_ARRAYS = 8  # sets of vertex buffers that a program keeps bound
_SAMPLERS = range(0x8B5D, 0x8B65), range(0x8DC0, 0x8DC6), range(0x8DC9, 0x8DD9)  # OpenGL's types


class Program:
    """One variant. It takes from a dictionary only the uniforms that the driver kept."""

    def __init__(self, ctx: moderngl.Context, vertex: str, fragment: str, room: int | None) -> None:
        """With a `room` for relayed uniforms, the texts are rewritten for llvmpipe."""
        self.source, self.last_use = (vertex, fragment), 0
        self._ctx = ctx
        self._relay: software.Rewritten | None = None
        self._idle: set[str] = set()  # relayed uniforms that are known to have no effect
        try:
            if room is not None:
                self._relay = _rewritten(fragment, room=room)
                vertex = _rewritten(vertex, relays=self._relay.vectors).source
                fragment = self._relay.source
            self.gl = ctx.program(vertex_shader=vertex, fragment_shader=fragment)
        except (_Refused, moderngl.Error):
            self._active()  # a mistake is best told in the words that were written
            raise
        members: dict[str, Any] = {
            name: self.gl[name]
            for name in self.gl
            if isinstance(self.gl[name], moderngl.Uniform | moderngl.UniformBlock)
        }
        self._relaying = members.pop(software.RELAY, None)
        members.pop(software.NEVER, None)
        # Each texture and block keeps one unit for good, and only values that change are sent.
        self._textures: list[str] = []
        self._blocks: list[str] = []
        self._setters: dict[str, Callable[[Any], None]] = {}
        for name, member in members.items():
            name = name.removeprefix(software.PREFIX)
            if isinstance(member, moderngl.UniformBlock):
                member.value = len(self._blocks)
                self._blocks.append(name)
            elif any(member.gl_type in types for types in _SAMPLERS):
                member.value = len(self._textures)
                self._textures.append(name)
            else:
                self._setters[name] = _setter(member)
        self._sent: list[Any] = [None] * len(self._setters)
        self._arrays: dict[object, moderngl.VertexArray] = {}

    def bind(self, uniforms: Values) -> None:
        if self._relay and self._relaying:
            try:
                bits = self._relay.pack(uniforms, self._idle)
            except (KeyError, struct.error):  # one is missing or empty, which may not matter
                self._idle = self._relay.relayed.keys() - self._active()
                bits = self._relay.pack(uniforms, self._idle)
            self._relaying.write(bits[: 16 * self._relaying.array_length])  # it may be cut short
        for unit, name in enumerate(self._textures):
            image = uniforms[name]
            (image.texture if type(image) is Target else image).use(unit)
        for block, name in enumerate(self._blocks):
            uniforms[name].bind_to_uniform_block(block)
        values, sent = list(map(uniforms.__getitem__, self._setters)), self._sent
        self._sent = [None] * len(values)  # should one of them be refused
        changed = map(operator.ne, values, sent)
        for send, value in compress(zip(self._setters.values(), values, strict=True), changed):
            send(value)
        self._sent = values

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

    def _active(self) -> set[str]:
        """The uniforms that the driver keeps of the plain texts. Asking costs a link."""
        plain = self._ctx.program(vertex_shader=self.source[0], fragment_shader=self.source[1])
        names = set(plain)
        plain.release()
        return names


def _setter(member: Any) -> Callable[[Any], None]:
    """As setting `member.value`, with the layout worked out once."""
    if member.array_length > 1:
        return partial(setattr, member, "value")
    pack, write = struct.Struct(member.fmt).pack, member.write
    if member.dimension > 1:
        return lambda value: write(pack(*value))
    return lambda value: write(pack(value))


class _Refused(Exception):
    """An expanded source, and what in it the rewrite does not understand."""


def _rewritten(source: str, **options: int) -> software.Rewritten:
    try:
        return software.rewrite(source, **options)
    except NotUnderstood as error:
        raise _Refused(source, error) from None


class _Variant(NamedTuple):
    vertex: str
    fragment: str
    names: tuple[str, ...]  # of defines
    values: tuple[int | None, ...]
    guest: str

    def texts(self, sources: Sources) -> tuple[str, str]:
        given = zip(self.names, self.values, strict=True)
        defines = {name: value for name, value in given if value is not None}
        return sources.expand(self.vertex, defines), sources.expand(self.fragment, defines)


class Programs:
    """Compiles variants on demand, and again when their files change."""

    def __init__(self, ctx: moderngl.Context, folder: Path = SHADERS) -> None:
        self._ctx, self.folder = ctx, folder
        self.software = context.is_software(ctx)
        self.rewriting = software.needs_rewriting(ctx.info)
        self.stamp = self._files_stamp()
        self._sources = Sources(folder)
        self._variants: dict[_Variant, Program] = {}  # those with the same texts share a program
        self._programs: dict[tuple[str, str], Program] = {}
        self._uses = 0  # calls of `get`
        self._define_names: frozenset[str] = frozenset()  # that have been given so far
        self._mentioned: dict[tuple[str, str], tuple[str, ...]] = {}  # of those, by two shaders
        self.ready: Container[object] | None = None  # if set, the only variants of a frame to draw
        self.slowest_link = 0.0  # seconds, since someone last reset it
        self.error: str | None = None  # why the files as saved are not the ones in use
        self.generation = 0  # counts reloads, which make whatever shaders have baked stale

    def get(
        self, fragment: str, defines: Defines | None = None, vertex: str = SCREEN, guest: str = ""
    ) -> Program:
        """The variant for these defines; those that the shaders never mention make no new one.

        `guest` is the text that the shaders get for `#include "guest"`.
        """
        defines = defines or {}
        if not self._define_names.issuperset(defines):
            self._define_names, self._mentioned = self._define_names.union(defines), {}
        if (names := self._mentioned.get((vertex, fragment))) is None:
            words = self._sources.words(vertex, fragment)
            names = self._mentioned[vertex, fragment] = tuple(sorted(self._define_names & words))
        key = _Variant(vertex, fragment, names, tuple(map(defines.get, names)), guest)
        if (program := self._variants.get(key)) is None:
            if len(self._programs) >= _KEPT_PROGRAMS[self.software]:
                oldest = min(self._programs.values(), key=lambda program: program.last_use)
                self._keep(
                    {old: kept for old, kept in self._variants.items() if kept is not oldest}
                )
            program = self._variants[key] = self._program(self._sources, key)
        self._uses = program.last_use = self._uses + 1
        return program

    def reload(self) -> bool:
        """Take up edited files; true if any were. On an error the last good programs stay."""
        try:
            stamp = self._files_stamp()
            if stamp == self.stamp:
                return False
            sources = Sources(self.folder)
        except OSError:  # an editor is halfway through saving
            return False
        self.stamp = stamp
        try:
            fresh = {key: self._program(sources, key) for key in self._variants}
        except ShaderError as error:
            self.error, fresh = str(error), self._variants
        else:
            self.error, self._sources, self.generation = None, sources, self.generation + 1
            self._mentioned = {}
        self._keep(fresh)
        return True

    def release(self) -> None:
        self._keep({})

    def _keep(self, variants: dict[_Variant, Program]) -> None:
        self._variants = variants
        for texts in self._programs.keys() - {program.source for program in variants.values()}:
            self._programs.pop(texts).release()

    def _link(self, texts: tuple[str, str], room: int | None) -> Program:
        start = time.thread_time()
        program = Program(self._ctx, *texts, room)
        self.slowest_link = max(self.slowest_link, time.thread_time() - start)
        return program

    def _files_stamp(self) -> list[tuple[Path, int]]:
        return [(path, path.stat().st_mtime_ns) for path in shader_files(self.folder)]

    def _program(self, sources: Sources, variant: _Variant) -> Program:
        sources = sources.hosting(variant.guest)
        try:
            room = software.SCREEN_ROOM if variant.vertex == SCREEN else 0
            if (texts := variant.texts(sources)) not in self._programs:
                self._programs[texts] = self._link(texts, room if self.rewriting else None)
            return self._programs[texts]
        except _Refused as refusal:
            source, cause = refusal.args
            raise ShaderError(f"{sources.place_of(source, cause.offset)}: {cause}") from None
        except moderngl.Error as error:
            lines = sources.locate(str(error)).splitlines()
            causes = [line for line in lines if "error" in line.lower()] or lines
            raise ShaderError("\n".join(causes[:8])) from None
