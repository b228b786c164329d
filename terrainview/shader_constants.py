"""Numbers that both a shader and Python need. Each is written in the shader, and read here."""

import ast
import re
from functools import cache

from terrainview.files import SHADERS


@cache
def _code(shader: str) -> str:
    return re.sub("//.*", "", (SHADERS / shader).read_text("utf-8-sig"))


def vector(shader: str, name: str) -> tuple[float, ...]:
    """The components of a `const` that is written as plain numbers. A matrix's come by column."""
    found = re.search(
        rf"\bconst [^;]*?\b{name} = (?:\w+\(([^()]*)\)|([^,;()]+))[,;]", _code(shader)
    )
    try:
        assert found
        return tuple(float(ast.literal_eval(n.strip())) for n in (found[1] or found[2]).split(","))
    except (AssertionError, SyntaxError, ValueError):
        raise LookupError(f"shaders/{shader} has no constant {name} of plain numbers") from None


def scalar(shader: str, name: str) -> float:
    (value,) = vector(shader, name)
    return value


def pair(shader: str, name: str) -> tuple[float, float]:
    first, second = vector(shader, name)
    return first, second
