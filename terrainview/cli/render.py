"""`terrainview render`: one picture, or a flight through the bookmarks as numbered frames."""

import argparse
from pathlib import Path

import numpy as np
from PIL import Image

from terrainview.arrays import Array
from terrainview.cli import options
from terrainview.files import replacing
from terrainview.formats.progress import part
from terrainview.lab.flights import FRAME_RATE, through_bookmarks
from terrainview.render.renderer import MAX_SAMPLES, MAX_SIDE, Renderer, picture
from terrainview.render.views import VIEWS

_SUFFIXES = (".png", ".jpg", ".jpeg", ".npy")


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_scene(parser)
    options.add_output(parser, ".png or .jpg; or .npy for float32, in which depth is in metres")
    options.add_size(parser, (1280, 720), largest=MAX_SIDE)
    parser.add_argument(
        "--samples",
        type=options.integer(1, MAX_SAMPLES),
        default=1,
        metavar="N",
        help="average N jittered frames (default: 1)",
    )
    parser.add_argument(
        "--view", choices=VIEWS, default="shaded", metavar="V", help=f"one of {', '.join(VIEWS)}"
    )
    parser.add_argument(
        "--frames",
        type=options.integer(2, 100_000),
        metavar="N",
        help=f"fly through the bookmarks in N numbered frames, at {FRAME_RATE} a second",
    )


def run(arguments: argparse.Namespace) -> None:
    output, frames = arguments.output, arguments.frames
    options.check_output(output, _SUFFIXES)
    scene = options.scene_of(arguments)
    scenes = through_bookmarks(scene, frames) if frames else iter([scene])
    paths = _numbered(output, frames) if frames else [output]
    in_metres = arguments.view == "depth" and output.suffix.lower() == ".npy"
    with Renderer(arguments.size) as renderer, options.progress("rendering") as show:
        for index, (frame, path) in enumerate(zip(scenes, paths, strict=True)):
            progress = part(show, index / len(paths), (index + 1) / len(paths))
            if in_metres:
                _write(path, renderer.render(frame, view="depth"))
            else:
                _write(path, picture(renderer, frame, arguments.samples, arguments.view, progress))
    print(f"Wrote {paths[0]} to {paths[-1]}" if frames else f"Wrote {output}")


def _numbered(path: Path, count: int) -> list[Path]:
    digits = max(len(str(count - 1)), 4)
    return [path.with_stem(f"{path.stem}_{index:0{digits}}") for index in range(count)]


def _write(path: Path, image: Array) -> None:
    """This overwrites `image`: a poster leaves no room for copies."""
    suffix = path.suffix.lower()
    with replacing(path) as temporary, temporary.open("wb") as file:
        if suffix == ".npy":
            np.save(file, image)
            return
        levels = np.rint(np.multiply(image, 255, out=image), out=image).astype(np.uint8)
        if suffix == ".png":
            Image.fromarray(levels).save(file, "PNG", compress_level=3)
        else:
            Image.fromarray(levels).save(file, "JPEG", quality=92, subsampling=0)
