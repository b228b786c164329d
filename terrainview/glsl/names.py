"""Keeps a user's names apart from ours: every word that GLSL itself does not own gets a prefix."""

import re
from collections.abc import Collection, Iterator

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
_IN_EVERY_GLSL = (
    "radians degrees sin cos tan asin acos atan pow exp log exp2 log2 sqrt inversesqrt abs sign "
    "floor ceil fract mod min max clamp mix step smoothstep length distance dot cross normalize "
    "faceforward reflect refract matrixCompMult lessThan lessThanEqual greaterThan "
    "greaterThanEqual equal notEqual any all not"
)
# Code for WebGL 1 brings its own versions of these, which some drivers refuse.
_ADDED_LATER = (
    "sinh cosh tanh asinh acosh atanh trunc round roundEven modf isnan isinf outerProduct "
    "transpose determinant inverse floatBitsToInt floatBitsToUint intBitsToFloat uintBitsToFloat"
)


def renamed(words: list[Word], declared: Collection[str], included: list[str]) -> Iterator[Word]:
    """A name that the code has `declared` itself hides the one that an include or GLSL offers."""
    public = {name for path in included for name in INCLUDES[path]}.difference(declared)
    functions = {name: name for name in _ADDED_LATER.split()} | DERIVATIVES
    functions = {name: ours for name, ours in functions.items() if name not in declared}
    functions |= {name: name for name in _IN_EVERY_GLSL.split()}
    for index, word in enumerate(words):
        called = index + 1 < len(words) and words[index + 1].text == "("
        if called and word.text in functions:
            yield word._replace(text=functions[word.text])
        elif word.text in public or not word.text.isidentifier():
            yield word
        else:
            yield word._replace(text=inner_name(word.text))


def inner_name(name: str) -> str:
    """What the driver calls a user's variable."""
    return name if _KEPT.fullmatch(name) else PREFIX + name


def as_written(message: str) -> str:
    """A driver's message with the names that the user wrote."""
    return re.sub(rf"\b{PREFIX}|\bfootprint_(?=dFd[xy]\b|fwidth\b)", "", message)
