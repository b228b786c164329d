"""Measure the real window: flying, turning, dragging a slider, the split, memory and idle load.

    python scripts/window_speed.py [SCENE] [--size 1280x720] [--set KEY=VALUE]

It needs a display (`xvfb-run -a` gives one), and takes about a minute.
"""

import contextlib
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean, median
from unittest import mock

import moderngl
import numpy as np
import psutil

from terrainview import cli
from terrainview.viewer.app import Folders
from terrainview.viewer.lab.tool import Lab
from terrainview.viewer.window import Window

SPAN = 4.0  # seconds of a flight
LOW = 30.0  # metres above the ground
SHARP, SHARP_IN_FLIGHT = 0.9, 0.7  # of the full resolution
TURN = 6.0  # degrees a second, in flight


def run(window: Window, seconds: float, change: Callable[[float], None]) -> str:
    """Frames for so long, with a change before each. Says how they went."""
    app, times, sharpness = window.app, [], []
    begun = last = time.perf_counter()
    while last < begun + seconds:
        count = app.picture.count
        change(time.perf_counter() - begun)
        app.wake()
        window.step(longest_wait=0.0)
        if app.picture.count != count:
            times.append(time.perf_counter() - last)
            sharpness.append(app.picture.display.sharpness)
        if app.picture.count != count or time.perf_counter() > begun + seconds:
            last = time.perf_counter()
    if not times:
        return "nothing was drawn"
    slowest = 1000 * np.percentile(times, 99, method="higher")
    return (
        f"{1 / mean(times):.1f} frames/s, the slowest in a hundred {slowest:.0f} ms; "
        f"{app.picture.display.showing} at {mean(sharpness):.0%}"
    )


def fly(window: Window, seconds: float, height: float | None = None) -> str:
    """From the opening view, or from a height under it: hold W and turn gently."""
    from pyglet.window import key

    app, camera = window.app, window.app.origin.opened.camera
    x, y, z = camera.position
    app.flight.stop()
    if height and app.scene.terrain.heightmap:  # its opening view is from beside the map
        x = z = 0.0
    app.drift(
        {"camera": camera, "camera.position": (x, app.floor(x, z) + height if height else y, z)}
    )
    recover(window)
    run(window, 0.3, lambda _: None)
    window.native.dispatch_event("on_key_press", key.W, 0)
    report = run(window, seconds, lambda t: app.drift({"camera.yaw": camera.yaw - TURN * t}))
    window.native.dispatch_event("on_key_release", key.W, 0)
    app.flight.stop()
    return report


def turn_in_flight(window: Window, rate: float, seconds: float) -> str:
    """Hold W from the opening view, turn so many degrees a second, and fly on."""
    from pyglet.window import key

    app = window.app
    fly(window, SPAN / 2)
    window.native.dispatch_event("on_key_press", key.W, 0)
    run(window, 1.0, lambda _: None)
    yaw = app.scene.camera.yaw
    report = run(window, seconds, lambda t: app.drift({"camera.yaw": (yaw + rate * t) % 360}))
    report += f"; {recover(window, SHARP_IN_FLIGHT)}, at {app.picture.display.sharpness:.0%}"
    window.native.dispatch_event("on_key_release", key.W, 0)
    app.flight.stop()
    return report


def recover(window: Window, sharp: float = SHARP) -> str:
    """Wait until the picture is sharp, and say how long that took."""
    app, start, count = window.app, time.perf_counter(), window.app.picture.count
    app.wake()
    while app.frames_wanted and app.picture.count == count:
        window.step(longest_wait=0.0)
    while app.picture.display.sharpness < sharp and not app.picture.settled:
        if time.perf_counter() > start + SPAN:
            return f"not sharp within {SPAN:.0f} s"
        window.step(longest_wait=0.0)
    return f"sharp {time.perf_counter() - start:.2f} s later"


def warming(window: Window) -> bool:
    warmer = window.app.picture.warmer
    return warmer is not None and warmer.busy


def click(window: Window, change: Callable[[], object]) -> str:
    """How long the picture takes to answer."""
    start, count = time.perf_counter(), window.app.picture.count
    change()
    window.app.wake()
    while window.app.picture.count == count:
        window.step(longest_wait=0.0)
    return f"{time.perf_counter() - start:.2f} s"


