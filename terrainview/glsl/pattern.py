"""From the text of a user's pattern to code that is safe to put beside ours, and its controls."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.glsl import constants, names
from terrainview.glsl.controls import Control, control_of, value_of
from terrainview.glsl.outline import Declaration, outline, reached
from terrainview.glsl.preprocessor import Preprocessor
from terrainview.glsl.words import Mistake, Page, Word, scan, texts

MOST_CONTROLS = 128  # every driver has room for 256 vectors of uniforms
LONGEST_NAME = 200  # characters
SIGNATURE = "vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy)"

_LONGEST_EXPRESSION = 5000  # words; compilers recurse on each, and a long one can crash them
_RESTART = "guest_restart"  # resets the globals; shaders/pattern/user.frag calls it
_ENTRIES = ("mainImage", "main")  # of other programs
_INTERFACE = ("in", "out", "varying", "attribute", "flat", "smooth", "noperspective")
_ADAPT_SHADERTOY = f"""mainImage is Shadertoy's entry, and a pattern has another. Add this below it:
    {SIGNATURE} {{
        vec4 color;
        mainImage(color, 100.0 * p);  // 100 of its pixels to the metre
        return pow(color.rgb, vec3(2.2));  // a pattern returns linear colour
    }}
and at the top, what it uses of Shadertoy's inputs:
    const vec3 iResolution = vec3(800.0, 450.0, 1.0);
    uniform float iTime = 0.0;  // 0..60"""
_NO_TEXTURES = "a pattern has no textures; compute the colour from p"
_REFUSED = {
    "discard": "a pattern cannot discard; return the colour of the ground there",
    **dict.fromkeys(
        ("gl_FragColor", "gl_FragData", "gl_FragDepth"), "a pattern has no outputs; return a vec3"
    ),
    **dict.fromkeys(("sampler2D", "sampler3D", "samplerCube", "iChannel0"), _NO_TEXTURES),
}


@dataclass(frozen=True)
class Code:
    text: str  # with the user's lines where they were
    controls: tuple[Control, ...]
    included: frozenset[str]
    uses_derivatives: bool


def translate(source: str) -> Code:
    """Raises `Mistake` for what can be told without a compiler."""
    page = scan(source)
    expanded = Preprocessor(page, names.INCLUDES)
    declarations = outline(expanded.code)
    _check_entry(declarations)
    declarations = _without_other_program(declarations)
    uniforms = _Uniforms(page)
    words = [word for each in declarations for word in uniforms.take(each)]
    run = 0
    for word in words:
        _check_word(word)
        run = 0 if word.text in (",", ";") else run + 1
        if run > _LONGEST_EXPRESSION:
            raise Mistake(word.line, "this expression is too long for a compiler; split it")
    words = names.renamed(declarations, words, expanded.included)
    again = [word for each in declarations for word in each.assignments]
    restart = " ".join(texts(names.renamed(declarations, again, expanded.included)))
    return Code(
        f"{_in_lines(words)} void {_RESTART}() {{ {restart} }}",
        tuple(uniforms.controls.values()),
        frozenset(expanded.included),
        not set(names.DERIVATIVES.values()).isdisjoint(texts(words)),
    )


def _check_entry(declarations: list[Declaration]) -> None:
    defined = [each for each in declarations if each.texts[-1] == "}"]
    patterns = [each for each in defined if each.function == "pattern"]
    if any(each.signature == ["vec3", "vec2", "vec2", "vec2"] for each in patterns):
        return
    if patterns:
        raise Mistake(patterns[0].line, f"pattern has other types; declare it as {SIGNATURE}")
    lines = {each.function: each.line for each in defined}
    if "mainImage" in lines:
        raise Mistake(lines["mainImage"], _ADAPT_SHADERTOY)
    if "main" in lines:
        raise Mistake(
            lines["main"], f"a pattern has no main; make it {SIGNATURE}, and return the colour"
        )
    line = next((line for name, line in lines.items() if name.lower() == "pattern"), 1)
    raise Mistake(line, f"there is no function named pattern; write {SIGNATURE}")


