"""The arguments that several commands share."""

import argparse
import glob
import math
import os
import re
import sys
import tomllib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from terrainview.errors import InputError
from terrainview.scene.library import DEFAULT_PRESET
from terrainview.scene.scene import Scene, as_tiles, open_scene
from terrainview.settings.describe import parameter
from terrainview.settings.values import as_meant

_QUOTED_WINDOWS_PATH = re.compile(r'"([A-Za-z]:|\\)(\\[^\\"]+)+"')


class FirstAndTiles(argparse.Action):
    """Stores the first of several names, and the others as `tiles`."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        option_string: str | None = None,
    ) -> None:
        names = [found for name in values or () for found in _expanded(name)]
        for name in names if len(names) > 1 else ():
            if name.lower().endswith((".toml", ".glsl")) or not os.path.exists(name):  # noqa: PTH110
                parser.error(f"'{name}' is no heightmap file, and only tiles can be named together")
        setattr(namespace, self.dest, names[0] if names else None)
        namespace.tiles = names[1:]


def _expanded(name: str) -> list[str]:
    """Windows' shells leave a pattern such as *.hgt to the program."""
    is_pattern = "*" in name and not os.path.lexists(name)
    return (sorted(glob.glob(name)) if is_pattern else []) or [name]  # noqa: PTH207


def add_scene(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    """SCENE and `--set`. An optional SCENE that was left out is None."""
    default = f" (default: {DEFAULT_PRESET})" if optional else ""
    parser.add_argument(
        "scene",
        metavar="SCENE",
        nargs="*" if optional else "+",
        action=FirstAndTiles,
        help="a preset's name, a .toml scene, a .glsl pattern, a heightmap, or a folder or list of "
        f"tiles{default}",
    )
    add_set(parser, "change a key of the scene, such as filter.mode=off")


def add_set(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=_assignment,
        metavar="KEY=VALUE",
        help=f"{help}; repeatable",
    )


def scene_of(arguments: argparse.Namespace) -> Scene:
    """The scene that `add_scene`'s arguments describe."""
    source = DEFAULT_PRESET if arguments.scene is None else arguments.scene
    with progress("reading") as show:
        return open_scene(source, changes_of(arguments), show)


def changes_of(arguments: argparse.Namespace) -> dict[str, object]:
    """Further tiles, and what `--set` asks for, in the order of each key's last mention."""
    changes = as_tiles(getattr(arguments, "tiles", ()))
    for key, value in arguments.set:
        changes.pop(key, None)
        changes[key] = value
    return changes


def add_size(
    parser: argparse.ArgumentParser,
    default: tuple[int, int] | None,
    *,
    largest: int = 16_384,
    usual: str = "",
) -> None:
    """`--size WxH`, as a pair of integers. `usual` names a default that is worked out later."""

    def size(text: str) -> tuple[int, int]:
        match = re.fullmatch(r"\s*(\d{1,9})\s*[xX×]\s*(\d{1,9})\s*", text)
        if not match or not all(1 <= int(side) <= largest for side in match.groups()):
            raise argparse.ArgumentTypeError(
                f"'{text}' is not a possible size; give WIDTHxHEIGHT, each from 1 to {largest} "
                "pixels, such as 1280x720"
            )
        return int(match[1]), int(match[2])

    usual = "{}x{}".format(*default) if default else usual
    shown = f" (default: {usual})" if usual else ""
    parser.add_argument("--size", type=size, default=default, metavar="WxH", help=f"pixels{shown}")


def add_output(parser: argparse.ArgumentParser, help: str) -> None:
    """`-o FILE`, as a Path named `output`."""
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=help)


def check_output(path: Path, suffixes: Collection[str] = ()) -> None:
    """Refuse a name that cannot be written, before any work is done. Suffixes are lower case."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder; give the name of a file")
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: unknown format; end the name with {', '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder '{path.parent}'; make it, or choose another")


def integer(low: int, high: int) -> Callable[[str], int]:
    """An argument type: a whole number from `low` to `high`."""

    def parse(text: str) -> int:
        if not re.fullmatch(r"\s*[+-]?\d{1,30}\s*", text) or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from {low} to {high}")
        return int(text)

    return parse


def real(low: float, high: float) -> Callable[[str], float]:
    """An argument type: a number from `low` to `high`."""

    def parse(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"'{text}' is not a number from {low:g} to {high:g}")
        return value

    return parse


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that shows the share done, 0 to 1, on stderr if that is a terminal."""
    line = ""

    def show(share: float) -> None:
        nonlocal line
        if sys.stderr.isatty() and line != (latest := f"{label} {share:4.0%}"):
            line = latest
            print(line, end="\r", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if line:
            print(" " * len(line), end="\r", file=sys.stderr, flush=True)


def _assignment(text: str) -> tuple[str, object]:
    if text[:1] == text[-1:] == "'":  # cmd.exe leaves single quotes in place
        text = text[1:-1]
    key, equals, word = (part.strip() for part in text.partition("="))
    if not equals or not key:
        raise argparse.ArgumentTypeError(f"'{text}' is not KEY=VALUE, such as filter.mode=off")
    try:
        declared = parameter(Scene, key)
    except KeyError:
        return key, word  # `replace` names the nearest key
    kind = declared.kind
    if kind in ("text", "path") and not word.startswith(("'", '"')):
        return key, word  # a name such as 2024 stays text
    if kind == "path" and _QUOTED_WINDOWS_PATH.fullmatch(word):
        return key, word[1:-1]  # as Explorer's "Copy as path" gives it; those are no escapes
    if kind == "bool":
        word = word.lower()
    # A shell strips the quotes of a word and may choke on brackets: 0,900,0 is a vector too.
    for spelling in (word, f"[{word}]") if kind in ("vector", "color") else (word,):
        try:
            table = tomllib.loads(f"value = {spelling}")
        except (ValueError, RecursionError):
            continue
        if len(table) == 1:
            return key, as_meant(declared, table["value"])
    return key, as_meant(declared, word)  # .5 and 007 are no TOML
