"""`terrainview [SCENE]`: the viewer."""

import argparse
import signal
from contextlib import closing

from terrainview.cli import options
from terrainview.scene.library import DEFAULT_PRESET
from terrainview.scene.scene import Scene


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_scene(parser, optional=True)
    options.add_size(parser, None, largest=8192)


def run(arguments: argparse.Namespace) -> None:
    source = DEFAULT_PRESET if arguments.scene is None else arguments.scene
    changes = options.changes_of(arguments)
    scene = Scene.load(source)
    scene.replace(changes)  # bad input is refused before a window opens

    from terrainview.viewer.app import Folders
    from terrainview.viewer.window import Window

    with closing(Window(arguments.size, Folders.of_user())) as window:
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: setattr(window, "closing", True))
        window.app.begin(scene, source, changes)
        window.run()
