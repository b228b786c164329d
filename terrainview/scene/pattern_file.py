"""A user's `.glsl` file: reading it, and the scenes that name it."""

import os
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Self, TypeVar

from terrainview.errors import InputError
from terrainview.glsl.controls import Control
from terrainview.glsl.includes import Files
from terrainview.glsl.pattern import Code, translate
from terrainview.glsl.source import FILE_STRIDE
from terrainview.glsl.tokens import Mistake
from terrainview.scene.pattern_folder import Folder, Texture, decoded, read_bytes
from terrainview.settings import keys, values
from terrainview.settings.material import Pattern
from terrainview.settings.root import Settings
from terrainview.settings.table import Value

SUFFIX = ".glsl"
VALUES = "pattern.values"

S = TypeVar("S", bound=Settings)
_LONGEST_QUOTE = 120  # characters of a line
_KEPT_FILES = 4  # whose latest version stays in memory, with its textures
_LATEST: dict[str, tuple[bytes, "PatternFile"]] = {}


class PatternFile:
    """A file, with what it includes and its textures, as they were when they were read."""

    def __init__(self, path: str, source: str) -> None:
        self.path, self.source = path, source
        self.folder = Folder(Path(path).parent)
        self.textures: dict[str, Texture] = {}  # by the sampler's name
        self._files = Files(source, self.folder.text)
        self._code: Code | None = None
        self._fault = ""
        try:
            self._code = self._with_textures(translate(self._files))
        except Mistake as mistake:
            self._fault = self.message(mistake.line, str(mistake))
        self._version = (path, source, *self.folder.stamps.values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PatternFile) and self._version == other._version

    def __hash__(self) -> int:
        return hash(self._version)

    @property
    def code(self) -> Code:
        """Raises `InputError` if the file has a mistake that can be told without a compiler."""
        if self._code is None:
            raise InputError(self._fault)
        return self._code

    @property
    def is_sound(self) -> bool:
        """Whether it is, as far as can be told without a compiler."""
        return self._code is not None

    @property
    def all_text(self) -> str:
        return self._files.all_text

    @cached_property
    def controls(self) -> dict[str, Control]:
        return {control.name: control for control in self.code.controls}

    @cached_property
    def has_surface(self) -> bool:
        return self._code is not None and self._code.entries.surface

    @cached_property
    def fed(self) -> dict[str, Control]:
        """The uniforms that ask for the clock or the eye."""
        return {c.name: c for c in self._code.controls if c.feed} if self._code else {}

    def place(self, line: int) -> str:
        """`FILE:LINE`, as editors read it."""
        name = self._files.source_at(line).name
        return f"{self.folder.file(name) if name else self.path}:{line % FILE_STRIDE}"

    def message(self, line: int, cause: str) -> str:
        """`FILE:LINE: cause`, and then that line."""
        row = line % FILE_STRIDE
        quote = " ".join(
            "".join(self._files.source_at(line).text.split("\n")[row - 1 : row]).split()
        )
        shown = quote.isprintable() and 0 < len(quote) <= _LONGEST_QUOTE and "\n" not in cause
        return f"{self.place(line)}: {cause}" + f"\n    {quote}" * shown

    def value(self, name: str, chosen: Mapping[str, Value]) -> Value:
        """The chosen value of a uniform; or its default, if none is chosen that fits its type."""
        control = self.controls[name]
        fitted = control.fitted(chosen[name]) if name in chosen else None
        return control.default if fitted is None else fitted

    def doubts(self, chosen: Mapping[str, Value]) -> list[str]:
        """What runs, but hardly as it was meant."""
        found = [f"{self.place(doubt.line)}: {doubt}" for doubt in self.code.doubts]
        zeros = [
            name
            for name, control in self.controls.items()
            if not (control.has_default or control.feed or name in chosen)
        ]
        if zeros:
            found.append(
                f"{Path(self.path).name}: these uniforms have no value, and are still zero: "
                f"{', '.join(zeros)}. Give each a default in the file, or set {VALUES}.{zeros[0]}."
            )
        return found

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

    def _with_textures(self, code: Code) -> Code:
        for sampler in code.samplers:
            try:
                self.textures[sampler.name] = self.folder.texture(sampler.path, sampler.linear)
            except InputError as error:
                raise Mistake(sampler.line, f"the texture {error}") from None
        return code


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
        data = read_bytes(Path(path))
        known, file = _LATEST.get(path, (None, None))
        if file is None or known != data or file.folder.has_changed():
            file = PatternFile(path, decoded(data))
            _LATEST.pop(path, None)
            _LATEST[path] = (data, file)
            for oldest in list(_LATEST)[:-_KEPT_FILES]:
                _LATEST.pop(oldest, None)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return file


def file_of(scene: Settings) -> PatternFile | None:
    """The file that a scene draws; None if there is none, or none that can be read."""
    if scene.pattern.kind != "file":
        return None
    try:
        return read_pattern(scene.pattern.file)
    except InputError:
        return None


def uses_clock(scene: Settings) -> bool:
    file = file_of(scene)
    return file is not None and any(control.feed == "clock" for control in file.fed.values())


def uniform_values(file: PatternFile, chosen: Mapping[str, Value]) -> dict[str, Value]:
    """A value for each control, but for those that are left to the clock and the eye."""
    return {
        name: file.value(name, chosen)
        for name, control in file.controls.items()
        if name in chosen or not control.feed
    }


def warnings_for(file: PatternFile, chosen: Mapping[str, Value]) -> list[str]:
    """A scene outlives edits of its file, so a value that no longer fits is only noted."""
    misfits = (file.refusal(name, chosen[name]) for name in file.unused(chosen))
    return [*(f"{misfit}. The value is left out." for misfit in misfits), *file.doubts(chosen)]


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
