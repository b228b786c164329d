"""Shader files, and their expansion into one source.

Includes and conditions are resolved here, so every driver compiles the same plain text.
"""

import copy
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from terrainview.glsl.tokens import Conditions, NotUnderstood, without_comments

GUEST = "guest"  # the name under which a shader includes code that is given at run time

_DIRECTIVE = re.compile(r"\s*#\s*(\w*)(.*)")
_INCLUDED = re.compile(r'#\s*include\s*"([^"]+)"')
_MACRO = re.compile(r"\s*(\w+)(.*)")
_PLACE = re.compile(r"\b\d+[:(](\d{6,})\)?")  # "0:LINE" from most drivers, "0(LINE)" from NVIDIA
_FILE_STRIDE = 100_000  # some drivers ignore #line's file number, so it rides in the line number
_BUILT_IN = {"__VERSION__": "330", "GL_core_profile": "1"}


class ShaderError(RuntimeError):
    """A shader does not compile. The message names the file and line."""


class Sources:
    """The text of every shader under a folder, as it was when read."""

    def __init__(self, folder: Path) -> None:
        self._texts = {
            path.relative_to(folder).as_posix(): without_comments(
                path.read_text("utf-8-sig", errors="replace")
            )
            for path in shader_files(folder)
        }
        self._names = list(self._texts)
        self._words: dict[tuple[str, ...], frozenset[str]] = {}

    def hosting(self, guest: str) -> "Sources":
        """These shaders and a text without comments, which they can include as `GUEST`."""
        host = copy.copy(self)
        host._texts, host._names = self._texts | {GUEST: guest}, [*self._names, GUEST]
        host._words = {}
        return host

    def words(self, *names: str) -> frozenset[str]:
        """The upper-case words in these shaders and all that they may include: the defines that
        can matter."""
        if names not in self._words:
            reached = list(names)
            for name in reached:
                included = _INCLUDED.findall(self._texts.get(name, ""))
                reached += [other for other in included if other not in reached]
            text = " ".join(self._texts.get(name, "") for name in reached)
            self._words[names] = frozenset(re.findall(r"\b[A-Z][A-Z_0-9]*\b", text))
        return self._words[names]

    def expand(self, name: str, defines: Mapping[str, int]) -> str:
        """A whole GLSL 330 source. Each file is included once, where it is first asked for."""
        given = {key: str(int(value)) for key, value in defines.items()}
        body = "\n".join(self._lines(name, name, _BUILT_IN | given, set()))
        used = set(re.findall(r"\w+", body))
        head = "".join(f"#define {key} {value}\n" for key, value in given.items() if key in used)
        return f"#version 330 core\n{head}{body}\n"

    def locate(self, log: str) -> str:
        """A driver's log with file names and true line numbers."""

        def place(match: re.Match[str]) -> str:
            file, line = divmod(int(match[1]), _FILE_STRIDE)
            return f"{self._names[file - 1]}:{line}" if file <= len(self._names) else match[0]

        return _PLACE.sub(place, log)

    def place_of(self, expanded: str, offset: int) -> str:
        """The file and line that a character of an expanded source came from."""
        before = expanded[:offset].rpartition("#line ")[2].split("\n")
        return self.locate(f"0:{int(before[0]) + len(before) - 2}")

    def _lines(
        self, name: str, asked_at: str, macros: dict[str, str], seen: set[str]
    ) -> Iterator[str]:
        if name not in self._texts:
            raise ShaderError(f"{asked_at}: there is no shader file {name}")
        seen.add(name)
        first = (self._names.index(name) + 1) * _FILE_STRIDE
        conditions = Conditions(macros)
        yield f"#line {first + 1}"
        for number, line in enumerate(self._texts[name].split("\n"), 1):
            match = _DIRECTIVE.match(line)
            word, rest = match.groups() if match else ("", "")
            try:
                dropped = conditions.take(word, rest) or not conditions.active
            except NotUnderstood as error:
                raise ShaderError(f"{name}:{number}: {error}") from None
            if dropped or word in ("version", "line"):
                yield ""
            elif included := _INCLUDED.search(line):
                if included[1] not in seen:
                    yield from self._lines(included[1], f"{name}:{number}", macros, seen)
                yield f"#line {first + number + 1}"
            else:
                if word == "define" and (macro := _MACRO.match(rest)):
                    macros[macro[1]] = macro[2]
                elif word == "undef":
                    macros.pop(rest.strip(), None)
                yield line
        if conditions.open:
            raise ShaderError(f"{name}:{number}: an #if has no #endif")


def shader_files(folder: Path) -> list[Path]:
    return sorted(
        path
        for path in folder.glob("*/*")
        if path.suffix in (".glsl", ".vert", ".frag") and not path.name.startswith(".")
    )
