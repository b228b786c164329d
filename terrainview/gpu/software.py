"""Two rewrites of a shader for older llvmpipe. Shaders are written plainly, and know of neither.

Uniforms: the driver checks bounds on every read of one, for every eight pixels, at the cost of ten
multiplications, while a flat input costs one. So a plain uniform becomes a global of the same name,
which a new `main` sets before it calls the old one. No use of it changes. In a full-screen pass the
values ride through the vertex shader as bits; those that find no room are at least read only once.

Loops: Mesa 22 goes on computing a loop's values for pixels that have left it, and code after the
loop can pick those up. A loop with two exits keeps its results safe, so each loop gets a second
exit that is never taken.
"""

import re
import struct
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from terrainview.glsl.tokens import NotUnderstood, Token, texts, tokenize

PREFIX = "llvmpipe_"  # of every name that the rewrite adds; a uniform's own name follows it
RELAY = f"{PREFIX}0relay"  # with a digit, so that no uniform's new name equals it
NEVER = f"{PREFIX}0never"  # a uniform that stays false, which the compiler cannot know
SCREEN_ROOM = 30 * 4  # components: llvmpipe has 32 vectors, and the screen pass needs two

_FIRST_GOOD_MESA = 25  # it draws the same pictures as quickly without; 23 and 24 were not tried
_RELAYED, _MAIN, _STOP = (f"{PREFIX}0{name}" for name in ("relayed", "main", "stop"))
_GUARD = f" if ({_STOP}) break; else "  # fits before any statement, with or without braces
_STRUCTURE = frozenset(("{", "}", "do", "for", "while"))
_PLAIN_TYPE = re.compile(r"float|u?int|[iu]?vec[234]")


class _Edit(NamedTuple):
    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Rewritten:
    """A rewritten shader, and the uniforms that it takes from the vertex shader, in order."""

    source: str
    relayed: dict[str, int]  # with their components
    vectors: int
    layout: struct.Struct

    def pack(self, uniforms: Mapping[str, Any], idle: Container[str] = ()) -> bytes:
        """Those that are `idle` have no effect, and need no value."""
        values: list[float] = []
        for name, count in self.relayed.items():
            value = (0,) * count if name in idle else uniforms[name]
            values += value if isinstance(value, tuple | list) else (value,)
        return self.layout.pack(*values)


def needs_rewriting(info: Mapping[str, Any]) -> bool:
    """From a context's description of its driver."""
    version = re.search(r"Mesa (\d+)", str(info["GL_VERSION"]))
    old = version is None or int(version[1]) < _FIRST_GOOD_MESA
    return old and "llvmpipe" in str(info["GL_RENDERER"])


def rewrite(source: str, room: int = 0, relays: int = 0) -> Rewritten:
    """Rewrite an expanded source.

    Up to `room` components come from the vertex shader, which `relays` that many vectors.
    """
    code = [token for token in tokenize(source) if not token.directive]
    for token in code:
        if token.text.startswith(PREFIX):
            raise NotUnderstood(f"names that begin with {PREFIX} are reserved", token.start)
    edits = list(_guards(code))
    edits += [_Edit(token.start, token.end, _MAIN) for token in code if token.text == "main"]

    setters, formats, used = [f"{_STOP} = {NEVER};"], "", _used(code)
    relayed: dict[str, int] = {}
    for words in _plain_uniforms(code):
        kind, declared = words[1].text, ""
        count = int(kind[-1]) if kind[-1].isdigit() else 1
        for name in (token.text for token in words[2::2]):
            declared += f"{kind} {name}; "
            if name in used and len(formats) + count <= room:
                places = range(len(formats), len(formats) + count)
                bits = [f"{_RELAYED}[{place // 4}][{place % 4}]" for place in places]
                if kind[0] not in "iu":
                    bits = [f"intBitsToFloat({each})" for each in bits]
                setters.append(f"{name} = {kind}({', '.join(bits)});")
                relayed[name] = count
                formats += count * {"i": "i", "u": "I"}.get(kind[0], "f")
            elif name in used:
                declared += f"uniform {kind} {PREFIX}{name}; "
                setters.append(f"{name} = {PREFIX}{name};")
        start, end = words[0].start, words[-1].end
        edits.append(_Edit(start, end, declared + "\n" * source.count("\n", start, end)))

    vectors = (len(formats) + 3) // 4
    head = f"uniform bool {NEVER}; bool {_STOP}; "
    if vectors:
        head += f"flat in ivec4 {_RELAYED}[{vectors}]; "
    if relays:
        head += f"uniform ivec4 {RELAY}[{relays}]; flat out ivec4 {_RELAYED}[{relays}]; "
        setters.append(f"{_RELAYED} = {RELAY};")
    edits.append(_Edit(code[0].start, code[0].start, head))
    parts, done = [], 0
    for start, end, text in sorted(edits):
        parts += [source[done:start], text]
        done = end
    parts += [source[done:], f"\nvoid main() {{ {' '.join(setters)} {_MAIN}(); }}\n"]
    layout = struct.Struct(f"={formats}{4 * (4 * vectors - len(formats))}x")
    return Rewritten("".join(parts), relayed, vectors, layout)


