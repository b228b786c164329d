"""`terrainview [SCENE]`: the viewer."""

import argparse
import signal
import time
from collections.abc import Mapping
from contextlib import closing

from terrainview.cli import options
from terrainview.scene.library import DEFAULT_PRESET
from terrainview.scene.scene import Scene
from terrainview.viewer.jobs import Cancelled
from terrainview.viewer.notices import collecting_warnings
from terrainview.viewer.session import load

_QUICK_LOAD = 1.0  # seconds; a heightmap that takes longer is read in the window, with progress


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_scene(parser, optional=True)
    options.add_size(parser, None, largest=8192)


@collecting_warnings()
def run(arguments: argparse.Namespace) -> None:
    source = DEFAULT_PRESET if arguments.scene is None else arguments.scene
    changes = options.changes_of(arguments)
    scene = _load_if_quick(source, changes)  # bad input is refused before a window opens

    from terrainview.viewer.app import Folders
    from terrainview.viewer.window import Window

    window = Window(arguments.size, Folders.of_user())
    with closing(window):
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: setattr(window, "closing", True))
        if scene is None:
            window.app.begin(Scene.load(DEFAULT_PRESET), DEFAULT_PRESET, {})
            window.app.open(source, changes)
        else:
            window.app.begin(scene, source, changes)
        window.run()


def _load_if_quick(source: str, changes: Mapping[str, object]) -> Scene | None:
    deadline = time.monotonic() + _QUICK_LOAD

    def watch(share: float) -> None:
        if time.monotonic() > deadline and share < 0.5:
            raise Cancelled

    try:
        return load(source, changes, watch)
    except Cancelled:
        return None
