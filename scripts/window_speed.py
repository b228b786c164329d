"""Measure the real window: start, memory, frame rate in flight, Python's share and idle load.

    python scripts/window_speed.py [SCENE] [--size 1280x720] [--set KEY=VALUE]

It needs a display (`xvfb-run -a` gives one).
"""

import contextlib
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean, median, quantiles
from unittest import mock

import moderngl
import psutil

from terrainview import cli
from terrainview.viewer.app import Folders
from terrainview.viewer.panels import panel
from terrainview.viewer.window import Window

WARM_UP = 3.0  # seconds, in which the resolution settles
SPAN = 8.0


def fly(window: Window, seconds: float) -> list[tuple[float, float, float]]:
    """Hold D and turn. Each frame's wall time, main thread's CPU time, and scale."""
    from pyglet.window import key

    app, frames = window.app, []
    window.native.dispatch_event("on_key_press", key.D, 0)
    end = time.perf_counter() + seconds
    while (start := time.perf_counter()) < end:
        cpu, count = time.thread_time(), app.picture.count
        app.drift({"camera.yaw": app.origin.opened.camera.yaw - 6 * (start - end + seconds)})
        window.step()
        if app.picture.count != count:
            frames.append(
                (time.perf_counter() - start, time.thread_time() - cpu, app.picture.scale)
            )
    window.native.dispatch_event("on_key_release", key.D, 0)
    app.drift({"camera": app.origin.opened.camera})
    return frames


def idle_share(window: Window) -> float:
    app = window.app
    app.playing = False
    window.step()
    while app.frames_wanted or app.jobs.running or app.picture.scale < 1:
        window.step()
    start, cpu = time.perf_counter(), time.process_time()
    while time.perf_counter() < start + SPAN / 2:
        window.step()
    return (time.process_time() - cpu) / (time.perf_counter() - start)


def age(process: psutil.Process) -> float:
    if sys.platform == "linux":  # Linux gives the time of boot only in whole seconds
        return time.clock_gettime(time.CLOCK_BOOTTIME) - process.create_time() + psutil.boot_time()
    return time.time() - process.create_time()


def measure(window: Window) -> None:
    app, process = window.app, psutil.Process()
    while not app.picture.count:
        window.step()
    print(f"{app.driver}, tier {app.tier.name}")
    print(f"first picture   {age(process):.1f} s after launch")
    print(f"idle            {idle_share(window):.1%} of a core")
    app.flight.speed_factor = 0.25
    fly(window, WARM_UP)
    times, _, scales = zip(*fly(window, SPAN), strict=True)
    print(
        f"in flight       {len(times) / sum(times):.1f} frames/s at {median(scales):.0%} scale; "
        f"slowest in a hundred {quantiles(times, n=100)[-1] / median(times):.1f}x the median"
    )
    print(f"memory          {process.memory_info().rss / 1e6:.0f} MB")
    app.preferences.set("lock_scale", True)
    with contextlib.ExitStack() as stack:  # a software driver draws on this thread too
        for owner, name in (
            (moderngl.VertexArray, "render"),
            (moderngl.Framebuffer, "clear"),
            (window.native, "flip"),
        ):
            stack.enter_context(mock.patch.object(owner, name, lambda *_, **__: None))
        for case, refresh in (("open", panel.REFRESH_SECONDS), ("made anew in every frame", 0.0)):
            stack.enter_context(mock.patch.object(panel, "REFRESH_SECONDS", refresh))
            shares = [cpu * 1000 for _, cpu, _ in fly(window, SPAN / 2)]
            print(
                f"Python's share  {median(shares):.1f} ms a frame (mean {mean(shares):.1f}) with "
                f"the panel {case}, draw calls left out"
            )


def main() -> int:
    """The viewer's own command, with `measure` for its loop and settings of its own."""
    with tempfile.TemporaryDirectory() as folder:
        folders = Folders(Path(folder), Path(folder, "drafts"))
        with (
            mock.patch.object(Folders, "of_user", return_value=folders),
            mock.patch.object(Window, "run", measure),
        ):
            return cli.main(["view", "--size", "1280x720", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
