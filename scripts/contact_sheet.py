"""Draw a scene from 2 m, 50 m, 1 km and 10 km up, to judge it away from its own camera.

    python scripts/contact_sheet.py SCENE -o sheet.png [--seed N] [--at X,Z]

Each row is one height. The columns look towards and away from the sun, at noon and then at dusk.
"""

import argparse

import numpy as np
from PIL import Image

import terrainview as tv

SIZE = (480, 270)
PITCHES = {2: -4, 50: -8, 1000: -14, 10_000: -28}  # degrees, by metres above the ground
SUN_ELEVATIONS = (55, 5)


def sheet(scene: tv.Scene, x: float, z: float) -> Image.Image:
    floor = float(scene.height(x, z))
    floor = max(floor, scene.water.level) if scene.water.enabled else floor
    with tv.Renderer(SIZE) as renderer:

        def picture(height: int, elevation: float, turn: float) -> np.ndarray:
            yaw = (scene.sun.azimuth + 15 + turn) % 360
            camera = {"position": (x, floor + height, z), "yaw": yaw, "pitch": PITCHES[height]}
            return renderer.render(scene.replace({"camera": camera, "sun.elevation": elevation}))

        columns = [
            np.vstack([picture(height, elevation, turn) for height in PITCHES])
            for elevation in SUN_ELEVATIONS
            for turn in (0, 180)
        ]
    return Image.fromarray(np.rint(255 * np.hstack(columns)).astype(np.uint8))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene")
    parser.add_argument("-o", "--output", required=True)
    parser.add_argument("--seed", type=int, help="of the terrain, in place of the scene's")
    parser.add_argument("--at", help="metres east and south, in place of the camera's")
    arguments = parser.parse_args()
    scene = tv.Scene.load(arguments.scene)
    if arguments.seed is not None:
        scene = scene.replace({"terrain.seed": arguments.seed})
    place = map(float, arguments.at.split(",")) if arguments.at else scene.camera.position[::2]
    sheet(scene, *place).save(arguments.output)


if __name__ == "__main__":
    main()
