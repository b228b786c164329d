"""A user's uniforms: numbers become controls, and samplers get the picture that they name."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear
from terrainview.glsl import constants
from terrainview.glsl.controls import Control, control_of, parts_of, span_of, value_of
from terrainview.glsl.includes import Files
from terrainview.glsl.outline import Declaration
from terrainview.glsl.tokens import Mistake, Token, closer_of, split, texts

MOST_CONTROLS = 128  # every driver has room for 256 vectors of uniforms
MOST_TEXTURES = 12  # and for 16 samplers

_SUFFIX = r"\.(?:png|jpe?g|webp|tga|bmp|tiff?|gif|avif)\b"
_PICTURE_NAMES = (  # the first that fits a comment counts
    re.compile(rf"[\"'`]([^\"'`]+{_SUFFIX})[\"'`]", re.I),
    re.compile(rf"\b(?:texture|image|file)\s*[:=]\s*(.+?{_SUFFIX}(?![./\w-]\w)|[^,]+\.\w+)", re.I),
    re.compile(rf"([^\s,;:=(]+{_SUFFIX})", re.I),
)
_LINEAR = re.compile(r"\W*(?:linear|data|non-colou?r)\b", re.I)
_LONGEST_COMMENT = 600  # characters that are read


@dataclass(frozen=True)
class Sampler:
    name: str
    path: str  # of its picture, from the pattern's folder
    linear: bool  # whether that holds data, and not sRGB colour
    line: int


class Uniforms:
    """Takes the declarations in order. The renderer sends every value, so defaults are cut."""

    def __init__(self, files: Files) -> None:
        self.controls: dict[str, Control] = {}
        self.samplers: list[Sampler] = []
        self._files = files
        self._known: dict[str, Array] = {}

    def take(self, declaration: Declaration) -> Iterator[Token]:
        hints: dict[str, list[Token]] = {}
        if declaration.texts[0] == "uniform" and declaration.texts[3:4] == [":"]:
            declaration, hints = _without_hints(declaration)
        qualifier, kind = [*declaration.texts, ""][:2]
        plain = all(
            part and part[0].text.isidentifier() and texts(part[1:2]) in ([], ["="])
            for part in declaration.variables
        )
        is_number = plain and constants.TYPE.fullmatch(kind)
        if qualifier == "uniform" and is_number:
            for part in declaration.variables:
                yield from self._number(kind, part, hints)
        elif qualifier == "uniform" and plain and kind == "sampler2D":
            for name, *_ in declaration.variables:
                self._sampler(name, declaration.tokens[-1].line, hints)
            yield from declaration.tokens
        elif qualifier == "uniform":
            yield from _as_constant(declaration)
        else:
            for name, *rest in declaration.variables if qualifier == "const" and is_number else ():
                if (value := constants.evaluate(kind, texts(rest[1:]), self._known)) is not None:
                    self._known[name.text] = value
            yield from declaration.tokens

    def _number(self, kind: str, part: list[Token], hints: dict[str, list[Token]]) -> list[Token]:
        name, end, default = part[0], Token(";", part[-1].line), None
        if len(part) > 1:
            value = constants.evaluate(kind, texts(part[2:]), self._known)
            if value is None:  # the compiler names the mistake, if it is one
                return [Token(kind, name.line), *part, end]
            default = value_of(value.tolist())
        if len(self.controls) == MOST_CONTROLS:
            raise Mistake(name.line, f"there are over {MOST_CONTROLS} uniforms; make some const")
        control = control_of(name.text, kind, default, self._comment(name.line, end.line))
        self.controls[name.text] = self._hinted(control, hints)
        return [Token("uniform", name.line), Token(kind, name.line), name, end]

    def _hinted(self, control: Control, hints: dict[str, list[Token]]) -> Control:
        """As in Godot, a `source_color` is written in sRGB, and the shader gets it linear."""
        ends = split(hints.get("hint_range", []))[:2]
        values = [constants.evaluate("float", texts(end), self._known) for end in ends]
        numbers = [value.item() for value in values if value is not None]
        if len(numbers) == 2:
            return replace(control, span=span_of(control.kind, control.default, *numbers), feed="")
        if {"source_color", "hint_color"} & hints.keys() and control.kind in ("vec3", "vec4"):
            parts = parts_of(control.default)
            default = (*to_linear(np.array(parts[:3])).round(6).tolist(), *parts[3:])
            return replace(control, default=default, is_color=max(default) <= 1)
        return control

    def _sampler(self, name: Token, last_line: int, hints: dict[str, list[Token]]) -> None:
        comment = self._comment(name.line, last_line)[:_LONGEST_COMMENT]
        found = next(filter(None, (each.search(comment) for each in _PICTURE_NAMES)), None)
        if not found:
            mend = f"`uniform sampler2D {name.text[:40]}; // texture: file.png`"
            raise Mistake(name.line, f"this texture names no picture; write {mend}")
        if len(self.samplers) == MOST_TEXTURES:
            raise Mistake(name.line, f"there are over {MOST_TEXTURES} textures; use fewer")
        linear = bool(_LINEAR.match(comment, found.end())) or "hint_normal" in hints
        path = self._files.path_of(found[1].strip(), name.line)
        self.samplers.append(Sampler(name.text, path, linear, name.line))

    def _comment(self, first: int, last: int) -> str:
        return self._files.source_at(first).comment_for(first, last)


def _without_hints(declaration: Declaration) -> tuple[Declaration, dict[str, list[Token]]]:
    """Godot's `uniform float a : hint_range(0, 1) = 0.5;`. Gives each hint's arguments by name."""
    tokens, words = declaration.tokens, declaration.texts
    end = words.index("=", 3) if "=" in words[3:] else len(words) - 1
    hints = {hint[0].text: hint[2 : closer_of(hint, 1)] for hint in split(tokens[4:end]) if hint}
    return Declaration([*tokens[:3], *tokens[end:]]), hints


def _as_constant(declaration: Declaration) -> list[Token]:
    """A matrix, an array or a structure keeps the value that the file gives it."""
    if "=" in declaration.texts:
        return declaration.tokens[1:]
    if "sampler" in declaration.texts[1]:
        cause = "a texture is one `uniform sampler2D name; // texture: file.png`, and no other kind"
        raise Mistake(declaration.line, cause)
    raise Mistake(
        declaration.line,
        "nothing can set this uniform; write one number or vector, as in "
        "`uniform float width = 0.5;`, or give it a value",
    )
