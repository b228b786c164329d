"""Shader files, and their expansion into one source with `#include` and defines."""

import re
from collections.abc import Mapping
from pathlib import Path

_INCLUDE = re.compile(r'\s*#include\s+"([^"]+)"')
_BRANCH = re.compile(r"\s*#\s*(else|elif|endif)\b")
_PLACE = re.compile(r"\b\d+[:(](\d{6,})\)?")  # "0:LINE" from most drivers, "0(LINE)" from NVIDIA
_FILE_STRIDE = 100_000  # some drivers ignore #line's file number, so it rides in the line number


class ShaderError(RuntimeError):
    """A shader does not compile. The message names the file and line."""


class Sources:
    """The text of every shader under a folder, as it was when read."""

    def __init__(self, folder: Path) -> None:
        self._texts = {
            path.relative_to(folder).as_posix(): path.read_text("utf-8-sig", errors="replace")
            for path in shader_files(folder)
        }
        self._names = list(self._texts)
        self._words: dict[tuple[str, ...], frozenset[str]] = {}

    def words(self, *names: str) -> frozenset[str]:
        """The upper-case words in these shaders and their includes: the defines that can matter."""
        if names not in self._words:
            text = "".join(self.expand(name, {}) for name in names)
            self._words[names] = frozenset(re.findall(r"\b[A-Z][A-Z_0-9]*\b", text))
        return self._words[names]

    def expand(self, name: str, defines: Mapping[str, int]) -> str:
        """A whole GLSL 330 source. Each file is included once, wherever it is first asked for."""
        lines = ["#version 330 core"]
        lines += [f"#define {key} {int(value)}" for key, value in defines.items()]
        self._include(name, name, lines, set())
        return "\n".join(lines) + "\n"

    def _include(self, name: str, asked_at: str, lines: list[str], seen: set[str]) -> None:
        if name not in self._texts:
            raise ShaderError(f"{asked_at}: there is no shader file {name}")
        seen.add(name)
        first = (self._names.index(name) + 1) * _FILE_STRIDE
        lines.append(f"#line {first + 1}")
        for number, line in enumerate(self._texts[name].splitlines(), 1):
            if match := _INCLUDE.match(line):
                if match[1] not in seen:
                    self._include(match[1], f"{name}:{number}", lines, seen)
                lines.append(f"#line {first + number + 1}")
            else:
                lines.append("" if line.startswith("#version") else line)
                if _BRANCH.match(line):  # an include in a skipped branch skips its #line too
                    lines.append(f"#line {first + number + 1}")

    def locate(self, log: str) -> str:
        """A driver's log with file names and true line numbers."""

        def place(match: re.Match[str]) -> str:
            file, line = divmod(int(match[1]), _FILE_STRIDE)
            return f"{self._names[file - 1]}:{line}" if file <= len(self._names) else match[0]

        return _PLACE.sub(place, log)


def shader_files(folder: Path) -> list[Path]:
    return sorted(
        path
        for path in folder.glob("*/*")
        if path.suffix in (".glsl", ".vert", ".frag") and not path.name.startswith(".")
    )
