"""The same pictures from a strict driver, from another compiler, and from a GPU's shader text."""

import json
import os
import subprocess
import sys

import moderngl
import numpy as np
import pytest

import terrainview as tv
from terrainview.selftest import pictures, statistics
from tests.drivers.disguises import call_it_a_gpu

STRICT = {
    "MESA_GL_VERSION_OVERRIDE": "3.3",
    "MESA_GLSL_VERSION_OVERRIDE": "330",
    "MESA_EXTENSION_OVERRIDE": "-GL_ARB_ES2_compatibility",
}
ZINK = {"GALLIUM_DRIVER": "zink"}
DRAW = """
import json, sys, numpy as np, terrainview as tv
from terrainview.gpu.context import own_context
from terrainview.selftest import pictures, report
with own_context() as ctx:
    print(json.dumps(report.driver(ctx)))
with tv.Renderer(pictures.SIZE) as renderer:
    np.savez(sys.argv[1], *[pictures.draw(renderer, name) for name in sys.argv[2:]])
"""
needs_mesa = pytest.mark.skipif(sys.platform != "linux", reason="chooses among Mesa's drivers")


def draw_here(names):
    with tv.Renderer(pictures.SIZE) as renderer:
        return [pictures.draw(renderer, name) for name in names]


def draw_under(variables, names, folder):
    environment = {**os.environ, "LIBGL_ALWAYS_SOFTWARE": "1", **variables}
    words = [sys.executable, "-c", DRAW, folder / "drawn.npz", *names]
    done = subprocess.run(words, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    with np.load(folder / "drawn.npz") as drawn:
        return json.loads(done.stdout), list(drawn.values())


def assert_alike(names, ours, theirs, share):
    """That share of the pixels is within 3 levels of 255."""
    for name, one, other in zip(names, ours, theirs, strict=True):
        assert (np.abs(one - other).max(-1) <= 3 / 255).mean() >= share, name


@needs_mesa
@pytest.mark.parametrize(
    "names",
    [["rock"], pytest.param(list(pictures.PICTURES), marks=pytest.mark.slow)],
    ids=["one", "all"],
)
def test_a_driver_with_nothing_past_3_3(names, tmp_path):
    driver, drawn = draw_under(STRICT, names, tmp_path)
    assert driver["opengl"].startswith("3.3")
    assert_alike(names, draw_here(names), drawn, 0.99)


@needs_mesa
@pytest.mark.slow
def test_zink_which_has_another_compiler(tmp_path):
    names = list(pictures.PICTURES)
    driver, drawn = draw_under(ZINK, names, tmp_path)
    assert "zink" in driver["renderer"], "install mesa-vulkan-drivers"
    assert_alike(names, draw_here(names), drawn, 0.98)


def with_sources(draw):
    """What `draw` returns, and the shader texts that it compiled."""
    sources, compile_program = set(), moderngl.Context.program

    def recording(ctx, **shaders):
        sources.update(text for text in shaders.values() if isinstance(text, str))
        return compile_program(ctx, **shaders)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(moderngl.Context, "program", recording)
        return draw(), sources


@needs_mesa
@pytest.mark.slow
@pytest.mark.parametrize("name", ["land", "sea", "rock"])
def test_the_text_for_hardware_draws_what_the_rewritten_text_draws(name, monkeypatch):
    """Isotropic, because a GPU is given its own anisotropic texture filter."""
    monkeypatch.setenv("LIBGL_ALWAYS_SOFTWARE", "1")
    scene = tv.Scene.load(pictures.FOLDER / f"{name}.toml").replace({"filter.mode": "isotropic"})

    def draw():
        with tv.Renderer(pictures.SIZE) as renderer:
            return renderer.render(scene)

    rewritten, software_sources = with_sources(draw)
    call_it_a_gpu(monkeypatch)
    plain, hardware_sources = with_sources(draw)
    assert software_sources - hardware_sources, "nothing was rewritten"
    assert_alike([name], [rewritten], [plain], 0.995)


@pytest.mark.slow
def test_what_hardware_is_given_passes_the_self_test(monkeypatch):
    call_it_a_gpu(monkeypatch)
    expected = statistics.stored()
    for name, image in zip(expected, draw_here(expected), strict=True):
        passes, difference = statistics.compare(image, expected[name])
        print(name, difference)
        assert passes, (name, difference)
