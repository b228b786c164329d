"""Compiles a user's pattern, and puts the driver's complaints in terms of the user's file."""

import re
from functools import lru_cache
from itertools import takewhile

from terrainview.errors import InputError
from terrainview.glsl.functions import INCLUDES
from terrainview.glsl.limits import ARRAY_LIMIT
from terrainview.glsl.names import as_written
from terrainview.glsl.pattern import Code
from terrainview.gpu.programs import Program, Programs
from terrainview.gpu.sources import GUEST, ShaderError
from terrainview.render.passes.classify import Pixels
from terrainview.scene.pattern_file import PatternFile

# After the line come Mesa's column, and each driver's own way to say "error".
_PLACED = re.compile(rf"\b{GUEST}:(\d+)(?:\(\d+\))?[\s:]*(?:error(?: C\d+|\(#\d+\))?[\s:]*)?(.*)")
_QUOTED = re.compile(r"[`'\"](\w+)['\"]")
_CANDIDATE = re.compile(r"\w+ \w+\([\w, \[\]]*\)")  # Mesa lists them as further errors
_CANDIDATES = re.compile(r"[;,]? candidates are:$")
_MOST_LINES = 3  # later errors mostly follow from the first
_MOST_CANDIDATES = 6

_NO_PIXELS = "a pattern has no screen; use p, which is in metres"
_CLOCKS = ("iTime", "iGlobalTime", "u_time", "uTime", "time", "TIME", "_Time")
_EYES = ("cameraPosition", "CAMERA_POSITION_WORLD", "_WorldSpaceCameraPos")
_HINTS = {
    **dict.fromkeys(("iResolution", "u_resolution", "fragCoord", "iMouse", "UV"), _NO_PIXELS),
    **{name: f"declare `uniform float {name}; // clock`" for name in _CLOCKS},
    **{name: f"declare `uniform vec3 {name}; // eye`" for name in _EYES},
    **{
        f"iChannel{n}": f"declare `uniform sampler2D iChannel{n}; // texture: file.png`"
        for n in range(4)
    },
    **dict.fromkeys(
        ("textureOffset", "textureProj", "textureGather", "textureQueryLod", "tex2Dlod"),
        "read a texture with texture, textureGrad, textureLod or texelFetch",
    ),
    "PI": "declare `const float PI = 3.14159265;`",
    "TAU": "declare `const float TAU = 6.28318531;`",
    **{name: f'add #include "{path}"' for path, names in INCLUDES.items() for name in names},
}
_UNKNOWN = re.compile(r"undeclared|undefined|no function with name|no matching overloaded", re.I)
_SCALAR_FOR_VECTOR = re.compile(r"of type (?:float|int) cannot be assigned to .* type (vec\d)")


def pattern_program(programs: Programs, file: PatternFile, *, on_map: bool = False) -> Program:
    """One variant serves every filter mode and number of taps."""
    try:
        return programs.get("pattern/user.frag", _defines(file.code, on_map), guest=file.code.text)
    except ShaderError as error:
        raise InputError(explained(file, str(error))) from None


@lru_cache(maxsize=8)
def _defines(code: Code, on_map: bool) -> dict[str, int]:
    return {
        "MAP": on_map,
        "SCREEN_DEPTH": Pixels.GROUND.value[0],
        "HAS_PATTERN": code.entries.pattern,
        "HAS_SURFACE": code.entries.surface,
        "DERIVATIVES": bool({"derivatives", "texture"} & code.libraries),
        "WITH_TEXTURE": "texture" in code.libraries,
        "WITH_HLSL": "hlsl" in code.libraries,
        **{f"WITH_{re.split('[/.]', path)[1].upper()}": path in code.included for path in INCLUDES},
    }


def explained(file: PatternFile, log: str) -> str:
    """The first few errors: one to a line, and none twice."""
    code, log = file.code, as_written(log)
    causes: dict[int, list[str]] = {}  # by the index of the line that the driver saw
    for line, cause in _PLACED.findall(log):
        causes.setdefault(min(int(line), len(code.lines)) - 1, []).append(cause.strip())
    if not causes:  # the linker names a function, but no line
        cause = re.sub(r"(?i)^error:\s*", "", log.strip().partition("\n")[0])
        causes[_first_mention(code, re.findall(r"(\w+)(?=[(']|\")", cause))] = [cause]
    firsts: dict[str, int] = {}
    for index, (cause, *others) in causes.items():
        firsts.setdefault(_with_candidates(cause, others), index)
    return "\n".join(
        file.message(code.lines[index], _hinted(file, index, cause))
        for cause, index in list(firsts.items())[:_MOST_LINES]
    )


def _with_candidates(cause: str, later: list[str]) -> str:
    found = list(takewhile(_CANDIDATE.fullmatch, later))
    if not found:
        return _CANDIDATES.sub("", cause)
    more = ["and maybe more"] * (len(found) >= _MOST_CANDIDATES)
    return f"{cause} {'; '.join(found[:_MOST_CANDIDATES] + more)}"


def _hinted(file: PatternFile, index: int, cause: str) -> str:
    code = file.code
    if (
        "syntax error" in cause
        and index
        and re.search(r"[\w.\])]$", code.text.split("\n")[index - 1])
    ):
        line = file.place(code.lines[index - 1]).rpartition(":")[2]
        return f"{cause}; is a `;` missing at the end of line {line}?"
    if re.search(r"array size.*(> 0|positive)", cause):
        return f"{cause}, and {ARRAY_LIMIT}"
    if vector := _SCALAR_FOR_VECTOR.search(cause):
        return f"{cause}; unlike HLSL, GLSL needs {vector[1]}(...) around a single number"
    for name in _QUOTED.findall(cause) if _UNKNOWN.search(cause) else ():
        if kind := code.interface.get(name):
            value = {"vec2": "p", "vec3": "vec3(p.x, 0.0, p.y)"}.get(kind, f"{kind}(...)")
            return (
                f"`{name}` is declared as a varying, but a pattern has no vertex shader to fill "
                f"it; declare `{kind} {name};`, and begin the pattern with `{name} = {value};`"
            )
        if name in _HINTS:
            return f"{cause}; {_HINTS[name]}"
    return cause


def _first_mention(code: Code, names: list[str]) -> int:
    wanted, rows = set(names or ["pattern", "surface"]), as_written(code.text).split("\n")
    return next((i for i, row in enumerate(rows) if wanted & set(re.findall(r"\w+", row))), 0)
