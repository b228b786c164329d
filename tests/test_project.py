"""The project as a whole: its wheel and its generated page."""

import os
import runpy
import subprocess
import sys

import numpy as np
from PIL import Image

import terrainview as tv


def python(*words, **options):
    result = subprocess.run(
        [sys.executable, *words], capture_output=True, text=True, timeout=300, **options
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_the_installed_wheel_works_outside_the_checkout(checkout, tmp_path):
    python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=checkout)
    (wheel,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    python("-m", "pip", "install", "--no-deps", "--no-index", "--no-compile", "-t", site, wheel)
    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}

    where = python("-c", "from terrainview.files import SHADERS; print(SHADERS)", **outside)
    assert where.startswith(str(site.resolve()))
    for folder in ("shaders", "assets/presets", "assets/materials"):
        source, shipped = (root / folder for root in (checkout, site / "terrainview/data"))
        files = {path.relative_to(source) for path in source.rglob("*.*")}
        assert {path.relative_to(shipped) for path in shipped.rglob("*.*")} == files

    (script,) = site.glob("bin/terrainview*")
    python(script, "render", "plane", "-o", "a.png", "--size", "48x27", **outside)
    with tv.Renderer((48, 27)) as renderer:
        expected = renderer.render(tv.Scene.load("plane"))
    assert np.abs(np.asarray(Image.open(tmp_path / "a.png")) / 255 - expected).max() < 1 / 255


def test_the_parameter_page_is_current(checkout):
    script = runpy.run_path(str(checkout / "scripts/reference.py"))
    current = script["PAGE"].read_text(encoding="utf-8") == script["page"]()
    assert current, "run scripts/reference.py"


def test_scenes_and_heights_load_no_opengl():
    code = (
        "import sys, terrainview as tv; tv.Scene.load('alpine').height(0, 0); print(*sys.modules)"
    )
    assert not {"moderngl", "pyglet", "imgui_bundle"} & set(python("-c", code).split())
