"""`terrainview [SCENE]`: the viewer."""

import argparse
import signal
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

from terrainview.cli import options
from terrainview.scene.library import DEFAULT_PRESET
from terrainview.scene.scene import Scene
from terrainview.spectral.stack import active_layers, tile_of
from terrainview.spectral.tile import make_tile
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

    with _making_tiles(scene):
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


@contextmanager
def _making_tiles(scene: Scene | None) -> Iterator[None]:
    """Give another core a start on the scene's tiles while the window opens."""
    stacks = scene.materials if scene and scene.pattern.kind == "none" else ()
    tiles = [tile_of(stack, layer) for stack in stacks for layer in active_layers(stack)]
    worker = ThreadPoolExecutor(1)
    try:
        for tile in reversed(tiles):  # the renderer starts from the other end, and reports faults
            worker.submit(make_tile, tile)
        yield
    finally:
        worker.shutdown(wait=False, cancel_futures=True)


def _load_if_quick(source: str, changes: Mapping[str, object]) -> Scene | None:
    deadline = time.monotonic() + _QUICK_LOAD

    def watch(share: float) -> None:
        if time.monotonic() > deadline and share < 0.5:
            raise Cancelled

    try:
        return load(source, changes, watch)
    except Cancelled:
        return None
