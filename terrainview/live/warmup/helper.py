"""A second process that rehearses scenes, and so fills the driver's cache of shaders on disk.

A thread would not do: moderngl holds Python's lock while a driver compiles.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from msgspec import structs

from terrainview.gpu.context import own_context
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.render.rehearsal import rehearsing
from terrainview.settings.root import Settings

_START = "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {0}; {0}.serve()"
_NICENESS = 15


class Order(NamedTuple):
    scene: Settings
    request: FrameRequest


class Helper:
    """It works through its orders and then ends. So it does if the viewer does."""

    def __init__(self, orders: Sequence[Order], rewriting: bool) -> None:
        self.progress = 0.0  # orders that are done, and the share of the next
        self.ended = False
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.IDLE_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW
        message = pickle.dumps(sys.path) + pickle.dumps((rewriting, list(orders)))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START.format(__name__)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=flags,
        )
        threading.Thread(target=self._follow, args=(message,), name="helper", daemon=True).start()

    def release(self) -> None:
        self._process.kill()

    def _follow(self, message: bytes) -> None:
        with suppress(OSError), self._process as process:
            assert process.stdin and process.stdout
            process.stdin.write(message)
            process.stdin.close()
            for line in process.stdout:
                with suppress(ValueError):  # a driver may print too
                    self.progress = float(line)
        self.ended = True


def serve() -> None:
    if sys.platform != "win32":
        os.nice(_NICENESS)
    rewriting, orders = pickle.load(sys.stdin.buffer)
    with own_context() as ctx:
        pipeline = Pipeline(ctx)
        pipeline.programs.rewriting = rewriting
        for index, (scene, request) in enumerate(orders):
            for share in rehearsing(pipeline, _with_one_tile(scene), request):
                print(index + min(share, 0.99), flush=True)
            ctx.finish()
            print(index + 1, flush=True)


def _with_one_tile(scene: Settings) -> Settings:
    """Tiles take a second to make, and no shader's text depends on them."""
    first = scene.materials[0]
    materials = (
        structs.replace(m, tile=first.tile, layers=first.layers[:1]) for m in scene.materials
    )
    return structs.replace(scene, materials=tuple(materials))
