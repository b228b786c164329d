"""What is taken from HLSL and from Godot's language, and the languages that cannot be taken."""

import re
from collections.abc import Iterator
from itertools import pairwise

from terrainview.glsl.names import BUILT_IN_TYPE
from terrainview.glsl.source import Block
from terrainview.glsl.tokens import Mistake, Token, closer_of, texts

_FLOATS = ("float", "half", "fixed", "min16float")
# HLSL's rows become GLSL's columns, so constructors and indices agree, and `mul` swaps its factors.
_HLSL_TYPES = {
    **dict.fromkeys(_FLOATS[1:], "float"),
    **{f"{scalar}{n}": f"vec{n}" for scalar in _FLOATS for n in "234"},
    **{f"{scalar}{n}": f"{scalar[0]}vec{n}" for scalar in ("int", "uint", "bool") for n in "234"},
    **{
        f"{scalar}{n}x{m}": f"mat{n}" if n == m else f"mat{n}x{m}"
        for scalar in _FLOATS
        for n in "234"
        for m in "234"
    },
}
_QUALIFIERS = ("static", "inline", "instance", "global")  # that mean nothing here
_ATTRIBUTES = ("unroll", "loop", "branch", "flatten")  # in square brackets
_GODOT_STATEMENTS = ("shader_type", "render_mode", "group_uniforms")
_BEFORE_A_TYPE = {"const", "in", "out", "inout", "uniform", "return", "else", *_QUALIFIERS}

_TO_GLSL = "A pattern is GLSL 3.30, so translate it"
# None of these can occur in GLSL.
_FOREIGN = {
    r"\bfn\s+\w+\s*[(<]|@(?:fragment|vertex|group|binding)\b|\bvar\s*<\w+>": (
        f"this is WGSL. {_TO_GLSL}: `fn f(p: vec2f) -> f32` is `float f(vec2 p)`"
    ),
    r"<metal_stdlib>|\busing\s+namespace\s+metal\b|\[\[\s*stage_in": (
        f"this is Metal. {_TO_GLSL}, or paste only its functions"
    ),
    r'\bShader\s*"|^[ \t]*(?:CG|HLSL)(?:PROGRAM|INCLUDE)\s*$': (
        "this is Unity's ShaderLab; paste only the functions from within it"
    ),
    r"\b(?:Texture2D(?:<\w+>)?\s+\w+\s*[;:]|cbuffer\s+\w+\s*[{:])": (
        "HLSL's resources cannot be taken; declare each value as `uniform float name = 1.0;`, and "
        "a texture as `uniform sampler2D name; // texture: file.png`"
    ),
    r"\)\s*:\s*SV_(?i:target)": (
        "this is the entry of an HLSL shader; paste only the functions that it calls"
    ),
    r"^[ \t]*(?:shader|surface)\s+\w+\s*\([^)]*\boutput\s+\w+\s+\w+": f"this is OSL. {_TO_GLSL}",
    r"(?i:<!doctype html|</script>)": "this is a web page; paste only its GLSL",
    r"\b(?:const|let|var)\s+\w+\s*=\s*(?:glsl\s*)?`": (
        "this is JavaScript; paste only the GLSL between its backticks"
    ),
}


def refuse_other_languages(blocks: list[Block]) -> None:
    for marks, cause in _FOREIGN.items():
        search = re.compile(marks, re.MULTILINE).search
        for block in blocks:
            if found := search(block.text):
                raise Mistake(block.line + block.text.count("\n", 0, found.start()), cause)


def as_glsl(tokens: list[Token]) -> tuple[list[Token], bool]:
    """With GLSL's types for HLSL's, and without what only HLSL or Godot needs. A file's own
    `float half` or `struct float2` stays as it is. Also says whether it had HLSL's types."""
    tokens = list(_without_decoration(tokens))
    words = ["", *texts(tokens), ""]
    own = {
        word
        for before, word, after in zip(words, words[1:], words[2:], strict=False)
        if word in _HLSL_TYPES and not _is_used_as_type(before, after)
    }
    types = {name: kind for name, kind in _HLSL_TYPES.items() if name not in own}
    renamed = [t._replace(text=types[t.text]) if t.text in types else t for t in tokens]
    return renamed, not types.keys().isdisjoint(words)


def _is_used_as_type(before: str, after: str) -> bool:
    declared = before.isidentifier() and before not in _BEFORE_A_TYPE
    return not declared and (after == "(" or after.isidentifier())


def _without_decoration(tokens: list[Token]) -> Iterator[Token]:
    words = [*texts(tokens), "", ""]
    structs = {name for word, name in pairwise(words) if word == "struct"}
    heads = {*_QUALIFIERS, "const", "uniform", "void", *structs, *_HLSL_TYPES}  # of declarations

    def length_at(index: int) -> int:
        """Of the decoration that starts here."""
        word, after = words[index : index + 2]
        if word in _QUALIFIERS:
            return after in heads or bool(BUILT_IN_TYPE.fullmatch(after))
        if word in _GODOT_STATEMENTS and word not in structs and words[index - 1] in ("", ";", "}"):
            ended = (after == ";" or after.isidentifier()) and ";" in words[index:]
            return words.index(";", index) + 1 - index if ended else 0
        if word == "[" and after in _ATTRIBUTES:
            end = closer_of(tokens, index) + 1
            return end - index if words[end] in ("for", "while", "do", "if", "switch") else 0
        return 0

    index = 0
    while index < len(tokens):
        if not (length := length_at(index)):
            yield tokens[index]
        index += length or 1
