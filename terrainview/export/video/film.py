"""A film: a route, a shot of it, and the file that they go into."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from terrainview.errors import InputError
from terrainview.export.video.drawing import frames_of
from terrainview.export.video.encoders import FORMATS, pyav
from terrainview.export.video.shot import Shot
from terrainview.files import replacing
from terrainview.formats.progress import Progress, unreported
from terrainview.lab.creep import crept
from terrainview.lab.routes import Route
from terrainview.scene.scene import Scene
from terrainview.terrain.pinhole import Size

LARGEST_SIDE = 4096  # pixels, which is the most that common hardware decodes
_CREEP_RADIUS = 16.0  # pixels; the drift goes round, so that the view is not lost


@dataclass(frozen=True)
class Film:
    scene: Scene
    route: Route
    size: Size
    frames: int
    fps: float
    shot: Shot = field(default_factory=Shot)
    creep: float = 0.0  # pixels a frame
    runs_clock: bool = True

    def scenes(self) -> Iterator[Scene]:
        scenes = self.route.scenes(self.scene, self.frames, self.runs_clock / self.fps)
        for index, scene in enumerate(scenes):
            if self.creep:
                angle = index * self.creep / _CREEP_RADIUS
                right, down = math.sin(angle), 1 - math.cos(angle)
                scene = crept(scene, self.size, _CREEP_RADIUS * right, _CREEP_RADIUS * down)
            yield scene


def frames_in(seconds: float, fps: float) -> int:
    return max(round(seconds * fps), 1)


def checked_size(path: Path, size: Size, fps: float) -> Size:
    """The size that this file will have. Refuses what it cannot hold, before any work is done."""
    kind = FORMATS[path.suffix.lower()]
    if fps > kind.most_fps:
        raise InputError(
            f"{path}: {kind.title} plays at most {kind.most_fps} frames a second, and not {fps:g}; "
            "ask for fewer"
        )
    if max(size) > LARGEST_SIDE:
        raise InputError(
            f"{path}: a video has at most {LARGEST_SIDE} pixels a side; ask for a smaller size"
        )
    if not kind.needs_pyav:
        return size
    pyav(path)
    return size[0] + size[0] % 2, size[1] + size[1] % 2


def write_film(film: Film, path: Path, progress: Progress = unreported) -> None:
    """Draw and encode it, or leave `path` as it was. Its size is a `checked_size`."""
    kind = FORMATS[path.suffix.lower()]
    frames = frames_of(film.scenes(), film.frames, film.size, film.shot, progress)
    with replacing(path) as temporary, closing(frames):
        kind.write(temporary, frames, film.size, film.fps, kind.quality)
        progress(1.0)  # the last chance to cancel
