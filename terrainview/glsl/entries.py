"""The functions of a user's file that the renderer calls, and those of other programs."""

from typing import NamedTuple

from terrainview.glsl.outline import Declaration, reached
from terrainview.glsl.tokens import Mistake, Token, argument_counts, tokenize

PATTERN = "vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy)"
SURFACE = (
    "void surface(vec2 p, vec2 dpdx, vec2 dpdy, inout vec3 albedo, inout vec2 slope, "
    "inout float roughness)"
)

_SIGNATURES = {
    declaration.function: declaration.signature
    for declaration in (Declaration(tokenize(text)) for text in (PATTERN, SURFACE))
}
_OTHER_ENTRIES = ("mainImage", "main", "fragment", "vertex")  # the last two are Godot's
_INTERFACE = ("in", "out", "varying", "attribute", "flat", "smooth", "noperspective")
_ADAPT_SHADERTOY = f"""mainImage is Shadertoy's entry, and a pattern has another. Add this below it:
    {PATTERN} {{
        vec4 color = vec4(0.0);
        mainImage(color, 100.0 * p);  // 100 of its pixels to the metre
        return pow(clamp(color.rgb, 0.0, 1.0), vec3(2.2));  // a pattern returns linear colour
    }}
and at the top, what it uses of Shadertoy's inputs:
    const vec3 iResolution = vec3(800.0, 450.0, 1.0);
    uniform vec4 iMouse = vec4(0.0);
    uniform float iTime;  // clock"""
# Files hold this line from an earlier form of that advice. It makes a NaN of a negative colour.
_UNCLAMPED = [token.text for token in tokenize("return pow(color.rgb, vec3(2.2));")]


class Entries(NamedTuple):
    pattern: bool
    surface: bool


def entries_of(declarations: list[Declaration]) -> Entries:
    """A `surface` that `pattern` calls is only its helper."""
    defined = [each for each in declarations if each.function and each.has_body]
    fitting = {e.function for e in defined if e.signature == _SIGNATURES.get(e.function)}
    if not fitting:
        raise _no_entry(declarations)
    helpers = reached(declarations, "pattern") if "pattern" in fitting else set()
    is_helper = any(
        each.tokens[index].text == "surface" and count == len(_SIGNATURES["surface"]) - 1
        for each in defined
        if each.function in helpers and each.function != "surface"
        for index, count in argument_counts(each.tokens).items()
    )
    return Entries("pattern" in fitting, "surface" in fitting and not is_helper)


def uncalled_surface(declarations: list[Declaration], entries: Entries) -> Declaration | None:
    """One that is surely meant as the entry, but is not declared as that."""
    if entries.surface or "surface" in reached(declarations, "pattern"):
        return None
    wanted = len(_SIGNATURES["surface"])
    near = (e for e in declarations if e.function == "surface" and len(e.signature) == wanted)
    return next(near, None)


def _no_entry(declarations: list[Declaration]) -> Mistake:
    lines = {each.function: each.line for each in declarations if each.has_body}
    if "mainImage" in lines:
        # Its own function of that name is just an overload, unless the parameters are the same.
        taken = any(
            "pattern" in each.names
            and (not each.function or each.signature[1:] == _SIGNATURES["pattern"][1:])
            for each in declarations
        )
        first = "\nFirst give the file's own `pattern` another name." * taken
        return Mistake(lines["mainImage"], _ADAPT_SHADERTOY + first)
    for name in ("main", "fragment"):
        if name in lines:
            beside = ", beside the one that it has" * ("pattern" in lines)
            cause = f"a pattern has no {name}; make it {PATTERN}{beside}, and return the colour"
            return Mistake(lines[name], cause)
    for name, signature in (("pattern", PATTERN), ("surface", SURFACE)):
        if name in lines:
            return Mistake(lines[name], f"{name} has other types; declare it as {signature}")
    line = next((line for name, line in lines.items() if name.lower() in _SIGNATURES), 1)
    return Mistake(line, f"there is no function named pattern or surface; write {PATTERN}")


def interface_of(declarations: list[Declaration]) -> dict[str, str]:
    """The inputs and outputs of another program, by name, with their types."""
    found: dict[str, str] = {}
    for each in declarations:
        if each.texts[0] in _INTERFACE:
            rest = [token for token in each.tokens if token.text not in _INTERFACE]
            found |= dict.fromkeys(Declaration(rest).names, rest[0].text)
    return found


def without_other_program(declarations: list[Declaration], entries: Entries) -> list[Declaration]:
    """Leave out a `main` and what only it needs, so that one file can also run elsewhere."""
    ours = reached(declarations, *(name for name in Entries._fields if getattr(entries, name)))
    foreign = reached(declarations, *_OTHER_ENTRIES) - ours
    kept = [e for e in declarations if e.function not in foreign and e.texts[0] not in _INTERFACE]
    used = {
        text
        for each in kept
        if each.texts[0] != "uniform" or "=" in each.texts
        for text in each.texts
    }
    return [
        _with_clamp(each)
        for each in kept
        if each.texts[0] != "uniform" or {"=", "{"} & {*each.texts} or used & {*each.names}
    ]


def _with_clamp(declaration: Declaration) -> Declaration:
    """Shadertoy clamps what it shows, and so does the wrapper."""
    tokens, start = declaration.tokens, -1 - len(_UNCLAMPED)
    is_wrapper = declaration.function == "pattern" and "mainImage" in declaration.texts
    if not is_wrapper or declaration.texts[start:-1] != _UNCLAMPED:
        return declaration
    color = start + _UNCLAMPED.index("color")
    clamped = [Token(t.text, tokens[color].line) for t in tokenize("max(color.rgb, 0.0)")]
    return Declaration([*tokens[:color], *clamped, *tokens[color + 3 :]])
