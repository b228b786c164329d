"""Shader files, and their expansion into one source.

Includes, conditions and macros are resolved here. So every driver compiles the same plain text, and
two variants that differ only in a define that neither uses have the same text.
"""

import copy
import re
from collections.abc import Mapping
from pathlib import Path

from terrainview.glsl.preprocessor import Preprocessor
from terrainview.glsl.source import FILE_STRIDE, Source
from terrainview.glsl.tokens import Mistake

GUEST = "guest"  # the name under which a shader includes code that is given at run time

_INCLUDED = re.compile(r'#\s*include\s*"([^"]+)"')
_PLACE = re.compile(r"\b\d+[:(](\d{6,})\)?")  # "0:LINE" from most drivers, "0(LINE)" from NVIDIA
_LONGEST_GAP = 3  # lines that are left empty, in place of a #line


class ShaderError(RuntimeError):
    """A shader does not compile. The message names the file and line."""


class Sources:
    """The text of every shader under a folder, as it was when read.

    Some drivers ignore the file number of a #line, so it rides in the line's number.
    """

    def __init__(self, folder: Path) -> None:
        self._files: dict[str, Source] = {}
        for number, path in enumerate(shader_files(folder), 1):
            name = path.relative_to(folder).as_posix()
            self._files[name] = Source(name, path.read_text("utf-8-sig", errors="replace"), number)
        self._words: dict[tuple[str, ...], frozenset[str]] = {}

    def hosting(self, guest: str) -> "Sources":
        """These shaders and a further text, which they can include as `GUEST`."""
        host = copy.copy(self)
        number = len(self._files.keys() | {GUEST})
        host._files, host._words = self._files | {GUEST: Source(GUEST, guest, number)}, {}
        return host

    def words(self, *names: str) -> frozenset[str]:
        """The upper-case words in these shaders and all that they may include: the defines that
        can matter."""
        if names not in self._words:
            reached = [name for name in names if name in self._files]
            for name in reached:
                included = _INCLUDED.findall(self._files[name].code)
                reached += [
                    each for each in included if each in self._files and each not in reached
                ]
            self._words[names] = frozenset().union(*(self._files[n].capitals for n in reached))
        return self._words[names]

    def expand(self, name: str, defines: Mapping[str, int]) -> str:
        """A whole GLSL 330 source. Each file is included once, where it is first asked for."""
        try:
            expanded = Preprocessor(self._find(name, 0), self._find, defines)
        except Mistake as mistake:
            raise ShaderError(f"{self._place(mistake.line) or name}: {mistake}") from None
        rows = ["#version 330 core", *(f"#{d.name} {d.text}" for d in expanded.for_the_driver)]
        next_line = 0
        for block in expanded.blocks:
            gap = block.line - next_line
            rows += [""] * gap if 0 <= gap <= _LONGEST_GAP else [f"#line {block.line}"]
            rows.append(block.text)
            next_line = block.line + block.text.count("\n") + 1
        return "\n".join([*rows, ""])

    def locate(self, log: str) -> str:
        """A driver's log with file names and true line numbers."""
        return _PLACE.sub(lambda match: self._place(int(match[1])) or match[0], log)

    def place_of(self, expanded: str, offset: int) -> str:
        """The file and line that a character of an expanded source came from."""
        before = expanded[:offset].rpartition("#line ")[2].split("\n")
        return self._place(int(before[0]) + len(before) - 2)

    def _place(self, line: int) -> str:
        number, row = divmod(line, FILE_STRIDE)
        return f"{list(self._files)[number - 1]}:{row}" if 0 < number <= len(self._files) else ""

    def _find(self, name: str, line: int) -> Source:
        if name not in self._files:
            raise Mistake(line, f"there is no shader file {name}")
        return self._files[name]


def shader_files(folder: Path) -> list[Path]:
    return sorted(
        path
        for path in folder.glob("*/*")
        if path.suffix in (".glsl", ".vert", ".frag") and not path.name.startswith(".")
    )
