"""One file of GLSL, cut into its directives and the blocks of code between them."""

import re
from dataclasses import dataclass
from functools import cached_property

from terrainview.glsl.tokens import COMMENT, Mistake, Token, tokenize, within, without_comments

# A line's number also says which file it is in: those of file n start at n times this.
FILE_STRIDE = 100_000

_DIRECTIVE = re.compile(r"^([^\S\n]*#(?:[^\n\\]|\\[ \t]*\n|\\)*)", re.MULTILINE)
_CONTINUATION = re.compile(r"\\[ \t]*\n")
_CAPITALS = re.compile(r"[A-Z](?<!\w.)[A-Z_0-9]*\b")
_NAME = re.compile(r"[A-Za-z_][A-Za-z_0-9]*")


@dataclass(eq=False)
class Block:
    """Lines of code with no directive and no comment among them."""

    text: str
    line: int

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(_NAME.findall(self.text))

    @cached_property
    def rows(self) -> list["Block"]:
        return [Block(text, line) for line, text in enumerate(self.text.split("\n"), self.line)]

    @cached_property
    def tokens(self) -> list[Token]:
        return tokenize(self.text, self.line)


@dataclass(frozen=True)
class Directive:
    name: str  # such as "define"
    tokens: list[Token]  # after the name
    text: str  # the same
    line: int


class Source:
    """It is cut up only when it is first needed, and its blocks are tokenized only if they must."""

    def __init__(self, name: str, text: str, number: int = 0) -> None:
        self.name, self.text = name, text
        self.first_line = number * FILE_STRIDE + 1

    @cached_property
    def code(self) -> str:
        """The text without its comments."""
        return without_comments(self.text)

    @cached_property
    def capitals(self) -> frozenset[str]:
        """The upper-case words in it."""
        return frozenset(_CAPITALS.findall(self.code))

    @cached_property
    def parts(self) -> list[Block | Directive]:
        if "/*" in self.text:
            self._check_comments()
        parts: list[Block | Directive] = []
        line = self.first_line
        for index, text in enumerate(_DIRECTIVE.split(self.code)):
            if index % 2:
                parts.append(_directive(_CONTINUATION.sub(" ", text), line))
            elif code := (spaced := _CONTINUATION.sub(" \n", text)).strip():
                parts.append(Block(code, line + spaced.count("\n", 0, spaced.index(code[0]))))
            line += text.count("\n")
        return parts

    def comment_for(self, first: int, last: int) -> str:
        """The comment beside these lines, or else one that has the line above them to itself."""
        above = "".join(self._rows[first - self.first_line - 1 : first - self.first_line])
        lines = (last, first) if above.strip(" \t\\") else (last, first, first - 1)
        return next(filter(None, map(self._comments.get, lines)), "")

    @cached_property
    def _rows(self) -> list[str]:
        return self.code.split("\n")

    @cached_property
    def _comments(self) -> dict[int, str]:
        """By the line on which each starts."""
        comments, line, counted = {}, self.first_line, 0
        for comment in COMMENT.finditer(self.text):
            line, counted = line + self.text.count("\n", counted, comment.start()), comment.start()
            comments[line] = " ".join(comment[0].strip("/*!< \t\n").split())
        return comments

    def _check_comments(self) -> None:
        for last in list(COMMENT.finditer(self.text))[-1:]:
            if last[0].startswith("/*") and not last[0][2:].endswith("*/"):
                line = self.first_line + self.text.count("\n", 0, last.start())
                raise Mistake(line, "this comment never ends; close it with */")


def _directive(text: str, line: int) -> Directive:
    tokens = within(Token(text, line, 0, len(text), directive=True))
    name, end = (tokens[0].text, tokens[0].end) if tokens else ("", len(text))
    return Directive(name, tokens[1:], text[end:].strip(), line)
