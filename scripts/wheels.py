"""Print which compiled dependencies have no wheel, by platform and Python, as a Markdown table.

    python scripts/wheels.py

It asks pip once for each package's files, and downloads none of them.
"""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

from packaging import tags
from packaging.requirements import Requirement
from packaging.utils import parse_wheel_filename

COMPILED = (
    *("moderngl", "glcontext", "imgui-bundle", "msgspec", "numpy", "pillow", "scipy"),
    *("rasterio", "OpenEXR", "lazrs", "av"),
)
PYTHONS = ((3, 11), (3, 12), (3, 13), (3, 14))


def _linux(machine: str, glibc: int = 35) -> list[str]:
    return [f"manylinux2014_{machine}", *(f"manylinux_2_{n}_{machine}" for n in range(glibc + 1))]


PLATFORMS = {
    "Windows, x64": ["win_amd64"],
    "Windows, ARM": ["win_arm64"],
    "Linux, x64": _linux("x86_64"),
    "Linux, ARM": _linux("aarch64"),
    **{
        f"macOS {version}, {name}": list(tags.mac_platforms((version, 0), machine))
        for name, machine in (("Apple silicon", "arm64"), ("Intel", "x86_64"))
        for version in (15, 14, 13)
    },
}


def wheel_tags(requirement: Requirement) -> set[tags.Tag]:
    """Of every release that the requirement allows. pip's log names each file that it considers."""
    words = [sys.executable, "-m", "pip", "index", "versions", "-vv", requirement.name]
    log = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    found: set[tags.Tag] = set()
    for name in set(re.findall(r"/([\w.]+-\d[\w.]*-[\w.-]+\.whl)", log)):
        _, version, _, its_tags = parse_wheel_filename(name)
        if requirement.specifier.contains(version, prereleases=False):
            found |= its_tags
    return found


def main() -> None:
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    extras = project["project"]["optional-dependencies"]
    lines = project["project"]["dependencies"] + extras["formats"] + extras["video"]
    declared = {requirement.name: requirement for requirement in map(Requirement, lines)}
    offered = {name: wheel_tags(declared.get(name) or Requirement(name)) for name in COMPILED}
    print("| |", " | ".join(f"Python {major}.{minor}" for major, minor in PYTHONS), "|")
    print("| --- " * (len(PYTHONS) + 1) + "|")
    for title, platforms in PLATFORMS.items():
        cells = []
        for python in PYTHONS:
            usable = set(tags.cpython_tags(python, ["cp{}{}".format(*python)], platforms))
            missing = [name for name in COMPILED if not offered[name] & usable]
            cells.append(f"no {', '.join(missing)}" if missing else "all")
        print(f"| {title} |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
