"""Keeps a user's names apart from ours: every word that GLSL itself does not own gets a prefix."""

import re

from terrainview.glsl.outline import Declaration
from terrainview.glsl.words import Word

PREFIX = "user0"  # no underscore: two in a row are reserved, and a name may begin with one

# What each include makes visible. This is public: docs/patterns.md describes it.
INCLUDES = {
    "terrainview/noise.glsl": ("cell_hash", "perlin", "fbm", "ffbm"),
    "terrainview/cosine.glsl": ("filtered_cos",),
    "terrainview/footprint.glsl": ("Ellipse", "footprint_ellipse"),
}
# shaders/pattern/derivatives.glsl has these.
DERIVATIVES = {
    name + precision: f"footprint_{name}"
    for name in ("dFdx", "dFdy", "fwidth")
    for precision in ("", "Fine", "Coarse")
}

_KEPT = re.compile(
    r"const|uniform|break|continue|do|for|while|switch|case|default|if|else|in|out|inout|return"
    r"|struct|true|false|void|float|u?int|bool|[iub]?vec[234]|mat[234](x[234])?|gl_\w+"
    # Swizzles, and the fields of `Ellipse`. None of our global names looks like these.
    r"|[xyzw]{1,4}|[rgba]{1,4}|[stpq]{1,4}|axis|major|minor"
)
_BUILT_IN = (
    "radians degrees sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh pow exp log exp2 "
    "log2 sqrt inversesqrt abs sign floor ceil trunc round roundEven fract mod modf min max clamp "
    "mix step smoothstep isnan isinf floatBitsToInt floatBitsToUint intBitsToFloat uintBitsToFloat "
    "length distance dot cross normalize faceforward reflect refract matrixCompMult outerProduct "
    "transpose determinant inverse lessThan lessThanEqual greaterThan greaterThanEqual equal "
    "notEqual any all not"
)


def renamed(declarations: list[Declaration], words: list[Word], included: list[str]) -> list[Word]:
    """A user's function hides one of GLSL or of an include that has as many parameters. Drivers
    disagree on that, and code for WebGL 1 often brings its own `round` or `inverse`."""
    public = {name for path in included for name in INCLUDES[path]}
    public -= {each.texts[1] for each in declarations if each.texts[0] == "struct"}
    offered = {name: name for name in (*_BUILT_IN.split(), *public)} | DERIVATIVES
    own = {(each.function, len(each.signature) - 1) for each in declarations if each.function}
    counts = _argument_counts(words)

    def name_at(index: int, text: str) -> str:
        if index in counts and text in offered and (text, counts[index]) not in own:
            return offered[text]
        is_type = text in public and text[0].isupper()
        return inner_name(text) if text.isidentifier() and not is_type else text

    return [word._replace(text=name_at(index, word.text)) for index, word in enumerate(words)]


def _argument_counts(words: list[Word]) -> dict[int, int]:
    """By the index of each word that a `(` follows. Empty parentheses count as one."""
    counts, opened = {}, []
    for index, word in enumerate(words):
        if word.text == "(":
            opened.append(index - 1)
            counts[index - 1] = 1
        elif word.text == ")":
            opened.pop()
        elif word.text == "," and opened:
            counts[opened[-1]] += 1
    return counts


def inner_name(name: str) -> str:
    """What the driver calls a user's variable."""
    return name if _KEPT.fullmatch(name) else PREFIX + name


def as_written(message: str) -> str:
    """A driver's message with the names that the user wrote."""
    return re.sub(rf"\b{PREFIX}|\bfootprint_(?=dFd[xy]\b|fwidth\b)", "", message)
