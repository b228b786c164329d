"""Recording, replaying and saving a video, worked as a user would."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from scripts.video_quality import decoded
from terrainview import Scene
from terrainview.export.video.drawing import frames_of
from terrainview.settings import keys
from terrainview.settings.view import MAX_WAYPOINTS, Camera
from terrainview.viewer.lab.tool import Lab
from terrainview.viewer.quality import TIERS
from terrainview.viewer.video import tool as dialog
from terrainview.viewer.video.choices import Choices, film_of
from terrainview.viewer.video.recorder import Recorder


def tools(driver):
    return [
        next(t for t in driver.app.tools if isinstance(t, kind)) for kind in (dialog.VideoTool, Lab)
    ]


def record(driver, tool, *held):
    driver.key("r")
    while tool.recorder.seconds < 0.5:
        driver.key(*held, frames=5)
    driver.key("r")


@pytest.mark.parametrize("dt", [1 / 144, 1 / 7])
def test_a_slow_and_a_fast_machine_record_the_same_path(dt):
    def camera(seconds):
        return Camera((30 * seconds, 50, 0), (350 + 20 * seconds) % 360)

    recorder = Recorder(camera(0))
    for frame in range(1, round(2 / dt) + 1):
        recorder.add(camera(frame * dt), dt)
    points = recorder.waypoints
    assert (points[0].at, points[-1].at) == (0, 2) and len(points) <= 22
    assert [p.position[0] for p in points] == pytest.approx([30 * p.at for p in points], abs=0.02)
    while not recorder.full:
        recorder.add(camera(0), 0.11)
    recorder.add(camera(1), 0.11)
    assert len(recorder.waypoints) == MAX_WAYPOINTS


def test_r_records_a_path_that_is_replayed_saved_and_undone(driver, tmp_path):
    app, (tool, _), start = driver.app, tools(driver), driver.app.scene.camera.position
    record(driver, tool, "w")
    points = app.scene.recording.waypoints
    assert points[0].position == start and points[-1].position[2] < start[2] - 50 and tool.is_open
    driver.drag("recording.smoothing/", 0.3)
    assert app.scene.recording.smoothing > 0.5
    driver.key("mod_ctrl", "z")
    driver.key("p")
    assert app.scene.camera.position[2] > points[-1].position[2]
    driver.until(lambda: tool.replay is None)
    assert app.scene.camera.position == pytest.approx(points[-1].position)
    driver.key("p")
    driver.key("s")
    assert tool.replay is None
    app.save(tmp_path / "s.toml")
    assert Scene.load(tmp_path / "s.toml").recording.waypoints == points
    driver.key("mod_ctrl", "z")
    assert not app.scene.recording.waypoints and not driver.errors()


@pytest.mark.slow
def test_the_labs_creep_stays_out_of_the_path(driver):
    app, (tool, _), start = driver.app, tools(driver), driver.app.scene.camera
    driver.key("c")
    record(driver, tool)
    first, *_, last = app.scene.recording.waypoints
    assert app.scene.camera.yaw != start.yaw
    assert (*last.position, last.yaw, last.pitch) == pytest.approx(
        (*first.position, first.yaw, first.pitch), abs=2e-4
    )


def test_the_film_is_what_the_lab_shows_and_the_same_on_any_tier(driver, tmp_path):
    app, (_, lab), films = driver.app, tools(driver), []
    lab.set(
        layout="split", first="TAA + filter", flipped=True, divider=0.3, view="normals", creep=True
    )
    for tier in TIERS.values():
        app.tier = tier
        app.begin(Scene.load("forest"), "forest", {})
        films.append(film_of(app, lab, Choices(), tmp_path / "a.mp4"))
    assert {film.scene for film in films} == {Scene.load("forest")}
    shot = films[0].shot
    assert [side.label for side in shot.sides] == ["anisotropic", "TAA + anisotropic"]
    assert (shot.divider, shot.view, films[0].creep) == (0.3, "normals", lab.options.creep_speed)
    app.edit({"filter.mode": "distance"})
    assert film_of(app, lab, Choices(), tmp_path / "a.mp4").scene.filter.mode == "distance"


@pytest.mark.slow
def test_the_dialog_saves_the_film_of_the_command(driver, command, tmp_path):
    app, (tool, _) = driver.app, tools(driver)
    record(driver, tool, "w")
    tool.choices = keys.replace(tool.choices, {"format": "WebP", "size": "window", "seconds": 0.1})
    driver.click("Draw and save…")
    driver.frames(3)
    driver.type(str(tmp_path / "film"))
    driver.settle()
    app.scene.replace({"filter": app.filter_without_tier}).save(tmp_path / "s.toml")
    words = ("--size", "{}x{}".format(*app.size), "--seconds", 0.1)
    assert command("render", tmp_path / "s.toml", "-o", tmp_path / "b.webp", *words)[0] == 0
    film = decoded(tmp_path / "film.webp")
    assert len(film) == 3 and np.array_equal(film, decoded(tmp_path / "b.webp"))
    driver.ctx.__enter__()  # the command has used a context of its own


@pytest.mark.slow
def test_the_cancel_button_leaves_no_file(driver, tmp_path, monkeypatch):
    (tool, _), go, write = tools(driver), threading.Event(), dialog.write_film
    monkeypatch.setattr(dialog, "write_film", lambda *given: go.wait(60) and write(*given))
    tool.choices = keys.replace(tool.choices, {"size": "window"})
    (folder := tmp_path / "films").mkdir()
    tool.start(folder / "a.mp4")
    driver.until(lambda: "Cancel" in driver.widgets)
    driver.frames(2)
    driver.click("Cancel")
    go.set()
    driver.settle()
    assert not list(folder.iterdir()) and not driver.errors()


@pytest.mark.slow
def test_fine_detail_and_a_second_scene_reach_the_frames(driver, tmp_path):
    app, (_, lab) = driver.app, tools(driver)
    lab.compare_with("stripes")
    driver.settle()
    pictures = []
    for fine in (False, True):
        film = film_of(app, lab, Choices(stand_still=True, fine_detail=fine), tmp_path / "a.gif")
        assert [side.label for side in film.shot.sides] == ["small", "stripes"]
        shot = replace(film.shot, view="wireframe")
        with ThreadPoolExecutor() as pool:  # as the tool does, to keep the window's context current
            pictures += pool.submit(list, frames_of([film.scene], 1, (640, 360), shot)).result()
    plain, fine = (picture[100:, :300].mean() for picture in pictures)
    assert fine > 1.05 * plain  # more triangles have more bright edges
