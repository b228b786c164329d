"""Keeps a user's names apart from ours: every name that GLSL itself does not own gets a prefix."""

import re
from collections.abc import Iterator
from itertools import product

from terrainview.glsl.functions import HOST_PREFIX, INCLUDES, offered
from terrainview.glsl.outline import Declaration
from terrainview.glsl.tokens import Token, argument_counts

PREFIX = "user0"  # no underscore: two in a row are reserved, and a name may begin with one

_ARGUMENTS = "xyzwrg"  # names that need no prefix
# In HLSL, a single number stands for a vector in any argument of these. By parameter count.
_SPREAD_IN_HLSL = dict.fromkeys(("min", "max", "pow", "step", "fmod", "atan2"), 2)
_SPREAD_IN_HLSL |= dict.fromkeys(("clamp", "lerp", "smoothstep", "mad"), 3)
BUILT_IN_TYPE = re.compile(r"float|u?int|bool|[iub]?vec[234]|mat[234](?:x[234])?")
_KEPT = re.compile(
    r"const|uniform|break|continue|do|for|while|switch|case|default|if|else|in|out|inout|return"
    rf"|struct|true|false|void|sampler2D|gl_\w+|{BUILT_IN_TYPE.pattern}"
    # Swizzles, and the fields of `Ellipse`. None of our global names looks like these.
    r"|[xyzw]{1,4}|[rgba]{1,4}|[stpq]{1,4}|axis|major|minor"
)


class Names:
    """A user's function may have the name of one that is offered: code for WebGL 1 often brings its
    own `round`. Drivers disagree on what that hides. So it is renamed like any other, and the
    offered overloads that it does not replace are put beside it."""

    def __init__(
        self, declarations: list[Declaration], included: frozenset[str], is_hlsl: bool
    ) -> None:
        self.libraries: set[str] = set()  # the files of shaders/pattern/ that the code calls into
        self._offered = offered(included)
        self._structs = {each.texts[1] for each in declarations if each.texts[0] == "struct"}
        self._types = {name for path in included for name in INCLUDES[path] if name[0].isupper()}
        self._types -= self._structs
        self._own: dict[tuple[str, int], set[tuple[str, ...]]] = {}  # by name and parameter count
        self._spreading: set[tuple[str, int]] = set()
        for each in declarations:
            if each.function in self._offered:
                parameters = _plain(each.signature[1:])
                self._own.setdefault((each.function, len(parameters)), set()).add(parameters)
            for index, count in argument_counts(each.tokens).items() if is_hlsl else ():
                if _SPREAD_IN_HLSL.get(name := each.texts[index]) == count:
                    self._own.setdefault((name, count), set())
                    self._spreading.add((name, count))

    def renamed(self, tokens: list[Token]) -> list[Token]:
        counts, constant = argument_counts(tokens), set(_in_constants(tokens))

        def name_at(index: int, text: str) -> str:
            function = self._offered.get(text) if index in counts else None
            own = (text, counts.get(index)) in self._own and index not in constant
            if function and not own and text not in self._structs:
                self.libraries.add(function.library)
                return function.inner_name
            return inner_name(text) if text.isidentifier() and text not in self._types else text

        return [token._replace(text=name_at(i, token.text)) for i, token in enumerate(tokens)]

    def other_overloads(self) -> Iterator[str]:
        """Definitions that pass a call on to an offered function."""
        for (name, count), own in self._own.items():
            function = self._offered[name]
            calls = {each: each[1:] for each in function.overloads}  # and the types that they pass
            if (name, count) in self._spreading:
                for vector in ("vec2", "vec3", "vec4"):
                    for mixed in list(product((vector, "float"), repeat=count))[:-1]:
                        calls.setdefault((vector, *mixed), (vector,) * count)
            for (result, *kinds), passed in calls.items():
                if len(kinds) == count and _plain(kinds) not in own:
                    self.libraries.add(function.library)
                    head = ", ".join(map("{} {}".format, kinds, _ARGUMENTS))
                    arguments = (
                        argument if kind == wanted else f"{wanted}({argument})"
                        for argument, kind, wanted in zip(_ARGUMENTS, kinds, passed, strict=False)
                    )
                    call = f"{function.inner_name}({', '.join(arguments)})"
                    yield f"{result} {inner_name(name)}({head}) {{ return {call}; }}"


def _plain(parameters: list[str]) -> tuple[str, ...]:
    """Without `out`, which makes no overload of its own."""
    kinds = (parameter.rpartition(" ")[2] for parameter in parameters)
    return tuple(re.sub(r"^mat(\d)x\1$", r"mat\1", kind) for kind in kinds)


def _in_constants(tokens: list[Token]) -> Iterator[int]:
    """The indices within the values of constants, where only a built-in function can be meant."""
    is_constant = in_value = False
    for index, token in enumerate(tokens):
        if token.text in (";", "{", "}"):
            is_constant = in_value = False
        is_constant |= token.text == "const"
        in_value |= is_constant and token.text == "="
        if in_value:
            yield index


def inner_name(name: str) -> str:
    """What the driver calls a user's variable."""
    return name if _KEPT.fullmatch(name) else PREFIX + name


def as_written(message: str) -> str:
    """A driver's message with the names that the user wrote."""
    return re.sub(rf"\b(?:{PREFIX}|{HOST_PREFIX})", "", message)
