"""`terrainview render`: one picture, or a flight as a video or as numbered frames."""

import argparse
import os
from contextlib import closing
from pathlib import Path

import numpy as np
from PIL import Image

from terrainview.arrays import Array
from terrainview.cli import options
from terrainview.errors import InputError
from terrainview.export.video.drawing import frames_of
from terrainview.export.video.encoders import FORMATS
from terrainview.export.video.film import LARGEST_SIDE, Film, checked_size, frames_in, write_film
from terrainview.export.video.shot import Shot, Side, named_sides
from terrainview.files import replacing
from terrainview.formats.image import levels, write_png
from terrainview.formats.progress import part
from terrainview.lab.flights import FRAME_RATE
from terrainview.lab.routes import route_of
from terrainview.render.renderer import MAX_SAMPLES, MAX_SIDE, Renderer, picture
from terrainview.render.views import VIEWS
from terrainview.scene.library import examples, preset_file, presets
from terrainview.scene.pattern_file import is_pattern, read_pattern, with_pattern
from terrainview.scene.scene import Scene, open_scene
from terrainview.settings.view import LONGEST_FLIGHT

_PICTURES = (".png", ".jpg", ".jpeg", ".npy")
_USUAL_SIZE = (1280, 720)
_SIDES = ", ".join(named_sides(Scene()))


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_scene(parser)
    options.add_output(
        parser,
        "a picture: .png, .jpg, or .npy for float32, in which depth is in metres; or a video: "
        + ", ".join(FORMATS),
    )
    options.add_size(
        parser, None, largest=MAX_SIDE, usual="1280x720; 640x360 for a .gif or a .webp"
    )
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
        "--split",
        type=_pair,
        metavar="A,B",
        help=f"two labelled halves; each is one of {_SIDES}, or another SCENE",
    )
    length = parser.add_mutually_exclusive_group()
    length.add_argument(
        "--seconds",
        type=options.real(0.01, LONGEST_FLIGHT),
        metavar="S",
        help="the length of a video (default: that of its flight)",
    )
    length.add_argument(
        "--frames",
        type=options.integer(2, 100_000),
        metavar="N",
        help="fly the recorded path or the bookmarks in N numbered pictures; or a video's frames",
    )
    parser.add_argument(
        "--fps",
        type=options.real(1, max(kind.most_fps for kind in FORMATS.values())),
        metavar="N",
        help=f"frames a second (default: {FRAME_RATE})",
    )


def run(arguments: argparse.Namespace) -> None:
    options.check_output(arguments.output, (*_PICTURES, *FORMATS))
    if arguments.output.suffix.lower() in FORMATS:
        _video(arguments)
    else:
        _pictures(arguments)


def _video(arguments: argparse.Namespace) -> None:
    output, fps = arguments.output, arguments.fps or FRAME_RATE
    asked = arguments.size or FORMATS[output.suffix.lower()].usual_size
    size = checked_size(output, asked, fps)
    scene = options.scene_of(arguments)
    seconds = arguments.frames / fps if arguments.frames else arguments.seconds
    route = route_of(scene, seconds)
    frames = frames_in(seconds or route.seconds, fps)
    film = Film(scene, route, size, frames, fps, _shot(scene, arguments))
    with options.progress("rendering") as show:
        write_film(film, output, show)
    shape = "{}x{}".format(*size) + " (its sides must be even)" * (size != asked)
    megabytes = output.stat().st_size / 1e6
    print(f"Wrote {output}: {route.title}, {frames / fps:.3g} s, {shape}, {megabytes:.1f} MB")


def _pictures(arguments: argparse.Namespace) -> None:
    output, frames, size = arguments.output, arguments.frames, arguments.size or _USUAL_SIZE
    in_metres = arguments.view == "depth" and output.suffix.lower() == ".npy"
    if arguments.seconds or (arguments.fps and not frames):
        flag = "--seconds" if arguments.seconds else "--fps"
        raise InputError(f"{flag}: it is for a video; end the name with {', '.join(FORMATS)}")
    if arguments.split and in_metres:
        raise InputError("--split: depth in metres has no sides; write a picture, or leave it out")
    if arguments.split and max(size) > LARGEST_SIDE:
        raise InputError(f"--split: it takes at most {LARGEST_SIDE} pixels a side; ask for fewer")
    scene = options.scene_of(arguments)
    if frames and len(scene.bookmarks) < 2 and not scene.recording.waypoints:
        raise InputError(
            f"bookmarks: a flight needs two or more, and the scene has {len(scene.bookmarks)}; add "
            "them or record a path in the viewer and save the scene, or write an .mp4"
        )
    tick = 1 / (arguments.fps or FRAME_RATE)
    scenes = route_of(scene).scenes(scene, frames, tick) if frames else iter([scene])
    paths = _numbered(output, frames) if frames else [output]
    if arguments.split:
        shot = _shot(scene, arguments)
        with (
            options.progress("rendering") as show,
            closing(frames_of(scenes, len(paths), size, shot, show)) as images,
        ):
            for image, path in zip(images, paths, strict=True):
                _write(path, image)
    else:
        with Renderer(size) as renderer, options.progress("rendering") as show:
            for index, (frame, path) in enumerate(zip(scenes, paths, strict=True)):
                step = part(show, index / len(paths), (index + 1) / len(paths))
                if in_metres:
                    _write(path, renderer.render(frame, view="depth"))
                else:
                    _write(path, picture(renderer, frame, arguments.samples, arguments.view, step))
    print(f"Wrote {paths[0]} to {paths[-1]}" if frames else f"Wrote {output}")


def _pair(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if len(names) != 2 or not all(names):
        raise argparse.ArgumentTypeError(f"'{text}' is not A,B, such as off,anisotropic")
    return names


def _shot(scene: Scene, arguments: argparse.Namespace) -> Shot:
    samples = arguments.samples
    if not arguments.split:
        return Shot((Side(samples=samples),), view=arguments.view)
    left, right = (_side(name, scene, samples) for name in arguments.split)
    if left.other or right.other:  # beside another scene, this one goes by its name too
        own = Side(Path(arguments.scene).stem, samples=samples)
        left, right = (
            side if side.other or side.mode or side.cure else own for side in (left, right)
        )
    return Shot((left, right), view=arguments.view)


def _side(name: str, scene: Scene, samples: int) -> Side:
    """A pattern lies on the scene's own ground, as it does in the lab."""
    if side := named_sides(scene, samples).get(name.lower().replace(" ", "")):
        return side
    if name.lower() not in presets() and not os.path.lexists(name):
        raise InputError(f"--split: there is no '{name}'; give {_SIDES}, a preset or a file")
    file = preset_file(name) if name in examples() else name
    if is_pattern(file):
        read_pattern(str(file))
    other = with_pattern(scene, file) if is_pattern(file) else open_scene(name)
    return Side(Path(name).stem, samples=samples, other=other)


def _numbered(path: Path, count: int) -> list[Path]:
    digits = max(len(str(count - 1)), 4)
    return [path.with_stem(f"{path.stem}_{index:0{digits}}") for index in range(count)]


def _write(path: Path, image: Array) -> None:
    suffix = path.suffix.lower()
    if suffix == ".png":
        return write_png(path, image)
    with replacing(path) as temporary, temporary.open("wb") as file:
        if suffix == ".npy":
            np.save(file, image)
        else:
            Image.fromarray(levels(image)).save(file, "JPEG", quality=92, subsampling=0)
