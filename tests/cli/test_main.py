"""What all commands share: parsing, messages and exit codes."""

import argparse
import errno
import os
import subprocess
import sys

import pytest

from terrainview.cli import COMMANDS, options
from terrainview.settings import keys


def scene_from(*words):
    parser = argparse.ArgumentParser()
    options.add_scene(parser, optional=True)
    return options.scene_of(parser.parse_args(words))


@pytest.mark.parametrize(
    ("assignment", "value"),
    [
        ("filter.mode=off", "off"),
        ('filter.mode="off"', "off"),
        ("filter.edges = false", False),
        ("filter.edges=False", False),
        ("terrain.octaves=7", 7),
        ("terrain.seed=007", 7),
        ("terrain.persistence=.5", 0.5),
        ("terrain.amplitude=1e3", 1000.0),
        ("camera.position=[1, 2.5, -3]", (1.0, 2.5, -3.0)),
        ("camera.position=-1,2,3", (-1.0, 2.0, 3.0)),
        ("materials.0.name=2024", "2024"),
        ("materials.0.name=a=b #c", "a=b #c"),
        ("filter.mode=OFF", "off"),
        ('terrain.octaves="7"', 7),
        ("terrain.heightmap=", ""),
    ],
)
def test_set_takes_toml_or_a_bare_word(assignment, value):
    key = assignment.partition("=")[0].strip()
    assert repr(keys.get(scene_from("--set", assignment), key)) == repr(value)


def test_the_last_set_wins():
    words = ("camera.yaw=1", "camera={yaw=2, fov=33}", "camera.yaw=3")
    camera = scene_from("plane", *(f"--set={word}" for word in words)).camera
    assert (camera.yaw, camera.fov) == (3, 33)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(name, command, capsys):
    with pytest.raises(SystemExit) as end:
        command(name, "--help")
    assert end.value.code == 0
    assert f"usage: terrainview {name}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("rendr plane", "did you mean 'render'"),
        ("render plane", "--output"),
        ("render plain -o a.png", "plane"),
        ("render gone.toml -o a.png", "gone.toml: no such file"),
        ("render plane -o a.png --size 0x5", "WIDTHxHEIGHT"),
        ("render plane -o a.png --size -4x5", "WIDTHxHEIGHT"),
        ("render plane -o a.png --size 60000x60000", "60000"),
        ("render plane -o a.png --samples 0", "from 1 to"),
        ("render plane -o a.png --view best", "albedo"),
        ("render plane -o a.png --frames 5 --set bookmarks=[]", "two or more"),
        ("render plane -o a.doc", ".png"),
        ("render plane -o gone/a.png", "no folder"),
        ("render plane -o a.png --set octaves", "KEY=VALUE"),
        ("render plane -o a.png --set terrain.octave=3", "'terrain.octaves'"),
        ("render plane -o a.png --set terrain.amplitude=nan", "terrain.amplitude"),
        ("render plane -o a.png --set terrain.heightmap=gone.png", "gone.png"),
        ("measure plane --sheet a.txt", ".png"),
        ("bench --frames 0", "from"),
        ("info gone.png", "gone.png"),
    ],
)
def test_bad_input_is_one_message_and_code_2(words, message, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, out, err = command(*words.split())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not list(tmp_path.iterdir())


def test_a_full_disk_is_code_1_and_spares_the_old_file(command, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    old = tmp_path / "a.png"
    old.write_bytes(b"old")
    code, _, err = command("render", "stripes", "-o", old, "--size", "8x8")
    assert (code, err) == (1, f"terrainview: {old}: No space left on device\n")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.skipif(sys.platform != "linux", reason="lowers Mesa's version")
def test_an_old_driver_is_code_1(tmp_path):
    words = [sys.executable, "-m", "terrainview", "render", "plane", "-o", tmp_path / "a.png"]
    old = {**os.environ, "MESA_GL_VERSION_OVERRIDE": "2.1", "LIBGL_ALWAYS_SOFTWARE": "1"}
    result = subprocess.run(words, env=old, capture_output=True, text=True, timeout=60)
    assert result.returncode == 1
    assert "OpenGL 3.3" in result.stderr
    assert "Traceback" not in result.stderr
