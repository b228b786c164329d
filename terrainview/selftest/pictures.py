"""The small pictures that the self-test draws. Together they use every kind of pass."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from terrainview.arrays import Float32
from terrainview.files import ASSETS
from terrainview.render.renderer import Renderer
from terrainview.scene.scene import Scene

FOLDER = ASSETS / "selftest"
SIZE = (160, 96)
PICTURES = {  # name: scene, view, samples
    "land": ("land", "shaded", 1),
    "land, depth": ("land", "depth", 1),
    "sea": ("sea", "shaded", 1),
    "rock": ("rock", "shaded", 1),
    "heightmap, 4 samples": ("map", "shaded", 4),
}
_DEPTH_DECADES = 6  # from 1 m to 1,000 km, which stands for the sky


def draw(renderer: Renderer, name: str) -> Float32:
    """(H, W, channels), from 0 to 1. Depth is on a logarithmic scale."""
    source, view, samples = PICTURES[name]
    scene = Scene.load(FOLDER / f"{source}.toml")
    if source == "map":
        with _volcano() as file:
            return renderer.render(scene.replace({"terrain.heightmap": file}), samples, view)
    image = renderer.render(scene, samples, view)
    if view != "depth":
        return image
    metres = np.clip(image[..., None], 1, 10**_DEPTH_DECADES)
    return (np.log10(metres) / _DEPTH_DECADES).astype(np.float32)


@contextmanager
def _volcano() -> Iterator[Path]:
    """A heightmap of a cone with a crater and seven ridges, in metres."""
    z, x = np.mgrid[-1:1:129j, -1:1:129j]
    radius, angle = np.hypot(x, z), np.arctan2(z, x)
    cone = 900 * np.exp(-4 * radius**2) - 400 * np.exp(-60 * radius**2)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        np.save(file := Path(folder, "volcano.npy"), cone * (1 + 0.3 * radius * np.cos(7 * angle)))
        yield file
