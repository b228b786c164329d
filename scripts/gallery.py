#!/usr/bin/env python3
"""Render the presets' thumbnails, the docs' gallery and the README's pictures again.

With the argument `flight`, only the README's moving picture.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import terrainview as tv
from terrainview import cli
from terrainview.files import replacing
from terrainview.scene.library import PRESETS, examples

GALLERY = PRESETS.parent / "gallery"
PICTURE, THUMBNAIL = (640, 360), (192, 108)
SPLIT_PRESET, SPLIT_SIZE, SPLIT_MODES = "rough", (400, 240), "off,anisotropic"
EXAMPLE_VIEW = {"camera.position": (0, 1, 0), "camera.pitch": -19}  # near enough to see a brick
SPLIT_VIEW = {"camera.fov": 25, "camera.pitch": -8}
FLIGHT_PRESET, FLIGHT_SIZE, FLIGHT_FRAMES, FLIGHT_RADIUS = "forest", (640, 300), 28, 9.0
FLIGHT_FOV, FLIGHT_FPS = 42, 12.5  # a GIF counts in hundredths of a second


def rendered(renderer: tv.Renderer, scene: tv.Scene) -> Image.Image:
    return Image.fromarray(np.rint(255 * renderer.render(scene)).astype(np.uint8))


def draw_split(scene: tv.Scene, name: str, size: tuple[int, int], *flags: str) -> None:
    """By the command that a user would type."""
    with tempfile.TemporaryDirectory() as folder:
        scene.save(file := Path(folder, "scene.toml"))
        words = ["render", str(file), "-o", str(GALLERY / name), "--size", "{}x{}".format(*size)]
        if code := cli.main([*words, "--split", SPLIT_MODES, *flags]):
            sys.exit(code)


def draw_flight() -> None:
    """Round a small circle with clouds and waves that stand still, so that it loops."""
    scene = tv.Scene.load(FLIGHT_PRESET)
    camera, steps = scene.camera, np.arange(FLIGHT_FRAMES)
    places = FLIGHT_RADIUS * np.exp(2j * np.pi * steps / FLIGHT_FRAMES)
    view = {"yaw": camera.yaw, "pitch": camera.pitch, "fov": FLIGHT_FOV}
    waypoints = [
        {
            "at": step / FLIGHT_FPS,
            "position": np.add(camera.position, (at.real, 0, at.imag)),
            **view,
        }
        for step, at in zip(steps, places, strict=True)
    ]
    scene = scene.replace(
        {"recording": {"waypoints": waypoints, "smoothing": 0}, "clouds.speed": 0, "water.speed": 0}
    )
    draw_split(scene, "flight.gif", FLIGHT_SIZE, f"--frames={FLIGHT_FRAMES}", f"--fps={FLIGHT_FPS}")


def draw_examples() -> None:
    """At their final size, since shrinking a picture would filter the naive ones too."""
    with tv.Renderer(THUMBNAIL) as renderer:
        for name in examples():
            scene = tv.Scene.load(name).replace(EXAMPLE_VIEW)
            with replacing(PRESETS / f"{name}.jpg") as temporary:
                rendered(renderer, scene).save(temporary, "JPEG", quality=88, optimize=True)
    draw_row("grid.png", ("grid_naive", "grid_filtered"), SPLIT_SIZE)
    draw_row("metal.png", ("metal_naive", "metal_geometric", "metal_filtered"), (280, 180))


def draw_row(file: str, names: tuple[str, ...], size: tuple[int, int]) -> None:
    width, height = size
    sheet = Image.new("RGB", (len(names) * (width + 4) - 4, height), "white")
    with tv.Renderer(size) as renderer:
        for index, name in enumerate(names):
            sheet.paste(rendered(renderer, tv.Scene.load(name)), (index * (width + 4), 0))
    with replacing(GALLERY / file) as temporary:
        sheet.save(temporary, "PNG", optimize=True)


def main() -> None:
    GALLERY.mkdir(exist_ok=True)
    with tv.Renderer((2 * PICTURE[0], 2 * PICTURE[1])) as renderer:
        for name in sorted({*tv.presets()} - {*examples()}):
            image = rendered(renderer, tv.Scene.load(name))
            for folder, size in ((GALLERY, PICTURE), (PRESETS, THUMBNAIL)):
                with replacing(folder / f"{name}.jpg") as temporary:
                    small = image.resize(size, Image.Resampling.LANCZOS)
                    small.save(temporary, "JPEG", quality=82, optimize=True)
    split = tv.Scene.load(SPLIT_PRESET).replace(SPLIT_VIEW)
    draw_split(split, "split.png", (2 * SPLIT_SIZE[0], SPLIT_SIZE[1]))
    draw_examples()
    draw_flight()


if __name__ == "__main__":
    draw_flight() if sys.argv[1:] == ["flight"] else main()
