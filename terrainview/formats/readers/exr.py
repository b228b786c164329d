"""OpenEXR heightmaps."""

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.notes import Note
from terrainview.formats.progress import Progress
from terrainview.formats.readers.raster import RECOPY, Raster, check_size, optional
from terrainview.settings.heightmap import HeightmapOptions

_HEIGHT_CHANNELS = ("height", "y", "r", "z", "v")
_stderr_lock = threading.Lock()


@contextmanager
def open_exr(path: Path, options: HeightmapOptions, progress: Progress) -> Iterator[Raster]:
    openexr, imath = optional("OpenEXR", path), optional("Imath", path)
    with _decoding(path):
        described = openexr.File(str(path), header_only=True)
        header = described.header()
        (left, top), (right, bottom) = (corner.tolist() for corner in header["dataWindow"])
        names = sorted((channel.name for channel in header["channels"]), key=_preference)
    width, height = right - left + 1, bottom - top + 1
    check_size(path, width, height)
    with _decoding(path):
        # This reads one channel in bands, where `File` would decode all of them whole.
        file = openexr.InputFile(str(path))

    def rows(span: slice) -> Array:
        as_float = imath.PixelType(imath.PixelType.FLOAT)
        with _decoding(path):
            data = file.channel(names[0], as_float, top + span.start, top + span.stop - 1)
            return np.frombuffer(data, np.float32).reshape(span.stop - span.start, width)

    with closing(file):
        rows(slice(height - 1, height))  # a file that is cut short fails at once
        raster = Raster("EXR", width, height, rows)
        if not set(names) <= {"R", "G", "B", "A"} and len(names) > 1:
            raster.notes.append(Note("", f"The channel {names[0]} is the height."))
        yield raster


@contextmanager
def _decoding(path: Path) -> Iterator[None]:
    """One message for a bad file, in place of those that the library prints to the C stderr."""
    with _stderr_lock, ExitStack() as stack:
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:  # there may be no stderr
            saved = os.dup(2)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, 2)
            os.dup2(nowhere.fileno(), 2)
        try:
            yield
        except (OSError, RuntimeError, ValueError):
            raise InputError(
                f"{path}: is not an EXR picture, or is cut short or damaged. {RECOPY}"
            ) from None


def _preference(channel: str) -> int:
    name = channel.rpartition(".")[2].lower()
    return _HEIGHT_CHANNELS.index(name) if name in _HEIGHT_CHANNELS else len(_HEIGHT_CHANNELS)
