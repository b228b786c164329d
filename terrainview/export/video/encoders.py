"""Frames to a video file, one at a time, so that memory does not grow with its length.

The qualities are the lowest tried that keep 0.95 of an unfiltered picture's shimmer and add at most
0.18 of it to a filtered one, as scripts/video_quality.py measures it.
"""

import errno
import struct
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from io import BytesIO
from itertools import count, pairwise
from pathlib import Path
from types import ModuleType

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import MachineError
from terrainview.formats.image import levels
from terrainview.terrain.pinhole import Size

Frames = Iterable[Array]  # each (H, W, 3), sRGB-encoded, 0 to 1

# ITU-R BT.709, in the limited range that every player expects.
_LUMA = np.array([0.2126, 0.7152, 0.0722], np.float32)
_TO_CHROMA = np.array([[0, 0, 1], [1, 0, 0]] - _LUMA, np.float32).T / (2 - 2 * _LUMA[::-2])
# The codes of ITU-T H.273. With sRGB's own curve, a player shows the colours of the PNG.
_COLOR_TAGS = {"colorspace": 1, "color_primaries": 1, "color_trc": 13, "color_range": 1}
_KEY_FRAME_SECONDS = 4
_PALETTE_SLACK = 1.5  # a GIF's palette is renewed once its error has grown by this factor
_LARGEST_RIFF = 2**32 - 2  # bytes


@dataclass(frozen=True)
class Format:
    title: str
    write: Callable[[Path, Frames, Size, float, int], None]
    quality: int  # a rate factor, where less is better; WebP's quality; a GIF's colours
    usual_size: Size
    most_fps: int
    needs_pyav: bool = False  # these keep colour for 2 × 2 pixels, so their sides are even


def pyav(path: Path) -> ModuleType:
    try:
        import av
    except ImportError as error:
        raise MachineError(
            f"{path}: this format needs PyAV, which did not load ({error}). Install the "
            '"video" extra: pip install av. A .webp or .gif needs nothing more.'
        ) from None
    return av


def _write_with_pyav(
    kind: str,
    codec: str,
    options: dict[str, str],
    path: Path,
    frames: Frames,
    size: Size,
    fps: float,
    quality: int,
) -> None:
    av, rate = pyav(path), Fraction(fps).limit_denominator(1001)
    if codec not in av.codecs_available:
        raise MachineError(
            f"This build of PyAV has no encoder {codec}. Install its own wheel, or write a .webp."
        )
    path.touch()  # fails at once, and with the system's own reason
    # With its index at the front, an MP4 plays while it loads.
    muxing = {"movflags": "+faststart"} if kind == "mp4" else {}
    container = av.open(str(path), "w", kind, container_options=muxing)
    try:
        stream = container.add_stream(codec, rate, {**options, "crf": str(quality)})
        (stream.width, stream.height), stream.pix_fmt = size, "yuv420p"
        encoder = stream.codec_context
        encoder.bit_rate, encoder.gop_size = 0, max(round(_KEY_FRAME_SECONDS * fps), 1)
        for name, code in _COLOR_TAGS.items():
            setattr(encoder, name, code)
        for index, picture in enumerate(frames):
            frame = av.VideoFrame.from_ndarray(_yuv420(picture), "yuv420p")
            frame.pts, frame.time_base = index, 1 / rate
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
        container.close()
    except av.FFmpegError as error:
        known = error.errno in errno.errorcode
        raise OSError(error.errno if known else errno.EIO, error.strerror) from None
    finally:
        with suppress(av.FFmpegError):  # the first failure is the one to tell
            container.close()


def _yuv420(picture: Array) -> Array:
    """The planes of luma, blue and red difference below each other, (3 H / 2, W)."""
    quads = (picture[::2, ::2] + picture[1::2, ::2] + picture[::2, 1::2] + picture[1::2, 1::2]) / 4
    luma, chroma = 16 + 219 * (picture @ _LUMA), 128 + 224 * (quads @ _TO_CHROMA)
    planes = np.concatenate([luma.ravel(), np.moveaxis(chroma, -1, 0).ravel()])
    return np.asarray(np.rint(planes), np.uint8).reshape(-1, picture.shape[1])


