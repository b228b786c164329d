from hypothesis import given
from hypothesis import strategies as st

from terrainview.scene.history import MAX_STEPS, History, Origin, State
from terrainview.scene.scene import Scene

START = Scene()


def fresh():
    return History(State(START, Origin("start", START, START)))


def edit(history, changes, seal=True):
    history.change(history.state.scene.replace(changes))
    if seal:
        history.seal()


def test_a_drag_is_one_step():
    history = fresh()
    for octaves in (3, 4, 5):
        edit(history, {"terrain.octaves": octaves}, seal=False)
    history.undo()
    assert history.state.scene == START and not history.can_undo
    history.redo()
    assert history.state.scene.terrain.octaves == 5


def test_a_drag_that_returns_is_no_step_and_spares_the_redo():
    history = fresh()
    edit(history, {"terrain.seed": 9})
    history.undo()
    edit(history, {"terrain.octaves": 3}, seal=False)
    edit(history, {"terrain.octaves": START.terrain.octaves})
    assert history.can_redo and not history.can_undo


def test_flying_and_the_clock_are_not_steps_and_survive_undo():
    history = fresh()
    edit(history, {"camera.fov": 30})
    flown = {"camera.position": [1, 2, 3], "camera.yaw": 40, "time": 7}
    history.drift(history.state.scene.replace(flown))
    history.seal()
    history.undo()
    assert history.state.scene == START.replace(flown)
    assert not history.can_undo and not history.state.modified


def test_undoing_an_open_brings_back_the_view_and_the_file():
    history = fresh()
    history.drift(START.replace({"camera.yaw": 40}))
    before, other = history.state, Scene().replace({"terrain.seed": 5, "camera.yaw": 40})
    history.change(other, Origin("other", other, other))
    history.drift(other.replace({"camera.yaw": 90}))
    history.undo()
    assert history.state == before
    history.redo()
    assert (history.state.origin.name, history.state.scene.camera.yaw) == ("other", 90)


def test_the_oldest_steps_are_forgotten():
    history = fresh()
    for seed in range(2, MAX_STEPS + 12):
        edit(history, {"terrain.seed": seed})
    while history.can_undo:
        history.undo()
    assert history.state.scene.terrain.seed == 11


@given(st.lists(st.one_of(st.sampled_from(["undo", "redo", "fly"]), st.integers(1, 5))))
def test_it_agrees_with_a_list_and_a_cursor(moves):
    history, seeds, cursor, yaw = fresh(), [START.terrain.seed], 0, 0
    for move in moves:
        if move == "undo":
            history.undo()
            cursor = max(cursor - 1, 0)
        elif move == "redo":
            history.redo()
            cursor = min(cursor + 1, len(seeds) - 1)
        elif move == "fly":
            yaw += 1
            history.drift(history.state.scene.replace({"camera.yaw": yaw}))
        else:
            edit(history, {"terrain.seed": move})
            if move != seeds[cursor]:
                seeds, cursor = [*seeds[: cursor + 1], move], cursor + 1
        assert history.state.scene == START.replace(
            {"terrain.seed": seeds[cursor], "camera.yaw": yaw}
        )
