"""A user's text, up to the point where a compiler is needed."""

import math
import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from terrainview.glsl import pattern
from terrainview.glsl.includes import Files
from terrainview.glsl.preprocessor import Preprocessor
from terrainview.glsl.source import Source
from terrainview.glsl.tokens import Mistake, texts, tokenize

HEAD = "vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy)"
BODY = f"\n{HEAD} {{ return vec3(0.5); }}\n"


def translate(text):
    return pattern.translate(Files(text))


def preprocessed(text, **defines):
    blocks = Preprocessor(Source("", text), None, defines).blocks
    return [word for block in blocks for word in texts(block.tokens)]


def control(text):
    return translate(text + BODY).controls[-1]


@pytest.mark.parametrize(
    ("text", "default"),
    [
        ("uniform float a = .5;", 0.5),
        ("uniform highp float a=-1e-3f;", -0.001),
        ("uniform float a = 2;", 2.0),
        ("uniform float a = 1 / 2 + 1. / 4.;", 0.25),
        ("uniform int a = -7 / 2;", -3),
        ("uniform uint a = 0x10u;", 16),
        ("uniform bool a = !false;", True),
        ("uniform float b = 1., a = 3.;", 3.0),
        ("uniform vec3 a = vec3(255, 0, 51) / 255.0;", (1.0, 0.0, 0.2)),
        ("uniform vec3 a = vec3(vec2(1, 2), 3).zyx;", (3.0, 2.0, 1.0)),
        ("uniform ivec2 a = ivec2(4);", (4, 4)),
        ("uniform vec2 a = normalize(vec2(3, 4));", (0.6, 0.8)),
        (
            "#define HALF(x) (x / 2.)\nconst float T = radians(360.);\nuniform float a = HALF(T);",
            math.pi,
        ),
        ("layout(location = 3) uniform\n  float a\n  = 4.0;", 4.0),
        ("#if 0\nuniform float a = 1.;\n#else\nuniform float a = 2.;\n#endif", 2.0),
        ("uniform float a = 1.;\n// uniform float a = 2.;\n/* uniform float b = 3.; */", 1.0),
        ("uniform float a; float f() { return a; }", 0.0),
    ],
)
def test_a_default_is_read_as_glsl_reads_it(text, default):
    found = control(text)
    assert (found.name, type(found.default)) == ("a", type(default))
    assert found.default == pytest.approx(default)


@pytest.mark.parametrize(
    ("comment", "span", "help"),
    [
        ("// 0..0.5  Line width, as a share", (0, 0.5), "Line width, as a share"),
        ("//0..5", (0, 5), ""),
        ("// -1.0 .. 1.0: lean", (-1, 1), "lean"),
        ("/* [1e-2, 10] größe */", (0.01, 10), "größe"),
        ("// Width, 0…2", (0, 2), "Width"),
        ("// 0 to 3 metres", (0, 3), "metres"),
        ("// 2..0", (0, 2), ""),
        ("// 1..2", (0.25, 2), ""),
        ("// 3..3", None, "3..3"),
        ("// 100% of %s ## wait...", None, "100% of %s ## wait..."),
    ],
)
def test_a_comment_gives_the_range_and_the_help(comment, span, help):
    found = control(f"uniform float a = 0.25;  {comment}")
    assert (found.span, found.help) == (span, help)


def test_a_comment_above_counts_unless_it_belongs_to_that_line():
    assert control("// 0..2 Own\nuniform float a = 1.;").span == (0, 2)
    assert control("uniform float b = 1.;  // 0..2\nuniform float a = 1.;").span is None


@pytest.mark.parametrize(
    ("text", "feed"),
    [
        ("uniform float a;  // clock", "clock"),
        ("uniform float a = 1.;  // Clock: it moves the waves", "clock"),
        ("uniform float a;  // Time in seconds", "clock"),
        ("uniform vec3 a;  // the eye's position", "eye"),
        ("uniform float time;", ""),
        ("uniform float time = 1.;  // time", ""),
        ("uniform float a;  // time, 0..60", ""),
        ("uniform float a;  // Time between two flashes", ""),
        ("uniform vec3 a = vec3(.1);  // eye colour", ""),
        ("uniform int a;  // clock", ""),
    ],
)
def test_only_a_comment_that_asks_gets_the_clock_or_the_eye(text, feed):
    assert control(f"{text}\nvoid f() {{ a; time; }}").feed == feed


