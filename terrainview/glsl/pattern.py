"""From the text of a user's pattern to code that is safe to put beside ours, and what it needs."""

from dataclasses import dataclass

from terrainview.glsl import dialects, entries
from terrainview.glsl.controls import Control
from terrainview.glsl.includes import Files
from terrainview.glsl.limits import within_limits
from terrainview.glsl.names import Names
from terrainview.glsl.outline import outline
from terrainview.glsl.preprocessor import Preprocessor
from terrainview.glsl.source import Block
from terrainview.glsl.tokens import Mistake, Token, rows_of, texts
from terrainview.glsl.uniforms import Sampler, Uniforms

LONGEST_NAME = 200  # characters

_RESTART = "guest_restart"  # resets the globals; shaders/pattern/user.frag calls it
_REFUSED = {
    "discard": "a pattern cannot discard; return the colour of the ground there",
    **dict.fromkeys(
        ("gl_FragColor", "gl_FragData", "gl_FragDepth"), "a pattern has no outputs; return a vec3"
    ),
    **dict.fromkeys(
        ("sampler3D", "samplerCube", "sampler2DArray"), "a pattern's textures are sampler2D only"
    ),
}


@dataclass(frozen=True, eq=False)
class Code:
    text: str
    lines: tuple[int, ...]  # for each of its lines, that of the user's files which it came from
    entries: entries.Entries
    controls: tuple[Control, ...]
    samplers: tuple[Sampler, ...]
    included: frozenset[str]  # of our public files
    libraries: frozenset[str]  # the files of shaders/pattern/ that it calls into
    interface: dict[str, str]  # the types of another program's inputs and outputs, by name
    doubts: tuple[Mistake, ...]  # what runs, but surely not as it was meant


def translate(files: Files) -> Code:
    """Raises `Mistake` for what can be told without a compiler."""
    tokens, is_hlsl = dialects.as_glsl(_preprocessed(files))
    declared = outline(tokens)
    found = entries.entries_of(declared)
    declarations = entries.without_other_program(declared, found)
    for each in declarations:
        for token in each.tokens:
            _check_token(token)
    declarations = within_limits(declarations)
    uniforms, names = Uniforms(files), Names(declarations, frozenset(files.public), is_hlsl)
    rows = rows_of(names.renamed([t for each in declarations for t in uniforms.take(each)]))
    restart = names.renamed([token for each in declarations for token in each.assignments])
    # What we add shares the user's first and last lines, so that a driver's line is always theirs.
    code = "\n".join(text for _, text in rows)
    tail = f"void {_RESTART}() {{ {' '.join(texts(restart))} }}"
    uncalled = entries.uncalled_surface(declared, found)
    doubt = f"nothing calls this surface; to have it lit, declare it as {entries.SURFACE}"
    return Code(
        " ".join((*names.other_overloads(), code, tail)),
        tuple(line for line, _ in rows),
        found,
        tuple(uniforms.controls.values()),
        tuple(uniforms.samplers),
        frozenset(files.public),
        frozenset(names.libraries - {""}),
        entries.interface_of(declared),
        (Mistake(uncalled.line, doubt),) if uncalled else (),
    )


def _preprocessed(files: Files) -> list[Token]:
    try:
        blocks = Preprocessor(files.main, files.find).blocks
    except Mistake:  # another language's directives may be the cause
        dialects.refuse_other_languages([Block(files.main.code, files.main.first_line)])
        raise
    dialects.refuse_other_languages(blocks)
    return [token for block in blocks for token in block.tokens]


def _check_token(token: Token) -> None:
    text = token.text
    if text in _REFUSED:
        raise Mistake(token.line, f"{text}: {_REFUSED[text]}")
    if len(text) > LONGEST_NAME:
        raise Mistake(token.line, f"a word is over {LONGEST_NAME} characters long; shorten it")
    if token.directive or text[0] in "#\\\"'`$@" or not (text.isascii() and text.isprintable()):
        raise Mistake(token.line, f"GLSL allows {text[:40]!r} only in a comment")
