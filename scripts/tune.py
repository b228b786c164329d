"""Fit the shaders' constants that are marked "Tuned." to the reference.

Each becomes a uniform in a copy of the shaders. A coordinate search then lowers the error and the
flicker of `anisotropic` over scenes with several seeds, suns, bases and headings, and prints the
values. Writing them into the shaders is left to you.
"""

import argparse
import hashlib
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from terrainview import Renderer, Scene
from terrainview.arrays import Array
from terrainview.files import SHADERS
from terrainview.gpu.programs import Program, Programs, Values
from terrainview.gpu.sources import shader_files
from terrainview.lab import meter
from terrainview.lab.creep import crept, floor_below

BARE = Path(__file__).resolve().parents[1] / "tests/render/stored"  # landscapes of ground alone
SCENES: tuple[tuple[str, float | None, dict[str, Any]], ...] = (  # and the eye's height
    ("alpine", None, {}),
    ("canyon", None, {}),
    ("arctic", None, {"water.enabled": False}),
    ("rough", None, {}),
    ("coast", None, {"water.enabled": False}),
    ("desert", None, {}),
    ("alpine", 500, {"terrain.seed": 9, "camera.yaw": 20, "terrain.lacunarity": 2.2}),
    ("rough", 15, {"terrain.basis": "ridged", "sun.azimuth": 190, "terrain.seed": 4}),
)
FLICKER_WEIGHT = 2.5  # the targets are 0.30 and 0.12
_TUNED = re.compile(r"(?:^//.*\n)*^const float [^;]*;.*", re.MULTILINE)


@contextmanager
def adjustable_shaders() -> Iterator[dict[str, float]]:
    """Yield the tuned constants. Pipelines made within the block follow changes to them."""
    values: dict[str, float] = {}

    def loosened(statement: re.Match[str]) -> str:
        if "Tuned." not in statement[0]:
            return statement[0]
        values.update((n, float(v)) for n, v in re.findall(r"(\w+) = ([-\d.e]+)", statement[0]))
        return statement[0].replace("const float", "uniform float")

    def bind(self: Program, uniforms: Values) -> None:
        plain_bind(self, {**uniforms, **values})

    plain_bind = Program.bind
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(SHADERS, Path(scratch) / "shaders")
        for path in shader_files(folder):
            path.write_text(_TUNED.sub(loosened, path.read_text("utf-8")), "utf-8")
        defaults = patch.object(Programs.__init__, "__defaults__", (folder,))
        with defaults, patch.object(Program, "bind", bind):
            yield values


class Case:
    """A scene and its crept twin, with a renderer of their own to keep their shadows."""

    def __init__(self, index: int, size: tuple[int, int], cache: Path) -> None:
        name, height, changes = SCENES[index]
        scene = Scene.load(BARE / f"{name}.toml").replace({"clouds.enabled": False, **changes})
        if height:
            x, _, z = scene.camera.position
            scene = scene.replace({"camera.position": (x, floor_below(scene, x, z) + height, z)})
        self.name, self.views, self.renderer = name, (scene, crept(scene, size)), Renderer(size)
        key = hashlib.sha256(repr((SCENES[index], size)).encode()).hexdigest()[:12]
        path = cache / f"{name}-{key}.npy"
        if not path.exists():
            off = [view.replace({"filter.mode": "off"}) for view in self.views]
            np.save(path, [self.renderer.render(view, n) for n in (256, 1) for view in off])
        pictures = np.load(path)
        self.references = (pictures[0], pictures[1])
        self.of_off = self._misses(*pictures[2:])

    def shares(self) -> Array:
        self.pictures = [self.renderer.render(view) for view in self.views]
        return np.asarray(self._misses(*self.pictures) / self.of_off)

    def _misses(self, first: Array, second: Array) -> Array:
        flicker = meter.flicker((first, second), self.references)
        return np.array([meter.error(first, self.references[0]), flicker])


def search(
    values: dict[str, float], names: list[str], cost: Callable[[], float], step: float
) -> None:
    """One round: scale each constant up or down for as long as that helps."""
    best = cost()
    for name in names:
        start = kept = values[name]
        for factor in (step, 1 / step):
            for _ in range(4):
                values[name] = kept * factor
                if (tried := cost()) > best * 0.999:
                    break
                best, kept = tried, values[name]
            if kept != start:
                break
        values[name] = kept
        print(f"{name}: {start:.3g} -> {kept:.3g}   cost {best:.4f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="constants to fit; all by default")
    parser.add_argument("--width", type=int, default=192, help="of the pictures")
    parser.add_argument("--step", type=float, default=1.25, help="factor that is tried")
    parser.add_argument("--cache", type=Path, default=Path("build/references"))
    arguments = parser.parse_args()
    arguments.cache.mkdir(parents=True, exist_ok=True)
    size = (arguments.width, arguments.width * 9 // 16)
    with adjustable_shaders() as values:
        cases = [Case(index, size, arguments.cache) for index in range(len(SCENES))]

        def cost() -> float:
            return float(np.mean([(c.shares() * (1, FLICKER_WEIGHT)) ** 2 for c in cases]) ** 0.5)

        search(values, arguments.names or list(values), cost, arguments.step)
        for case in cases:
            print(case.name, "error and flicker:", case.shares().round(3))


if __name__ == "__main__":
    main()
