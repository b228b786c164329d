"""Refuses code that would take a compiler minutes and gigabytes, before it gets there.

A compiler copies each function into every place that calls it, and works on an array one element at
a time. Mesa needs about 10 s for either limit.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from terrainview.arrays import Array
from terrainview.glsl import constants
from terrainview.glsl.names import BUILT_IN_TYPE
from terrainview.glsl.outline import Declaration
from terrainview.glsl.tokens import (
    Mistake,
    Token,
    argument_counts,
    closer_of,
    depth_change,
    split,
    texts,
    tokenize,
)

MOST_INLINED_WORDS = 500_000
MOST_ELEMENTS = 4096  # of an array
MOST_NUMBERS = 16_384  # in all arrays together, and in a structure
ARRAY_LIMIT = f"an array may have {MOST_ELEMENTS:,} elements; put more into a texture"

_LONGEST_EXPRESSION = 5000  # words; compilers recurse on each, and a long one can crash them
_OUR_WORDS = {"perlin": 700, "fbm": 1000, "ffbm": 1000, "texture": 400, "textureGrad": 300}


def within_limits(declarations: list[Declaration]) -> list[Declaration]:
    """The same code, but that the compiler checks the size of an array that only it can compute."""
    arrays, calls, checked = _Arrays(), _Calls(), []
    for each in declarations:
        _check_expressions(each.tokens)
        before = arrays.numbers
        checked.append(Declaration(arrays.take(each)))
        calls.take(each, len(each.tokens) + arrays.numbers - before)
    calls.check()
    return checked


def _check_expressions(tokens: list[Token]) -> None:
    run = 0
    for token in tokens:
        run = 0 if token.text in (",", ";") else run + 1
        if run > _LONGEST_EXPRESSION:
            raise Mistake(token.line, "this expression is too long for a compiler; split it")


@dataclass(eq=False)
class _Body:
    name: str
    line: int
    words: int = 0
    calls: list[list["_Body"]] = field(default_factory=list)  # for each, the overloads that fit


class _Calls:
    """Overloads are told apart by their number of parameters alone, so the largest counts."""

    def __init__(self) -> None:
        self._overloads: dict[tuple[str, int], dict[tuple[str, ...], _Body]] = {}
        self._bodies: list[_Body] = []

    def take(self, declaration: Declaration, words: int) -> None:
        body = _Body(declaration.function, declaration.line)
        if declaration.function:
            parameters = tuple(declaration.signature[1:])
            overloads = self._overloads.setdefault((body.name, len(parameters)), {})
            body = overloads.setdefault(parameters, body)
            if not declaration.has_body:
                return
        body.line, body.words = declaration.line, words
        self._bodies.append(body)
        counts = list(argument_counts(declaration.tokens).items())
        for index, count in counts[bool(declaration.function) :]:
            name = declaration.texts[index]
            fitting = [b for b in self._overloads.get((name, count), {}).values() if b is not body]
            if fitting:
                body.calls.append(fitting)
            elif name != body.name:
                body.words += _OUR_WORDS.get(name, 0)

    def check(self) -> None:
        sizes: dict[_Body, int] = {}
        for body in self._callees_first():
            inlined = (max(sizes.get(other, 0) for other in call) for call in body.calls)
            sizes[body] = body.words + sum(inlined)
            if sizes[body] > MOST_INLINED_WORDS:
                raise _too_long(body)
        called = {other for body in self._bodies for call in body.calls for other in call}
        total = 0
        for body in self._bodies:
            total += 0 if body in called else sizes[body]
            if total > MOST_INLINED_WORDS:
                raise _too_long(body)

    def _callees_first(self) -> Iterator[_Body]:
        """The compiler refuses recursion, so a ring may be cut anywhere."""
        seen, waiting = set(), [(body, False) for body in reversed(self._bodies)]
        while waiting:
            body, ready = waiting.pop()
            if ready:
                yield body
            elif body not in seen:
                seen.add(body)
                waiting += [(body, True), *((b, False) for call in body.calls for b in call)]


def _too_long(body: _Body) -> Mistake:
    return Mistake(
        body.line,
        f"with every call inlined, the code is over the limit of {MOST_INLINED_WORDS:,} words at "
        f"`{body.name[:40] or 'this line'}`; call a function in a loop, and not many times over",
    )


class _Arrays:
    def __init__(self) -> None:
        self.numbers = 0  # in the arrays so far
        self._structs: dict[str, int] = {}  # the numbers in each
        self._known: dict[str, Array] = {}

    def take(self, declaration: Declaration) -> list[Token]:
        tokens, words = declaration.tokens, declaration.texts
        known = dict(self._known) if declaration.function else self._known
        unknown: dict[int, int] = {}  # the brackets around sizes that cannot be computed here
        struct, struct_end = "", 0
        for index, word in enumerate(words[:-2]):
            if word == "struct" and words[index + 2] == "{":
                struct, struct_end = words[index + 1], closer_of(tokens, index + 2)
                self._structs[struct] = 0
            elif word == "[" and words[index + 1].isdigit() and words[index + 2] == "]":
                _check_elements(tokens[index], float(words[index + 1]))  # an index can set a size
            elif (width := self._width(word)) and words[index - 1] != "struct":
                for name, brackets, value in _variables(tokens, index + 1):
                    counts = [self._count(tokens, at, value, known, unknown) for at in brackets]
                    numbers = width * math.prod(counts)
                    if index < struct_end:
                        self._structs[struct] += numbers
                    elif brackets:
                        self.numbers += numbers
                    elif words[index - 1] == "const" and constants.TYPE.fullmatch(word):
                        known.pop(name.text, None)
                        if (result := constants.evaluate(word, texts(value), known)) is not None:
                            known[name.text] = result
                    if max(self.numbers, self._structs.get(struct, 0)) > MOST_NUMBERS:
                        raise Mistake(
                            name.line,
                            f"arrays and structures are over the limit of {MOST_NUMBERS:,} "
                            "numbers; put them into a texture",
                        )
        for start, end in sorted(unknown.items(), reverse=True):
            tokens = [*tokens[: start + 1], *_guarded(tokens[start + 1 : end]), *tokens[end:]]
        return tokens

    def _width(self, kind: str) -> int:
        """The numbers in a value of this type; zero if it is none."""
        if not BUILT_IN_TYPE.fullmatch(kind):
            return self._structs.get(kind, 0)
        sides = [int(digit) for digit in re.findall(r"\d", kind)]
        return sides[0] * sides[-1] if kind.startswith("mat") else math.prod(sides)

    @staticmethod
    def _count(
        tokens: list[Token],
        bracket: int,
        value: list[Token],
        known: dict[str, Array],
        unknown: dict[int, int],
    ) -> int:
        end = closer_of(tokens, bracket)
        size = texts(tokens[bracket + 1 : end])
        if not size:  # as many as its constructor has
            count = (
                len(split(value[texts(value).index("(") + 1 : -1])) if "(" in texts(value) else 1
            )
        elif (result := constants.evaluate("int", size, known)) is not None:
            count = max(int(result[0]), 1)
        else:
            count = 1
            if "[" not in size:
                unknown[bracket] = end
        _check_elements(tokens[bracket], count)
        return count


def _check_elements(bracket: Token, count: float) -> None:
    if count > MOST_ELEMENTS:
        raise Mistake(bracket.line, f"this is over the limit: {ARRAY_LIMIT}")


def _variables(tokens: list[Token], start: int) -> Iterator[tuple[Token, list[int], list[Token]]]:
    """Those that are declared after a type: each one's name, the index of each `[` that gives it a
    size, and its value."""
    shared, index = [], start
    while index < len(tokens) - 1 and tokens[index].text == "[":
        shared.append(index)
        index = closer_of(tokens, index) + 1
    while index < len(tokens) - 1 and tokens[index].text.isidentifier():
        name, brackets = tokens[index], list(shared)
        index += 1
        while index < len(tokens) - 1 and tokens[index].text == "[":
            brackets.append(index)
            index = closer_of(tokens, index) + 1
        if index >= len(tokens) or tokens[index].text not in ("=", ",", ";", ")"):
            return  # it was a function, or the type of the next parameter
        first = index + 1
        while index < len(tokens) - 1 and tokens[index].text not in (",", ";", ")", "}"):
            index = closer_of(tokens, index) + 1 if depth_change(tokens[index]) > 0 else index + 1
        yield name, brackets, tokens[first:index]
        if index >= len(tokens) or tokens[index].text != ",":
            return
        index += 1


def _guarded(size: list[Token]) -> list[Token]:
    """A size that is negative, and so refused, where it is too large."""
    text = " ".join(texts(size))
    guarded = f"int({text}) <= {MOST_ELEMENTS} ? int({text}) : -1"
    return [Token(token.text, size[0].line) for token in tokenize(guarded)]
