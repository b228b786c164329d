#!/usr/bin/env python3
"""How much of the shimmer survives in each video format, by its quality setting.

The shimmer is the change from frame to frame of `off` less that of `anisotropic`. Its share that
survives is the projection of the decoded shimmer on the drawn one, so a codec's own noise does not
count. That noise is measured on the filtered film, as a share of the same shimmer.
"""

import argparse
import tempfile
from pathlib import Path

import av
import numpy as np
from PIL import Image, ImageSequence

from terrainview import Scene
from terrainview.arrays import Array
from terrainview.export.video.drawing import frames_of
from terrainview.export.video.encoders import FORMATS
from terrainview.export.video.film import Film
from terrainview.export.video.shot import Shot, named_sides
from terrainview.lab.routes import route_of

FPS = 30
TRIED = {".mp4": (23, 20, 18, 16, 14), ".webm": (32, 24, 18, 14, 12), ".webp": (75, 85, 90, 92, 95)}
LUMA = np.array([0.2126, 0.7152, 0.0722], np.float32)


def drawn(scene: Scene, mode: str, size: tuple[int, int], frames: int) -> Array:
    shot = Shot((named_sides(scene)[mode],))
    film = Film(scene, route_of(scene, frames / FPS), size, frames, FPS)
    return np.array(list(frames_of(film.scenes(), frames, size, shot)))


def decoded(path: Path) -> Array:
    if path.suffix in (".gif", ".webp"):
        with Image.open(path) as image:
            frames = [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(image)]
    else:
        with av.open(str(path)) as container:
            frames = [frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)]
    return np.array(frames, np.float32) / 255


def survival(off: Array, filtered: Array, path: Path, quality: int) -> tuple[float, float, int]:
    """Of the luma: the share of the shimmer that is kept, and that is added; and `off`'s bytes."""
    played = []
    for frames in (filtered, off):
        FORMATS[path.suffix].write(path, frames, frames.shape[2:0:-1], FPS, quality)
        played.append(decoded(path))
    shimmer, kept, added = (
        np.diff((one - other) @ LUMA, axis=0).ravel().astype(float)
        for one, other in ((off, filtered), (played[1], played[0]), (played[0], filtered))
    )
    power = shimmer @ shimmer
    return kept @ shimmer / power, np.sqrt(added @ added / power), path.stat().st_size


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", default=["alpine", "forest", "plane"])
    parser.add_argument("--height", type=int, default=360)
    parser.add_argument("--frames", type=int, default=24)
    arguments = parser.parse_args()
    size = (arguments.height // 9 * 16, arguments.height)
    print("scene     format  quality  kept  added  Mbit/s")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.scenes:
            scene = Scene.load(name)
            off, filtered = (
                drawn(scene, m, size, arguments.frames) for m in ("off", "anisotropic")
            )
            for suffix, kind in FORMATS.items():
                for quality in sorted({*TRIED.get(suffix, ()), kind.quality}):
                    kept, added, length = survival(
                        off, filtered, Path(folder, f"a{suffix}"), quality
                    )
                    rate, mark = (
                        8e-6 * length * FPS / arguments.frames,
                        "*" * (quality == kind.quality),
                    )
                    print(
                        f"{name:10}{suffix:8}{quality:4}{mark:3}{kept:6.2f}{added:7.2f}{rate:8.1f}"
                    )


if __name__ == "__main__":
    main()