def _without_other_program(declarations: list[Declaration]) -> list[Declaration]:
    """Leave out a `main` and what only it needs, so that one file can also run elsewhere."""
    foreign = reached(declarations, *_ENTRIES) - reached(declarations, "pattern")
    kept = [e for e in declarations if e.function not in foreign and e.texts[0] not in _INTERFACE]
    used = {
        text
        for each in kept
        if each.texts[0] != "uniform" or "=" in each.texts
        for text in each.texts
    }
    return [
        each
        for each in kept
        if each.texts[0] != "uniform" or {"=", "{"} & {*each.texts} or used & {*each.names}
    ]


def _check_word(word: Word) -> None:
    if word.text in _REFUSED:
        raise Mistake(word.line, f"{word.text}: {_REFUSED[word.text]}")
    if len(word.text) > LONGEST_NAME:
        raise Mistake(word.line, f"a word is over {LONGEST_NAME} characters long; shorten it")
    if word.text[0] in "#\\\"'`$@" or not (word.text.isascii() and word.text.isprintable()):
        raise Mistake(word.line, f"GLSL allows {word.text[:40]!r} only in a comment")


class _Uniforms:
    """Turns uniforms into controls. The renderer sends every value, so their defaults are cut."""

    def __init__(self, page: Page) -> None:
        self.controls: dict[str, Control] = {}
        self._comments = page.comments
        self._code_lines = {word.line for row in page.rows for word in row}
        self._known: dict[str, Array] = {}

    def take(self, declaration: Declaration) -> Iterator[Word]:
        qualifier, kind = [*declaration.texts, ""][:2]
        plain = constants.TYPE.fullmatch(kind) and all(
            part and part[0].text.isidentifier() and texts(part[1:2]) in ([], ["="])
            for part in declaration.variables
        )
        if qualifier == "uniform" and plain:
            for part in declaration.variables:
                yield from self._uniform(kind, part)
        elif qualifier == "uniform":
            yield from _as_constant(declaration)
        else:
            for name, *rest in declaration.variables if qualifier == "const" and plain else ():
                if (value := constants.evaluate(kind, texts(rest[1:]), self._known)) is not None:
                    self._known[name.text] = value
            yield from declaration.words

    def _uniform(self, kind: str, part: list[Word]) -> list[Word]:
        name, end = part[0], Word(";", part[-1].line)
        value: Array | None = np.zeros(constants.components(kind), constants.scalar_of(kind))
        if len(part) > 1:
            value = constants.evaluate(kind, texts(part[2:]), self._known)
        if value is None:  # the compiler names the mistake, if it is one
            return [Word(kind, name.line), *part, end]
        if len(self.controls) == MOST_CONTROLS:
            raise Mistake(name.line, f"there are over {MOST_CONTROLS} uniforms; make some const")
        comment = self._comment(name.line, end.line)
        self.controls[name.text] = control_of(name.text, kind, value_of(value.tolist()), comment)
        return [Word("uniform", name.line), Word(kind, name.line), name, end]

    def _comment(self, first: int, last: int) -> str:
        """The comment beside a declaration, or else the one on the line above it."""
        above = [] if first - 1 in self._code_lines else [first - 1]
        return next(filter(None, map(self._comments.get, (last, first, *above))), "")


def _as_constant(declaration: Declaration) -> list[Word]:
    """A matrix, an array or a structure keeps the value that the file gives it."""
    if "=" in declaration.texts:
        return declaration.words[1:]
    if "sampler" in declaration.texts[1]:
        raise Mistake(declaration.line, f"{declaration.texts[1]}: {_NO_TEXTURES}")
    raise Mistake(
        declaration.line,
        "nothing can set this uniform; write one number or vector, as in "
        "`uniform float width = 0.5;`, or give it a value",
    )


def _in_lines(words: list[Word]) -> str:
    parts, line = [], 1
    for word in words:
        parts += ["\n" * (word.line - line) or " ", word.text]
        line = max(line, word.line)
    return "".join(parts)
