"""Measure the real window: start, memory, frame rate in flight, Python's share and idle load.

    python scripts/window_speed.py [SCENE] [--size 1280x720]

It needs a display (`xvfb-run -a` gives one).
"""

import argparse
import contextlib
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles
from unittest import mock

import moderngl
import psutil

from terrainview.cli import options
from terrainview.scene.library import DEFAULT_PRESET
from terrainview.viewer.app import Folders
from terrainview.viewer.window import Window

WARM_UP = 3.0  # seconds, in which the governor settles
SPAN = 8.0


def fly(window: Window, seconds: float) -> list[tuple[float, float, float]]:
    """Hold D and turn. Each frame's wall time, main thread's CPU time, and scale."""
    from pyglet.window import key

    app, frames = window.app, []
    window.native.dispatch_event("on_key_press", key.D, 0)
    end = time.monotonic() + seconds
    while (start := time.monotonic()) < end:
        cpu, count = time.thread_time(), app.picture.count
        app.drift({"camera.yaw": app.origin.opened.camera.yaw - 6 * (start - end + seconds)})
        window.step()
        if app.picture.count != count:
            frames.append((time.monotonic() - start, time.thread_time() - cpu, app.picture.scale))
    window.native.dispatch_event("on_key_release", key.D, 0)
    app.drift({"camera": app.origin.opened.camera})
    return frames


def idle_share(window: Window) -> float:
    app = window.app
    app.playing = False
    window.step()
    while app.frames_wanted or app.jobs.running or app.picture.scale < 1:
        window.step()
    start, cpu = time.monotonic(), time.process_time()
    while time.monotonic() < start + SPAN / 2:
        window.step()
    return (time.process_time() - cpu) / (time.monotonic() - start)


def measure(window: Window) -> None:
    app, process = window.app, psutil.Process()
    while not app.picture.count:
        window.step()
    print(f"first picture   {time.time() - process.create_time():.1f} s after launch")
    print(f"idle            {idle_share(window):.1%} of a core")
    app.flight.pace = 0.25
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
        shares = [cpu for _, cpu, _ in fly(window, SPAN / 2)]
    print(f"Python's share  {median(shares) * 1000:.1f} ms a frame, with draw calls left out")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    options.add_scene(parser, optional=True)
    options.add_size(parser, (1280, 720))
    arguments = parser.parse_args()
    scene, changes = options.scene_of(arguments), options.changes_of(arguments)
    with tempfile.TemporaryDirectory() as folder:
        window = Window(arguments.size, Folders(Path(folder), Path(folder, "drafts")))
        with contextlib.closing(window):
            window.app.begin(scene, arguments.scene or DEFAULT_PRESET, changes)
            print(window.app.driver)
            measure(window)


if __name__ == "__main__":
    main()
