"""The files that a user's pattern is made of: its own, and those that it includes."""

import posixpath
import re
from collections.abc import Callable

from terrainview.errors import InputError
from terrainview.glsl.functions import INCLUDES
from terrainview.glsl.source import FILE_STRIDE, Source
from terrainview.glsl.tokens import Mistake

# Of all the files together.
MAX_BYTES = 256_000
MAX_LINES = 20_000
MOST_FILES = 100

# What web pages and word processors put into code: invisible marks, dashes and quotes.
_TYPOGRAPHY = str.maketrans("−–“”", '--""', "\u200b\u200c\u200d\u2060\ufeff\u00ad")
_FENCE = re.compile(r"```\w*")  # of a Markdown block
_ROOTED = re.compile(r"/|~|\w+:")  # a drive, or a scheme such as res://


def _nothing_beside(name: str) -> str:
    raise InputError(f"{name}: no such file; check the name")


class Files:
    """`read` gives the text of a file by its path from the pattern's folder, or raises
    `InputError`."""

    def __init__(self, text: str, read: Callable[[str], str] = _nothing_beside) -> None:
        self.main = Source("", _cleaned(text))
        self.public: set[str] = set()  # the includes of ours that were asked for
        self._sources, self._read = {"": self.main}, read

    @property
    def all_text(self) -> str:
        return "".join(source.text for source in self._sources.values())

    def source_at(self, line: int) -> Source:
        return list(self._sources.values())[line // FILE_STRIDE]

    def path_of(self, name: str, line: int) -> str:
        """From the pattern's folder, for a name that is written on this line."""
        name = name.replace("\\", "/")
        path = posixpath.normpath(
            posixpath.join(posixpath.dirname(self.source_at(line).name), name)
        )
        if _ROOTED.match(name) or path.partition("/")[0] == "..":
            raise Mistake(
                line, f'"{name[:200]}" is outside the pattern\'s folder; copy it there, or below it'
            )
        return path

    def find(self, name: str, line: int) -> Source | None:
        """For the preprocessor."""
        if name.lower() in INCLUDES:
            self.public.add(name.lower())
            return None
        path = self.path_of(name, line)
        if path not in self._sources:
            try:
                text = self._read(path)
            except InputError as error:
                ours = ", ".join(f'"{each}"' for each in INCLUDES)
                choices = f". Ours are {ours}" * name.lower().startswith("terrainview")
                raise Mistake(line, f"cannot include {error}{choices}") from None
            source = Source(path, _cleaned(text), len(self._sources))
            for other in self._sources.values():  # the same file, spelt in another case
                if (other.name.lower(), other.text) == (path.lower(), source.text):
                    return other
            self._sources[path] = source
            self._check_limits(line)
        return self._sources[path]

    def _check_limits(self, line: int) -> None:
        text = self.all_text
        for amount, limit, words in (
            (len(self._sources), MOST_FILES, f"{MOST_FILES} files"),
            (len(text.encode()), MAX_BYTES, f"{MAX_BYTES // 1000} kB"),
            (text.count("\n"), MAX_LINES, f"{MAX_LINES:,} lines"),
        ):
            if amount > limit:
                cause = f"with this file the pattern is over the limit of {words}; include less"
                raise Mistake(line, cause)


def _cleaned(text: str) -> str:
    return _FENCE.sub(" ", text.translate(_TYPOGRAPHY))
