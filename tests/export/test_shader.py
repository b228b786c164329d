"""A material as a shader: against the scene's own picture, compilers and a browser."""

import errno
import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import terrainview as tv
from terrainview.export.shader.run import _quoted, export_shader
from terrainview.lab.meter import error
from terrainview.scene.library import load_material
from terrainview.scene.pattern_file import with_pattern
from terrainview.settings.material import Layer, Material, Tile
from tests import browser
from tests.spectral.measures import from_above

SIZE = (128, 128)
NAME = '</script><b>"Süd" */ {{view}} &amp;\n#error \u2028 // texture: x.png \\'
LAYERS = (
    Layer(size=30.0, rotation=-70.0, alpha_gain=3.0, alpha_bias=-0.2, tint=(0.6, 1, 0.8)),
    Layer(size=2.0, rotation=25.0, offset=(0.3, 0.6), contrast=1.4, relief=True, opacity=0.5),
    Layer(
        size=7.0, opacity=0.6, relief=True, tile=Tile(alpha="height", ramp=((0, 0, 1), (1, 0, 0)))
    ),
    Layer(size=4.0, enabled=False),
)
VARIED = tv.Scene().replace(
    {
        "materials": (Material(NAME, break_repeat=True, strata=0.6, layers=LAYERS),),
        "pattern.strata": True,
        "terrain.amplitude": 0,
        "camera": {"position": [3, 1.2, -5], "yaw": 40, "pitch": -35},
    }
)
needs_glslang = pytest.mark.skipif(not shutil.which("glslangValidator"), reason="no glslang")


@pytest.fixture(scope="module")
def render():
    with tv.Renderer(SIZE) as renderer:
        yield renderer.render


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    export_shader(VARIED, 0, folder := tmp_path_factory.mktemp("shader"))
    return folder


def both(render, scene, folder, view="albedo"):
    return render(with_pattern(scene, folder / "material.glsl"), view=view), render(
        scene, view=view
    )


@pytest.mark.parametrize(
    ("mode", "width", "limit"), [("off", 3, 0.004), ("off", 90, 0.004), ("anisotropic", 40, 0.014)]
)
def test_the_pattern_has_the_albedo_of_the_scene(mode, width, limit, render, folder):
    scene = from_above(VARIED, width, 11.0, -7.0).replace({"filter.mode": mode})
    exported, own = both(render, scene, folder)
    assert error(exported, own) < limit < own.std((0, 1)).max() / 3


def test_far_ground_keeps_its_colour_though_alpha_and_colour_are_related(render, folder):
    exported, own = both(render, from_above(VARIED, 20_000, 0.0, 0.0), folder)
    assert np.abs((exported - own).mean((0, 1))).max() < 0.003


def test_the_relief_is_that_of_the_scene(render, folder):
    scene = from_above(VARIED, 3, 11.0, -7.0).replace({"filter.mode": "off"})
    exported, own = both(render, scene, folder, "normals")
    assert error(exported, own) < 0.003 < own[..., 0].std() / 8


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["concrete", "gravel", "mud", "sand", "snow", "stone", "vegetation"]
)
def test_each_material_of_the_library_matches_at_a_grazing_angle(name, render, tmp_path):
    scene = VARIED.replace({"materials": (load_material(name),), "camera.pitch": -15})
    export_shader(scene, 0, tmp_path)
    assert error(*both(render, scene.replace({"filter.mode": "off"}), tmp_path)) < 0.004
    assert error(*both(render, scene, tmp_path)) < 0.012


@pytest.mark.slow
def test_eight_layers_with_relief_still_open_in_the_lab(render, tmp_path):
    layers = tuple(Layer(size=1.5**n, relief=True, tile=Tile(seed=n)) for n in range(8))
    scene = VARIED.replace(
        {"materials": (Material(layers=layers, constant_alpha=True),), "filter.mode": "off"}
    )
    assert "4 of the largest layers" in export_shader(scene, 0, tmp_path).remarks[1]
    assert error(*both(render, scene, tmp_path)) < 0.004


