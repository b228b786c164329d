"""A refused, failed or cancelled export leaves the folder as it was."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from terrainview.export.plan import Plan
from terrainview.export.region import Region
from terrainview.export.run import export
from terrainview.scene.scene import Scene


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def plan(folder, name="a.png", extent=100.0):
    return Plan(folder / name, Region((0.0, 0.0), extent, 33), maps=("normal",))


@pytest.mark.parametrize(
    ("name", "words", "mend"),
    [
        ("a.raw", "--for unity --size 1024", "513 or 1025"),
        ("a.raw", "--for unity --size 8193", "Use 4097."),
        ("a.png", "--for unreal --size 1025", "1009 or 2017"),
        ("a.png", "--for unreal --size 5", "Use 127."),
        ("a_505x505.png", "--for unreal --size 505", "'505x505'"),
        ("a.png", "--for godot", ".exr"),
        ("a.jpg", "", ".png"),
        ("a.png", "--size 1", "2 to 16385"),
        ("a.glb", "--size 8193", "2 to 4097"),
        ("a.png", "--extent nan", "0.1 to"),
        ("a.png", "--center 5", "X,Z"),
        ("a.png", "--center 1e9,0", "world's end"),
        ("a.png", "--maps colour", "normal,albedo,weights"),
        ("nowhere/a.png", "", "no folder"),
    ],
)
def test_refusals_name_the_mend(command, tmp_path, name, words, mend):
    code, out, err = command("export", "rough", "-o", tmp_path / name, *words.split())
    assert (code, out) == (2, "") and mend in err and not contents(tmp_path)


def test_the_scenes_own_heightmap_is_not_overwritten(command, tmp_path):
    np.save(tmp_path / "a.npy", np.eye(9) * 50)
    before = contents(tmp_path)
    code, _, err = command("export", tmp_path / "a.npy", "-o", tmp_path / "a.npy")
    assert code == 2 and "made from this file" in err and contents(tmp_path) == before


@pytest.mark.parametrize("name", ["a.png", "a.r16", "a.exr", "a.tif", "a.npy"])
def test_a_cancel_at_any_point(tmp_path, name):
    scene, shares = Scene.load("rough"), []
    export(scene, plan(tmp_path, name), shares.append)
    assert shares[-1] == 1 and np.diff(shares).min() > -1e-9
    before = contents(tmp_path)
    for calls in range(len(shares)):
        left = iter(range(calls))

        def cancel(share, left=left):
            if next(left, None) is None:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            export(scene, plan(tmp_path, name, 200.0), cancel)
        assert contents(tmp_path) == before


@pytest.mark.parametrize("locked", ["a.png", "a.png.json", "a_normal.png"])
@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("old", [True, False])
def test_one_file_that_cannot_be_replaced_keeps_all(tmp_path, monkeypatch, locked, links, old):
    if old:
        export(Scene.load("rough"), plan(tmp_path))
    before, replace = contents(tmp_path), Path.replace

    def refuse(*_):
        raise PermissionError(errno.EACCES, "In use")

    def unless_locked(source, target):
        return (
            refuse()
            if target.name == locked and ".part" in source.name
            else replace(source, target)
        )

    monkeypatch.setattr(Path, "replace", unless_locked)
    if not links:
        monkeypatch.setattr(os, "link", refuse)
    with pytest.raises(OSError, match=locked):
        export(Scene.load("rough"), plan(tmp_path, extent=200.0))
    assert contents(tmp_path) == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
@pytest.mark.parametrize("name", ["a.png", "a.exr", "a.tif"])
def test_a_full_disk(tmp_path, name):
    (tmp_path / name).write_text("old")
    launch = (
        "import resource, sys; from terrainview.cli import main; sys.dont_write_bytecode = True;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)); sys.exit(main())"
    )
    words = ["export", "rough", "-o", tmp_path / name, "--size", "129"]
    done = subprocess.run([sys.executable, "-c", launch, *words], capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and name in done.stderr
    assert contents(tmp_path) == {name: b"old"}
