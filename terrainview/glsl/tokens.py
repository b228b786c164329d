"""GLSL text as tokens, and the preprocessor's conditions."""

import operator
import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

_COMMENT = re.compile(r"//(?:[^\n\\]|\\\n?)*|/\*.*?\*/", re.DOTALL)
_CONTINUED = re.compile(r"^(?:[^\n]*\\\n)+[^\n]*", re.MULTILINE)
_DIRECTIVE = r"^[ \t]*\#[^\n]*"
_CODE = r"[A-Za-z_]\w*|\.?\d(?:[eE][-+]|[\w.])*|<<|>>|&&|\|\||[<>=!]=|\S"
_TOKEN = re.compile(f"({_DIRECTIVE})|{_CODE}", re.MULTILINE)
_CODE_TOKEN = re.compile(_CODE)
_DEEPEST_MACRO = 32


class NotUnderstood(ValueError):
    """Text that cannot be treated safely. `offset` counts characters."""

    def __init__(self, cause: str, offset: int = 0) -> None:
        super().__init__(cause)
        self.offset = offset


class Token(NamedTuple):
    """A word, number or sign; or a whole preprocessor line, which is then a `directive`."""

    text: str
    start: int
    end: int
    directive: bool = False


def without_comments(text: str) -> str:
    """The text with comments removed and continued lines joined. Line numbers stay."""
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    return _CONTINUED.sub(lambda run: run[0].replace("\\\n", "") + "\n" * run[0].count("\n"), text)


def tokenize(text: str) -> list[Token]:
    """The tokens of a text that has no comments."""
    return [Token._make((m[0], *m.span(), m.lastindex == 1)) for m in _TOKEN.finditer(text)]


def within(directive: Token) -> list[Token]:
    """The tokens of a preprocessor line, after its `#`."""
    return [
        Token(match[0], directive.start + match.start(), directive.start + match.end())
        for match in _CODE_TOKEN.finditer(directive.text)
    ][1:]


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


def holds(condition: str, macros: Mapping[str, str]) -> bool:
    """Whether the condition of an `#if` is true. A name that is not defined counts as zero."""
    waiting = list(_expanded(condition, macros, 0))[::-1]

    def operand() -> int:
        word = waiting.pop()
        if word in _UNARY:
            return _UNARY[word](operand())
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
        if not waiting:
            return bool(result)
    except (IndexError, ValueError, OverflowError, RecursionError):
        pass
    raise NotUnderstood(f"the condition `{condition.strip()}` is not made of whole numbers")


def _expanded(text: str, macros: Mapping[str, str], depth: int) -> Iterator[str]:
    if depth > _DEEPEST_MACRO:
        raise NotUnderstood("a macro in the condition refers to itself")
    text = re.sub(
        r"\bdefined\b\s*(?:\(\s*(\w+)\s*\)|(\w+))",
        lambda asked: f" {int((asked[1] or asked[2]) in macros)} ",
        text,
    )
    for word in _CODE_TOKEN.findall(text):
        if word in macros:
            yield from _expanded(macros[word], macros, depth + 1)
        else:
            yield "0" if word.isidentifier() else word


class Conditions:
    """The `#if`s that are open at a line of one file."""

    def __init__(self, macros: Mapping[str, str]) -> None:
        self._macros = macros
        self.open: list[bool | None] = []  # in its true branch; before it; None once past it

    @property
    def active(self) -> bool:
        return all(self.open)

    def take(self, word: str, rest: str) -> bool:
        """Follow a directive, and say whether it was a conditional one."""
        if word in ("if", "ifdef", "ifndef"):
            test = {"if": "", "ifdef": "defined ", "ifndef": "!defined "}[word] + rest
            self.open.append(holds(test, self._macros) if self.active else None)
        elif word not in ("elif", "else", "endif"):
            return False
        elif not self.open:
            raise NotUnderstood(f"#{word} has no #if")
        elif word == "endif":
            self.open.pop()
        elif self.open[-1] is False:
            self.open[-1] = word == "else" or holds(rest, self._macros)
        else:
            self.open[-1] = None
        return True
