"""The functions that a user's code can call without defining them, and their overloads."""

import re
from functools import cache
from typing import NamedTuple

# What each include makes visible. This is public: docs/pattern-reference.md describes it.
INCLUDES = {
    "terrainview/noise.glsl": ("cell_hash", "perlin", "fbm", "ffbm"),
    "terrainview/cosine.glsl": ("filtered_cos",),
    "terrainview/footprint.glsl": ("Ellipse", "footprint_ellipse"),
}

# A capital stands for each of its types in turn, and all capitals of a signature keep in step.
_GENERIC = {
    "F": ("float", "vec2", "vec3", "vec4"),
    "I": ("int", "ivec2", "ivec3", "ivec4"),
    "U": ("uint", "uvec2", "uvec3", "uvec4"),
    "B": ("bool", "bvec2", "bvec3", "bvec4"),
    "M": ("", "mat2", "mat3", "mat4"),
}
# Names, and their signatures: the result first. One with a star is for vectors only.
_BUILT_IN = {
    "radians degrees sin cos tan asin acos sinh cosh tanh asinh acosh atanh exp log exp2 log2 sqrt "
    "inversesqrt floor ceil trunc round roundEven fract normalize": "F F",
    "atan": "F F, F F F",
    "pow reflect": "F F F",
    "abs sign": "F F, I I",
    "mod": "F F F, F F float",
    "modf": "F F out_F",
    "min max": "F F F, F F float, I I I, I I int, U U U, U U uint",
    "clamp": "F F F F, F F float float, I I I I, I I int int, U U U U, U U uint uint",
    "mix": "F F F F, F F F float, F F F B",
    "step": "F F F, F float F",
    "smoothstep": "F F F F, F float float F",
    "isnan isinf": "B F",
    "floatBitsToInt": "I F",
    "floatBitsToUint": "U F",
    "intBitsToFloat": "F I",
    "uintBitsToFloat": "F U",
    "length": "float F",
    "distance dot": "float F F",
    "cross": "vec3 vec3 vec3",
    "faceforward": "F F F F",
    "refract": "F F F float",
    "matrixCompMult": "*M M M",
    "outerProduct": "*M F F",
    "transpose inverse": "*M M",
    "determinant": "*float M",
    "lessThan lessThanEqual greaterThan greaterThanEqual": "*B F F, *B I I, *B U U",
    "equal notEqual": "*B F F, *B I I, *B U U, *B B B",
    "any all": "*bool B",
    "not": "*B B",
    "textureLod": "vec4 sampler2D vec2 float",
    "texelFetch": "vec4 sampler2D ivec2 int",
    "textureSize": "ivec2 sampler2D int",
}
# Ours, in the files of shaders/pattern/ that these name.
_REPLACED = {
    "derivatives": {"dFdx dFdy fwidth": "F F"},
    "texture": {
        "texture": "vec4 sampler2D vec2, vec4 sampler2D vec2 float",
        "textureGrad": "vec4 sampler2D vec2 vec2 vec2",
    },
    "hlsl": {
        "saturate rcp log10": "F F",
        "fmod": "F F F, F F float",
        "mad": "F F F F",
        "mul": "*F M F, *F F M, *M M M",
    },
}
_INCLUDED = {
    "cell_hash perlin": "float vec2",
    "fbm": "float vec2 int, float vec2 int float float",
    "ffbm": "float vec2 vec2 vec2 int, float vec2 vec2 vec2 int float float",
    "filtered_cos": "float float float float, vec3 vec3 vec3 vec3",
    "footprint_ellipse": "Ellipse vec2 vec2",
}
_SYNONYMS = {  # from later and earlier GLSL, and from HLSL
    "dFdx": "dFdxFine dFdxCoarse ddx ddx_fine ddx_coarse",
    "dFdy": "dFdyFine dFdyCoarse ddy ddy_fine ddy_coarse",
    "fwidth": "fwidthFine fwidthCoarse",
    "texture": "texture2D tex2D",
    "textureGrad": "texture2DGradEXT tex2Dgrad",
    "textureLod": "texture2DLod texture2DLodEXT",
    "fract": "frac",
    "mix": "lerp",
    "inversesqrt": "rsqrt",
    "atan": "atan2",
}
HOST_PREFIX = "host0"  # of our stand-ins


class Function(NamedTuple):
    inner_name: str  # what the driver calls it
    signatures: str
    library: str = ""  # the file of shaders/pattern/ that defines it, if one does

    @property
    def overloads(self) -> list[tuple[str, ...]]:
        """The result's type, then those of the parameters."""
        found = (
            tuple(_concrete(kind, size) for kind in signature.lstrip("*").split())
            for signature in self.signatures.split(", ")
            for size in range(signature.startswith("*"), 4)
        )
        return list(dict.fromkeys(found))


@cache
def offered(included: frozenset[str]) -> dict[str, Function]:
    """By the name that a user writes."""
    public = {name for path in included for name in INCLUDES[path]}
    tables = {"": _BUILT_IN | _INCLUDED, **_REPLACED}
    functions = {
        name: Function(HOST_PREFIX * bool(library) + name, signatures, library)
        for library, table in tables.items()
        for names, signatures in table.items()
        for name in names.split()
        if names not in _INCLUDED or name in public
    }
    others = {other: name for name, others in _SYNONYMS.items() for other in others.split()}
    return functions | {other: functions[name] for other, name in others.items()}


def _concrete(kind: str, size: int) -> str:
    return re.sub(r"\b[FIUBM]\b", lambda letter: _GENERIC[letter[0]][size], kind.replace("_", " "))
