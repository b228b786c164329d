"""The first run's install, against a stand-in for pip that lacks some wheels."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from scripts import environment


@pytest.fixture
def install(checkout, tmp_path, monkeypatch):
    """Run `prepare` on a system without wheels of some packages. Returns pip's commands."""
    shutil.copy(checkout / "pyproject.toml", tmp_path)
    (python := tmp_path / "python").touch()
    for name, value in {"ROOT": tmp_path, "VENV": tmp_path, "PYTHON": python}.items():
        monkeypatch.setattr(environment, name, value)
    monkeypatch.setattr(environment, "EMBEDDED", False)
    monkeypatch.setattr(environment, "_has_pip", lambda: True)

    def install(lacking, system="Linux", machine="x86_64"):
        calls = []

        def pip(words, **_):
            calls.append(words)
            if "-e" in words:
                return int(bool(set(lacking) - set(environment.FORMATS)))
            return int(re.match(r"[\w-]+", words[-1])[0] in lacking)

        monkeypatch.setattr(subprocess, "call", pip)
        monkeypatch.setattr("platform.system", lambda: system)
        monkeypatch.setattr("platform.machine", lambda: machine)
        environment.prepare()
        return calls

    return install


def test_wheels_are_preferred_and_the_install_happens_once(install, capsys):
    required, *optional = install([])
    assert "--prefer-binary" in required and all(":all:" in words for words in optional)
    assert [words[-1] for words in optional] == [
        "rasterio>=1.4",
        "OpenEXR>=3.3",
        "laspy>=2.5",
        "lazrs>=0.6",
        "av>=14",
    ]
    assert install([]) == [] and "could not" not in capsys.readouterr().err


def test_an_embedded_python_is_used_as_it_is_or_refused(install, monkeypatch):
    monkeypatch.setattr(environment, "EMBEDDED", True)
    assert install([]) == []
    monkeypatch.setattr(environment, "find_spec", lambda name: None)
    with pytest.raises(SystemExit, match="full Python"):
        install([])


def test_a_missing_format_is_named_at_each_start_and_can_be_tried_again(install, capsys):
    for pip_calls in (6, 0):
        assert len(install(["rasterio"])) == pip_calls
        said = capsys.readouterr().err
        assert "GeoTIFF" in said and "OpenEXR" not in said
    Path(said.partition("delete ")[2].strip()).unlink()
    assert len(install([])) == 5 and capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("lacking", "system", "machine", "remedy"),
    [
        (["moderngl"], "Darwin", "x86_64", "xcode-select --install"),
        (["moderngl"], "Windows", "ARM64", "x64 version of Python"),
        (["moderngl"], "Linux", "aarch64", "apt-get install g++"),
        (["imgui-bundle"], "Darwin", "arm64", "macOS 14"),
        (["scipy"], "Windows", "x86", "64-bit Python"),
    ],
)
def test_a_missing_wheel_gets_its_remedy(lacking, system, machine, remedy, install):
    with pytest.raises(SystemExit) as stop:
        install(lacking, system, machine)
    assert f"no wheel of {lacking[0]} for" in stop.value.code and remedy in stop.value.code


def test_no_network_is_not_blamed_on_wheels(install):
    with pytest.raises(SystemExit, match="pip gives the cause"):
        install(["pyrr", "moderngl", "numpy"])


def test_without_the_formats_extra_the_viewer_loads_and_a_geotiff_says_why(tmp_path):
    (tmp_path / "a.tif").write_bytes(b"II*\0" + bytes(200))
    script = (
        "import sys; sys.modules.update(rasterio=None, OpenEXR=None, av=None);"
        "import terrainview.viewer.viewer; from terrainview.cli import main; sys.exit(main())"
    )
    words = [sys.executable, "-c", script, "info", tmp_path / "a.tif"]
    done = subprocess.run(words, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1) and "rasterio" in done.stderr