def _write_gif(path: Path, frames: Frames, size: Size, fps: float, colors: int) -> None:
    """Frames share a palette for as long as it fits, and none is dithered, so that the file adds no
    shimmer of its own. Pillow's `save_all` would hold every frame."""
    from PIL import GifImagePlugin, Image, ImageChops, ImageStat

    def matched(image: Image.Image, palette: Image.Image) -> tuple[Image.Image, float]:
        indexed = image.quantize(palette=palette, dither=Image.Dither.NONE)
        return indexed, sum(
            ImageStat.Stat(ImageChops.difference(indexed.convert("RGB"), image)).rms
        )

    palette, allowed = None, 0.0
    with path.open("wb") as file:
        for picture, duration in zip(frames, _durations(fps, 10), strict=False):
            image = Image.fromarray(levels(picture))
            indexed, error = matched(image, palette) if palette else (image, np.inf)
            if error > allowed:
                palette = image.quantize(colors, Image.Quantize.MAXCOVERAGE, kmeans=3)
                indexed, error = matched(image, palette)
                allowed = _PALETTE_SLACK * error
            if not file.tell():
                file.writelines(GifImagePlugin.getheader(indexed.copy(), info={"loop": 0})[0])
            file.writelines(
                GifImagePlugin.getdata(indexed, duration=duration, include_color_table=True)
            )
        file.write(b";")


def _write_webp(path: Path, frames: Frames, size: Size, fps: float, quality: int) -> None:
    """Pillow encodes each frame as a still, and these are joined as the WebP container's
    specification says. Pillow's `save_all` would hold the whole file."""
    from PIL import Image

    def chunk(name: bytes, *parts: bytes) -> bytes:
        return name + struct.pack("<I", sum(map(len, parts))) + b"".join(parts)

    def three_bytes(*numbers: int) -> bytes:
        return b"".join(number.to_bytes(3, "little") for number in numbers)

    last_pixel = three_bytes(size[0] - 1, size[1] - 1)
    animated, unblended, for_ever = b"\x02\0\0\0", b"\x02", b"\0\0\0\xff\0\0"
    with path.open("wb") as file:
        file.write(chunk(b"RIFF", b"WEBP"))
        file.write(chunk(b"VP8X", animated, last_pixel) + chunk(b"ANIM", for_ever))
        for picture, duration in zip(frames, _durations(fps, 1), strict=False):
            Image.fromarray(levels(picture)).save(still := BytesIO(), "WEBP", quality=quality)
            place = three_bytes(0, 0) + last_pixel + three_bytes(duration)
            file.write(chunk(b"ANMF", place, unblended, still.getvalue()[12:]))
            if file.tell() > _LARGEST_RIFF:
                raise OSError(errno.EFBIG, "A WebP holds at most 4 GB; write an .mp4")
        length = file.tell() - 8
        file.seek(4)
        file.write(struct.pack("<I", length))


def _durations(fps: float, unit: int) -> Iterator[int]:
    """Of each frame, in milliseconds that are multiples of `unit`. Their rounding never adds up."""
    starts = (unit * round(1000 * index / fps / unit) for index in count())
    return (end - start for start, end in pairwise(starts))


_H264 = {"preset": "medium", "tune": "grain", "profile": "high", "x264-params": "chromaloc=1"}
_VP9 = {"deadline": "good", "cpu-used": "4", "row-mt": "1"}
# Browsers slow down a GIF or WebP whose frames last 10 ms or less.
FORMATS = {
    ".mp4": Format(
        "MP4", partial(_write_with_pyav, "mp4", "libx264", _H264), 18, (1280, 720), 240, True
    ),
    ".webm": Format(
        "WebM", partial(_write_with_pyav, "webm", "libvpx-vp9", _VP9), 14, (1280, 720), 240, True
    ),
    ".gif": Format("GIF", _write_gif, 256, (640, 360), 50),
    ".webp": Format("WebP", _write_webp, 92, (640, 360), 90),
}
