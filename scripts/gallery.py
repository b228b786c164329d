#!/usr/bin/env python3
"""Render the presets' thumbnails, the docs' gallery and the README's split picture again."""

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


def rendered(renderer: tv.Renderer, scene: tv.Scene) -> Image.Image:
    return Image.fromarray(np.rint(255 * renderer.render(scene)).astype(np.uint8))


def split_picture() -> Image.Image:
    """Lossless, since compression would smooth away what it shows."""
    width, height = SPLIT_SIZE
    scene = tv.Scene.load(SPLIT_PRESET).replace(SPLIT_VIEW)
    sheet = Image.new("RGB", (2 * width, height))
    with tv.Renderer(sheet.size) as renderer:
        for index, mode in enumerate(SPLIT_MODES):
            half = (index * width, 0, (index + 1) * width, height)
            sheet.paste(rendered(renderer, scene.replace({"filter.mode": mode})).crop(half), half)
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(16)
    draw.line((width, 0, width, height), "white", 2)
    draw.text((width - 10, 8), SPLIT_MODES[0], "black", font, "ra")
    draw.text((width + 10, 8), SPLIT_MODES[1], "black", font, "la")
    return sheet


def draw_examples() -> None:
    """At their final size, since shrinking a picture would filter the naive ones too."""
    with tv.Renderer(THUMBNAIL) as renderer:
        for name in examples():
            scene = tv.Scene.load(name).replace(EXAMPLE_VIEW)
            with replacing(PRESETS / f"{name}.jpg") as temporary:
                rendered(renderer, scene).save(temporary, "JPEG", quality=88, optimize=True)
    width, height = SPLIT_SIZE
    sheet = Image.new("RGB", (2 * width + 4, height), "white")
    with tv.Renderer(SPLIT_SIZE) as renderer:
        for index, name in enumerate(("grid_naive", "grid_filtered")):
            sheet.paste(rendered(renderer, tv.Scene.load(name)), (index * (width + 4), 0))
    with replacing(GALLERY / "grid.png") as temporary:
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
    with replacing(GALLERY / "split.png") as temporary:
        split_picture().save(temporary, "PNG", optimize=True)
    draw_examples()


if __name__ == "__main__":
    main()
