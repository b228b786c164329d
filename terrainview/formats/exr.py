"""OpenEXR heightmaps."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.progress import Progress
from terrainview.formats.raster import RECOPY, Note, Raster, check_size, optional
from terrainview.settings.heightmap import HeightmapOptions

_HEIGHT_CHANNELS = ("height", "y", "r", "z", "v")


@contextmanager
def open_exr(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    # `InputFile` reads one channel in bands, where `File` would decode all of them whole.
    openexr, imath = optional("OpenEXR", path), optional("Imath", path)
    damaged = InputError(f"{path}: is not an EXR picture, or is cut short or damaged. {RECOPY}")
    try:
        file = openexr.InputFile(str(path))
    except OSError:
        raise damaged from None
    with closing(file):
        header = file.header()
        window = header["dataWindow"]
        width, height = window.max.x - window.min.x + 1, window.max.y - window.min.y + 1
        check_size(path, width, height)
        if not file.isComplete():
            raise damaged
        names = sorted(header["channels"], key=_preference)
        as_float = imath.PixelType(imath.PixelType.FLOAT)

        def rows(span: slice) -> Array:
            top = window.min.y + span.start
            try:
                data = file.channel(names[0], as_float, top, window.min.y + span.stop - 1)
                return np.frombuffer(data, np.float32).reshape(span.stop - span.start, width)
            except (OSError, ValueError):
                raise damaged from None

        raster = Raster("EXR", width, height, rows)
        if not set(names) <= {"R", "G", "B", "A"} and len(names) > 1:
            raster.notes.append(Note("", f"The channel {names[0]} is the height."))
        yield raster


def _preference(channel: str) -> int:
    name = channel.rpartition(".")[2].lower()
    return _HEIGHT_CHANNELS.index(name) if name in _HEIGHT_CHANNELS else len(_HEIGHT_CHANNELS)
