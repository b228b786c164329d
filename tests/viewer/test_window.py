"""The real window under Xvfb, with real key and mouse events."""

import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from terrainview.scene.recovery import Recovery
from terrainview.scene.scene import Scene
from terrainview.viewer.app import Folders
from tests.viewer.conftest import SMALL_SCENE

if sys.platform != "linux":
    pytest.skip("needs Xvfb, Openbox and xdotool", allow_module_level=True)

from tests.viewer.desktop import LAUNCH, wait_for

SIZE = "640x360"
PICTURE = (0, 60, 290, 300)
OCTAVES = (430, 211), (605, 211)  # the ends of that slider, in a window of this size


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "mine.toml"
    Scene().replace({**SMALL_SCENE, "filter.mode": "isotropic"}).save(path)
    return path


def test_a_newcomers_first_minute(desktop, file, tmp_path):
    process, window = desktop.launch(file, "--size", SIZE, cwd=tmp_path)
    wait_for(lambda: desktop.grab(PICTURE).mean() > 60)
    start, first = Scene.load(file), desktop.grab(PICTURE)
    assert desktop.title(window) == "TerrainView - mine" and first.std() > 3

    desktop.drag(OCTAVES[0], (639, OCTAVES[1][1]))
    wait_for(lambda: desktop.title(window).endswith("*"))
    assert desktop.saved(file) == start.replace({"terrain.octaves": 20})
    desktop.xdotool("key", "ctrl+z")
    assert desktop.saved(file) == start

    desktop.drag((100, 150), (220, 150))
    assert desktop.saved(file).camera.yaw == pytest.approx(120 / 360 * 1.5 * start.camera.fov)
    desktop.xdotool("keydown", "w", "sleep", 0.3, "keyup", "w")
    east, up, south = np.subtract(desktop.saved(file).camera.position, start.camera.position)
    assert east > 0 > south and up < 0
    assert np.abs(desktop.grab(PICTURE) - first).mean() > 0.5

    desktop.xdotool("key", "Escape", "key", "Tab", "key", "Home", "key", "F12")
    request = wait_for(lambda: list(tmp_path.glob("terrainview-*.png")))
    pixels = np.asarray(Image.open(request[0]))
    assert pixels.shape == (360, 640, 3)
    wait_for(lambda: np.array_equal(desktop.grab((0, 0, 640, 150)), pixels[:150]))

    desktop.drop(window, file, ["text/plain"])
    for kinds in (["text/plain", "a/b", "c/d", "text/uri-list"], ["text/uri-list"]):
        other = file.with_name(f"Höhe {len(kinds)}.toml")
        start.save(other)
        desktop.drop(window, other, kinds)
        wait_for(lambda title=f"TerrainView - {other.stem}": desktop.title(window) == title)

    for size in ((1, 1), (500, 300)):
        desktop.xdotool("windowsize", window, *size)
        assert desktop.saved(other) == start
    desktop.xdotool("key", "ctrl+q")
    assert (process.communicate(timeout=60)[1], process.returncode) == ("", 0)


def test_the_loupe_has_no_holes_on_the_real_screen(desktop):
    desktop.launch("stripes", "--size", "800x500", "--set", "filter.mode=off")
    wait_for(lambda: desktop.grab(PICTURE).mean() > 60)
    desktop.xdotool("mousemove", 100, 200, "key", "z")

    def enlarged(x, y):
        """Whether the loupe is made of blocks of 8 pixels, but for its marked middle."""
        blocks = desktop.grab((x - 92, y - 92, x + 92, y + 92)).reshape(23, 8, 23, 8, 3)
        uneven = np.ptp(blocks, axis=(1, 3)).max(-1) > 0
        return 0 < uneven.sum() <= 9

    for place in ((250, 330), (300, 170)):
        desktop.xdotool("mousemove", *place)
        wait_for(lambda place=place: enlarged(*place))


@pytest.mark.slow
def test_work_is_offered_after_a_kill(desktop, file):
    process, window = desktop.launch(file, "--size", SIZE)
    desktop.drag(OCTAVES[1], (350, OCTAVES[0][1]))
    drafts = Folders.of_user().drafts
    wait_for(lambda: any('"octaves": 1,' in d.read_text() for d in drafts.glob("[!.]*.json")))
    process.kill()
    process.wait()

    process, window = desktop.launch("plane", "--size", SIZE)
    wait_for(lambda: desktop.grab(PICTURE).mean() > 60)
    desktop.xdotool("mousemove", 48, 298, "sleep", 0.1, "click", 1)  # Restore
    wait_for(lambda: desktop.title(window) == "TerrainView - mine *")
    assert desktop.saved(file).terrain.octaves == 1
    process.terminate()
    assert process.wait(60) == 0 and not Recovery(drafts).left_behind()


def test_an_old_opengl_gets_one_message(desktop):
    environment = {**desktop.environment, "MESA_GL_VERSION_OVERRIDE": "2.1"}
    done = subprocess.run(
        [sys.executable, "-c", LAUNCH], env=environment, capture_output=True, text=True, timeout=30
    )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1) and "OpenGL 3.3" in done.stderr


def test_no_display_and_bad_input_get_one_message():
    environment = {key: value for key, value in os.environ.items() if key != "DISPLAY"}
    for words, code, mend in (
        ([], 1, "terrainview render"),
        (["--set", "sun.azimut=1"], 2, "azimuth"),
    ):
        done = subprocess.run(
            [sys.executable, "-c", LAUNCH, *words], env=environment, capture_output=True, text=True
        )
        assert (done.returncode, done.stderr.count("\n")) == (code, 1) and mend in done.stderr