def _used(code: list[Token]) -> set[str]:
    """The words in `main`, in the functions that it mentions, and so on."""
    words = texts(code)
    bodies: dict[str, set[str]] = {}
    depth = start = opened = 0  # in braces; of the declaration; of its body
    for index, word in enumerate(words):
        if word == "{":
            depth, opened = depth + 1, opened if depth else index
        elif word == "}":
            depth -= 1
            if not depth and words[opened - 1] == ")":
                name = words[words.index("(", start) - 1]
                bodies.setdefault(name, set()).update(words[opened:index])
                start = index
        elif word == ";" and not depth:
            start = index
    used, waiting = set[str](), ["main"]
    while waiting:
        waiting += (new := bodies.get(waiting.pop(), set()) - used)
        used |= new
    return used


def _guards(tokens: list[Token]) -> Iterator[_Edit]:
    """An exit at the start of each loop's body."""
    depth, open_dos = 0, []  # in braces; and that of each `do` that still waits for its `while`
    for index, token in enumerate(tokens):
        if token.text not in _STRUCTURE:
            continue
        depth += (token.text == "{") - (token.text == "}")
        after_body = index > 0 and tokens[index - 1].text in (";", "}")
        if token.text == "do":
            open_dos.append(depth)
            yield _Edit(token.end, token.end, _GUARD)
        elif token.text == "while" and after_body and open_dos[-1:] == [depth]:
            open_dos.pop()
        elif token.text in ("for", "while"):
            end = _end_of_parentheses(tokens, index + 1)
            yield _Edit(end, end, _GUARD)


def _end_of_parentheses(tokens: list[Token], first: int) -> int:
    depth = 0
    for index in range(first, len(tokens)):
        depth += (tokens[index].text == "(") - (tokens[index].text == ")")
        if depth == 0:
            if index > first:
                return tokens[index].end
            break
    raise NotUnderstood("write the loop's whole head in one place", tokens[first - 1].start)


def _plain_uniforms(code: list[Token]) -> list[list[Token]]:
    """Statements like `uniform vec2 a, b;`. Arrays, blocks and those with a default stay as they
    are; and all do if a global's first value could depend on one."""
    plain: list[list[Token]] = []
    statement: list[Token] = []
    varying: set[str] = set()  # names that may stand for something not constant
    depth = 0
    for token in code:
        if depth == 0:
            statement.append(token)
        depth += (token.text == "{") - (token.text == "}")
        if depth or token.text not in (";", "}"):
            continue
        words = [each.text for each in statement]
        if words[0] == "uniform":
            names = words[2::2]
            varying.update(name for name in names if name.isidentifier())
            listed = set(words[3:-1:2]) <= {","} and words[-1] == ";" and len(words) % 2 == 0
            if listed and _PLAIN_TYPE.fullmatch(words[1]):
                plain.append(statement)
        elif "=" in words:
            if words[0] != "const" and not varying.isdisjoint(words[words.index("=") :]):
                return []
        elif "(" in words:
            varying.add(words[words.index("(") - 1])  # a function
        statement = []
    return plain
