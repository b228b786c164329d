"""The value of a constant expression, such as a uniform's default `vec3(255, 128, 0) / 255.0`."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from terrainview.arrays import Array

TYPE = re.compile(r"float|u?int|bool|[iub]?vec[234]")
_WHOLE = re.compile(r"(0[xX][\da-fA-F]+|\d+)[uU]?")
_SWIZZLE = re.compile(r"[xyzw]{1,4}|[rgba]{1,4}|[stpq]{1,4}")


def _divide(a: Array, b: Array) -> Any:
    whole = a.dtype.kind == b.dtype.kind == "i"
    return np.trunc(a / b).astype(int) if whole else a / b


_LEVELS: tuple[dict[str, Callable[[Array, Array], Any]], ...] = (
    {"<<": np.left_shift, ">>": np.right_shift},
    {"+": np.add, "-": np.subtract},
    {"*": np.multiply, "/": _divide, "%": np.mod},
)
_UNARY: dict[str, Callable[[Array], Any]] = {
    "-": np.negative,
    "+": np.positive,
    "!": np.logical_not,
}
_AS_IN_NUMPY = "radians degrees sin cos tan asin acos exp exp2 log log2 sqrt abs sign floor ceil"
_FUNCTIONS: dict[tuple[str, int], Callable[..., Any]] = {
    **{(name, 1): getattr(np, name) for name in _AS_IN_NUMPY.split()},
    ("atan", 1): np.arctan,
    ("atan", 2): np.arctan2,
    ("pow", 2): np.float_power,
    ("min", 2): np.minimum,
    ("max", 2): np.maximum,
    ("mod", 2): np.mod,
    ("dot", 2): np.dot,
    ("clamp", 3): np.clip,
    ("length", 1): np.linalg.norm,
    ("fract", 1): lambda x: x % 1.0,
    ("inversesqrt", 1): lambda x: 1 / np.sqrt(x),
    ("normalize", 1): lambda x: x / np.linalg.norm(x),
    ("mix", 3): lambda a, b, t: a + (b - a) * t,
}


def components(kind: str) -> int:
    return int(kind[-1]) if kind[-1].isdigit() else 1


def scalar_of(kind: str) -> type:
    """The Python type of one component of a GLSL type."""
    return {"i": int, "u": int, "b": bool}.get(kind[0], float)


def evaluate(kind: str, words: list[str], known: Mapping[str, Array]) -> Array | None:
    """The components of a value of this type. None for what is wrong, or too unusual to follow."""
    reader = _Reader(words, known)
    try:
        with np.errstate(all="raise", under="ignore"):
            value = reader.expression()
            scalar, given = scalar_of(kind), value.dtype.kind
            fits = given in {float: "if", int: "i", bool: "b"}[scalar]
            if fits and not reader.waiting and len(value) == components(kind):
                return value.astype(scalar) if np.isfinite(value.astype(np.float32)).all() else None
    except (LookupError, ValueError, TypeError, ArithmeticError, RecursionError):
        pass
    return None


class _Reader:
    def __init__(self, words: list[str], known: Mapping[str, Array]) -> None:
        self.waiting, self._known = words[::-1], known

    def expression(self, level: int = 0) -> Array:
        if level == len(_LEVELS):
            return self._operand()
        value = self.expression(level + 1)
        while self.waiting and self.waiting[-1] in _LEVELS[level]:
            value = _LEVELS[level][self.waiting.pop()](value, self.expression(level + 1))
        return value

    def _take(self, word: str) -> bool:
        return self.waiting[-1:] == [word] and bool(self.waiting.pop())

    def _operand(self) -> Array:
        word = self.waiting.pop()
        if word in _UNARY:
            return np.asarray(_UNARY[word](self._operand()))
        if word == "(":
            (value,) = self._arguments()
        elif self._take("("):
            value = _called(word, self._arguments())
        else:
            value = self._known[word] if word in self._known else np.array([_literal(word)])
        while self._take("."):
            if not _SWIZZLE.fullmatch(letters := self.waiting.pop()):
                raise ValueError(letters)
            value = value[["xyzwrgbastpq".index(letter) % 4 for letter in letters]]
        return value

    def _arguments(self) -> list[Array]:
        arguments = [self.expression()]
        while self._take(","):
            arguments.append(self.expression())
        if not self._take(")"):
            raise ValueError
        return arguments


def _called(name: str, arguments: list[Array]) -> Array:
    if not TYPE.fullmatch(name):
        return np.atleast_1d(_FUNCTIONS[name, len(arguments)](*arguments))
    given: Array = np.concatenate(arguments).astype(scalar_of(name))
    count = components(name)
    if len(given) - len(arguments[-1]) >= count:
        raise ValueError("an argument too many")
    return np.array(np.broadcast_to(given[:count], count))


def _literal(word: str) -> bool | int | float:
    if word in ("true", "false"):
        return word == "true"
    if whole := _WHOLE.fullmatch(word):
        return int(whole[1], 8 if re.match(r"0\d", word) else 0)
    if word[0] not in ".0123456789" or "_" in word:
        raise ValueError(word)
    return float(word.rstrip("fF"))
