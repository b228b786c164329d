"""The project as a whole: its wheel and its generated page."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

import terrainview as tv
from terrainview.render.views import VIEWS

NEEDS_RUST = pytest.mark.wine_lacks("a library that grimp's Rust extension loads")


def python(*words, **options):
    result = subprocess.run(
        [sys.executable, *words], capture_output=True, text=True, timeout=300, **options
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.skipif(sys.flags.ignore_environment, reason="an embedded Python ignores PYTHONPATH")
def test_the_installed_wheel_works_outside_the_checkout(checkout, tmp_path):
    python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=checkout)
    (wheel,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    python("-m", "pip", "install", "--no-deps", "--no-index", "--no-compile", "-t", site, wheel)
    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}

    where = python("-c", "from terrainview.files import SHADERS; print(SHADERS)", **outside)
    assert where.startswith(str(site.resolve()))
    for folder in (
        "shaders",
        "assets/presets",
        "assets/patterns",
        "assets/materials",
        "assets/selftest",
        "assets/shader_export",
    ):
        source, shipped = (root / folder for root in (checkout, site / "terrainview/data"))
        files = {path.relative_to(source) for path in source.rglob("*.*")}
        assert {path.relative_to(shipped) for path in shipped.rglob("*.*")} == files

    (script,) = site.glob("*/terrainview.exe" if os.name == "nt" else "bin/terrainview")
    python(script, "render", "plane", "-o", "a.png", "--size", "48x27", **outside)
    with tv.Renderer((48, 27)) as renderer:
        expected = renderer.render(tv.Scene.load("plane"))
    assert np.abs(np.asarray(Image.open(tmp_path / "a.png")) / 255 - expected).max() < 1 / 255


def import_cycles(package):
    """The modules that import themselves by way of others. TYPE_CHECKING imports count."""
    import grimp

    graph = grimp.build_graph(package, cache_dir=None)
    return [
        " -> ".join((module, *chain))
        for module in sorted(graph.modules)
        for imported in graph.find_modules_directly_imported_by(module) - {module}
        if (chain := graph.find_shortest_chain(imported, module))
    ]


@NEEDS_RUST
def test_no_module_imports_itself_by_way_of_others():
    assert import_cycles("terrainview") == []


@NEEDS_RUST
def test_a_cycle_that_only_the_type_checker_sees_is_found(tmp_path, monkeypatch):
    (package := tmp_path / "ring").mkdir()
    (package / "__init__.py").touch()
    (package / "a.py").write_text("from ring import b")
    (package / "b.py").write_text("import typing\nif typing.TYPE_CHECKING:\n    import ring.a")
    monkeypatch.syspath_prepend(tmp_path)
    assert import_cycles("ring")[0] == "ring.a -> ring.b -> ring.a"


def test_the_parameter_page_is_current(checkout):
    script = runpy.run_path(str(checkout / "scripts/reference.py"))
    current = script["PAGE"].read_text(encoding="utf-8") == script["page"]()
    assert current, "run scripts/reference.py"


def test_scenes_and_heights_load_no_opengl():
    code = (
        "import sys, terrainview as tv; tv.Scene.load('alpine').height(0, 0); print(*sys.modules)"
    )
    assert not {"moderngl", "pyglet", "imgui_bundle"} & set(python("-c", code).split())


def test_the_examples_on_the_page_of_scenes_run(checkout, tmp_path, monkeypatch):
    page = (checkout / "docs/scenes.md").read_text(encoding="utf-8")
    examples = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "example.toml").write_text(examples["toml"])
    assert [material.name for material in tv.Scene.load("example.toml").materials] == [
        "stone",
        "snow",
    ]
    names = {}
    exec(examples["python"].replace("(320, 180)", "(32, 18)"), names)
    assert (names["picture"].shape, names["depth"].shape) == ((18, 32, 3), (18, 32))
    assert tv.Scene.load("mine.toml") == names["scene"]


def test_every_link_in_the_docs_leads_somewhere(checkout):
    pages = [checkout / "README.md", *(checkout / "docs").glob("*.md")]
    for page in pages:
        for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.is_file(), (page.name, name)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
                slugs = [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
                assert anchor in slugs, (page.name, anchor)


def test_the_lab_page_lists_every_view(checkout):
    page = (checkout / "docs/lab.md").read_text(encoding="utf-8")
    assert re.findall(r"^\| `(\w+)` \|", page, re.MULTILINE) == list(VIEWS)


def test_the_test_script_names_missing_packages_before_installing(checkout, monkeypatch, capsys):
    monkeypatch.syspath_prepend(checkout / "scripts")
    script = runpy.run_path(str(checkout / "scripts/test.py"))
    calls = []

    def query(words, **_):
        return SimpleNamespace(stdout="not-installed" if words[-1] == "xvfb" else "installed")

    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(shutil, "which", lambda name: name)
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr(subprocess, "run", query)
    monkeypatch.setattr(
        subprocess, "call", lambda words: calls.append((words, capsys.readouterr().err)) or 0
    )
    script["install_system_packages"]()
    (update, said), (install, _) = calls
    assert said.endswith("apt-get: xvfb\n")
    assert (update[0], update[-1], install[0], install[-1]) == ("sudo", "update", "sudo", "xvfb")
