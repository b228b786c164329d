"""A user's `.glsl` file: reading it, and the scenes that name it."""

import logging
import os
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Self, TypeVar

from terrainview.errors import InputError
from terrainview.glsl.controls import Control
from terrainview.glsl.pattern import Code, translate
from terrainview.glsl.words import Mistake
from terrainview.scene import text
from terrainview.settings import keys, values
from terrainview.settings.material import Pattern
from terrainview.settings.root import Settings
from terrainview.settings.table import Value

SUFFIX = ".glsl"
MAX_BYTES = 256_000
MAX_LINES = 20_000
VALUES = "pattern.values"

S = TypeVar("S", bound=Settings)
_LOG = logging.getLogger(__name__)
_LONGEST_QUOTE = 120  # characters of a line


@dataclass(frozen=True)
class PatternFile:
    """A file as it was when it was read."""

    path: str
    source: str

    @cached_property
    def code(self) -> Code:
        try:
            return translate(self.source)
        except Mistake as mistake:
            raise InputError(self.message(mistake.line, str(mistake))) from None

    @cached_property
    def controls(self) -> dict[str, Control]:
        return {control.name: control for control in self.code.controls}

    def message(self, line: int, cause: str) -> str:
        """`FILE:LINE: cause`, as editors read it, and then that line."""
        quote = " ".join("".join(self.source.split("\n")[line - 1 : line]).split())
        shown = quote.isprintable() and 0 < len(quote) <= _LONGEST_QUOTE and "\n" not in cause
        return f"{self.path}:{line}: {cause}" + f"\n    {quote}" * shown

    def value(self, name: str, chosen: Mapping[str, Value]) -> Value:
        """The chosen value of a uniform; or its default, if none is chosen that fits its type."""
        control = self.controls[name]
        fitted = control.fitted(chosen[name]) if name in chosen else None
        return control.default if fitted is None else fitted

    def unused(self, chosen: Mapping[str, Value]) -> list[str]:
        """The names whose uniform has since been removed, or given another type."""
        return [
            name
            for name, value in chosen.items()
            if name not in self.controls or self.controls[name].fitted(value) is None
        ]

    def refusal(self, name: str, value: Value) -> str:
        key, file = f"{VALUES}.{name}", Path(self.path).name
        if name in self.controls:
            return (
                f"{key}: {values.shown(value)} is not allowed; give {self.controls[name].allowed}"
            )
        near = get_close_matches(name, self.controls, 1, 0.0)
        mend = f"the nearest is '{near[0]}'" if near else "it has none that can be set"
        return f"{key}: {file} has no such uniform; {mend}"


class Pinned(str):
    """A path that carries one version of its file, which is drawn whatever the disk now holds.

    Scenes with different versions are unequal, so a picture that is kept for a scene goes stale.
    """

    file: PatternFile

    @classmethod
    def to(cls, file: PatternFile) -> Self:
        pinned = cls(file.path)
        pinned.file = file
        return pinned

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pinned) and self.file == other.file

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.file)


def is_pattern(source: str | os.PathLike[str]) -> bool:
    return Path(source).suffix.lower() == SUFFIX


def read_pattern(path: str) -> PatternFile:
    """The file as it is now. It is read each time, since a quick edit may leave its date alone."""
    if isinstance(path, Pinned):
        return path.file
    if not path:
        raise InputError(f'pattern.file: pattern.kind is "file", so give the path of a {SUFFIX}')
    try:
        if not Path(path).is_file():
            cause = "is not a file" if Path(path).exists() else "no such file"
            raise InputError(f"{path}: {cause}; check the name")
        with Path(path).open("rb") as file:
            return _decoded(path, file.read(MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check its rights") from None


@lru_cache(maxsize=16)
def _decoded(path: str, data: bytes) -> PatternFile:
    try:
        if len(data) > MAX_BYTES:
            raise InputError(
                f"is over the limit of {MAX_BYTES // 1000} kB for a pattern; shorten it"
            )
        source = text.decode(data)
        if "\0" in source:
            raise InputError("is not text; is it the right file?")
        if not values.is_unicode(source):
            source = text.decode(data, next(iter(text.likely_code_pages(data)), "latin-1"))
        if source.count("\n") > MAX_LINES:
            raise InputError(f"is over the limit of {MAX_LINES:,} lines for a pattern; shorten it")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return PatternFile(path, source)


@lru_cache(maxsize=16)
def uniform_values(file: PatternFile, chosen: Mapping[str, Value]) -> dict[str, Value]:
    """A value for each control. A scene outlives edits of its file, so a misfit is only noted."""
    for name in () if isinstance(file.path, Pinned) else file.unused(chosen):
        _LOG.warning(f"{file.refusal(name, chosen[name])}. The value is left out.")
    return {name: file.value(name, chosen) for name in file.controls}


def with_pattern(scene: S, path: str | os.PathLike[str]) -> S:
    """The scene with this file on its ground, and none of another file's values."""
    return keys.replace(scene, {"pattern.kind": "file", "pattern.file": path, VALUES: None})


def check_values(before: Pattern, after: Pattern) -> None:
    """Refuse values that were just set, and that the file has no use for."""
    changed = {
        name: value for name, value in after.values.items() if before.values.get(name) != value
    }
    if not (changed and after.file):
        return
    try:
        file = read_pattern(after.file)
        controls = file.controls
    except InputError:
        return  # drawing it will say so
    for name, value in changed.items():
        if name not in controls or not controls[name].accepts(value):
            raise InputError(file.refusal(name, value))


def shared_changes(
    source: str | os.PathLike[str], changes: Mapping[str, object]
) -> dict[str, object]:
    """The changes to one scene that also apply to a second: not those to uniforms that it lacks."""
    if not is_pattern(source):
        return dict(changes)
    own = {f"{VALUES}.{name}" for name in read_pattern(os.fspath(source)).controls}
    return {k: v for k, v in changes.items() if k in own or not k.startswith(f"{VALUES}.")}
