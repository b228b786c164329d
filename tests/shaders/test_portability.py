"""Shaders as strict drivers see them."""

import os
import re
import subprocess
import sys
from typing import get_args

import numpy as np
import pytest

from terrainview import Scene, presets
from terrainview.export.ground import bake_ground
from terrainview.export.region import Region
from terrainview.files import SHADERS
from terrainview.formats.progress import unreported
from terrainview.gpu.programs import Program
from terrainview.gpu.sources import Sources, shader_files
from terrainview.lab.sampler import offscreen_pipeline
from terrainview.render.forest import impostors
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.variant import ON_GRID, edge_rows, scene_defines
from terrainview.render.maps import bake_maps
from terrainview.render.views import VIEWS
from terrainview.settings.terrain import Basis
from terrainview.settings.view import FilterMode
from terrainview.terrain.field import field_of
from tests.render.scenes import ALL_LANDFORMS, above

EVERYTHING = {
    "terrain": ALL_LANDFORMS,
    "water": {"enabled": True, "level": -50, "reflections": True, "gusts": True},
    "clouds": {"enabled": True, "volume": True},
    "sky.shafts": True,
    "pattern.strata": True,
}
MAP_FEATURES = ("MAP_HOLES", "MAP_SEA", "MAP_DRAPE", "MAP_CONTOURS", "MAP_LINEAR", "MAP_HILLSHADE")
ON_A_GRID = (
    "terrain/patch.vert",
    "terrain/polar_heights.frag",
    "light/heights.frag",
    "water/rings.frag",
    "export/relief.frag",
)


def defines_of(scene, view="shaded"):
    request = FrameRequest((8, 8), view)
    return scene_defines(scene, field_of(scene), request, edge_rows(scene, request, 4096))


def all_defines():
    """Every preset in every mode; then each other choice, with every feature on."""
    full = Scene.load("boulder").replace(EVERYTHING)
    choices = [
        *({"terrain.basis": basis} for basis in get_args(Basis)),
        *({"pattern.kind": kind} for kind in ("plain", "palette", "height")),
        *({"filter.cosine": cosine} for cosine in ("box", "smoothstep")),
        {"filter.terrain": False, "filter.variance": False, "rocks.lazy": False},
    ]
    for mode in get_args(FilterMode):
        for scene in (*map(Scene.load, presets()), *map(full.replace, choices)):
            yield defines_of(scene.replace({"filter.mode": mode}))
        on_map = defines_of(full.replace({"filter.mode": mode})) | {"HEIGHTMAP": True}
        yield on_map
        for tints in ((), ("MAP_TINTS", "MAP_SURVEY"), ("MAP_TINTS", "MAP_TINTS_SLOPE")):
            yield on_map | dict.fromkeys((*MAP_FEATURES, *tints), True)
    for flag in ("ACROSS", "ON_SILHOUETTE", "COARSE_CLOUDS", "SOFT_CLOUDS", "VARIED_DEPTH"):
        yield defines_of(full) | {flag: True}
    yield defines_of(full.replace({"clouds.volume": False, "water.reflections": False}))
    yield from (defines_of(scene, view) for view in VIEWS for scene in (full, Scene.load("plane")))
    yield defines_of(full, "weights") | {"HEIGHTMAP": True}


@pytest.mark.slow
@pytest.mark.wine_lacks("glslangValidator")
def test_every_variant_passes_the_reference_compiler(tmp_path):
    sources, texts = Sources(SHADERS), {}
    variants = list(all_defines())
    for path in shader_files(SHADERS):
        name = path.relative_to(SHADERS).as_posix()
        # tests/patterns compiles the one shader that needs a user's code.
        for defines in variants if path.suffix != ".glsl" and name != "pattern/user.frag" else ():
            defines = defines | ON_GRID if name in ON_A_GRID else defines
            defines = defines | {"ROCKS": True} if name.startswith("rocks/") else defines
            defines = defines | {"TILE_CELLS": 64} if name == "forest/place.frag" else defines
            defines = defines | {"CLOUDS": True} if name.startswith("sky/cloud") else defines
            defines = defines | {"REFLECTIONS": True} if name == "water/open.frag" else defines
            used = {key: defines[key] for key in defines if key in sources.words(name)}
            texts[sources.expand(name, used)] = path
    files = []
    for index, (text, path) in enumerate(texts.items()):
        files.append(tmp_path / f"{path.stem}{index}{path.suffix}")
        files[-1].write_text(text)
    assert len(files) > 300
    run = subprocess.run(["glslangValidator", *files], capture_output=True, text=True)
    complaints = [line for line in run.stdout.splitlines() if re.match("ERROR|WARNING", line)]
    assert not run.returncode and not complaints, sources.locate("\n".join(complaints[:9]))


