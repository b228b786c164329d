"""A flight through the viewer's own scheduling, without a window."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.progress import Progress, unreported
from terrainview.gpu.targets import Target
from terrainview.live.clock import FRAME_BUDGET, Clock, RealClock
from terrainview.live.display import Display, Showing, Wishes
from terrainview.live.loops import display_for
from terrainview.live.software.key_frame import Kind
from terrainview.live.software.loop import SoftwareLoop
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.terrain.pinhole import Size


class ShownFrame(NamedTuple):
    scene: Scene
    seconds: float  # into the flight
    duration: float


class Screen:
    """Stands in for the viewer's window."""

    def __init__(
        self,
        pipeline: Pipeline,
        size: Size,
        clock: Clock | None = None,
        detail: float = 1.0,
        lowest_scale: float = 0.25,
        software: bool | None = None,
    ) -> None:
        """`software` chooses the loop; by default, that which suits the driver."""
        self.size, self.clock = size, clock or RealClock(pipeline.ctx)
        self.wishes = Wishes()
        self._pipeline = pipeline
        software = pipeline.programs.software if software is None else software
        self.display = display_for(pipeline, self.clock, software)
        self.display.set_quality(detail, lowest_scale)

    def show(self, scene: Scene, start: float | None = None) -> float:
        """One frame. Gives its seconds."""
        start = self.clock.now() if start is None else start
        self.display.update(scene, self.size, start, self.wishes)
        if isinstance(self.display, SoftwareLoop):  # which draws on the cores that it runs on
            self.clock.wait("warp", 0.0)
        self.clock.flip()
        seconds = self.clock.now() - start
        self.display.took(seconds)
        return seconds

    def settle(self, scene: Scene) -> None:
        """Until the picture is whole, as it is before a user sets off."""
        self.show(scene)
        while not self.display.settled or self._pipeline.pending:
            self.clock.pause(FRAME_BUDGET - self.show(scene))

    def fly(
        self, path: Callable[[float], Scene], seconds: float, shortest: float = 0.0
    ) -> Iterator[ShownFrame]:
        """`path` gives the scene at each moment. No frame is over in less than `shortest`."""
        start = self.clock.now()
        while (now := self.clock.now()) < start + seconds:
            scene = path(now - start)
            self.clock.pause(shortest - self.show(scene, now))
            yield ShownFrame(scene, now - start, self.clock.now() - now)

    def snapshot(self) -> Target:
        """A copy of what is shown, at the window's size. It waits for nothing."""
        copy = Target(self._pipeline.ctx, self.size, (4, "f1"))
        self.display.present(copy.framebuffer, self.size)
        return copy

    def read(self) -> Array:
        """What is shown: sRGB (H, W, 3), top row first."""
        return taken(self.snapshot())

    def close(self) -> None:
        self.display.release()


def taken(snapshot: Target) -> Array:
    """Read a snapshot, and free it."""
    picture = snapshot.read()[..., :3]
    snapshot.release()
    return picture


@dataclass(frozen=True)
class LiveBenchmark:
    seconds: float
    frames: int
    fps: float
    median_ms: float
    p99_ms: float  # the slowest frame in a hundred
    showing: dict[Showing, float]  # shares of the frames
    sharpness: float  # mean of the pixels drawn to one shown, along each side
    key_frames: int
    quick_frames: int  # that filled what no key frame had seen
    whole_frame_ms: float  # as the loop reckons it
    cpu_ms: float  # of a frame: this thread's mean time
    gpu_ms: float | None  # and the GPU's; a software driver has none


def live_benchmark(
    screen: Screen,
    path: Callable[[float], Scene],
    seconds: float,
    kept: list[tuple[Scene, Target]] | None = None,
    progress: Progress = unreported,
) -> LiveBenchmark:
    """`kept` gets a scene and a snapshot from the middle of each second."""
    display, costs = screen.display, []
    screen.settle(path(0.0))
    before, cpu = _key_frames(display), time.thread_time()
    durations, showing, sharpness, due = [], [], [], min(0.5, seconds / 2)
    start = screen.clock.now()
    for frame in screen.fly(path, seconds):
        durations.append(1000 * frame.duration)
        showing.append(display.showing)
        costs.append(display.cost)
        sharpness.append(display.sharpness)
        if kept is not None and frame.seconds + frame.duration >= due:
            kept.append((frame.scene, screen.snapshot()))
            due = max(due + 1, frame.seconds + 0.5)
        progress(min(frame.seconds / seconds, 1.0))
    flown = screen.clock.now() - start
    keys, quick = (_key_frames(display) - before).tolist()
    return LiveBenchmark(
        flown,
        len(durations),
        len(durations) / flown,
        float(np.median(durations)),
        float(np.percentile(durations, 99, method="higher")),
        {kind: showing.count(kind) / len(showing) for kind in dict.fromkeys(showing)},
        float(np.mean(sharpness)),
        keys,
        quick,
        1000 * display.whole_seconds,
        1000 * (time.thread_time() - cpu) / len(durations),
        None
        if isinstance(display, SoftwareLoop)
        else 1000 * float(np.median([c for c in costs if c] or [0])),
    )


def _key_frames(display: Display) -> Array:
    """How many sharp and quick ones have been drawn."""
    if not isinstance(display, SoftwareLoop):
        return np.zeros(2, int)
    made = display.scheduler.production.made
    return np.array([made[Kind.VIEW], made[Kind.QUICK_TILE]])
