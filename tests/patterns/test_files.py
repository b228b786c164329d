"""Pattern files as people write, paste and save them."""

import copy
import pickle
import re
import subprocess

import numpy as np
import pytest
from PIL import Image

import terrainview as tv
from terrainview.color import to_linear
from terrainview.glsl.functions import INCLUDES, offered
from terrainview.glsl.includes import MAX_BYTES
from terrainview.gpu.programs import Program
from terrainview.render.pattern_program import explained
from terrainview.scene.history import Origin, State
from terrainview.scene.library import STARTER, examples
from terrainview.scene.pattern_file import PatternFile
from terrainview.scene.recovery import Recovery

HEAD = "vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy)"
QUARTER = f"{HEAD} {{ return vec3(0.25); }}"
ALL_INCLUDES = "".join(f'#include "{path}"\n' for path in INCLUDES)
UNIFORMS = """uniform float Width = 0.25;  // 0..0.5
uniform int count = 2; uniform bool on = true; uniform vec3 ink = vec3(0.5);  // color"""
USES_THEM = "return on ? ink * Width * float(count) : vec3(1);"

# Each gives an albedo of one quarter.
PASTED = {
    "our names": f"""{ALL_INCLUDES}#define PI 3.0
        uniform float time = 0.125, tap_count = 2.0;
        struct Place {{ float result, length; }};
        float hash(float Cell) {{ return Cell; }}
        float noise(float x) {{ return x; }} float noise2(float x) {{ return x; }}
        float perlin(vec2 screen) {{ return 1.0; }}
        const float TAU = 1.0, llvmpipe_x = 1.0, _sample = 1.0, filter = 1.0;
        {HEAD} {{
            Place half = Place(noise(noise2(hash(time))), tap_count * TAU * filter * _sample);
            return vec3(half.result * half.length * perlin(p) * llvmpipe_x * PI / 3.0);
        }}""",
    "macros over our code": f"#define result 0.25\n#define main x\n#define mat2 y\n#define tap 1\n"
    f"{HEAD} {{ return vec3(result); }}",
    "webgl": """#version 300 es
        #extension GL_OES_standard_derivatives : enable
        #ifdef GL_ES
        precision mediump float;
        #endif
        precision highp int;
        float round(float x) { return floor(x + 0.5); }
        mat2 inverse(mat2 m) { return m; }
        float max(vec2 v) { return max(v.x, v.y); }
        highp vec3 pattern(in highp vec2 uv, const in vec2 a, in vec2 b) {
        #ifdef GL_OES_standard_derivatives
            return vec3(round(0.9) * max(inverse(mat2(0.25))[0]));
        #endif
        }""",
    "also runs on shadertoy": f"""uniform sampler2D iChannel1; uniform vec2 u_resolution;
        out vec4 color; in vec2 uv;
        {QUARTER}
        vec2 camera(vec2 f) {{ return f / iResolution.xy + iTime; }}
        void mainImage(out vec4 c, in vec2 f) {{ c = pattern(camera(f), f, f).rgbb; }}
        void main() {{ mainImage(gl_FragColor, gl_FragCoord.xy); }}""",
    "hlsl": """static const half2 two = float2(2.0, -2.0);
        inline fixed4 turned(float2 v) { return float4(mul(float2x2(0, 1, 0, 0), v), 0, 0); }
        float3 pattern(float2 p, float2 dpdx, float2 dpdy) {
            float sum = 0.0;
            [unroll(2)] for (int i = 0; i < 2; i++) sum += saturate(two[i]) * rsqrt(4.0);
            sum *= -fmod(-1.5, 1.0) * turned(float2(7, 1)).x;
            sum *= log10(10.0) * mad(2.0, rcp(4.0), 0.5);
            sum *= clamp(two, float2(0), 1).x * pow(two, 2).x * max(0.25, two).y;
            return lerp(float3(sum), 1, frac(3.0) + atan2(0.0, 1.0) + 0.0 * ddx(p.x));
        }""",
    "its own hlsl names": f"""struct float2 {{ float half; }};
        float saturate(float x) {{ return 0.5; }}
        {HEAD} {{
            float lerp = 1.0, fixed = 1.0, static = 1.0, loop[1];
            int branch = 0; loop[branch] = 1.0;
            return saturate(vec3(9)) * saturate(9.0) * float2(0.5).half * lerp * fixed * static;
        }}""",
    "godot": f"""shader_type spatial; render_mode unshaded, cull_disabled;
        group_uniforms look;
        uniform float w : hint_range(0.0, 2.0, 0.1) = 1.0;
        instance uniform vec4 ink : source_color = vec4(0.5371, 0.5371, 0.5371, 1.0);
        uniform sampler2D unused : source_color, filter_linear_mipmap;
        {HEAD} {{ return w * ink.rgb; }}
        void fragment() {{ ALBEDO = pattern(UV, UV, UV) * texture(unused, UV).r; }}""",
    "overloads beside built-ins": f"""{ALL_INCLUDES}
        int mod(int a, int b) {{ return a - b * (a / b); }}
        const float HALF = mod(2.5, 1.0); mat2x2 inverse(mat2x2 m) {{ return m; }}
        vec3 pow(vec3 c, float e) {{ return pow(c, vec3(e)); }}
        float fract(float x) {{ return 1.0; }} float perlin(vec3 q) {{ return 1.0; }}
        {HEAD} {{
            float one = float(mod(7, 3)) * fract(0.5) + fract(vec2(3)).x + perlin(vec2(0));
            return pow(vec3(mod(2.0 + HALF, 1.0)), 2.0) * one * perlin(vec3(0));
        }}""",
    "a surface of its own": f"""uniform float time = 0.5;  // time
        float surface(vec2 p) {{ return time; }}
        void surface(vec2 p, vec2 a, vec2 b, inout vec3 c, inout vec2 s, inout float r) {{
            c *= 0.5;
        }}
        {HEAD} {{
            vec3 c = vec3(surface(p)); vec2 s; float r;
            surface(p, dpdx, dpdy, c, s, r);
            return c;
        }}""",
    "arrays of a size that only a compiler knows": f"""const int N = true ? 2 : 3;
        struct Pair {{ float a[N], b; }};
        {HEAD} {{ Pair pair; float[N & 3] c;
            return vec3(pair.a.length() + c.length()) / 16.0; }}""",
    "from a web page": f"```glsl\n{HEAD}\u00a0{{\u200b // C:\\\n"
    "return vec3(0.5 \u2212 0.25); }\n```",
    "loops and globals": f"""#define FOR(i, n) for (int i = 0; i < n; i++) {{
        #define END }}
        #define KNOB(name, value) uniform float name = value;
        KNOB(step, 0.03125)
        uniform mat2 turn = mat2(1.0); uniform float table[2] = float[2](1.0, 2.0);
        uniform bvec2 flags = bvec2(true); uniform uint seed = 4000000000u; uniform float unset;
        float twice = 2.0 * step;
        float last();
        {HEAD} {{
            float sum = unset;
            FOR(k, table.length()) sum += twice * step(0.0, 1.0); END
            do sum *= table[1]; while (false);
            switch (int(seed / 4000000000u)) {{ case 1: sum *= turn[0].x; break; default: sum--; }}
            return all(flags) ? vec3(sum * last()) : vec3(0);
        }};
        float last() {{ return 1.0; }}""",
}


