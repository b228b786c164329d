#!/usr/bin/env python3
"""Run every check: lint, format, types, import direction and tests.

With --slow, include the slow tests. With other arguments, run only pytest, and pass them on.
"""

from __future__ import annotations

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))  # an embedded Python leaves it out
from environment import BIN, PYTHON, ROOT, prepare, say

DEBIAN_PACKAGES = (
    *("libegl1", "libegl-mesa0", "libgl1", "libglx-mesa0", "libgl1-mesa-dri", "libglu1-mesa"),
    *("xvfb", "xdotool", "openbox", "x11-utils", "libxext6"),
    *("glslang-tools", "mesa-vulkan-drivers"),
)
IMPORT_LINTER = "from importlinter.cli import lint_imports_command as main; main()"
TWO_WORKERS = ["-n", "2", "--dist", "loadfile"]  # a file's tests share their shaders and tiles
CHECKS = {
    "lint": ["-m", "ruff", "check"],
    "format": ["-m", "ruff", "format", "--check"],
    "types": ["-m", "mypy"],
    "imports": ["-c", IMPORT_LINTER],
}


def install_system_packages() -> None:
    if sys.platform != "linux":
        return
    if not (shutil.which("apt-get") and shutil.which("dpkg-query")):
        return
    wanted = list(DEBIAN_PACKAGES)
    if sys.base_prefix == "/usr":  # the distribution's Python comes without it
        wanted.append(f"python{sys.version_info.major}.{sys.version_info.minor}-venv")
    # Ubuntu has it only as a snap. There, the browser's tests use any Chrome that they find.
    if not shutil.which("chromium") and platform.freedesktop_os_release()["ID"] == "debian":
        wanted.append("chromium")
    missing = [name for name in wanted if not is_installed(name)]
    if not missing:
        return
    say(f"The tests need these system packages. Installing them with apt-get: {' '.join(missing)}")
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    apt = [
        *sudo,
        "env",
        "DEBIAN_FRONTEND=noninteractive",
        "apt-get",
        "-o",
        "DPkg::Lock::Timeout=120",
    ]
    if shutil.which(apt[0]):
        subprocess.call([*apt, "update"])  # one dead source need not stop the install
        if subprocess.call([*apt, "install", "-y", "--no-install-recommends", *missing]) == 0:
            return
    sys.exit(f"Could not install them. As root, run: apt-get install {' '.join(missing)}")


def is_installed(package: str) -> bool:
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status}\n", package]
    return "installed" in subprocess.run(query, capture_output=True, text=True).stdout.split()


def main() -> int:
    install_system_packages()
    prepare("test")
    only_pytest = bool(set(sys.argv[1:]) - {"--slow"})
    tests = {"tests": ["-m", "pytest", *sys.argv[1:], *([] if only_pytest else TWO_WORKERS)]}
    variables = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"}
    failed = []
    for name, words in (tests if only_pytest else {**CHECKS, **tests}).items():
        say(f"== {name}")
        if subprocess.call([str(PYTHON), *words], cwd=ROOT, env=variables):
            failed.append(name)
    if failed:
        say(f"Failed: {', '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