def compiled(source, file, *flags):
    file.write_text(source, "utf-8")
    done = subprocess.run(["glslangValidator", *flags, file], capture_output=True, cwd=file.parent)
    assert done.returncode == 0 and b"WARNING" not in done.stdout, done.stdout


def tiles_in(folder):
    return sorted(
        (file.stem for file in folder.glob("*.png")), key=lambda name: (name[0] == "s", name)
    )


@needs_glslang
def test_the_glsl_compiles_as_it_is_in_a_program_of_ones_own(folder, tmp_path):
    main = "in vec2 p; out vec3 color; void main() { color = pattern(p, dFdx(p), dFdy(p)); }"
    source = (folder / "material.glsl").read_text("utf-8")
    compiled(f"#version 330 core\n{source}{main}", tmp_path / "a.frag")


@needs_glslang
def test_the_hlsl_compiles_as_unity_and_unreal_would_wrap_it(folder, tmp_path):
    tiles, flags = tiles_in(folder), ("-D", "-V", "-S", "frag", "-e", "main", "--auto-map-bindings")
    textures = "".join(f"Texture2D {tile}; SamplerState {tile}Sampler;\n" for tile in tiles)
    main = """float4 main(float3 Position : TEXCOORD0, float3 Normal : NORMAL) : SV_Target {
        float3 color, normal; float gloss; %s; return float4(color + normal, gloss); }"""
    unity = "#define UNITY_TEXTURE_INCLUDED\n"
    unity += "struct UnityTexture2D { Texture2D tex; SamplerState samplerstate; };\n"
    unity += (folder / "material.hlsl").read_text("utf-8") + textures
    ports = "".join(f"UnityTexture2D {t}_port = {{ {t}, {t}Sampler }}; " for t in tiles)
    given = "".join(f"{tile}_port, " for tile in tiles)
    call = f"SpectralMaterial_float(Position, Normal, {given}color, normal, gloss)"
    compiled(unity + main % (ports + call), tmp_path / "unity.hlsl", *flags)
    # glslang takes a struct within a function for recursion, so here the struct stands before it.
    struct, body = (folder / "material_unreal.usf").read_text("utf-8").split("\n};\n")
    unreal = f"""{struct}\n}};{textures}float3 Custom(float3 Position, float3 Normal,
        inout float3 BumpedNormal, inout float Roughness) {{\n{body}}}\n"""
    compiled(
        unreal + main % "color = Custom(Position, Normal, normal, gloss)",
        tmp_path / "unreal.hlsl",
        *flags,
    )


@needs_glslang
def test_the_godot_shader_is_glsl_es_but_for_godots_own_words(folder, tmp_path):
    source = (folder / "material.gdshader").read_text("utf-8")
    hints = " : filter_linear_mipmap_anisotropic, repeat_enable;"
    assert re.findall(rf"uniform sampler2D (\w+){hints}", source) == tiles_in(folder)
    built_in = "uniform mat4 VIEW_MATRIX, INV_VIEW_MATRIX; in vec3 VERTEX;"
    built_in += "vec3 ALBEDO, NORMAL; float ROUGHNESS;"
    plain = source.replace("shader_type spatial;", built_in).replace(hints, ";")
    head = "#version 300 es\nprecision highp float;\n"
    compiled(f"{head}{plain}void main() {{ fragment(); }}", tmp_path / "a.frag")


@pytest.mark.slow
@browser.needs_browser
@pytest.mark.parametrize(("mode", "limit"), [("off", 0.005), ("anisotropic", 0.02)])
def test_the_page_shows_our_own_picture(mode, limit, folder, tmp_path):
    """A browser's own anisotropic filter is sharper than our Gaussian."""
    size, asked = (512, 320), "#still,albedo,bare" + ",unfiltered" * (mode == "off")
    shown = browser.screenshot((folder / "index.html").as_uri() + asked, size, tmp_path / "a.png")
    with tv.Renderer(size) as renderer:
        own = renderer.render(VARIED.replace({"filter.mode": mode}), view="albedo")
    assert error(shown, own) < limit < error(shown, own[:, ::-1]) / 4
    assert np.abs((shown - own).mean((0, 1))).max() < 0.004


