"""A switch of the filter mode must not compile what does not depend on it."""

from typing import get_args

import pytest

from terrainview import Scene
from terrainview.files import SHADERS
from terrainview.gpu.sources import Sources
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.variant import edge_rows, scene_defines
from terrainview.settings.view import FilterMode
from terrainview.terrain.field import field_of

SOURCES = Sources(SHADERS)
QUADS = ("forest/card", "forest/impostor", "forest/shadow", "underfoot/shadow", "underfoot/stone")


@pytest.mark.parametrize(
    "shader",
    [
        *(f"{name}.{stage}" for name in (*QUADS, "underfoot/tuft") for stage in ("vert", "frag")),
        "underfoot/stone_depth.frag",
        "water/trace.frag",
        "light/cascade.frag",
        "sky/shaft_slices.frag",
        "sky/cloud_marks.frag",
    ],
)
def test_one_text_serves_every_filter_mode(shader):
    texts, request = set(), FrameRequest((8, 8))
    for mode in get_args(FilterMode):
        scene = Scene.load("forest").replace({"filter.mode": mode})
        defines = scene_defines(scene, field_of(scene), request, edge_rows(scene, request, 4096))
        texts.add(SOURCES.expand(shader, defines))
    assert len(texts) == 1
