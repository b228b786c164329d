"""The declarations at the top level of a user's code."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from terrainview.glsl.tokens import Mistake, Token, check_brackets, depth_change, split, texts

_PRECISIONS = ("lowp", "mediump", "highp")  # they mean nothing on a desktop


@dataclass(eq=False)
class Declaration:
    """A function, or a statement up to its semicolon."""

    tokens: list[Token]

    @property
    def line(self) -> int:
        return self.tokens[0].line

    @cached_property
    def texts(self) -> list[str]:
        return texts(self.tokens)

    @cached_property
    def function(self) -> str:
        """The name of the function that it declares or defines; else empty."""
        head = self.texts[: self.texts.index("(")] if "(" in self.texts else []
        named = len(head) > 1 and {"=", "{", "uniform"}.isdisjoint(head)
        return head[-1] if named and head[-1].isidentifier() else ""

    @property
    def has_body(self) -> bool:
        return self.texts[-1] == "}"

    @cached_property
    def signature(self) -> list[str]:
        """A function's type, then its parameters without their names."""
        start, end = self.texts.index("("), self.texts.index(")")
        plain = [
            token for token in self.tokens[start + 1 : end] if token.text not in ("const", "in")
        ]
        parameters = [" ".join(texts(part[:-1] or part)) for part in split(plain)]
        return [" ".join(self.texts[: start - 1]), *parameters]

    @property
    def variables(self) -> list[list[Token]]:
        """Of `const vec2 a = x, b;` the parts `a = x` and `b`."""
        return split(self.tokens[1 + (self.texts[0] in ("const", "uniform")) : -1])

    @property
    def assignments(self) -> list[Token]:
        """Statements that give its variables their first values again, unless they are constant."""
        tokens: list[Token] = []
        fixed = self.function or self.texts[0] in ("const", "uniform", "struct")
        for part in () if fixed else self.variables:
            if "=" in texts(part):
                sign = texts(part).index("=")
                depths = accumulate(map(depth_change, part[:sign]))
                head = [token for token, depth in zip(part, depths, strict=False) if not depth]
                tokens += [token for token in head if token.text != "]"][
                    -1:
                ]  # without an array's size
                tokens += [*part[sign:], self.tokens[-1]]
        return tokens

    @property
    def names(self) -> list[str]:
        """What it declares."""
        if self.function or self.texts[0] == "struct":
            return [self.function or self.texts[1]]
        return [part[0].text for part in self.variables if part]


def outline(code: list[Token]) -> list[Declaration]:
    check_brackets(code)
    found = _declarations([token for token in code if token.text not in _PRECISIONS])
    return [_unplaced(each) for each in found if each.texts[0] not in (";", "precision")]


def _declarations(code: list[Token]) -> Iterator[Declaration]:
    start, depth, is_body = 0, 0, False
    for index, token in enumerate(code):
        if token.text == "{" and not depth:
            is_body = index > 0 and code[index - 1].text == ")"
        if token.text == "uniform" and not depth and index > start and code[start].text != "layout":
            raise _unended(code[index - 1])
        depth += depth_change(token)
        if not depth and (token.text == ";" or (token.text == "}" and is_body)):
            declaration = Declaration(code[start : index + 1])
            _check_ended(declaration)
            yield declaration
            start = index + 1
    if start < len(code):
        raise _unended(code[-1])


def _check_ended(declaration: Declaration) -> None:
    """Without its semicolon, a value would swallow the function that follows."""
    depth, in_value, tokens = 0, False, declaration.tokens
    for before, token in pairwise(tokens):
        in_value |= token.text == "=" and not depth
        ends_value = (
            before.text in (")", "]") or before.text[-1].isalnum() or before.text[-1] == "."
        )
        if (
            in_value
            and not depth
            and ends_value
            and before.text != "."
            and token.text.isidentifier()
        ):
            raise _unended(before)
        depth += depth_change(token)


def _unended(token: Token) -> Mistake:
    return Mistake(token.line, f"a `;` is missing after `{token.text[:40]}`")


def _unplaced(declaration: Declaration) -> Declaration:
    """Without a `layout(...)`, which ties it to another program."""
    if declaration.texts[:2] != ["layout", "("]:
        return declaration
    return Declaration(declaration.tokens[declaration.texts.index(")") + 1 :])


def reached(declarations: list[Declaration], *roots: str) -> set[str]:
    """These names, and all that the functions among them mention, and so on."""
    mentions: dict[str, set[str]] = {}
    for each in declarations:
        mentions.setdefault(each.function, set()).update(each.texts)
    found, waiting = set(roots), list(roots)
    while waiting:
        new = mentions.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found
