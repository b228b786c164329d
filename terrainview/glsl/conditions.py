"""The value of the condition of an `#if`."""

import operator
import re
from collections.abc import Callable


def _quotient(a: int, b: int) -> int:
    return int(a / b) if b else 0


# By precedence, loosest first, as in C.
_LEVELS: tuple[dict[str, Callable[[int, int], int]], ...] = (
    {"||": lambda a, b: bool(a or b)},
    {"&&": lambda a, b: bool(a and b)},
    {"|": operator.or_},
    {"^": operator.xor},
    {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge},
    {"<<": lambda a, b: a << (b & 63), ">>": lambda a, b: a >> (b & 63)},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": _quotient, "%": lambda a, b: a - b * _quotient(a, b)},
)
_BINARY = {
    sign: (rank, apply) for rank, level in enumerate(_LEVELS) for sign, apply in level.items()
}
_UNARY: dict[str, Callable[[int], int]] = {
    "!": operator.not_,
    "-": operator.neg,
    "+": operator.pos,
    "~": lambda a: -1 - a,
}


def holds(words: list[str]) -> bool | None:
    """For a condition whose macros are expanded, so that a name counts as zero. None if it is no
    expression of whole numbers."""
    waiting = words[::-1]

    def operand() -> int:
        word = waiting.pop()
        if word in _UNARY:
            return _UNARY[word](operand())
        if word.isidentifier():
            return 0
        if word != "(":
            return int(word.rstrip("uU"), 8 if re.match(r"0\d", word) else 0)
        value = expression(0)
        if waiting.pop() != ")":
            raise ValueError
        return value

    def expression(loosest: int) -> int:
        value = operand()
        while waiting and waiting[-1] in _BINARY and _BINARY[waiting[-1]][0] >= loosest:
            rank, apply = _BINARY[waiting.pop()]
            value = apply(value, expression(rank + 1))
        return value

    try:
        result = expression(0)
    except (IndexError, ValueError, OverflowError, RecursionError):
        return None
    return None if waiting else bool(result)
