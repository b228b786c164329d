"""Stones and tufts near the eye."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terrainview import Scene
from terrainview.render.forest.scatter import STONES, TUFTS, farthest_first, scattered
from terrainview.terrain import pinhole
from tests.render.scenes import STORED, above

EVERYWHERE = np.zeros((4, 3))  # planes that cull nothing
SAND = Scene.load(STORED / "desert.toml").replace(
    {"clouds.enabled": False, "underfoot": {"enabled": True, "stones": 1, "dry_tufts": 0}}
)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(-1e7, 1e7), st.floats(-3, 3), st.sampled_from([STONES, TUFTS]))
def test_they_stay_where_they_are_when_the_eye_moves(east, step, lattices):
    here, there = (
        farthest_first(
            scattered(SAND.replace({"camera.position": (x, 0, 5)}), lattices, 1.0, 1.0, EVERYWHERE)
        )
        for x in (east, east + step)
    )
    there[:, 0] += step
    near, around = (rows[np.hypot(*rows.T[:2]) < r] for rows, r in ((here, 2), (there, 2.1)))
    assert len(near) > 20
    assert np.abs(near[:, None] - around).max(2).min(1).max() < 1e-3


def test_stones_rise_from_the_ground_by_less_than_their_size(renderer):
    scene = above(SAND, 3, pitch=-50)
    depth = renderer.render(scene, view="depth")
    rows, columns = np.nonzero(np.isfinite(depth))
    rays = pinhole.ray(scene.camera, renderer.size, columns + 0.5, rows + 0.5)
    x, y, z = (scene.camera.position + rays * depth[rows, columns, None]).T
    rise = y - scene.height(x, z)
    assert 0.003 < np.mean(rise > 0.03) < 0.3
    assert rise.max() < 0.6 * scene.underfoot.stone_size


@pytest.mark.slow
def test_they_fade_with_distance_and_keep_out_of_water(renderer):
    def share_changed(scene):
        bare = renderer.render(scene.replace({"underfoot.enabled": False}))
        return np.mean(np.abs(renderer.render(scene) - bare).max(2) > 0.02)

    low = above(SAND, 3, pitch=-90)
    assert share_changed(low) > 0.01
    assert share_changed(above(SAND, 160, pitch=-90)) == 0
    flood = {"enabled": True, "level": low.camera.position[1] - 0.5}
    assert share_changed(low.replace({"water": flood})) == 0
