"""The `terrainview` command.

Each command is a module with `configure(parser)` and `run(arguments)`. It is imported only when
it is the one asked for, so that no command pays for another's libraries.
"""

import argparse
import codecs
import difflib
import importlib
import io
import logging
import os
import sys
import unicodedata
from collections.abc import Sequence
from typing import Any, NoReturn

from terrainview.errors import CheckFailed, InputError, MachineError
from terrainview.version import VERSION

VIEWER = "view"
COMMANDS = {
    VIEWER: "open the viewer (what happens without a command)",
    "render": "draw one picture, or a flight as a video",
    "measure": "error and flicker of each filter mode against the reference",
    "bench": "frame times along a fixed flight, by pass",
    "noise": "make a tile of 1/f^r noise",
    "fit": "make a scene whose ground looks like a photo",
    "export": "write a region as a heightmap, maps or a mesh, or a material as a shader",
    "info": "describe or test the OpenGL driver, or describe a heightmap",
}

_ASCII = {"×": "x", "σ": "sigma", "−": "-", "–": "-", "°": " deg", "²": "^2", "≥": ">=", "≤": "<="}


class _WarningPrinter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(f"terrainview: {record.getMessage()}", file=sys.stderr)


_WARNINGS = _WarningPrinter()


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0, 2 for bad input, 1 for a fault of the environment, or 3 for a
    figure beyond the user's limit."""
    codecs.register_error("nearest_ascii", _nearest_ascii)
    logging.getLogger("terrainview").addHandler(_WARNINGS)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a code page may lack "×" or a file's name
            stream.reconfigure(errors="nearest_ascii")
    try:
        _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error), 2)
    except CheckFailed as error:
        return _fail(str(error), 3)
    except MachineError as error:
        return _fail(str(error), 1)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}", 1)
    except MemoryError:
        return _fail("out of memory; ask for a smaller size, or close other programs", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except Exception as error:
        from terrainview.gpu.context import GL_FAILURES, explain_gl_failure

        if not isinstance(error, GL_FAILURES):
            raise
        return _fail(explain_gl_failure(error), 1)
    return 0


def _run(words: list[str]) -> None:
    named = bool(words) and words[0] in COMMANDS
    name = words.pop(0) if named else VIEWER
    if named:
        parser = _Parser(prog=f"terrainview {name}", description=_sentence(COMMANDS[name]))
    else:
        _refuse_misspelled_command(words)
        parser = _main_parser()
    command = importlib.import_module(f"{__name__}.{name}")
    command.configure(parser)
    command.run(parser.parse_args(words))


def _main_parser() -> "_Parser":
    rows = "\n".join(f"  {name:9}{job}" for name, job in COMMANDS.items())
    parser = _Parser(
        prog="terrainview",
        description="Fly over endless, band-limited terrain.",
        epilog=f"commands (each has its own --help):\n{rows}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"TerrainView {VERSION}")
    return parser


def _refuse_misspelled_command(words: list[str]) -> None:
    if words and words[0].isalpha() and not os.path.lexists(words[0]):
        for near in difflib.get_close_matches(words[0].lower(), COMMANDS, 1, 0.75):
            raise InputError(f"{words[0]}: no such command or scene; did you mean '{near}'?")


def _nearest_ascii(error: UnicodeError) -> tuple[str, int]:
    """Stand in for a character that the output's code page lacks."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _ASCII.get(character, unaccented or "?"), error.start + 1


def _sentence(job: str) -> str:
    return f"{job[0].upper()}{job[1:]}."


def _fail(message: str, code: int) -> int:
    print(f"terrainview: {message}", file=sys.stderr)
    return code


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")

    def _parse_optional(self, arg_string: str) -> Any:
        # Before Python 3.14, argparse takes the value in "--center -500,20" for a flag.
        if arg_string[:1] == "-" and arg_string[1:].removeprefix(".")[:1].isdecimal():
            return None
        return super()._parse_optional(arg_string)