def middle(renderer, scene):
    return to_linear(renderer.render(scene, view="albedo")[25, 30])


@pytest.mark.parametrize("name", PASTED)
def test_pasted_code_runs_as_it_is(renderer, tmp_path, name):
    (tmp_path / "a.glsl").write_text(PASTED[name], encoding="utf-8")
    assert middle(renderer, tv.Scene.load(tmp_path / "a.glsl")) == pytest.approx(0.25, abs=1e-3)


@pytest.mark.parametrize(
    ("encoding", "ending"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")],
)
def test_any_encoding_reads_alike(renderer, tmp_path, encoding, ending):
    text = "// Größe, café\n#version 330\nuniform float a = 0.25; // 0..1 é\n"
    text += f"{HEAD} {{\nreturn vec3(a);}}"
    file = tmp_path / "Mein Muster é.GLSL"
    file.write_bytes(text.replace("\n", ending).encode(encoding))
    assert middle(renderer, tv.Scene.load(file)) == pytest.approx(0.25, abs=1e-3)
    file.write_bytes(text.replace("(a)", "(b)").replace("\n", ending).encode(encoding))
    with pytest.raises(tv.InputError, match=r"é\.GLSL:5: "):
        renderer.render(tv.Scene.load(file))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            f"#version 330\n{ALL_INCLUDES}/* a\nb */ {HEAD} {{\n return vec3(tpyo);\n}}",
            ":7: .*tpyo",
        ),
        (f"#define A(x) \\\n x\n{HEAD} {{\n return A(vec2(1));\n}}", ":4: "),
        (f"{ALL_INCLUDES}{HEAD} {{ return vec3(TAU); }}", ":4: .*`TAU"),
        (f"\n{HEAD} {{ return vec3(perlin(p)); }}", ':2: .*#include "terrainview/noise.glsl"'),
        (f"\n\nuniform float a = vec2(1);\n{QUARTER}", ":3: "),
        (f"\nfloat f();\n{HEAD} {{ return vec3(f()); }}", ":2: .*`f"),
        (f"\nfloat f() {{ return f(); }}\n{HEAD} {{ return vec3(f()); }}", ":2: .*recursion"),
        (f"{HEAD} {{\n float a = 1.0  // x\n\n return vec3(a);\n}}", ":4: .*`;` .* line 2"),
        (f"varying vec2 vUv;\n{HEAD} {{ return vec3(vUv, 0); }}", ":2: `vUv` is .* varying.* = p;"),
        (f"flat in vec3 a, b;\n{HEAD} {{ return b; }}", ":2: `b` is declared as a varying"),
        (f"float f(vec2 a) {{ return a.x; }}\n{HEAD} {{ return vec3(f(1.0)); }}", r":2: .*f\(vec2"),
        (f"{HEAD} {{ return cameraPosition; }}", ":1: .*vec3 cameraPosition; // eye"),
        (f"{HEAD} {{\n float a[true ? 1 << 28 : 1]; return vec3(a[0]); }}", ":2: .*4,096 elements"),
        ("PK\3\4\0\0", ": is not text"),
        (" " * MAX_BYTES + QUARTER, ": is over the limit"),
    ],
    ids=range(15),
)
def test_a_mistake_names_the_file_and_line(renderer, tmp_path, text, expected):
    (tmp_path / "a.glsl").write_text(text)
    with pytest.raises(tv.InputError, match=rf"^{re.escape(str(tmp_path))}.a\.glsl{expected}") as e:
        renderer.render(tv.Scene.load(tmp_path / "a.glsl"))
    assert not re.search("user0|host0|guest|llvmpipe", str(e.value))