@pytest.mark.slow
@pytest.mark.wine_lacks("glslangValidator")
def test_every_uniform_that_a_driver_could_keep_is_set(monkeypatch, tmp_path):
    """Mesa drops more unused uniforms than other drivers. The reference compiler drops none that
    `main` can reach, so it stands in for them, and nothing is drawn."""
    unset, reached = set(), {}

    def compile_only(self, ctx, vertex, fragment, room):
        self.source, self._arrays, self.gl = (vertex, fragment), {}, ctx.buffer(reserve=4)

    def draw(self, uniforms, *_, **__):
        if self.source not in reached:
            files = [tmp_path / "a.vert", tmp_path / "a.frag"]
            for file, text in zip(files, self.source, strict=True):
                file.write_text(text)
            report = subprocess.check_output(["glslangValidator", "-l", "-q", *files], text=True)
            listed = report[: report.index("Buffer variable reflection")]
            reached[self.source] = re.findall(r"^(\w+): offset -1,", listed, re.MULTILINE)
        unset.update(name for name in reached[self.source] if name not in uniforms)

    monkeypatch.setattr(Program, "__init__", compile_only)
    monkeypatch.setattr(Program, "draw", draw)
    monkeypatch.setattr(impostors, "_baked", {})  # or later tests would get these empty trees
    np.save(tmp_path / "map.npy", np.arange(900.0).reshape(30, 30))
    full = Scene.load("boulder").replace(EVERYTHING)
    scenes = [*map(Scene.load, [*presets(), tmp_path / "map.npy"]), full]
    with offscreen_pipeline() as pipeline:
        for scene in scenes:
            for mode in ("off", "anisotropic"):
                pipeline.draw(scene.replace({"filter.mode": mode}), FrameRequest((8, 8)))
        pipeline.draw(full, FrameRequest((8, 8), detail=0.5))
        for view in VIEWS:
            pipeline.draw(Scene.load("rough"), FrameRequest((8, 8), view))
    for scene in (full, Scene.load("stripes")):
        bake_maps(scene, (0, 0), 100, 8)
        bake_ground(scene, Region(center=(0, 0), extent=100, size=258), False, unreported)
    assert max(map(len, reached.values())) > 80
    assert unset == set()


@pytest.mark.parametrize(
    "trap",
    [r"\bswitch\b", r"\bnoise[1-4]\b", r"\bbinding\s*=", r"\btexture\(.*\btiles\b", r"\bdFd[xy]"],
)
def test_no_shader_uses_what_breaks_on_some_driver(trap):
    code = {path.name: re.sub("//.*", "", path.read_text()) for path in shader_files(SHADERS)}
    assert [name for name, text in code.items() if re.search(trap, text)] == (
        ["derivatives.glsl", "stone.frag"] if "dFd" in trap else []  # outside any branch
    )


@pytest.mark.slow
def test_every_feature_draws_on_opengl_3_3(tmp_path):
    above(Scene.load("boulder").replace(EVERYTHING), 900).save(tmp_path / "all.toml")
    old = os.environ | {"MESA_GL_VERSION_OVERRIDE": "3.3", "MESA_GLSL_VERSION_OVERRIDE": "330"}
    command = ["-m", "terrainview", "render", "all.toml", "-o", "all.png", "--size", "64x36"]
    subprocess.run([sys.executable, *command], cwd=tmp_path, env=old, check=True)
    assert (tmp_path / "all.png").stat().st_size > 1000
