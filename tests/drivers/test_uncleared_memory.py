"""llvmpipe zeroes new textures and buffers. Other drivers leave whatever was there."""

import numpy as np
import pytest

import terrainview as tv
from terrainview.gpu.context import own_context
from terrainview.render.views import VIEWS
from terrainview.selftest.pictures import FOLDER
from tests.drivers.disguises import NAN, fill_new_objects

EVERYTHING = {  # that the land scene lacks
    "water": {"enabled": True, "level": 300, "octaves": 3},
    "rocks": {"octaves": 2, "placed": [{"position": [700, -1500], "radius": 400}]},
}


def assert_unaffected(scene, views, samples=1):
    results = []
    for byte in (b"\0", NAN):
        with pytest.MonkeyPatch.context() as patch:
            fill_new_objects(patch, byte)
            with tv.Renderer((48, 27)) as renderer:
                results.append([renderer.render(scene, samples, view) for view in views])
    for view, clean, poisoned in zip(views, *results, strict=True):
        assert not np.isnan(poisoned).any() and np.array_equal(clean, poisoned), view


def test_the_poison_takes(monkeypatch):
    fill_new_objects(monkeypatch, NAN)
    with own_context() as ctx:
        made = (ctx.texture((2, 2), 4, dtype="f2"), ctx.texture_array((2, 2, 2), 1, dtype="f4"))
        for poisoned in (*made, ctx.buffer(reserve=8)):
            assert np.isnan(np.frombuffer(poisoned.read(), np.float16)).all()


@pytest.mark.slow
def test_a_scene_with_every_feature():
    assert_unaffected(tv.Scene.load(FOLDER / "land.toml").replace(EVERYTHING), ["shaded"], 2)


@pytest.mark.slow
@pytest.mark.parametrize("name", tv.presets())
def test_every_preset(name):
    assert_unaffected(tv.Scene.load(name), ["shaded", "depth"])


@pytest.mark.slow
def test_every_view():
    assert_unaffected(tv.Scene.load(FOLDER / "land.toml").replace(EVERYTHING), list(VIEWS))
