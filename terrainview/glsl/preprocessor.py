"""The whole preprocessor, for a user's code.

No macro reaches the driver. So none can change our code, and every name and loop is in plain sight
for the steps that follow. Expansion follows the C standard: a macro is not expanded within itself.
"""

from collections.abc import Collection
from typing import NamedTuple

from terrainview.glsl.tokens import Conditions, NotUnderstood
from terrainview.glsl.words import Mistake, Page, Word, scan, texts

MOST_WORDS = 300_000  # that macros may produce
_DEEPEST = 64  # macros within the arguments of macros
_IGNORED = ("", "version", "extension", "pragma", "line")
# Code for WebGL asks for the last one before it uses fwidth.
_BUILT_IN = {"__VERSION__": "330", "__FILE__": "0", "GL_core_profile": "1"}
_BUILT_IN |= {"GL_FRAGMENT_PRECISION_HIGH": "1", "GL_OES_standard_derivatives": "1"}


class _Macro(NamedTuple):
    parameters: list[str] | None  # None if it takes no parentheses
    body: list[Word]


class Preprocessor:
    """`code` is the page without directives or macros, and `included` what it asks for."""

    def __init__(self, page: Page, includable: Collection[str]) -> None:
        self.code: list[Word] = []
        self.included: list[str] = []
        self._includable = includable
        self._macros = {name: _Macro(None, [Word(text, 0)]) for name, text in _BUILT_IN.items()}
        self._produced = 0
        conditions = Conditions({})
        waiting: list[Word] = []
        if_lines: list[int] = []
        for row in filter(None, page.rows):
            if row[0].text != "#":
                waiting += row if conditions.active else []
                continue
            self.code += self._expanded(waiting)
            waiting, line = [], row[0].line
            name, rest = "".join(texts(row[1:2])), row[2:]
            try:
                if not self._follow(conditions, name, rest) and conditions.active:
                    self._obey(name, rest, line)
            except NotUnderstood as error:
                raise Mistake(line, str(error)) from None
            if_lines = [*if_lines, line][: len(conditions.open)]
        if if_lines:
            raise Mistake(if_lines[-1], "this #if has no #endif; add one")
        self.code += self._expanded(waiting)

    def _follow(self, conditions: Conditions, name: str, rest: list[Word]) -> bool:
        if name in ("ifdef", "ifndef"):
            if not rest:
                raise NotUnderstood(f"#{name} needs a name")
            return conditions.take(
                "if", str(int((rest[0].text in self._macros) == (name == "ifdef")))
            )
        if name in ("if", "elif"):
            words = texts(rest)
            for index, word in enumerate(words):  # its operand must not be expanded
                place = index + 1 + (words[index + 1 : index + 2] == ["("])
                if word == "defined" and place < len(words):
                    rest[place] = rest[place]._replace(text=str(int(words[place] in self._macros)))
            rest = self._expanded([word for word in rest if word.text != "defined"])
        return conditions.take(name, " ".join(texts(rest)))

    def _obey(self, name: str, rest: list[Word], line: int) -> None:
        if name == "include":
            self._include("".join(texts(rest)).strip("\"<>;'").replace("\\", "/"), line)
        elif name == "error":
            raise Mistake(line, f"#error {' '.join(texts(rest))[:200]}")
        elif name in ("define", "undef"):
            if not rest or not rest[0].text.isidentifier():
                raise Mistake(line, f"#{name} needs a name")
            self._macros.pop(rest[0].text, None)
            if name == "define":
                self._macros[rest[0].text] = _macro(rest[1:], line)
        elif name not in _IGNORED:
            raise Mistake(line, f"GLSL has no #{name[:40]}; a comment starts with //")

    def _include(self, path: str, line: int) -> None:
        if path.lower() not in self._includable:
            choices = ", ".join(f'"{each}"' for each in self._includable)
            raise Mistake(
                line, f'"{path[:80]}" cannot be included; paste its text, or choose from {choices}'
            )
        self.included.append(path.lower())

    def _expanded(self, words: list[Word], depth: int = 0) -> list[Word]:
        waiting, done = words[::-1], []
        while waiting:
            word = waiting.pop()
            macro = None if word.text in word.spent else self._macros.get(word.text)
            called = bool(waiting) and waiting[-1].text == "("
            if macro is None or (macro.parameters is not None and not called):
                done.append(word._replace(text=str(word.line)) if word.text == "__LINE__" else word)
                continue
            arguments = {} if macro.parameters is None else _arguments(word, macro, waiting)
            body = self._substituted(word, macro.body, arguments, depth)
            self._produced += len(body) + 1
            if self._produced > MOST_WORDS:
                raise Mistake(
                    word.line, f"macros expand to over {MOST_WORDS:,} words; use functions"
                )
            waiting += reversed(body)
        return done

    def _substituted(
        self, call: Word, body: list[Word], arguments: dict[str, list[Word]], depth: int
    ) -> list[Word]:
        if depth > _DEEPEST:
            raise Mistake(call.line, f"macros are nested over {_DEEPEST} deep; use functions")
        result: list[Word] = []
        signs, spent = ["", *texts(body), ""], call.spent | {call.text}
        for before, word, after in zip(signs, body, signs[2:], strict=False):
            if word.text == "##":
                continue
            part = arguments.get(word.text, [word._replace(line=call.line)])
            if word.text in arguments and "##" not in (before, after):
                part = self._expanded(part, depth + 1)
            if before == "##" and result and part:
                joined = scan(result.pop().text + part[0].text).rows[0]
                part = [*(each._replace(line=call.line) for each in joined), *part[1:]]
            result += [each._replace(spent=each.spent | spent) for each in part]
        return result


def _macro(words: list[Word], line: int) -> _Macro:
    if not words or words[0].text != "(" or words[0].spaced:
        return _Macro(None, words)
    if ")" not in texts(words):
        raise Mistake(line, "the macro's `(` is never closed; add `)`")
    end = texts(words).index(")")
    return _Macro(texts(words[1:end:2]), words[end + 1 :])


def _arguments(call: Word, macro: _Macro, waiting: list[Word]) -> dict[str, list[Word]]:
    """Take a call's arguments from the end of `waiting`."""
    names = macro.parameters or []
    waiting.pop()
    arguments: list[list[Word]] = [[]]
    depth = 1
    while waiting:
        word = waiting.pop()
        depth += (word.text == "(") - (word.text == ")")
        if not depth:
            if len(arguments) != len(names) and (names or arguments != [[]]):
                raise Mistake(call.line, f"the macro {call.text} takes {len(names)} arguments")
            return dict(zip(names, arguments, strict=False))
        if word.text == "," and depth == 1:
            arguments.append([])
        else:
            arguments[-1].append(word)
    raise Mistake(call.line, f"the `(` after {call.text} is never closed; add `)`")