def test_godot_s_hints_make_a_slider_and_a_colour():
    assert control("uniform int a : hint_range(-2, 2 * 4) = 1;").span == (-2, 8)
    color = control("uniform vec4 a : source_color = vec4(0.5);")
    assert color.is_color and color.default == pytest.approx((0.214, 0.214, 0.214, 0.5), abs=1e-3)


def doubling(count, name="f{}".format, kind=lambda n: "float"):
    first = f"float {name(0)}({kind(0)} x) {{ return 1.; }}\n"
    call = "{0}({1}(1.))".format
    return first + "".join(
        f"float {name(n + 1)}({kind(n + 1)} x) {{ return "
        f"{call(name(n), kind(n))} + {call(name(n), kind(n))}; }}\n"
        for n in range(count)
    )


STRUCTS = "".join(f"struct S{n} {{ float a; }};" for n in range(31))
NESTED = "struct S0 { float a; };" + "".join(
    f"struct S{n + 1} {{ S{n} a, b; }};" for n in range(30)
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (doubling(30), "500,000 words"),
        (STRUCTS + doubling(30, lambda n: "f", "S{}".format), "500,000 words"),
        ("".join(f"float f{n}(float x);" for n in range(31))
         + "\n".join(doubling(30).split("\n")[::-1]), "500,000 words"),
        (doubling(13) + "".join(f"void g{n}() {{ f13(1.); }}" for n in range(9)), "500,000 words"),
        ("float a[100000000];", "4,096 elements"),
        ("const int N = 1 << 12; void f() { const int M = N*N; vec2 b, a[M]; }", "4,096 elements"),
        ("float[4097] a;", "4,096 elements"),
        ("float a[]; void f() { a[99999999] = 1.; }", "4,096 elements"),
        (f"const int a[] = int[]({'1,' * 4096}1);", "4,096 elements"),
        ("mat4 a[600], b[600];", "16,384 numbers"),
        ("struct S { float a[4000]; }; S s[4000];", "16,384 numbers"),
        (NESTED, "16,384 numbers"),
    ],
    ids=range(12),
)  # fmt: skip
def test_what_would_exhaust_a_compiler_is_refused(text, cause):
    with pytest.raises(Mistake, match=cause):
        translate(text + BODY)


def test_large_but_ordinary_code_is_within_the_limits():
    chain = "".join(f"float g{n + 1}() {{ return g{n}(); }}" for n in range(1500))
    table = f"const vec4 table[4096] = vec4[]({'vec4(1),' * 4095}vec4(1));"
    assert translate(f"{doubling(10)} float g0() {{ return 1.; }} {chain} {table} {BODY}").text


def test_a_colour_is_one_that_says_so():
    assert control("uniform vec3 a = vec3(.1);  // Colour: the ink").help == "the ink"
    assert control("uniform vec3 a = vec3(.1);  // color").is_color
    assert not control("uniform vec3 a = vec3(.1);  // direction").is_color


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "no function named pattern"),
        ("\nfloat pattern(vec2 p) { return 1.; }", 2, HEAD),
        ("\n\nvoid mainImage(out vec4 c, in vec2 f) { c = vec4(1); }", 3, "mainImage(color"),
        ("out vec4 c;\nvoid main() { c = vec4(1); }", 2, "has no main"),
        (f"\n{HEAD} {{\n if (true) {{\n return vec3(1);\n}}", 2, "never closed"),
        (f"{HEAD} {{\n return vec3(1));\n}}", 2, "closes nothing"),
        (f"{HEAD} {{\n return vec3((1);\n}}", 2, "never closed"),
        (f"\nuniform float a = 1.0  // 0..2\n\n{BODY}", 2, "`;` is missing"),
        (f"uniform float a\nuniform float b;{BODY}", 1, "`;` is missing"),
        (f"\n/* on and on{BODY}", 2, "never ends"),
        (f"\n#ifdef A\n#if 1\n#endif{BODY}", 2, "no #endif"),
        (f'\n#include "lib/noise.glsl"{BODY}', 2, "cannot include lib/noise.glsl"),
        (f'#include "terrainview/../lib/math.glsl"{BODY}', 1, "terrainview/noise.glsl"),
        (f"uniform sampler2D t;\n{HEAD} {{ return texture(t, p).rgb; }}", 1, "names no picture"),
        (f"\nfn f(p: vec2f) -> f32 {{ return p.x; }}{BODY}", 2, "WGSL"),
        ("@fragment\nfn main() {}", 1, "WGSL"),
        ("\n#include <metal_stdlib>\nusing namespace metal;", 2, "Metal"),
        ('Shader "Grid" {\n#include "UnityCG.cginc"\n}', 1, "ShaderLab"),
        (f"\nTexture2D<float4> image : register(t0);{BODY}", 2, "HLSL's resources"),
        ("float4 main(float2 uv : TEXCOORD0) : SV_Target { return 1; }", 1, "HLSL"),
        ("const shader = `\nvoid main() {}`;", 1, "JavaScript"),
        ("shader_type spatial;\nvoid fragment() { ALBEDO = vec3(1); }", 2, "has no fragment"),
        ("\nvoid surface(vec2 p, out vec3 albedo) {}", 2, "inout float roughness"),
        (f"uniform samplerCube t;\n{HEAD} {{ return texture(t, p.xxy).rgb; }}", 1, "sampler2D"),
        (f"{HEAD} {{\n discard; }}", 2, "cannot discard"),
        (f"\nfloat größe = 1.;{BODY}", 2, "only in a comment"),
        pytest.param(f"\nfloat x = 1.{' + 1.' * 3000};{BODY}", 2, "too long", id="long"),
        (f"#define F(a, b) a\n\nfloat x = F(1.);{BODY}", 3, "2 arguments"),
    ],
)
def test_a_mistake_has_its_line_and_its_cause(text, line, cause):
    with pytest.raises(Mistake) as refusal:
        translate(text)
    assert (refusal.value.line, cause in str(refusal.value)) == (line, True), refusal.value


