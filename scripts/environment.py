"""Makes the checkout's virtual environment. Standard library only, and old Pythons can read it."""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def prepare(*extras: str) -> None:
    """Install the checkout with these extras into .venv, unless that was done already."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"TerrainView needs Python 3.11 or newer, and this is {sys.version.split()[0]}. "
            "Run this script with a newer one."
        )
    # A changed list of dependencies, or a checkout that moved, needs installing again.
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [VENV / f"installed-{extra}.txt" for extra in extras]
    if PYTHON.exists() and all(stamp.exists() and stamp.read_text() == state for stamp in stamps):
        return
    say(f"Installing TerrainView's dependencies into {VENV}. This happens once.")
    if not _has_pip() and subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit(
            f"Could not make {VENV}. Check that the folder is writable; on Debian or Ubuntu, "
            "install python3-venv."
        )
    install = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--editable"]
    if subprocess.call([*install, f".[{','.join(extras)}]"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("Installing failed; pip gives the cause above. Mend it and run this again.")
    for stamp in stamps:
        stamp.write_text(state)


def _has_pip() -> bool:
    if not PYTHON.exists():
        return False
    probe = subprocess.run([str(PYTHON), "-m", "pip", "--version"], capture_output=True)
    return probe.returncode == 0