def test_the_advice_for_a_shadertoy_works(command, renderer, tmp_path):
    file = tmp_path / "toy.glsl"
    toy = """float pattern(in vec2 p) { return iResolution.z / 4.0 + iTime + iMouse.x; }
    void mainImage(out vec4 c, in vec2 f) { c = vec4(pattern(f), -1, 2, 1); }
    """
    file.write_text(toy)
    code, _, said = command("render", file, "-o", tmp_path / "a.png", "--size", "8x8")
    assert code == 2 and "toy.glsl:2: " in said and not (tmp_path / "a.png").exists()
    below, above = re.findall(r"(?:^    .*\n)+", said, re.MULTILINE)
    unclamped = below.replace("clamp(color.rgb, 0.0, 1.0)", "color.rgb")  # as it was once advised
    for wrapper in (below, unclamped):
        file.write_text(above + toy + wrapper)
        scene = tv.Scene.load(file).replace({"time": 0.25})
        assert middle(renderer, scene) == pytest.approx([0.5**2.2, 0, 1], abs=1e-3)


def test_the_clock_and_the_eye_come_to_those_that_ask(renderer, pattern):
    above = "uniform float t; // clock\nuniform vec3 e; // Camera position\nuniform vec2 f; // eye"
    scene = pattern("return vec3(t, e.y * e.z, f.x - f.y) / 10.0;", above)
    scene = scene.replace({"time": 2.5, "camera.position": [6, 3, 2]})
    assert middle(renderer, scene) == pytest.approx([0.25, 0.6, 0.4], abs=1e-3)
    held = scene.replace({"pattern.values.t": 5})
    assert middle(renderer, held)[0] == pytest.approx(0.5, abs=1e-3)


