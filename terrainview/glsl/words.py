"""A user's GLSL as words that know their lines, and its comments."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

_PARTS = re.compile(
    r"(?P<comment>//[^\n]*|/\*.*?\*/)"
    r"|(?P<unclosed>/\*)"
    r"|(?P<newline>\n)"
    r"|(?P<space>\\[ \t]*\n|[^\S\n]+|```\w*)"  # with the fence of a Markdown block
    r'|[A-Za-z_][A-Za-z_0-9]*|0[xX][0-9A-Za-z]+|\.?[0-9](?:[eE][-+]|[0-9A-Za-z_.])*|"[^"\n]*"'
    r"|<<=|>>=|<<|>>|&&|\|\||\^\^|\+\+|--|\#\#|[-+*/%&|^<>=!]=|.",
    re.DOTALL,
)
# What web pages and word processors put into code: invisible marks, dashes and quotes.
_TYPOGRAPHY = str.maketrans("−–“”", '--""', "\u200b\u200c\u200d\u2060\ufeff\u00ad")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Mistake(ValueError):
    """What is wrong with a user's code, and on which line, counted from 1."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class Word(NamedTuple):
    """A name, a number or a sign."""

    text: str
    line: int
    spaced: bool = True  # whether it stands apart from the word before
    spent: frozenset[str] = frozenset()  # the macros that it came out of


@dataclass
class Page:
    rows: list[list[Word]] = field(default_factory=list)  # lines, with continued ones joined
    comments: dict[int, str] = field(default_factory=dict)  # by the line on which each starts


def scan(text: str) -> Page:
    page, line, spaced = Page([[]]), 1, True
    for part in _PARTS.finditer(text.translate(_TYPOGRAPHY)):
        if part.lastgroup is None:
            page.rows[-1].append(Word(part[0], line, spaced))
        elif part.lastgroup == "unclosed":
            raise Mistake(line, "this comment never ends; close it with */")
        elif part.lastgroup == "comment":
            page.comments[line] = " ".join(part[0].strip("/*!< \t\n").split())
        elif part.lastgroup == "newline" and page.rows[-1]:
            page.rows.append([])
        line, spaced = line + part[0].count("\n"), part.lastgroup is not None
    return page


def texts(words: Iterable[Word]) -> list[str]:
    return [word.text for word in words]


def depth_change(word: Word) -> int:
    return (word.text in _CLOSERS) - (word.text in (")", "]", "}"))


def split(words: list[Word]) -> list[list[Word]]:
    """The parts between the commas that are outside all brackets."""
    parts: list[list[Word]] = [[]]
    depth = 0
    for word in words:
        depth += depth_change(word)
        if word.text == "," and not depth:
            parts.append([])
        else:
            parts[-1].append(word)
    return parts


def check_brackets(words: list[Word]) -> None:
    """A driver would report a missing one far from the cause, or in code that follows the file."""
    opened: list[Word] = []
    for word in words:
        if word.text in _CLOSERS:
            opened.append(word)
        elif depth_change(word):
            if not opened or (word.text != "}" and opened[-1].text == "{"):
                raise Mistake(word.line, f"this `{word.text}` closes nothing; remove it")
            if _CLOSERS[opened[-1].text] != word.text:
                break
            opened.pop()
    if opened:
        last = opened[-1]
        raise Mistake(last.line, f"this `{last.text}` is never closed; add `{_CLOSERS[last.text]}`")