@pytest.mark.slow
@browser.needs_browser
def test_the_page_flies_and_its_name_stays_text(folder, tmp_path):
    page = (folder / "index.html").read_text("utf-8")
    # A page's own clock may bring no animation frames in a headless browser, so a timer does.
    timer = "<script>requestAnimationFrame = f => setTimeout(() => f(performance.now()), 200);"
    timer += "setInterval(() => document.body.dataset.z = view.z, 100)</script>"
    (tmp_path / "a.html").write_text(page.replace("<canvas>", f"{timer}<canvas>"), "utf-8")
    document = browser.run(
        (tmp_path / "a.html").as_uri(), "--virtual-time-budget=1500", "--dump-dom"
    )
    assert float(re.search('data-z="(.*?)"', document)[1]) < -5.2
    assert browser.text_of(document, "h1") == re.sub("[\n\u2028]", " ", NAME)
    assert "cannot be drawn" not in document.partition('id="shader"')[0]


def test_the_page_names_no_other_file_and_the_name_is_in_one_comment(folder):
    page = (folder / "index.html").read_text("utf-8")
    assert re.findall(r'(?:src|href)\s*=\s*"(\w*)', page) == ["data", "data"]
    assert page.count("</script>") == 2 and "<b>" not in page and "://" not in page
    for file in folder.glob("material*"):
        assert [
            line
            for line in file.read_text("utf-8").splitlines()
            if "Süd" in line or "#error" in line
        ] == [f"// The material {_quoted(NAME)}, exported from TerrainView."]


@given(st.text(max_size=80))
def test_any_name_is_one_printable_line_that_reads_back(name):
    assert _quoted(name).isprintable() and json.loads(_quoted(name)) == name


@pytest.mark.slow
def test_the_command_takes_a_material_by_name_or_number(command, tmp_path):
    plain = {"layers": [{"size": 3}]}
    tv.Scene().replace(
        {"materials": [{"enabled": False, **plain}, {"name": "Moss", **plain}]}
    ).save(scene := tmp_path / "s.toml")
    for words, name in (
        ((), "Moss"),
        (("--material", "moss"), "Moss"),
        (("--material", 0), "ground"),
    ):
        code, out, _ = command("export", scene, "-o", tmp_path / "out", "--for", "shader", *words)
        assert code == 0 and f'"{name}"' in out and "sRGB" in out
        assert f'"{name}"' in (tmp_path / "out/material.gdshader").read_text("utf-8")
    assert (
        command(
            "render", tmp_path / "out/material.glsl", "-o", tmp_path / "a.png", "--size", "16x9"
        )[0]
        == 0
    )


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["out", "--for", "shader", "--material", "ice"], '0 ("ground")'),
        (["out", "--for", "shader", "--size", 513], "--size"),
        (["out", "--for", "shader", "--set", "materials.0.layers=[{enabled=false}]"], "no layer"),
        (["no/out", "--for", "shader"], "no folder"),
        (["file", "--for", "shader"], "is a file"),
        (["a.png", "--material", 0], "--for shader"),
    ],
)
def test_bad_input_is_one_message(words, named, command, tmp_path):
    (tmp_path / "file").touch()
    code, _, err = command("export", "plane", "-o", tmp_path / words[0], *words[1:])
    assert (code, err.count("\n")) == (2, 1) and named in err
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_a_full_disk_leaves_no_folder(tmp_path, monkeypatch):
    def write(path, data):
        if path.suffix == ".html":
            raise OSError(errno.ENOSPC, "No space left on device")
        path.touch()

    monkeypatch.setattr(Path, "write_bytes", write)
    with pytest.raises(OSError, match=r"index\.html"):
        export_shader(VARIED, 0, tmp_path / "out")
    assert not list(tmp_path.iterdir())
