#!/usr/bin/env python3
"""How bright a level forest is as far crowns and as their mean, beside single trees.

It also prints the gains for shaders/forest/far_crowns.glsl that would bring both to one. Run it
again with those, since the wood's floor does not follow them.
"""

import math
import re
from unittest import mock

import numpy as np

import terrainview as tv
from terrainview.color import to_linear
from terrainview.files import SHADERS
from terrainview.render.inputs import forest
from terrainview.render.renderer import Renderer

KINDS = ("conifer", "broadleaf")
RISES = (0.2, 0.5, 0.8, 0.999)  # sines of the view's elevation, as in the shader
SUNS = ((25, 90), (25, 0), (25, 180), (60, 130), (8, 100))  # elevation and azimuth; we look north
DISTANCE = 1200.0
LEVEL_WOOD = {
    "terrain.amplitude": 0,
    "terrain.ranges.enabled": False,
    "water.enabled": False,
    "underfoot.enabled": False,
    "terrain.cliffs.enabled": False,
    "clouds.enabled": False,
    "sky.haze": 0,
    "camera.fov": 8,
    "camera.yaw": 0,
    "trees.cover": 1,
    "trees.autumn": 0,
    "trees.max_altitude": 9000,
}


def brightness(renderer: Renderer, scene: tv.Scene, reach: float) -> float:
    with mock.patch.object(forest, "tree_reach", lambda frame: reach):
        return float(np.mean(to_linear(renderer.render(scene)) @ (0.2126, 0.7152, 0.0722)))


def ratios(
    sharp: Renderer, blurred: Renderer, kind: str, rise: float, sun: tuple[int, int]
) -> tuple[float, float]:
    scene = tv.Scene.load("forest").replace(
        LEVEL_WOOD
        | {"trees.kind": kind, "sun.elevation": sun[0], "sun.azimuth": sun[1]}
        | {
            "camera.position": (0, DISTANCE * rise, 0),
            "camera.pitch": -math.degrees(math.asin(rise)),
        }
    )
    single = brightness(sharp, scene, 4 * DISTANCE)
    return brightness(sharp, scene, 1.0) / single, brightness(blurred, scene, 1.0) / single


def main() -> None:
    source = (SHADERS / "forest" / "far_crowns.glsl").read_text(encoding="utf-8")
    with Renderer((96, 64)) as sharp, Renderer((12, 8)) as blurred:
        for kind in KINDS:
            table = np.array([[ratios(sharp, blurred, kind, r, s) for r in RISES] for s in SUNS])
            for way, measured in zip(("traced", "mean"), table.transpose(2, 0, 1), strict=True):
                name = f"{way}_{kind}_gains".upper()
                gains = np.array(
                    re.findall(rf"{name} = vec4\((.*?)\)", source)[0].split(","), float
                )
                better = ", ".join(f"{gain:.2f}" for gain in gains / measured.mean(0) ** 1.4)
                print(f"{kind}, {way}; a row a sun, a column a view:\n{measured.round(2)}")
                print(f"{name} = vec4({better})\n")


if __name__ == "__main__":
    main()
