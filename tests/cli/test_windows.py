"""What a Windows user's names, console and habits bring. These run on every system."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import terrainview as tv
from terrainview import files
from terrainview.cli import COMMANDS
from terrainview.scene import file as scene_file
from tests.cli.test_main import scene_from

only_windows = pytest.mark.skipif(os.name != "nt", reason="needs drive letters and file sharing")


@pytest.fixture
def heightmap(tmp_path):
    (folder := tmp_path / "my maps" / "Карты 地図").mkdir(parents=True)
    np.save(folder / "new höhe.npy", np.add.outer(np.arange(33.0), np.arange(33.0)))
    return folder / "new höhe.npy"


@pytest.mark.parametrize(
    "form", ["terrain.heightmap={}", 'terrain.heightmap="{}"', "'terrain.heightmap={}'"]
)
def test_an_absolute_path_in_set_and_in_a_saved_scene(form, heightmap, tmp_path):
    scene = scene_from("plane", "--set", form.format(heightmap))
    assert Path(scene.terrain.heightmap) == heightmap.resolve()
    scene.save(tmp_path / "сцена 1.toml")
    assert tv.Scene.load(tmp_path / "сцена 1.toml") == scene


@pytest.mark.parametrize("page", ["cp1252", "cp437"])
def test_an_old_console_can_show_everything(page, heightmap):
    script = f"""
from terrainview.cli import main
import contextlib, sys
for name in {list(COMMANDS)}:
    with contextlib.suppress(SystemExit):
        main([name, "--help"])
assert main(["info", sys.argv[1]]) == 0
assert main(["noise", "--size", "16", "-o", sys.argv[1] + ".png"]) == 0
sys.exit(main(["info", sys.argv[1] + "σž.png"]))
"""
    environment = {**os.environ, "PYTHONIOENCODING": page}
    words = [sys.executable, "-c", script, heightmap]
    done = subprocess.run(words, env=environment, capture_output=True, timeout=120)
    message = done.stderr.decode(page)
    assert (done.returncode, message.count("\n")) == (2, 1), message
    assert "new höhe.npy" in message and heightmap.with_suffix(".npy.png").exists()
    assert ("sigmaž" if page == "cp1252" else "σz") in message


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_is_briefly_open_is_waited_for(refusals, tmp_path, monkeypatch):
    left, rename = iter(range(refusals)), Path.replace

    def sharing_violation(source, target):
        if next(left, None) is not None:
            raise PermissionError(13, "Access is denied")
        return rename(source, target)

    (path := tmp_path / "a.toml").write_text("time = 7")
    monkeypatch.setattr(files, "_WINDOWS", True)
    monkeypatch.setattr(Path, "replace", sharing_violation)
    if refusals == 2:
        tv.Scene().save(path)
    else:
        with pytest.raises(OSError, match="open in another program"):
            tv.Scene().save(path)
    assert (tv.Scene.load(path).time, list(tmp_path.iterdir())) == (7 * (refusals > 2), [path])


@only_windows
def test_a_file_that_stays_open_is_spared(command, tmp_path):
    (path := tmp_path / "a.png").write_bytes(b"old")
    with path.open("rb"):
        code, _, err = command("noise", "--size", "16", "-o", path)
    assert (code, err.count("\n")) == (1, 1) and "a.png: is open in another program" in err
    assert [found.read_bytes() for found in tmp_path.iterdir()] == [b"old"]


@only_windows
def test_a_path_on_another_drive_is_saved_whole(tmp_path):
    scene = tv.Scene().replace({"terrain.heightmap": r"Q:\maps\new.png"})
    scene.save(tmp_path / "a.toml")
    assert 'heightmap = "Q:/maps/new.png"' in (tmp_path / "a.toml").read_text()
    assert tv.Scene.load(tmp_path / "a.toml") == scene
    assert scene_file.loads(tv.Scene, r'terrain.heightmap = "Q:\maps\new.png"', tmp_path) == scene


def test_an_open_heightmap_can_be_replaced(heightmap):
    scene = tv.Scene.load(heightmap)
    assert np.isfinite(scene.height(0, 0))
    with files.replacing(heightmap) as temporary:
        np.save(temporary, np.zeros((9, 9)))
    assert np.load(heightmap).shape == (9, 9)