def test_uniforms_that_are_still_zero_are_named(command, pattern, tmp_path):
    above = (
        "uniform vec3 ink; uniform float width, given, idle, none = 0.0;\nuniform float t; // clock"
    )
    file = pattern("return ink * width * given * none * t;", above).pattern.file
    words = ("render", file, "-o", tmp_path / "a.png", "--size=8x8", "--set=pattern.values.given=0")
    code, _, said = command(*words)
    assert code == 0 and re.search(r"still zero: ink, width(, idle)?\. ", said)


@pytest.mark.parametrize("bad", ["sqrt(-1.0 - dot(p, p))", "1.0 / min(abs(p.x), 0.0)"])
def test_what_is_not_finite_is_magenta_and_counted(command, pattern, tmp_path, bad):
    scene = pattern(f"return p.x > 0.0 ? vec3(0, {bad}, 0) : vec3(0.5);")
    down = ("--set=camera.pitch=-90", "--set=camera.yaw=0", "--size=20x10")
    code, _, said = command("render", scene.pattern.file, "-o", tmp_path / "a.png", *down)
    magenta = (np.asarray(Image.open(tmp_path / "a.png")) == (255, 0, 255)).all(-1)
    assert code == 0 and (magenta == (np.arange(20) >= 10)).all()
    assert "mine.glsl" in said and " 100 of 200 " in said


def test_each_tap_starts_from_the_globals_first_values(renderer, pattern):
    above = "float sum = 0.0, steps[2] = float[2](0.0, 0.125); float[1] last = float[1](0.125);"
    scene = pattern("sum += steps[1] + last[0]; steps[1]++; last[0]++; return vec3(sum);", above)
    assert middle(renderer, scene.replace({"pattern.taps": 4})) == pytest.approx(0.25, abs=1e-3)


def test_values_reach_the_shader_and_compile_nothing(renderer, pattern, monkeypatch):
    scene = pattern(USES_THEM, UNIFORMS)
    assert middle(renderer, scene) == pytest.approx(0.25, abs=1e-3)
    monkeypatch.setattr(Program, "__init__", None)
    changes = {"pattern.values": {"Width": 0.1, "ink": [1, 0.5, 0]}, "pattern.values.count": 5}
    changed = scene.replace(changes | {"pattern.taps": 3})
    assert middle(renderer, changed) == pytest.approx([0.5, 0.25, 0], abs=1e-3)
    assert middle(renderer, changed.replace({"pattern.values.on": False})) == pytest.approx(1)
    assert changed.replace({"pattern.values": None, "pattern.taps": 1}) == scene


def test_values_are_saved_with_the_scene(pattern, tmp_path):
    changes = {"pattern.values.Width": "0.1", "pattern.values.ink": "1, .5, 0"}
    scene = pattern(USES_THEM, UNIFORMS).replace(changes | {"pattern.values.on": "False"})
    assert scene.pattern.values == {"Width": 0.1, "ink": (1, 0.5, 0), "on": False}
    scene.save(tmp_path / "a.toml")
    assert 'file = "mine.glsl"' in (tmp_path / "a.toml").read_text()
    recovery = Recovery(tmp_path / "drafts")
    recovery.keep(State(scene, Origin("a", scene, None)))
    recovery.close()
    (draft,) = Recovery(tmp_path / "drafts").left_behind().values()
    twins = [tv.Scene.load(tmp_path / "a.toml"), draft.scene, pickle.loads(pickle.dumps(scene))]
    assert {*twins, copy.deepcopy(scene)} == {scene} and twins[0].pattern.values.Width == 0.1
    with pytest.raises(TypeError):
        scene.pattern.values["Width"] = 0.2


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("width=0.1", "nearest is 'Width'"),
        ("Width=0.6", "from 0 to 0.5"),
        ("Width=wide", "give a number"),
        ("Width=nan", "give a number"),
        ("count=1.5", "a whole number"),
        ("ink=1,0", "a list of 3"),
    ],
)
def test_a_value_that_does_not_fit_is_refused(command, pattern, tmp_path, change, expected):
    file = pattern(USES_THEM, UNIFORMS).pattern.file
    code, _, said = command(
        "render", file, "-o", tmp_path / "a.png", f"--set=pattern.values.{change}"
    )
    assert code == 2 and f"pattern.values.{change.partition('=')[0]}: " in said and expected in said


