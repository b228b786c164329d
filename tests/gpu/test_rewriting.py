"""The rewrite for llvmpipe against plain shaders."""

import moderngl
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from terrainview.files import SHADERS
from terrainview.gpu.context import own_context
from terrainview.gpu.programs import SCREEN, Programs
from terrainview.gpu.sources import ShaderError, Sources
from terrainview.gpu.targets import Target

GLOBALS = """
uniform float gain , bias ;
uniform int big ; uniform uint key ;
uniform vec2 pair ;
uniform float preset = 0.5 ;
struct Holder { float gain ; int big ; } ;
out vec4 result ;
float twice ( float gain ) { return 2.0 * gain ; }
void main ( void ) { float sum = 0.0 ; int n = int ( gl_FragCoord.x ) ;
"""
MACROS = "#define REPEAT(i) for (int i = 0; i < n; i++)\n#define GAIN gain\n"
SIMPLE = st.sampled_from(
    [
        "sum += GAIN + preset ;",
        "sum += twice ( bias ) ;",
        "sum += float ( big & 7 ) + float ( key % 5u ) ;",
        "{ Holder h = Holder ( pair.y , 3 ) ; sum += h . gain * float ( h . big ) ; }",
        "{ float bias = 7.0 ; sum += bias ; }",
        "{ int k = 0 ; while ( k++ < n ) ; sum += 1.0 ; }",
    ]
)
WRAPPERS = (
    "for ( int i = 0 ; i < n ; i++ ) @",
    "{ int k = 0 ; while ( k++ < n ) @ }",
    "{ int k = 0 ; do @ while ( ++k < n ) ; }",
    "{ int k = 0 ; do { @ sum += 1.0 ; } while ( ++k < n ) ; }",
    "if ( n > 1 ) for ( int i = 0 ; i < 2 ; i++ ) { @ } else sum -= 1.0 ;",
    "REPEAT(j) @",
    "{ @ @ }",
)
STATEMENTS = st.recursive(
    SIMPLE,
    lambda inner: st.builds(lambda w, s: w.replace("@", s), st.sampled_from(WRAPPERS), inner),
    max_leaves=3,
)
GAPS = st.sampled_from([" ", "\n", " /* do { uniform */ ", " // for (\n", "\t"])
VALUES = {"gain": 0.25, "bias": -1.5, "pair": (2.0, 3.0), "preset": 0.5, "key": 2**32 - 2}


@pytest.fixture(scope="module")
def draw(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shaders")
    (folder / "lib").mkdir()
    (folder / SCREEN).write_text((SHADERS / SCREEN).read_text())
    with own_context() as ctx:
        target = Target(ctx, (4, 1), (4, "f4"))

        def run(text, rewriting=True, **values):
            (folder / "lib/test.frag").write_text(text)
            programs = Programs(ctx, folder)
            programs.rewriting = rewriting
            target.use()
            programs.get("lib/test.frag").draw(values)
            programs.release()
            return target.read()[0, :, 0]

        yield run


@given(STATEMENTS, GAPS, st.integers(2**24, 2**31 - 1))
def test_rewritten_and_plain_shaders_draw_the_same(draw, statement, gap, big):
    text = MACROS + f"{GLOBALS} {statement} result = vec4 ( sum ) ; }}".replace(" ", gap)
    plain, rewritten = (draw(text, on, big=big, **VALUES) for on in (False, True))
    np.testing.assert_array_equal(rewritten, plain)


def test_a_whole_number_keeps_every_bit(draw):
    text = "uniform int big; out vec4 o; void main()\n{ o = vec4(big & 255); }"
    assert draw(text, big=2**30 + 37)[0] == 37


def test_a_global_that_starts_from_a_uniform_sees_its_value(draw):
    text = "uniform float a; float b = 2.0 * a; out vec4 o; void main() { o = vec4(b); }"
    assert draw(text, a=3.0)[0] == 6


@pytest.mark.parametrize("rewriting", [False, True])
def test_only_a_uniform_that_has_an_effect_needs_a_value(draw, rewriting):
    text = """uniform vec4 unreached; uniform float a; uniform vec4 idle, also; out vec4 o;
        vec4 never() { return unreached; }
        vec2 both() { return vec2(a, idle.x + also.y); }
        void main() { o = vec4(both().x); }"""
    assert draw(text, rewriting, a=3.0, also=())[0] == 3
    with pytest.raises(KeyError, match="'a'"):
        draw(text, rewriting)


def test_a_rewritten_shader_is_linked_once(draw, monkeypatch):
    links, link = [], moderngl.Context.program
    monkeypatch.setattr(
        moderngl.Context, "program", lambda *a, **k: links.append(k) or link(*a, **k)
    )
    assert draw("uniform float a, b; out vec4 o; void main() { o = vec4(a); }", a=2.0)[0] == 2
    assert len(links) == 1


def test_what_is_not_understood_is_refused_with_its_line(draw):
    with pytest.raises(ShaderError, match=r"lib/test\.frag:3: "):
        draw("out vec4 o;\n\nfloat llvmpipe_x;\nvoid main() { o = vec4(1); }")


def test_an_include_in_a_false_branch_does_not_count(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/a.glsl").write_text("float wanted;")
    (tmp_path / "lib/main.frag").write_text(
        '#define TWO 2\n#if N == TWO\n#include "lib/a.glsl"\n#include "lib/none.glsl"\n'
        '#elif defined(N)\n#include "lib/a.glsl"\n#else\nfloat unwanted;\n#endif'
    )
    text = Sources(tmp_path).expand("lib/main.frag", {"N": 1})
    assert "float wanted;" in text and "unwanted" not in text
