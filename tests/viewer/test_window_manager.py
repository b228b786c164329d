"""The real window under Openbox: full screen, scale, resizing, minimising and focus."""

import sys
import time

import numpy as np
import psutil
import pytest

from terrainview.scene.scene import Scene
from tests.viewer.conftest import SMALL_SCENE

if sys.platform != "linux":
    pytest.skip("needs Xvfb, Openbox and xdotool", allow_module_level=True)

from tests.viewer.desktop import SCREEN, wait_for

pytestmark = pytest.mark.slow


@pytest.fixture
def file(tmp_path):
    Scene().replace({**SMALL_SCENE, "filter.mode": "off"}).save(tmp_path / "mine.toml")
    return tmp_path / "mine.toml"


def panel_width(desktop):
    """Of the dark band at the right of the window, or 0 until both it and the picture are drawn."""
    window = desktop.xdotool("getactivewindow")
    if not window:
        return 0
    darkest = desktop.grab(desktop.box(window)).max(-1)
    dark = np.quantile(darkest, 0.25, axis=0) < 50
    edge = int(dark.argmax())
    return len(dark) - edge if edge and dark[edge:].mean() > 0.7 else 0


def size(desktop):
    window = desktop.xdotool("getactivewindow")
    left, top, right, bottom = desktop.box(window) if window else (0, 0, 0, 0)
    return right - left, bottom - top


def test_full_screen_both_ways_and_resizing(desktop, file):
    desktop.start_window_manager()
    process, window = desktop.launch(file, "--size", "760x360")
    panel = wait_for(lambda: panel_width(desktop))
    desktop.xdotool("windowsize", window, 900, 400)
    for expected, key in (((900, 400), "F11"), (SCREEN, "F11"), ((900, 400), "ctrl+q")):
        wait_for(lambda e=expected: size(desktop) == e and abs(panel_width(desktop) - panel) <= 2)
        desktop.xdotool("key", key)
    assert (process.communicate(timeout=60)[1], process.returncode) == ("", 0)


def test_at_200_percent_the_panel_doubles_and_the_pointer_keeps_to_pixels(desktop, file):
    desktop.start_window_manager()
    widths = []
    for dpi in (96, 192):
        desktop.set_dpi(dpi)
        process, _ = desktop.launch(file, "--size", "1260x400")
        widths.append(wait_for(lambda: panel_width(desktop)))
        start = Scene.load(file).camera
        desktop.drag((100, 200), (200, 200))
        turned = desktop.saved(file).camera.yaw - start.yaw
        assert turned == pytest.approx(100 / 400 * 1.5 * start.fov)
        process.terminate()
        process.wait(60)
    assert widths[1] == pytest.approx(2 * widths[0], abs=4)


def test_a_key_held_while_focus_is_lost_is_let_go(desktop, file):
    desktop.start_window_manager()
    _, other = desktop.launch("stripes", "--size", "64x64")
    _, window = desktop.launch(file, "--size", "760x360")
    wait_for(lambda: panel_width(desktop))
    start = Scene.load(file).camera.position
    desktop.xdotool("keydown", "d", "sleep", 0.3, "windowactivate", "--sync", other, "keyup", "d")
    desktop.xdotool("windowactivate", "--sync", window)

    def at_rest():
        first = desktop.saved(file).camera.position
        return desktop.saved(file).camera.position == first and first

    stopped = wait_for(at_rest)
    assert stopped[0] > start[0]
    desktop.xdotool("keydown", "d", "sleep", 0.3, "keyup", "d")  # and the key still works
    assert desktop.saved(file).camera.position[0] > stopped[0]


def test_minimised_it_draws_nothing_and_comes_back(desktop, file):
    Scene.load(file).replace({"terrain.basis": "sine_product", "terrain.speed": 0.1}).save(file)
    desktop.start_window_manager()
    process, window = desktop.launch(file, "--size", "760x360")
    wait_for(lambda: panel_width(desktop))
    desktop.xdotool("key", "space")  # the clock runs only in frames that are drawn
    wait_for(lambda: desktop.saved(file).time > 0)
    desktop.xdotool("windowminimize", "--sync", window)

    def asleep():
        before = sum(psutil.Process(process.pid).cpu_times()[:2])
        time.sleep(0.5)
        return sum(psutil.Process(process.pid).cpu_times()[:2]) - before < 0.03

    wait_for(asleep)
    desktop.xdotool("windowactivate", "--sync", window)
    wait_for(lambda: panel_width(desktop))
    resumed = desktop.saved(file).time
    wait_for(lambda: desktop.saved(file).time > resumed)
