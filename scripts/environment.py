"""Makes the checkout's virtual environment. Standard library only, and old Pythons can read it."""

from __future__ import annotations

import hashlib
import os
import platform
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
EMBEDDED = find_spec("venv") is None  # as Windows' embeddable Python is; it is used as it stands
PYTHON = Path(sys.executable) if EMBEDDED else BIN / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)
# The packages of the extras `formats` and `video`, and the files that need each.
FORMATS = {
    "rasterio": "GeoTIFF and ESRI ASCII",
    "OpenEXR": "EXR",
    "laspy": "LAS and LAZ",
    "lazrs": "LAZ",
    "av": "MP4 and WebM",
}
# Building these takes many minutes and more than a compiler, so it is never tried unasked.
WHEELS_ONLY = ("imgui-bundle", "numpy", "scipy", "pillow")
QUICK_TO_BUILD = ("moderngl", "glcontext", "msgspec")
COMPILERS = {
    "Windows": "install Microsoft's Build Tools for Visual Studio, with 'Desktop development with "
    "C++'",
    "Darwin": "run: xcode-select --install",
    "Linux": "on Debian or Ubuntu, run: sudo apt-get install g++ python3-dev libx11-dev",
}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def prepare(*extras: str) -> None:
    """Install the checkout into .venv with these extras and what can be had of FORMATS."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"TerrainView needs Python 3.11 or newer, and this is {sys.version.split()[0]}. "
            "Run this script with a newer one."
        )
    if EMBEDDED:
        if not (find_spec("terrainview") and find_spec("moderngl")):
            sys.exit(
                "This Python has no venv module, so TerrainView cannot be installed with it. "
                "Use the full Python from python.org."
            )
        return
    # A changed list of dependencies, or a checkout that moved, needs installing again.
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [VENV / f"installed-{name}.txt" for name in ("base", *extras)]
    missing_list = VENV / "missing-formats.txt"
    current = all(stamp.exists() and stamp.read_text() == state for stamp in stamps)
    if not (current and PYTHON.exists()):
        _install_required(extras)
    if not (current and missing_list.exists()):
        missing_list.write_text(" ".join(_install_formats()))
    for stamp in stamps:
        stamp.write_text(state)
    for name in missing_list.read_text().split():
        say(
            f"{name} could not be installed, so {FORMATS.get(name, 'some')} files cannot be read "
            f"or written. Everything else works. To try again, delete {missing_list}"
        )


def advice(missing: list[str], system: str, machine: str) -> str:
    """What to do when these packages have no wheel for this Python."""
    version = "{}.{}".format(*sys.version_info)
    lines = [
        f"There is no wheel of {', '.join(missing)} for Python {version} on {system} {machine}."
    ]
    compiler = COMPILERS.get(system, "install one with the system's package manager")
    heavy = [name for name in missing if name in WHEELS_ONLY]
    if system == "Windows" and machine.upper() == "ARM64":
        lines.append(f"Use the x64 version of Python, which Windows emulates; delete {VENV} first.")
    elif system == "Darwin" and "imgui-bundle" in missing:
        lines.append("imgui-bundle has wheels for macOS 14 and newer, so upgrade macOS if you can.")
    elif heavy:
        lines.append(f"Use a 64-bit Python from 3.11 to 3.14; delete {VENV} first.")
    lines.append(f"To build from source, you need a C++ compiler: {compiler}")
    if heavy:
        lines.append(f'Then run this, which is slow: "{PYTHON}" -m pip install {" ".join(heavy)}')
    return "\n".join([*lines, "Then run this script again."])


def _install_required(extras: tuple[str, ...]) -> None:
    say(f"Installing TerrainView's dependencies into {VENV}. This happens once.")
    if not _has_pip() and subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit(
            f"Could not make {VENV}. Check that the folder is writable; on Debian or Ubuntu, "
            "install python3-venv."
        )
    project = f".[{','.join(extras)}]" if extras else "."
    if _pip_install("--prefer-binary", "--only-binary", ",".join(WHEELS_ONLY), "-e", project):
        return
    # pyrr is pure Python. If even it has no wheel, then the index is out of reach.
    if _has_wheel("pyrr"):
        missing = [name for name in (*QUICK_TO_BUILD, *WHEELS_ONLY) if not _has_wheel(name)]
        if missing:
            sys.exit(advice(missing, platform.system(), platform.machine()))
    sys.exit("Installing failed; pip gives the cause above. Mend it and run this again.")


def _install_formats() -> list[str]:
    """Each by itself, and only from a wheel. Returns those that could not be had."""
    return [n for n in FORMATS if not _pip_install("--only-binary", ":all:", _requirement(n))]


def _requirement(name: str) -> str:
    """A package with the versions that pyproject.toml allows."""
    declared = re.search(f'"({name}[<>=][^"]*)"', (ROOT / "pyproject.toml").read_text("utf-8"))
    return declared[1] if declared else name


def _has_wheel(name: str) -> bool:
    only_look = ("--dry-run", "--no-deps", "--only-binary", ":all:")
    return _pip_install(*only_look, _requirement(name), quiet=True)


def _pip_install(*words: str, quiet: bool = False) -> bool:
    command = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", *words]
    output = subprocess.DEVNULL if quiet else sys.stderr
    return subprocess.call(command, cwd=ROOT, stdout=output, stderr=output) == 0


def _has_pip() -> bool:
    if not PYTHON.exists():
        return False
    probe = subprocess.run([str(PYTHON), "-m", "pip", "--version"], capture_output=True)
    return probe.returncode == 0
