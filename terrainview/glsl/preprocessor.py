"""The preprocessor, for our shaders and for users' files.

No macro reaches the driver. So every driver compiles the same plain text, a user's macro cannot
change our code, and every name and loop is in plain sight for the steps that follow. Expansion
follows the C standard: a macro is not expanded within itself.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from terrainview.glsl.conditions import holds
from terrainview.glsl.source import FILE_STRIDE, Block, Directive, Source
from terrainview.glsl.tokens import Mistake, Token, rows_of, texts, tokenize

# Finds the file that an #include names, or raises `Mistake`. None if there is nothing to read.
Finder: TypeAlias = Callable[[str, int], Source | None]

MOST_WORDS = 300_000  # that macros may produce
_DEEPEST = 64  # macros within the arguments of macros
_FOR_THE_DRIVER = ("extension", "pragma")
_IGNORED = ("", "version", "line")
_BUILT_IN = {"__VERSION__": 330, "__FILE__": 0, "__LINE__": 0, "GL_core_profile": 1}
# Code for WebGL asks for the last one before it uses fwidth.
_BUILT_IN |= {"GL_FRAGMENT_PRECISION_HIGH": 1, "GL_OES_standard_derivatives": 1}


class _Macro(NamedTuple):
    parameters: list[str] | None  # None if it takes no parentheses
    body: list[Token]


class Preprocessor:
    """`blocks` is the code of a file and of what it includes, without directives or macros.

    Each file is included once, where it is first asked for.
    """

    def __init__(self, source: Source, find: Finder, defines: Mapping[str, int] = {}) -> None:
        self.blocks: list[Block] = []
        self.for_the_driver: list[Directive] = []
        self._find, self._seen, self._produced = find, {source}, 0
        self._macros = {
            name: _Macro(None, [Token(str(int(value)), 0)])
            for name, value in {**_BUILT_IN, **defines}.items()
        }
        self._waiting: list[Block] = []  # since the last change to the macros
        self._read(source)
        self._expand_waiting()

    def _read(self, source: Source) -> None:
        # Each open #if: its line; and True in its true branch, False before it, None once past it.
        branches: list[tuple[int, bool | None]] = []
        for part in source.parts:
            active = not branches or branches[-1][1]
            if isinstance(part, Block):
                self._waiting += [part] if active else []
            elif part.name in ("if", "ifdef", "ifndef"):
                branches.append((part.line, self._holds(part) if active else None))
            elif part.name in ("elif", "else", "endif"):
                if not branches:
                    raise Mistake(part.line, f"#{part.name} has no #if")
                line, taken = branches.pop()
                if part.name != "endif":
                    branches.append((line, self._holds(part) if taken is False else None))
            elif active:
                self._obey(part)
        if branches:
            raise Mistake(branches[-1][0], "this #if has no #endif; add one")

    def _holds(self, directive: Directive) -> bool:
        name, tokens = directive.name, list(directive.tokens)
        if name == "else":
            return True
        if name in ("ifdef", "ifndef"):
            return (_named(directive) in self._macros) == (name == "ifdef")
        words = texts(tokens)
        for index, word in enumerate(words):
            if word == "defined":  # whose operand must not be expanded
                place = index + 1 + (words[index + 1 : index + 2] == ["("])
                if place < len(words):
                    tokens[place] = Token(str(int(words[place] in self._macros)), directive.line)
        result = holds(texts(self._expanded([t for t in tokens if t.text != "defined"])))
        if result is None:
            cause = f"the condition `{directive.text[:200]}` is not made of whole numbers"
            raise Mistake(directive.line, cause)
        return result

    def _obey(self, directive: Directive) -> None:
        name, line = directive.name, directive.line
        if name == "include":
            included = self._find(directive.text.strip("\"<>;' ").replace("\\", "/"), line)
            if included and included not in self._seen:
                self._seen.add(included)
                self._read(included)
        elif name in ("define", "undef"):
            self._expand_waiting()
            self._macros.pop(_named(directive), None)
            if name == "define":
                self._macros[_named(directive)] = _macro(directive)
        elif name == "error":
            raise Mistake(line, f"#error {directive.text[:200]}")
        elif name in _FOR_THE_DRIVER:
            self.for_the_driver.append(directive)
        elif name not in _IGNORED:
            raise Mistake(line, f"GLSL has no #{name[:40]}; a comment starts with //")

    def _expand_waiting(self) -> None:
        """Most code mentions no macro, and stays the text that it is."""
        blocks, self._waiting = self._waiting[::-1], []
        while blocks:
            block = blocks.pop()
            used = block.names & self._macros.keys()
            if not used:
                self.blocks.append(block)
            elif any(self._macros[name].parameters is not None for name in used):
                # A call's arguments may reach over lines, and past an #if.
                self._add([token for each in (block, *blocks[::-1]) for token in each.tokens])
                return
            else:
                for row in block.rows:
                    if any(name in row.text for name in used):
                        self._add(row.tokens)
                    else:
                        self.blocks.append(row)

    def _add(self, tokens: list[Token]) -> None:
        self.blocks += [Block(text, line) for line, text in rows_of(self._expanded(tokens))]

    def _expanded(self, tokens: list[Token], depth: int = 0) -> list[Token]:
        waiting, done, macros = tokens[::-1], [], self._macros
        while waiting:
            token = waiting.pop()
            if token.text not in macros or token.text in token.macros:
                done.append(token)
                continue
            macro = macros[token.text]
            if token.text == "__LINE__":
                macro = _Macro(None, [Token(str(token.line % FILE_STRIDE), 0)])
            elif macro.parameters is not None and texts(waiting[-1:]) != ["("]:
                done.append(token)
                continue
            arguments = {} if macro.parameters is None else _arguments(token, macro, waiting)
            waiting += reversed(self._substituted(token, macro.body, arguments, depth))
        return done

    def _substituted(
        self, call: Token, body: list[Token], arguments: dict[str, list[Token]], depth: int
    ) -> list[Token]:
        if depth > _DEEPEST:
            raise Mistake(call.line, f"macros are nested over {_DEEPEST} deep; use functions")
        result: list[Token] = []
        signs, macros = ["", *texts(body), ""], call.macros | {call.text}
        self._produced += 1
        for before, token, after in zip(signs, body, signs[2:], strict=False):
            if token.text == "##":
                continue
            part = arguments.get(token.text, [Token(token.text, call.line)])
            if token.text in arguments and "##" not in (before, after):
                part = self._expanded(part, depth + 1)
            if before == "##" and result and part:
                part = [*tokenize(result.pop().text + part[0].text, call.line), *part[1:]]
            result += [Token(t.text, t.line, macros=t.macros | macros) for t in part]
            self._produced += len(part)
            if self._produced > MOST_WORDS:
                cause = f"macros expand to over {MOST_WORDS:,} words; use functions"
                raise Mistake(call.line, cause)
        return result


def _named(directive: Directive) -> str:
    if not directive.tokens or not directive.tokens[0].text.isidentifier():
        raise Mistake(directive.line, f"#{directive.name} needs a name")
    return directive.tokens[0].text


def _macro(directive: Directive) -> _Macro:
    name, *rest = directive.tokens
    if not rest or rest[0].text != "(" or rest[0].start != name.end:
        return _Macro(None, rest)
    if ")" not in texts(rest):
        raise Mistake(directive.line, "the macro's `(` is never closed; add `)`")
    end = texts(rest).index(")")
    return _Macro(texts(rest[1:end:2]), rest[end + 1 :])


def _arguments(call: Token, macro: _Macro, waiting: list[Token]) -> dict[str, list[Token]]:
    """Take a call's arguments from the end of `waiting`."""
    names = macro.parameters or []
    waiting.pop()
    arguments: list[list[Token]] = [[]]
    depth = 1
    while waiting:
        token = waiting.pop()
        depth += (token.text == "(") - (token.text == ")")
        if not depth:
            if len(arguments) != len(names) and (names or arguments != [[]]):
                raise Mistake(call.line, f"the macro {call.text} takes {len(names)} arguments")
            return dict(zip(names, arguments, strict=False))
        if token.text == "," and depth == 1:
            arguments.append([])
        else:
            arguments[-1].append(token)
    raise Mistake(call.line, f"the `(` after {call.text} is never closed; add `)`")
