from functools import cache

from hypothesis import given
from hypothesis import strategies as st

from terrainview.scene.scene import Scene
from terrainview.terrain.field import field_of
from terrainview.terrain.ground_tracker import GroundTracker


@cache
def field(persistence):
    return field_of(Scene.load("alpine").replace({"terrain.persistence": persistence}))


@given(
    st.floats(-1e7, 1e7), st.floats(-1e7, 1e7), st.floats(0.3, 2e4), st.sampled_from([0.46, 0.95])
)
def test_it_errs_by_a_small_share_of_the_gap(x, z, gap, persistence):
    ground, tracker = field(persistence), GroundTracker()
    for step in range(6):
        here = (x + 0.11 * gap * step, z - 0.07 * gap * step)
        assert abs(tracker.height(ground, *here, gap) - ground.height(*here)) < 0.05 * gap


def test_one_patch_serves_many_steps(monkeypatch):
    ground, tracker, calls = field(0.46), GroundTracker(), []
    sample = ground.sample
    monkeypatch.setattr(ground, "sample", lambda *points: calls.append(1) or sample(*points))
    for step in range(100):
        tracker.height(ground, step * 0.01, 0.0, 1.7)
    assert len(calls) <= 3
