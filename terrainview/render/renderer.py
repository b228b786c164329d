"""The public offscreen renderer."""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Self

import moderngl
import numpy as np

from terrainview.arrays import Float32
from terrainview.errors import InputError
from terrainview.gpu.context import offscreen, raise_gl_error
from terrainview.render.accumulate import Accumulator
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.strips import strips
from terrainview.render.passes.user_pattern import InvalidPass
from terrainview.render.pipeline import Pipeline
from terrainview.render.views import VIEWS
from terrainview.settings.root import Settings

MAX_SIDE = 32_768
MAX_PIXELS = 2**28
MAX_SAMPLES = 65_536
_PART = 1_800_000  # pixels of a larger picture that are summed at once, at 32 bytes each


def checked_size(size: tuple[int, int]) -> tuple[int, int]:
    try:
        width, height = map(operator.index, size)
    except (TypeError, ValueError):
        raise InputError(f"size: expected a whole width and height, not {size!r}") from None
    if (
        not (1 <= min(width, height) <= max(width, height) <= MAX_SIDE)
        or width * height > MAX_PIXELS
    ):
        raise InputError(
            f"size: {width}x{height} is not possible. Each side must be from 1 to {MAX_SIDE} "
            f"pixels, and the picture at most {MAX_PIXELS // 10**6} megapixels."
        )
    return width, height


class Renderer:
    """Draws scenes without a window, with the same passes as the viewer."""

    def __init__(self, size: tuple[int, int] = (1280, 720)) -> None:
        self.size = checked_size(size)
        self._ctx: moderngl.Context | None = offscreen()
        self._pipeline = Pipeline(self._ctx)
        self._accumulator = Accumulator(self._pipeline)

    def render(self, scene: Settings, samples: int = 1, view: str = "shaded") -> Float32:
        """A picture with its top row first: sRGB from 0 to 1 (H, W, 3), or for `depth` metres
        from the eye (H, W). `samples` frames are averaged with a Gaussian pixel filter."""
        return self._render(scene, samples, view, distances=view == "depth")

    def close(self) -> None:
        """Free the OpenGL context. Leaving a `with` block does this."""
        if self._ctx is not None:
            with self._current():
                self._accumulator.release()
                self._pipeline.release()
            self._ctx.release()
            self._ctx = None

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.close()

    @contextmanager
    def _current(self) -> Iterator[Pipeline]:
        """The pipeline, with its context made current: another may have been used since."""
        if self._ctx is None:
            raise InputError("This Renderer is closed; make a new one.")
        with self._ctx:
            yield self._pipeline

    def _render(
        self,
        scene: Settings,
        samples: int = 1,
        view: str = "shaded",
        distances: bool = False,
        progress: Callable[[float], None] = lambda share: None,
    ) -> Float32:
        """Without `distances`, the depth view is a picture like the others."""
        if not isinstance(scene, Settings):
            raise InputError(f"scene: expected a Scene, as from Scene.load, not {scene!r}")
        if view not in VIEWS:
            raise InputError(f"view: there is no {view!r}. Choose from: {', '.join(VIEWS)}.")
        if not isinstance(samples, int | np.integer) or not 1 <= samples <= MAX_SAMPLES:
            raise InputError(f"samples: expected 1 to {MAX_SAMPLES}, not {samples!r}")
        width, height = self.size
        image = np.empty((height, width) if distances else (height, width, 3), np.float32)
        parts = strips(self.size, _PART)
        with self._current() as pipeline:
            for done, strip in enumerate(parts):
                request = FrameRequest(self.size, view, window=strip.window)
                if distances:
                    pipeline.draw(scene, request)
                    part = pipeline.distances()
                else:
                    accumulator = self._accumulator
                    accumulator.start(scene, request, int(samples))
                    while not accumulator.done:
                        accumulator.step()
                        progress((done + accumulator.progress) / len(parts))
                    part = accumulator.read()
                if len(parts) == 1:
                    image = part
                else:
                    x, bottom, across, down = strip.viewport
                    y, (left, top, _, _) = height - bottom - down, strip.window
                    image[y : y + down, x : x + across] = part[y - top :, x - left :][
                        :down, :across
                    ]
            pipeline.stage(InvalidPass).warn()
            raise_gl_error(pipeline.ctx)
        return image


def picture(
    renderer: Renderer,
    scene: Settings,
    samples: int = 1,
    view: str = "shaded",
    progress: Callable[[float], None] = lambda share: None,
) -> Float32:
    """Like `Renderer.render`, but with progress, and `depth` is coloured as its legend says."""
    return renderer._render(scene, samples, view, progress=progress)
