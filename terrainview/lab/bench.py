"""Frame times along a fixed flight, by pass, and while sliders are dragged."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from statistics import median
from typing import Any
from unittest.mock import patch

import moderngl
import numpy as np

from terrainview.formats.progress import Progress, part, unreported
from terrainview.lab.flights import dragged, fixed_flight
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.terrain.field import field_of
from terrainview.terrain.ground_tracker import GroundTracker
from terrainview.terrain.pinhole import Size

SLIDERS = (
    "terrain.amplitude",
    "terrain.octaves",
    "terrain.lacunarity",
    "sun.elevation",
    "materials.0.layers.0.size",
    "materials.0.tile.roughness",
)
_DRAG_FRAMES = 8
_PROFILED_FRAMES = 24
_DRAWING_CALLS = (
    (moderngl.VertexArray, "render"),
    (moderngl.Framebuffer, "clear"),
    (moderngl.Context, "copy_framebuffer"),
    (moderngl.Texture, "build_mipmaps"),
)


@dataclass(frozen=True)
class Drag:
    median_ms: float
    slowest_ms: float


@dataclass(frozen=True)
class Benchmark:
    first_frame_ms: float  # with compiling and making tiles
    median_ms: float
    p99_ms: float  # the slowest frame in a hundred
    python_ms: float  # median, outside the calls that draw
    triangles: int  # median
    passes_ms: dict[str, float]  # means, so that a pass that runs now and then pays its upkeep
    drags: dict[str, Drag]


def benchmark(
    pipeline: Pipeline, scene: Scene, size: Size, frames: int, progress: Progress = unreported
) -> Benchmark:
    """Timers and profiling disturb a frame, so each gets its own run along the flight's start."""
    flight, request = fixed_flight(scene, frames + 1), FrameRequest(size)
    start, profiled = flight[0], flight[1 : _PROFILED_FRAMES + 1]
    ends = np.cumsum([frames, len(profiled), len(profiled), len(SLIDERS) * _DRAG_FRAMES])
    flying, timing, profiling, dragging = (
        part(progress, a / ends[-1], b / ends[-1]) for a, b in zip([0, *ends], ends, strict=False)
    )
    first = _settle(pipeline, start, request)
    times, triangles = [], []
    for milliseconds in frame_times(pipeline, flight[1:], request, flying):
        times.append(milliseconds)
        triangles.append(pipeline.stats.triangles)
    _settle(pipeline, start, request)
    passes = _pass_times(pipeline, profiled, request, timing)
    _settle(pipeline, start, request)
    with _time_of_drawing(pipeline.ctx) as drawing:
        python = [ms - drawing() for ms in frame_times(pipeline, profiled, request, profiling)]
    drags = {}
    for index, key in enumerate(SLIDERS):
        _settle(pipeline, start, request)
        share = part(dragging, index / len(SLIDERS), (index + 1) / len(SLIDERS))
        drag = list(frame_times(pipeline, dragged(start, key, _DRAG_FRAMES), request, share))
        drags[key] = Drag(median(drag), max(drag))
    slowest = float(np.percentile(times, 99, method="higher"))
    return Benchmark(
        first, median(times), slowest, median(python), int(median(triangles)), passes, drags
    )


def frame_times(
    pipeline: Pipeline,
    scenes: Sequence[Scene],
    request: FrameRequest,
    progress: Progress = unreported,
) -> Iterator[float]:
    """Milliseconds from the start of each frame until the GPU has finished it. The ground under
    the camera is found as the viewer finds it."""
    tracker, gap = GroundTracker(), 0.0
    for index, scene in enumerate(scenes):
        start = time.perf_counter()
        x, y, z = scene.camera.position
        ground = tracker.height(field_of(scene), x, z, gap)
        gap = abs(y - ground)
        pipeline.draw(scene, replace(request, ground=ground))
        pipeline.ctx.finish()
        yield 1000 * (time.perf_counter() - start)
        progress((index + 1) / len(scenes))


def _settle(pipeline: Pipeline, scene: Scene, request: FrameRequest) -> float:
    """Draw until no tile is still being made. Returns the first frame's milliseconds."""
    (first,) = frame_times(pipeline, [scene], request)
    while pipeline.pending:
        list(frame_times(pipeline, [scene], request))
    return first


def _pass_times(
    pipeline: Pipeline, scenes: Sequence[Scene], request: FrameRequest, progress: Progress
) -> dict[str, float]:
    times = defaultdict(list)
    pipeline.timers.enabled = True
    try:
        for _ in frame_times(pipeline, scenes, request, progress):
            for name, milliseconds in pipeline.timers.milliseconds.items():
                times[name].append(milliseconds)
    finally:
        pipeline.timers.enabled = False
    return {name: sum(each) / len(scenes) for name, each in times.items()}


@contextmanager
def _time_of_drawing(ctx: moderngl.Context) -> Iterator[Callable[[], float]]:
    """Yield a function that gives the milliseconds spent drawing since it was last called.

    A software driver does much of its work inside these calls, and makes later ones wait. So each
    is timed until its work is done, and what remains of a frame is Python's.
    """
    seconds = 0.0

    def timed(call: Callable[..., object]) -> Callable[..., None]:
        def wrapper(*arguments: Any, **options: Any) -> None:
            nonlocal seconds
            start = time.perf_counter()
            call(*arguments, **options)
            ctx.finish()
            seconds += time.perf_counter() - start

        return wrapper

    def take() -> float:
        nonlocal seconds
        taken, seconds = seconds, 0.0
        return 1000 * taken

    with ExitStack() as stack:
        for owner, name in _DRAWING_CALLS:
            stack.enter_context(patch.object(owner, name, timed(getattr(owner, name))))
        yield take
