import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from terrainview import InputError, Scene
from terrainview.settings import keys
from terrainview.settings.describe import parameter, walk
from terrainview.settings.material import Layer, Tile

SCENE = keys.defaults(Scene)
DECLARED = {key.replace(".N.", ".0."): found for key, found in walk(Scene)}
NUMBERS = [key for key, found in DECLARED.items() if found.kind in ("int", "float")]


def test_every_parameter_is_fully_declared():
    for key, found in DECLARED.items():
        assert found.help.endswith("."), key
        assert parameter(Scene, key) == found
        assert not found.optional or found.default is None, f"{key}: a file says None by omission"
        if found.kind in ("int", "float", "vector", "color"):
            assert -math.inf < found.low <= found.slider[0], key
            assert found.slider[0] <= found.slider[1] <= found.high < math.inf, key


def test_description_of_a_known_parameter():
    found = parameter(Scene, "terrain.lacunarity")
    assert (found.kind, found.low, found.high, found.default) == ("float", 1, 5, 2.01)
    assert parameter(Scene, "materials.3.layers.1.tint").kind == "color"
    assert parameter(Scene, "filter.mode").choices == (
        "off",
        "distance",
        "isotropic",
        "anisotropic",
    )


def test_every_number_takes_its_limits_and_nothing_beyond():
    for key in NUMBERS:
        found = DECLARED[key]
        for limit in (found.low, found.high):
            assert keys.get(SCENE.replace({key: limit}), key) == limit
        step = max(1, int(found.high / 1e9))
        for bad in (
            found.low - step,
            found.high + step,
            math.nan,
            math.inf,
            "3",
            True,
            [1],
            10**400,
        ):
            with pytest.raises(InputError, match=f"^{key}: .* give a"):
                SCENE.replace({key: bad})


def test_replace_shares_what_did_not_change():
    changed = SCENE.replace({"camera.yaw": 5, "sun.elevation": SCENE.sun.elevation})
    assert type(changed) is Scene
    assert (changed.camera.yaw, SCENE.camera.yaw) == (5.0, 0.0)
    assert changed.sun is SCENE.sun
    assert changed.materials is SCENE.materials
    with pytest.raises(AttributeError):
        changed.camera.yaw = 1.0


@pytest.mark.parametrize(
    "position",
    [[1, 2, 3], np.array([1, 2, 3]), np.float32([1, 2, 3]), (np.float64(1), np.int8(2), 3)],
)
def test_vectors_become_tuples_of_floats(position):
    result = SCENE.replace({"camera.position": position}).camera.position
    assert repr(result) == "(1.0, 2.0, 3.0)"


def test_numpy_scalars_and_integer_defaults():
    scene = SCENE.replace(
        {"terrain.seed": np.uint32(2**32 - 1), "filter.edges": np.False_, "terrain.octaves": 8.0}
    )
    assert repr((scene.terrain.seed, scene.filter.edges, scene.terrain.octaves)) == (
        "(4294967295, False, 8)"
    )
    assert repr(SCENE.materials[0].layers[0].offset) == "(0.0, 0.0)"


def test_a_table_merges_and_a_list_replaces():
    scene = SCENE.replace({"camera.fov": 30, "materials.0.layers.0.contrast": 2})
    scene = scene.replace({"camera": {"yaw": 90}, "materials.0.layers": [{"size": 3}]})
    assert (scene.camera.fov, scene.camera.yaw) == (30, 90)
    assert scene.materials[0].layers == (Layer(size=3),)


def test_indices_reach_into_lists_and_vectors_and_append():
    scene = SCENE.replace({"camera.position.1": 7, "bookmarks.0.name": "a", "bookmarks.1": {}})
    assert scene.camera.position[1] == 7
    assert [mark.name for mark in scene.bookmarks] == ["a", "Bookmark"]


def test_a_layers_own_tile_starts_as_the_shared_one():
    scene = SCENE.replace({"materials.0.tile.seed": 77, "materials.0.layers.1.tile.roughness": 2})
    assert scene.materials[0].layers[1].tile == Tile(seed=77, roughness=2)
    for nothing in (None, "none"):
        cleared = scene.replace({"materials.0.layers.1.tile": nothing})
        assert cleared.materials[0].layers[1].tile is None


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("terrain.octavs", 3, "nearest is 'terrain.octaves'"),
        ("terain.octaves", 3, "nearest is 'terrain.octaves'"),
        ("Camera.FOV", 3, "nearest is 'camera.fov'"),
        ("fov", 3, "nearest is 'camera.fov'"),
        ("materials.0.layers.2.sise", 3, "nearest is 'materials.0.layers.2.size'"),
        ("materials.name", "x", "give an index first"),
        ("materials.0.layers.7.size", 1, "from 0 to 5"),
        ("camera.position.3", 1, "from 0 to 2"),
        ("camera.position", [1, 2], "3 numbers"),
        ("camera.position", [1, math.nan, 2], "3 numbers"),
        ("camera.yaw.x", 1, "camera.yaw: .* a number"),
        ("camera", 1, "a table"),
        ("camera", None, "a table"),
        ("materials", [], "1 to 4"),
        ("materials.0.layers", [Layer(size=-1)], "layers.0.size: -1"),
        ("terrain.octaves", 2.5, "whole number from 1 to 20"),
        ("filter.mode", "best", "'off', 'distance'"),
        ("terrain.heightmap", "a\0b", "NUL"),
    ],
)
def test_bad_changes_name_cause_and_mend(key, value, message):
    with pytest.raises(InputError, match=message):
        SCENE.replace({key: value})


@given(
    st.sampled_from(sorted(DECLARED)) | st.text(max_size=8),
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
        lambda inner: (
            st.lists(inner, max_size=3) | st.dictionaries(st.text("01.a"), inner, max_size=2)
        ),
        max_leaves=4,
    ),
)
def test_any_change_gives_a_hashable_scene_or_an_input_error(key, value):
    try:
        scene = SCENE.replace({key: value})
    except InputError as error:
        assert "; " in str(error)
    else:
        assert {scene: 1}[SCENE.replace({key: value})] == 1
