"""Jobs, opening, saving, drafts and preferences, with no window."""

import errno
import os
import threading

import numpy as np
import pytest

from terrainview.cli import view
from terrainview.errors import InputError
from terrainview.scene.scene import Scene
from terrainview.viewer.autosave import Autosave
from terrainview.viewer.jobs import Jobs
from terrainview.viewer.notices import Notices
from terrainview.viewer.preferences import PreferenceFile, Preferences
from terrainview.viewer.quality import TIERS
from terrainview.viewer.session import Session


def start():
    notices = Notices()
    return Session(Scene(), TIERS["low"], notices, Jobs(notices))


@pytest.fixture
def session():
    return start()


@pytest.fixture
def full_disk(monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    return lambda: monkeypatch.setattr(os, "fsync", refuse)


def finish(session):
    for job in session.jobs.running:
        job.thread.join()
    session.jobs.collect()


def errors(notices):
    return " ".join(notice.text for notice in notices.shown if notice.is_error)


def test_a_result_arrives_on_the_collecting_thread(session):
    results = []
    session.jobs.start("", lambda _: 7, lambda n: results.append((n, threading.current_thread())))
    finish(session)
    assert results == [(7, threading.current_thread())]


def test_a_newer_job_stops_the_older_one(session):
    results = []

    def endless(job):
        while True:
            job.progress(0.5)

    session.jobs.start("", endless, results.append, key="same")
    session.jobs.start("", lambda _: "new", results.append, key="same")
    finish(session)
    assert results == ["new"] and not session.notices.shown


@pytest.mark.parametrize("error", [InputError("no good"), ZeroDivisionError("no good")])
def test_a_failed_job_is_a_notice(session, error):
    def fail(_):
        raise error

    session.jobs.start("Work", fail, pytest.fail)
    finish(session)
    assert "no good" in errors(session.notices)


def test_presets_get_the_tiers_filter_until_the_user_chooses(session, tmp_path):
    Scene().save(tmp_path / "own.toml")
    modes = []
    for step in ("alpine", tmp_path / "own.toml", {"filter.mode": "distance"}, "alpine"):
        (session.edit if isinstance(step, dict) else session.open)(step)
        finish(session)
        modes.append(session.scene.filter.mode)
    assert modes == ["anisotropic", "anisotropic", "distance", "distance"]


@pytest.mark.parametrize("name", ["bad.toml", "bad.png", "bad.docx", "bad"])
def test_a_bad_file_leaves_the_scene(session, tmp_path, name):
    (tmp_path / name).write_text("[terrain]\noctaves = 99")
    before = session.history.state
    session.open(tmp_path / name)
    finish(session)
    assert session.history.state == before and name in errors(session.notices)


def test_a_missing_heightmap_is_drawn_without_and_kept(session, tmp_path):
    gone = str(tmp_path / "gone.png")
    Scene().replace({"terrain.heightmap": gone}).save(tmp_path / "map.toml")
    session.open(tmp_path / "map.toml")
    finish(session)
    assert (session.scene.terrain.heightmap, session.shown.terrain.heightmap) == (gone, "")


def test_a_slow_heightmap_is_left_to_the_window_with_its_changes(session, tmp_path, monkeypatch):
    path, changes = str(tmp_path / "slow.npy"), {"filter.mode": "anisotropic", "sun.azimuth": 5}
    np.save(path, np.arange(1100.0 * 1100).reshape(1100, 1100) / 1000)
    monkeypatch.setattr(view, "_QUICK_LOAD", -1)
    assert view._load_if_quick(path, changes) is None
    session.open(path, changes)
    finish(session)
    scene = session.scene
    assert (scene.terrain.heightmap, scene.filter.mode, scene.sun.azimuth) == (
        path,
        "anisotropic",
        5,
    )


def test_work_is_offered_until_it_is_saved(session, folders, tmp_path):
    autosave = Autosave(session, folders.drafts)
    session.edit({"terrain.seed": 42})
    autosave.close()

    second = start()
    autosave = Autosave(second, folders.drafts)
    autosave.restore(*autosave.offers)
    finish(second)
    assert second.scene == session.scene and second.history.state.modified
    autosave.save(tmp_path / "kept.toml")
    autosave.close()
    assert not Autosave(start(), folders.drafts).offers


def test_flying_alone_leaves_no_draft(session, folders):
    autosave = Autosave(session, folders.drafts)
    session.edit({"terrain.seed": 42})
    autosave.flush()
    session.history.undo()
    session.drift({"camera.yaw": 10, "time": 5})
    autosave.close()
    assert not Autosave(start(), folders.drafts).offers


def test_work_left_for_a_preset_is_still_offered(session, folders):
    autosave = Autosave(session, folders.drafts)
    session.edit({"terrain.seed": 42})
    session.history.seal()
    session.open("plane")
    finish(session)
    session.edit({"terrain.seed": 43})
    autosave.close()
    drafts = Autosave(start(), folders.drafts).offers.values()
    assert sorted(draft.scene.terrain.seed for draft in drafts) == [42, 43]


def test_a_full_disk_loses_nothing(session, folders, tmp_path, full_disk):
    autosave, path = Autosave(session, folders.drafts), tmp_path / "mine.toml"
    autosave.save(path)
    old = path.read_bytes()
    session.edit({"terrain.seed": 42})
    full_disk()
    with session.notices.catching():
        autosave.save(path)
    assert path.read_bytes() == old and session.history.state.modified
    assert "mine.toml: No space" in errors(session.notices) and not autosave.flush()


def test_folders_that_cannot_be_written_stop_nothing(session, tmp_path):
    (tmp_path / "file").touch()  # no folder can be made under it, even by root
    preferences = PreferenceFile(tmp_path / "file" / "viewer.toml", session.notices)
    preferences.set("vsync", False)
    preferences.flush()
    autosave = Autosave(session, tmp_path / "file" / "drafts")
    session.edit({"terrain.seed": 42})
    autosave.close()
    assert not preferences.values.vsync and len(session.notices.shown) == 2


@pytest.mark.parametrize("damage", [b"\x00\xff", b"vsync = ", b"panel_scale = 0", b"vsync = 3"])
def test_damaged_preferences_are_set_aside(tmp_path, damage):
    path, notices = tmp_path / "viewer.toml", Notices()
    path.write_bytes(damage)
    assert PreferenceFile(path, notices).values == Preferences()
    assert "viewer.damaged" in errors(notices)
    assert path.with_suffix(".damaged").read_bytes() == damage


def test_two_viewers_keep_each_others_preferences(tmp_path):
    path = tmp_path / "viewer.toml"
    path.write_bytes("quality = 'low'\r\r\n".encode("utf-16"))  # as two conversions leave it
    one, two = PreferenceFile(path, Notices()), PreferenceFile(path, Notices())
    one.set("vsync", False)
    two.set("panel_scale", 150)
    one.flush()
    two.flush()
    expected = Preferences(quality="low", vsync=False, panel_scale=150)
    assert PreferenceFile(path, Notices()).values == expected
