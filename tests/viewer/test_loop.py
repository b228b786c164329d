"""The real window on pyglet's loop, on any system. Events are sent from pyglet's own clock."""

import os
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import moderngl
import pyglet
import pytest

from terrainview import cli
from terrainview.scene.recovery import Recovery
from terrainview.scene.scene import Scene
from terrainview.viewer.app import Folders
from terrainview.viewer.window import Window


def user(window, file):
    """Yields a condition to wait for, or seconds to pause."""
    from pyglet.window import key  # only once the window has set pyglet's options

    app, native, flips = window.app, window.native, []
    flip, start = native.flip, app.scene.camera.position
    native.flip = lambda: (flips.append(None), flip())
    yield lambda: app.picture.count

    native.dispatch_event("on_key_press", key.W, 0)
    yield lambda: app.scene.camera.position[2] < start[2] - 10
    native.dispatch_event("on_key_release", key.W, 0)
    native.dispatch_event("on_key_press", key.S, key.MOD_ACCEL)
    native.dispatch_event("on_key_release", key.S, 0)
    yield lambda: Scene.load(file).camera.position != start

    app.notices.shown.clear()
    yield lambda: not (app.picture.warmer.busy or app.picture.warmer.helping)
    yield 0.7  # past the frame for tooltips
    yield lambda: not (app.frames_wanted or app.flight.moving) and app.picture.settled
    flips.clear()
    yield 0.4
    pyglet.app.event_loop._redraw_windows(0)  # as on Windows, while the title bar is held
    assert not flips, "frames were drawn at rest"

    app.jobs.start("", lambda _: None, lambda _: app.edit({"terrain.seed": 9}))
    yield lambda: flips and native.caption.endswith("*")
    native.dispatch_event("on_close")


def main(file, failure):
    def scripted(window, run=Window.run):
        steps = user(window, Path(file))

        def advance(_, waiting=lambda: True):
            step = next(steps, None) if waiting() else waiting
            if callable(step):
                pyglet.clock.schedule_once(advance, 0.02, step)
            elif step:
                pyglet.clock.schedule_once(advance, step)

        def refuse(*_, **__):
            raise moderngl.Error(failure)

        if failure:
            window.app.backend.draw = refuse
        pyglet.clock.schedule_once(advance, 0.02)
        run(window)

    Window.run = scripted
    return cli.main([file, "--size", "480x200"])


@pytest.fixture
def launch(request, checkout, tmp_path):
    scene = {"terrain.amplitude": 0, "pattern.kind": "plain", "filter.mode": "off"}
    Scene().replace(scene).save(file := tmp_path / "my scène.toml")
    on_x11 = sys.platform == "linux"
    environment = request.getfixturevalue("desktop").environment if on_x11 else os.environ

    def launch(failure=""):
        words = [sys.executable, "-m", "tests.viewer.test_loop", file, failure]
        return subprocess.run(
            words, cwd=checkout, env=environment, capture_output=True, text=True, timeout=120
        )

    return launch


def test_it_flies_saves_rests_and_quits_with_a_draft(launch):
    done = launch()
    assert (done.returncode, done.stderr) == (0, "")
    with closing(Recovery(Folders.of_user().drafts)) as recovery:
        assert [draft.scene.terrain.seed for draft in recovery.left_behind().values()] == [9]


@pytest.mark.slow
def test_a_gl_failure_that_ends_the_viewer_is_one_message(launch):
    done = launch("the panel cannot be drawn")
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    assert "the panel cannot be drawn" in done.stderr and "info --check" in done.stderr


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
