"""Error and flicker along a flight: of each method, and of what the viewer shows."""

from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from statistics import mean
from typing import NamedTuple

import numpy as np

from terrainview.lab import meter
from terrainview.lab.flights import FRAME_RATE
from terrainview.lab.live import Screen, ShownFrame
from terrainview.lab.measure import Measurement, Method, Station, Steps, measuring_at
from terrainview.lab.sampler import PipelineSampler
from terrainview.live.big_pixels import BigPixels
from terrainview.live.clock import ModelClock
from terrainview.live.display import Wishes
from terrainview.live.software.loop import SoftwareLoop
from terrainview.live.software.pace import Pace
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.terrain import pinhole
from terrainview.terrain.pinhole import Size

Path = Callable[[float], Scene]

MOMENTS = (1.7, 3.4, 5.1)  # seconds; in different parts of the slalom
SECONDS = MOMENTS[-1] + 1
WINDOW = (1280, 720)  # whose frame times set the viewer's schedule

_TIMED_SECONDS = 1.5
_WARM_UP = (64, 36)
_USUAL_WARP = 0.017  # seconds, on two cores
_REFRESH = 1 / 60  # seconds
_SKY = 1e9  # metres


class Machine(NamedTuple):
    """What frames cost in a window."""

    frame: float  # seconds of a whole one
    warp: float  # seconds of one that shows key frames, apart from its slices
    zoom: int  # of big pixels; 0 if there are none
    software: bool = True  # or else it has a GPU, which takes `frame`, and warps nothing


def machine_for(pipeline: Pipeline, path: Path) -> Machine:
    """From a short flight in real time."""
    pipeline.draw(path(0.0), FrameRequest(_WARM_UP))  # which compiles shaders and makes tiles
    with closing(Screen(pipeline, WINDOW)) as screen:
        screen.settle(path(_TIMED_SECONDS))
        screen.settle(path(0.0))
        list(screen.fly(path, _TIMED_SECONDS))
        display = screen.display
        if isinstance(display, SoftwareLoop):
            return Machine(display.whole_seconds, display.scheduler.pace.overhead, display.zoom)
        return Machine(display.whole_seconds, 0.0, display.zoom, software=False)


def supposed_machine(frame: float, scene: Scene, software: bool = True) -> Machine:
    """One on which a whole frame takes so many seconds, and a warp what it takes on llvmpipe."""
    zoom = BigPixels().zoom(WINDOW, frame) if scene.filter.mode == "off" else 0
    return Machine(frame, min(_USUAL_WARP, frame), zoom, software)


def viewers_pictures(
    pipeline: Pipeline, path: Path, size: Size, machine: Machine
) -> tuple[list[tuple[ShownFrame, ShownFrame]], list[meter.Pair], float]:
    """Two frames in a row from each of MOMENTS on, their pictures, and the mean frame's seconds.

    The pictures have this size, but time passes as it would in the machine's window. So key frames
    are as old as they are there.
    """
    frames: list[ShownFrame] = []
    pictures, durations = [], []
    clock = ModelClock(machine.frame, machine.warp)
    with closing(Screen(pipeline, size, clock, software=machine.software)) as screen:
        screen.wishes = Wishes(zoom=machine.zoom or None)
        if isinstance(screen.display, SoftwareLoop):
            screen.display.scheduler.pace_for(size)
            screen.display.scheduler.pace = Pace(machine.frame)
        screen.settle(path(0.0))
        for frame in screen.fly(path, np.inf, _REFRESH):
            durations.append(frame.duration)
            if len(frames) % 2 or frame.seconds >= MOMENTS[len(frames) // 2]:
                frames.append(frame)
                pictures.append(screen.read())
            if len(frames) == 2 * len(MOMENTS):
                break
    in_pairs = list(zip(pictures[::2], pictures[1::2], strict=True))
    return list(zip(frames[::2], frames[1::2], strict=True)), in_pairs, mean(durations)


def measuring_flight(
    pipeline: Pipeline,
    path: Path,
    size: Size,
    methods: Sequence[Method],
    reference_samples: int,
    machine: Machine,
) -> Steps[Measurement]:
    """`path` has the viewer's filter. Every method is judged in the frames that the viewer drew."""
    frames, pictures, seconds = viewers_pictures(pipeline, path, size, machine)
    stations = [station_at(pipeline, path, size, a.seconds, b.seconds) for a, b in frames]
    viewer = (Method("viewer", path(0.0).filter.mode), pictures, 1000 * seconds)
    with closing(PipelineSampler(pipeline, size)) as sampler:
        return (yield from measuring_at(sampler, stations, methods, reference_samples, [viewer]))


def station_at(pipeline: Pipeline, path: Path, size: Size, first: float, second: float) -> Station:
    """For the frames at two moments."""
    before, after = path(first), path(second)
    pipeline.draw(after, FrameRequest(size))
    rays = pinhole.ray(
        after.camera, size, np.arange(size[0]) + 0.5, np.arange(size[1])[:, None] + 0.5
    )
    points = after.camera.position + rays * np.minimum(pipeline.distances(), _SKY)[..., None]
    x, y, _ = np.moveaxis(pinhole.project(before.camera, size, points), -1, 0)
    return Station((before, after), partial(_earlier, path, first), np.array([y, x]) - 0.5)


def _earlier(path: Path, moment: float, frames: int) -> Scene:
    return path(max(moment - frames / FRAME_RATE, 0.0))