def test_macros_that_double_without_end_are_refused(monkeypatch):
    monkeypatch.setattr("terrainview.glsl.preprocessor.MOST_WORDS", 2000)
    doubling = "".join(f"#define M{n + 1} M{n} M{n}\n" for n in range(40))
    with pytest.raises(Mistake, match="macros expand"):
        translate(f"{doubling}M40{BODY}")


MACROS = r"""
#define A B + 1
#define B A * 2
#define TWICE(x) ((x) + (x))
#define APPLY(f, x) f(x)
#define JOIN(a, b) a ## b
#define NOTHING()
#define SPACED (x) x
#define LONG(a, \
    b) a - \
    b
#define LATER TWICE
A; TWICE(TWICE(q)); APPLY(TWICE, vec2(1, 2)); JOIN(ve, c3) NOTHING() SPACED(1) TWICE;
LONG(1,
  2) LATER(3) i++ <<= 2
#if defined(A) && !defined C && TWICE(2) == 4
yes
#elif 1
no
#endif
#undef A
#ifndef A
A
#endif
"""


@pytest.mark.skipif(not shutil.which("glslangValidator"), reason="needs glslangValidator")
def test_macros_expand_as_in_the_reference_compiler():
    theirs = subprocess.run(
        ["glslangValidator", "-E", "--stdin", "-S", "frag"],
        input=f"#version 450\n{MACROS}",
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    assert preprocessed(MACROS) == texts(tokenize(theirs)[1:])


SUMS = st.recursive(
    st.integers(0, 9).map(str),
    lambda inner: (
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*&|^"), inner)
        | inner.map("-({})".format)
    ),
)


def holds(condition, above="", **defines):
    return bool(preprocessed(f"{above}\n#if {condition}\nyes\n#endif", **defines))


@given(SUMS)
def test_conditions_are_computed_as_python_computes_them(expression):
    assert holds(f"({expression}) == VALUE && !UNKNOWN", VALUE=eval(expression))
    assert not holds(f"({expression}) > VALUE || defined UNKNOWN", VALUE=eval(expression))


@pytest.mark.parametrize("condition", ["", "1 +", "1.5", "(1", "F(2", "G(2)", "defined"])
def test_a_malformed_condition_is_refused(condition):
    with pytest.raises(Mistake):
        holds(condition, "#define F(x) x")


PIECES = "uniform const float vec3 a F = , ; ( ) { } [ ] 1. - . ## # layout struct main defined"
PIECES += " : hint_range sampler2D static float2 mod varying surface shader_type loop 9"
LINES = ("\n", "\n#define ", "\n#define F(a) ", "\n#if ", "\n#endif\n", "//", "/*", "*/", BODY)


@given(st.lists(st.lists(st.sampled_from([*PIECES.split(), *LINES]), max_size=9), max_size=40))
def test_any_text_is_translated_or_refused_at_one_of_its_lines(samples):
    for text in (" ".join(pieces) + BODY for pieces in samples):
        try:
            assert "#" not in translate(text).text
        except Mistake as mistake:
            assert 1 <= mistake.line <= text.count("\n") + 1
