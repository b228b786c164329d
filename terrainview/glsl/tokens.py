"""GLSL text as tokens that know their lines. Our shaders and users' files are read alike."""

import re
from collections.abc import Iterable
from typing import NamedTuple

COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_TOKEN = re.compile(
    r'[A-Za-z_][A-Za-z_0-9]*|[(),;]|0[xX][0-9A-Za-z]+|\.?[0-9](?:[eE][-+]|[0-9A-Za-z_.])*|"[^"\n]*"'
    r"|<<=|>>=|<<|>>|&&|\|\||\^\^|\+\+|--|\#\#|[-+*/%&|^<>=!]=|\S"
)
_TOKEN_OR_LINE = re.compile(rf"\n([^\S\n]*#[^\n]*|)|{_TOKEN.pattern}")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Mistake(ValueError):
    """What is wrong with some code, and on which line."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class NotUnderstood(ValueError):
    """Text that cannot be rewritten safely. `offset` counts characters."""

    def __init__(self, cause: str, offset: int = 0) -> None:
        super().__init__(cause)
        self.offset = offset


class Token(NamedTuple):
    """A name, a number or a sign; or a whole preprocessor line, which is then a `directive`."""

    text: str
    line: int
    start: int = -2  # characters into the text; a token that was made up touches no other
    end: int = -1
    directive: bool = False
    macros: frozenset[str] = frozenset()  # that it came out of


def without_comments(text: str) -> str:
    """Line numbers stay: a comment of several lines leaves continued ones."""
    return COMMENT.sub(lambda comment: " " + "\\\n" * comment[0].count("\n"), text)


def tokenize(text: str, first_line: int = 1) -> list[Token]:
    """The tokens of a text that has no comments."""
    tokens, line = [], first_line - 1  # a line's end is put before the first, too
    make, plain = tuple.__new__, frozenset[str]()  # three times as quick as Token(...)
    for match in _TOKEN_OR_LINE.finditer("\n" + text):
        start, end = match.span()
        if match.lastindex is None:
            tokens.append(make(Token, (match[0], line, start - 1, end - 1, False, plain)))
            continue
        line += 1
        if match[1]:
            tokens.append(Token(match[1], line, start, end - 1, directive=True))
    return tokens


def within(directive: Token) -> list[Token]:
    """The tokens of a preprocessor line, after its `#`."""
    line, start = directive.line, directive.start
    found = _TOKEN.finditer(directive.text, directive.text.index("#") + 1)
    return [Token(m[0], line, start + m.start(), start + m.end()) for m in found]


def rows_of(tokens: Iterable[Token]) -> list[tuple[int, str]]:
    """The tokens as text again: each row, with the line that it came from."""
    rows: list[tuple[int, list[str]]] = []
    before = Token("", -1)
    for token in tokens:
        if token.line != before.line:
            rows.append((token.line, []))
        elif token.start != before.end or token.macros or before.macros:
            rows[-1][1].append(" ")
        rows[-1][1].append(token.text)
        before = token
    return [(line, "".join(parts)) for line, parts in rows]


def texts(tokens: Iterable[Token]) -> list[str]:
    return [token.text for token in tokens]


def depth_change(token: Token) -> int:
    return (token.text in _CLOSERS) - (token.text in (")", "]", "}"))


def closer_of(tokens: list[Token], opener: int) -> int:
    """The index of the bracket that closes the one at this index."""
    depth = 0
    for index in range(opener, len(tokens)):
        depth += depth_change(tokens[index])
        if not depth:
            return index
    return len(tokens) - 1


def split(tokens: list[Token]) -> list[list[Token]]:
    """The parts between the commas that are outside all brackets."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += depth_change(token)
        if token.text == "," and not depth:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def argument_counts(tokens: list[Token]) -> dict[int, int]:
    """By the index of each token that a `(` follows. Empty parentheses count as one."""
    counts, opened = {}, []
    for index, token in enumerate(tokens):
        if token.text == "(":
            opened.append(index - 1)
            counts[index - 1] = 1
        elif token.text == ")" and opened:
            opened.pop()
        elif token.text == "," and opened:
            counts[opened[-1]] += 1
    return counts


def check_brackets(tokens: list[Token]) -> None:
    """A driver would report a missing one far from the cause, or in code that follows the file."""
    opened: list[Token] = []
    for token in tokens:
        if token.text in _CLOSERS:
            opened.append(token)
        elif depth_change(token):
            if not opened or (token.text != "}" and opened[-1].text == "{"):
                raise Mistake(token.line, f"this `{token.text}` closes nothing; remove it")
            if _CLOSERS[opened[-1].text] != token.text:
                break
            opened.pop()
    if opened:
        last = opened[-1]
        raise Mistake(last.line, f"this `{last.text}` is never closed; add `{_CLOSERS[last.text]}`")
