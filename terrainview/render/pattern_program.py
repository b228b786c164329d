"""Compiles a user's pattern, and puts the driver's complaints in terms of the user's file."""

import re

from terrainview.errors import InputError
from terrainview.glsl.names import INCLUDES, as_written
from terrainview.glsl.words import scan
from terrainview.gpu.programs import Program, Programs
from terrainview.gpu.sources import GUEST, ShaderError
from terrainview.render.passes.classify import Pixels
from terrainview.scene.pattern_file import PatternFile

# After the line come Mesa's column, and each driver's own way to say "error".
_PLACED = re.compile(rf"\b{GUEST}:(\d+)(?:\(\d+\))?[\s:]*(?:error(?: C\d+|\(#\d+\))?[\s:]*)?(.*)")
_QUOTED = re.compile(r"[`'\"](\w+)['\"]")
_MOST_LINES = 3  # later errors mostly follow from the first

_NO_PIXELS = "a pattern has no screen; use p, which is in metres"
_NO_CLOCK = "a pattern has no clock; for a slider, declare `uniform float {} = 0.0;`"
_HINTS = {
    **dict.fromkeys(("iResolution", "u_resolution", "fragCoord", "iMouse"), _NO_PIXELS),
    **{name: _NO_CLOCK.format(name) for name in ("iTime", "u_time", "time")},
    **dict.fromkeys(("texture", "texture2D", "textureGrad"), "a pattern has no textures"),
    **{name: f"in GLSL it is {ours}" for name, ours in (("frac", "fract"), ("lerp", "mix"))},
    **{name: f"in GLSL it is {ours}" for name, ours in (("ddx", "dFdx"), ("ddy", "dFdy"))},
    "saturate": "in GLSL it is clamp(x, 0.0, 1.0)",
    "PI": "declare `const float PI = 3.14159265;`",
    **{name: f'add #include "{path}"' for path, names in INCLUDES.items() for name in names},
}
_UNKNOWN = re.compile(r"undeclared|undefined|no function with name|no matching overloaded", re.I)


def pattern_program(programs: Programs, file: PatternFile, *, on_map: bool = False) -> Program:
    """One variant serves every filter mode and number of taps."""
    code = file.code
    defines = {
        "MAP": on_map,
        "SCREEN_DEPTH": Pixels.GROUND.value[0],
        "DERIVATIVES": code.uses_derivatives,
        **{f"WITH_{re.split('[/.]', path)[1].upper()}": path in code.included for path in INCLUDES},
    }
    try:
        return programs.get("pattern/user.frag", defines, guest=code.text)
    except ShaderError as error:
        raise InputError(explained(file, str(error))) from None


def explained(file: PatternFile, log: str) -> str:
    """The first few errors: one to a line, and none twice."""
    causes: dict[int, str] = {}
    for line, cause in _PLACED.findall(as_written(log)):
        if cause.strip() not in causes.values():
            causes.setdefault(int(line), cause.strip())
    if not causes:  # the linker names a function, but no line
        cause = re.sub(r"(?i)^error:\s*", "", as_written(log).strip().partition("\n")[0])
        causes[_first_mention(file, re.findall(r"(\w+)(?=[(']|\")", cause))] = cause
    firsts = list(causes.items())[:_MOST_LINES]
    return "\n".join(file.message(line, _hinted(file, line, cause)) for line, cause in firsts)


def _hinted(file: PatternFile, line: int, cause: str) -> str:
    before = "\n".join(file.code.text.split("\n")[: line - 1]).rstrip()
    if "syntax error" in cause and re.search(r"[\w.\])]\Z", before[-1:]):
        return f"{cause}; is a `;` missing at the end of line {len(before.splitlines())}?"
    hint = next((_HINTS[name] for name in _QUOTED.findall(cause) if name in _HINTS), "")
    return f"{cause}; {hint}" if hint and _UNKNOWN.search(cause) else cause


def _first_mention(file: PatternFile, names: list[str]) -> int:
    words = (word for row in scan(file.source).rows for word in row)
    return next((word.line for word in words if word.text in (names or ["pattern"])), 1)