def idle_share(window: Window) -> float:
    app = window.app
    app.playing = False
    window.step()
    while app.frames_wanted or app.jobs.running or not app.picture.settled or warming(window):
        window.step()
    start, cpu = time.perf_counter(), time.process_time()
    while time.perf_counter() < start + SPAN / 3:
        window.step()
    return (time.process_time() - cpu) / (time.perf_counter() - start)


def age(process: psutil.Process) -> float:
    if sys.platform == "linux":  # Linux gives the time of boot only in whole seconds
        return time.clock_gettime(time.CLOCK_BOOTTIME) - process.create_time() + psutil.boot_time()
    return time.time() - process.create_time()


def memory(process: psutil.Process) -> str:
    return f"{process.memory_info().rss / 1e6:.0f} MB"


def measure(window: Window) -> None:
    app, process = window.app, psutil.Process()
    print(f"{app.driver}, tier {app.tier.name}")
    for count, name in enumerate(("sketch", "first picture")):
        while app.picture.count <= count:
            window.step()
        print(f"{name:16}{age(process):.1f} s after launch")
    while warming(window):
        window.step()
    print(f"other modes     {age(process):.1f} s after launch")
    print(f"idle            {idle_share(window):.1%} of a core; {memory(process)}")
    app._playing = None  # as the viewer starts
    yaw, haze = app.scene.camera.yaw, app.scene.sky.haze
    turn = run(window, 0.5, lambda t: app.drift({"camera.yaw": yaw + 180 * t}))
    print(f"turn from rest  {turn}")
    modes = ("off", "distance", "isotropic", app.scene.filter.mode)
    print("clicks on modes", *(click(window, partial(app.edit, {"filter.mode": m})) for m in modes))
    print(f"flying          {fly(window, SPAN)}")
    print(f"flying low      {fly(window, SPAN, LOW)}")
    print(f"a long turn     {turn_in_flight(window, 90, SPAN / 2)}")
    print(f"a quick turn    {turn_in_flight(window, 300, 0.3)}")
    app.drift({"camera": app.origin.opened.camera, "camera.yaw": yaw - 90})
    print(f"a jump          {recover(window)}")
    drag = run(window, SPAN / 2, lambda t: app.edit({"sky.haze": haze + t / 4}))
    print(f"a slider        {drag}; {recover(window)}")
    height = app.scene.terrain.amplitude
    drag = run(window, SPAN / 2, lambda t: app.edit({"terrain.amplitude": height * (1 + t / 9)}))
    app.edit({"terrain.amplitude": height})
    print(f"the amplitude   {drag}; {recover(window)}")
    print(f"memory          {memory(process)}")
    lab = next(tool for tool in app.tools if isinstance(tool, Lab))
    print("click on split ", click(window, partial(lab.set, layout="split")))
    fly(window, 0.5)
    print(f"split, flying   {fly(window, SPAN * 0.75)}")
    lab.clear()
    print(f"Python's share  {pythons_share(window):.1f} ms of the median frame in flight")


def pythons_share(window: Window) -> float:
    """The main thread's time, less that in the calls which a software driver draws in."""
    drawing, shares = 0.0, []

    def timed(call: Callable[..., object]) -> Callable[..., object]:
        def wrapper(*arguments: object, **options: object) -> object:
            nonlocal drawing
            start = time.thread_time()
            result = call(*arguments, **options)
            drawing += time.thread_time() - start
            return result

        return wrapper

    def draw(call: Callable[[], None] = window._draw) -> None:
        start = time.thread_time() - drawing
        call()
        shares.append(1000 * (time.thread_time() - drawing - start))

    calls = ((moderngl.VertexArray, "render"), (moderngl.Framebuffer, "clear"))
    with contextlib.ExitStack() as stack:
        for owner, name in (*calls, (moderngl.Context, "finish"), (window.native, "flip")):
            stack.enter_context(mock.patch.object(owner, name, timed(getattr(owner, name))))
        stack.enter_context(mock.patch.object(window, "_draw", draw))
        fly(window, SPAN / 2)
    return median(shares)


def main() -> int:
    """The viewer's own command, with `measure` for its loop and settings of its own."""
    with tempfile.TemporaryDirectory() as folder:
        folders = Folders(Path(folder), Path(folder, "drafts"), Folders.of_user().shader_record)
        with (
            mock.patch.object(Folders, "of_user", return_value=folders),
            mock.patch.object(Window, "run", measure),
        ):
            return cli.main(["view", "--size", "1280x720", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