def test_a_scene_outlives_a_uniform(renderer, pattern, tmp_path, caplog):
    pattern(USES_THEM, UNIFORMS).replace({"pattern.values.count": 1}).save(tmp_path / "a.toml")
    pattern("return vec3(0.25);")
    assert middle(renderer, tv.Scene.load(tmp_path / "a.toml")) == pytest.approx(0.25, abs=1e-3)
    assert "pattern.values.count" in caplog.text


def test_the_includes_keep_their_names_and_their_meaning(renderer, pattern):
    body = """Ellipse e = footprint_ellipse(vec2(0.3, 0.4), vec2(-0.08, 0.06));
    float octave = fbm(p, 1) - perlin(p), fine = ffbm(p, vec2(0), vec2(0), 5) - fbm(p, 5, 2.0, 0.5);
    float gone = ffbm(p, vec2(1, 0), vec2(0, 1), 5, 2.0, 0.5);
    float wave = filtered_cos(vec3(0), vec3(2), vec3(0)).y;
    float cell = cell_hash(p) - cell_hash(floor(p));
    return vec3(e.major + length(vec4(octave, fine, gone, cell)), e.minor * e.axis.y, wave);"""
    expected = [0.5, 0.08, np.exp(-0.5)]
    assert middle(renderer, pattern(body, ALL_INCLUDES)) == pytest.approx(expected, abs=1e-3)


@pytest.mark.slow
def test_every_pattern_passes_the_reference_compiler(renderer, tmp_path, monkeypatch):
    texts, draw = set(), Program.draw

    def recording(self, *arguments, **options):
        texts.update(text for text in self.source if "guest_restart" in text)
        draw(self, *arguments, **options)

    monkeypatch.setattr(Program, "draw", recording)
    own = [*PASTED.values(), f"{HEAD} {{ return vec3(fwidth(p), dFdxFine(p.x)); }}"]
    own += [  # every overload that can be passed on
        "".join(
            f"bool {name}({', '.join(f'bvec2 a{n}[2]' for n in range(count))}) {{ return true; }}\n"
            for name, function in offered(frozenset(INCLUDES)).items()
            for count in {len(overload) - 1 for overload in function.overloads}
        )
        + ALL_INCLUDES
        + QUARTER
    ]
    for index, text in enumerate(own):
        (tmp_path / f"{index}.glsl").write_text(text, encoding="utf-8")
    sources = [*examples(), STARTER, *tmp_path.glob("*.glsl")]
    for source in sources:
        renderer.render(tv.Scene.load(source), view="albedo")
    assert len(texts) >= len(sources) - 2  # some leave the same code
    for text in texts:
        run = subprocess.run(
            ["glslangValidator", "--stdin", "-S", "frag"],
            input=text,
            capture_output=True,
            text=True,
        )
        assert run.returncode == 0, run.stdout


@pytest.mark.parametrize(
    "log",
    [
        "guest:2(14): error: `user0tpyo' undeclared",
        'guest:2 : error C1008: undefined variable "user0tpyo"',
        "ERROR: guest:2: 'user0tpyo' : undeclared identifier",
        "ERROR: guest:2: error(#143) Undeclared identifier: user0tpyo",
    ],
)
def test_each_driver_s_way_to_complain_is_understood(log):
    message = explained(PatternFile("a.glsl", f"{HEAD} {{\nreturn tpyo;\n}}"), log)
    assert re.fullmatch(r"a\.glsl:2: (?!error|C1008).*\btpyo\b.*\n    return tpyo;", message)
