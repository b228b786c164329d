from pathlib import Path

import numpy as np

from terrainview import Scene

STORED = Path(__file__).parent / "stored"  # landscapes with no trees, in format 1
ALL_LANDFORMS = {
    name: {"enabled": True}
    for name in ("erosion", "warp", "dunes", "plains", "ranges", "terraces", "cliffs")
}


def bare(name):
    """A preset's landscape without the trees, thick clouds and mirrors, which are slow to make."""
    return Scene.load(STORED / f"{name}.toml")


def above(scene, height, place=None, **camera):
    """The scene or preset with its eye this high above the ground."""
    scene = Scene.load(scene) if isinstance(scene, str) else scene
    x, z = place or scene.camera.position[::2]
    camera["position"] = (x, float(scene.height(x, z)) + height, z)
    return scene.replace({f"camera.{key}": value for key, value in camera.items()})


def rms(difference):
    return float(np.sqrt(np.mean(np.square(difference))))
