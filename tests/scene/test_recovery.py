import json
import subprocess
import sys

import pytest

from terrainview.scene.history import Origin, State
from terrainview.scene.recovery import Recovery
from terrainview.scene.scene import Scene


def work(seed, **changes):
    scene = Scene().replace({"terrain.seed": seed, **changes})
    return State(scene, Origin("hills", scene, None))


def seeds(folder):
    return [draft.scene.terrain.seed for draft in Recovery(folder).left_behind().values()]


def test_running_viewers_keep_their_drafts_to_themselves(tmp_path):
    one, two = Recovery(tmp_path), Recovery(tmp_path)
    one.keep(work(11))
    two.keep(work(22))
    assert seeds(tmp_path) == []
    one.close()
    assert seeds(tmp_path) == [11]
    two.close()
    assert seeds(tmp_path) == [22, 11]


def test_a_draft_holds_the_whole_scene(tmp_path):
    state = work(2**32 - 1, **{"materials.0.name": "Geröll ##1 %s", "time": 86400.001})
    recovery = Recovery(tmp_path)
    recovery.keep(state)
    recovery.close()
    (draft,) = Recovery(tmp_path).left_behind().values()
    assert draft.scene == state.scene


@pytest.mark.parametrize("damage", [b"", b"\xff\xfe\x00", b'{"name": "x"', b"[]", "clock"])
def test_a_damaged_draft_is_set_aside(tmp_path, damage):
    recovery = Recovery(tmp_path)
    recovery.keep(work(5))
    recovery.close()
    if damage == "clock":
        good = json.loads(next(tmp_path.glob("*.json")).read_text())
        damage = json.dumps({**good, "written": 1e300}).encode()
    (tmp_path / "bad.json").write_bytes(damage)
    later = Recovery(tmp_path)
    assert len(later.left_behind()) == 1
    assert [file.read_bytes() for file in later.damaged] == [damage]


KILLED_SAVE = """
import os, sys
from pathlib import Path
from terrainview import Scene
from terrainview.viewer import autosave, jobs, notices, quality, session

folder = Path(sys.argv[1])
messages = notices.Notices()
work = session.Session(Scene(), quality.TIERS["high"], messages, jobs.Jobs(messages))
work.edit({"terrain.seed": 77})
rename = Path.replace
Path.replace = lambda self, to: os._exit(9) if to.suffix == ".toml" else rename(self, to)
autosave.Autosave(work, folder / "drafts").save(folder / "mine.toml")
"""


def test_a_kill_during_a_save_spares_the_old_file_and_the_work(tmp_path):
    Scene().replace({"terrain.seed": 3}).save(tmp_path / "mine.toml")
    assert subprocess.run([sys.executable, "-c", KILLED_SAVE, tmp_path]).returncode == 9
    assert Scene.load(tmp_path / "mine.toml").terrain.seed == 3
    assert seeds(tmp_path / "drafts") == [77]
