#!/usr/bin/env python3
"""Render the presets' thumbnails, the docs' gallery and the README's pictures again."""

from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import terrainview as tv
from terrainview.files import replacing
from terrainview.scene.library import PRESETS, examples

GALLERY = PRESETS.parent / "gallery"
PICTURE, THUMBNAIL = (640, 360), (192, 108)
SPLIT_PRESET, SPLIT_SIZE, SPLIT_MODES = "rough", (400, 240), ("off", "anisotropic")
EXAMPLE_VIEW = {"camera.position": (0, 1, 0), "camera.pitch": -19}  # near enough to see a brick
SPLIT_VIEW = {"camera.fov": 25, "camera.pitch": -8}
FLIGHT_PRESET, FLIGHT_SIZE, FLIGHT_FRAMES, FLIGHT_RADIUS = "forest", (640, 300), 32, 9.0
FLIGHT_VIEW = {"camera.fov": 42}


def rendered(renderer: tv.Renderer, scene: tv.Scene) -> Image.Image:
    return Image.fromarray(np.rint(255 * renderer.render(scene)).astype(np.uint8))


def split_picture(renderer: tv.Renderer, scene: tv.Scene) -> Image.Image:
    """To be saved losslessly, since compression would smooth away what it shows."""
    width, height = renderer.size[0] // 2, renderer.size[1]
    sheet = Image.new("RGB", renderer.size)
    for index, mode in enumerate(SPLIT_MODES):
        half = (index * width, 0, (index + 1) * width, height)
        sheet.paste(rendered(renderer, scene.replace({"filter.mode": mode})).crop(half), half)
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(16)
    draw.line((width, 0, width, height), "white", 2)
    outlined: dict[str, Any] = {"stroke_width": 1, "stroke_fill": "black"}
    draw.text((width - 10, 8), SPLIT_MODES[0], "white", font, "ra", **outlined)
    draw.text((width + 10, 8), SPLIT_MODES[1], "white", font, "la", **outlined)
    return sheet


def draw_flight() -> None:
    """Round a small circle, so that it loops. All frames share one palette, and none is dithered,
    so the file adds no shimmer of its own."""
    scene = tv.Scene.load(FLIGHT_PRESET).replace(FLIGHT_VIEW)
    x, y, z = scene.camera.position
    with tv.Renderer(FLIGHT_SIZE) as renderer:
        frames = [
            split_picture(
                renderer, scene.replace({"camera.position": (x + at.real, y, z + at.imag)})
            )
            for at in FLIGHT_RADIUS * np.exp(2j * np.pi * np.arange(FLIGHT_FRAMES) / FLIGHT_FRAMES)
        ]
    palette = frames[0].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    with replacing(GALLERY / "flight.gif") as temporary:
        first.save(temporary, "GIF", save_all=True, append_images=rest, duration=70, loop=0)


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
    with tv.Renderer((2 * SPLIT_SIZE[0], SPLIT_SIZE[1])) as renderer:
        split = split_picture(renderer, tv.Scene.load(SPLIT_PRESET).replace(SPLIT_VIEW))
    with replacing(GALLERY / "split.png") as temporary:
        split.save(temporary, "PNG", optimize=True)
    draw_examples()
    draw_flight()


if __name__ == "__main__":
    main()
