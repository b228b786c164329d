"""Other processes that rehearse scenes, and so fill the driver's cache of shaders on disk.

A thread would not do: moderngl holds Python's lock while a driver compiles.
"""

import hashlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import moderngl
from msgspec import structs

from terrainview.gpu.context import own_context
from terrainview.gpu.programs import Program, Programs
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.render.rehearsal import rehearsing
from terrainview.settings.root import Settings

_START = "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {0}; {0}.serve()"
_NICENESS = 15
_MOST_PROCESSES = 2  # each takes some 300 MB while it lasts


class Order(NamedTuple):
    scene: Settings
    request: FrameRequest


class Helper:
    """It works through its orders and then ends. So it does if the viewer does."""

    def __init__(self, orders: Sequence[Order], rewriting: bool) -> None:
        self._claims = TemporaryDirectory(prefix="terrainview-", ignore_cleanup_errors=True)
        count, message = (
            min(os.cpu_count() or 1, _MOST_PROCESSES),
            (self._claims.name, rewriting, orders),
        )
        self._processes = [_Process(message) for _ in range(count)]

    @property
    def progress(self) -> float:
        """Orders that are done, and the share of the next."""
        return min(process.progress for process in self._processes)

    @property
    def ended(self) -> bool:
        return all(process.ended for process in self._processes)

    def release(self) -> None:
        for process in self._processes:
            process.popen.kill()
        self._claims.cleanup()


class _Process:
    def __init__(self, message: object) -> None:
        self.progress, self.ended, flags = 0.0, False, 0
        if sys.platform == "win32":
            flags = subprocess.IDLE_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW
        data = pickle.dumps(sys.path) + pickle.dumps(message)
        self.popen = subprocess.Popen(
            [sys.executable, "-P", "-c", _START.format(__name__)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=flags,
        )
        threading.Thread(target=self._follow, args=(data,), name="helper", daemon=True).start()

    def _follow(self, data: bytes) -> None:
        with suppress(OSError), self.popen as process:
            assert process.stdin and process.stdout
            process.stdin.write(data)
            process.stdin.close()
            for line in process.stdout:
                with suppress(ValueError):  # a driver may print too
                    self.progress = float(line)
        self.ended = True


class _Share(Programs):
    """Compiles the programs that no other process has claimed first. The others draw nothing."""

    def __init__(self, ctx: moderngl.Context, claims: Path) -> None:
        super().__init__(ctx)
        self._claims = claims

    def _link(self, texts: tuple[str, str], room: int | None) -> Program:
        try:
            (self._claims / hashlib.sha256("".join(texts).encode()).hexdigest()).mkdir()
        except FileExistsError:
            return _Skipped(texts)
        return super()._link(texts, room)


class _Skipped(Program):
    def __init__(self, texts: tuple[str, str]) -> None:
        self.source, self.last_use = texts, 0

    def draw(self, *_: object, **__: object) -> None:
        pass

    def release(self) -> None:
        pass


def serve() -> None:
    if sys.platform != "win32":
        os.nice(_NICENESS)
    claims, rewriting, orders = pickle.load(sys.stdin.buffer)
    with own_context() as ctx:
        pipeline = Pipeline(ctx, programs=_Share(ctx, Path(claims)))
        pipeline.programs.rewriting = rewriting
        for index, (scene, request) in enumerate(orders):
            for done in rehearsing(pipeline, _with_one_tile(scene), request):
                print(index + min(done, 0.99), flush=True)
            ctx.finish()
            print(index + 1, flush=True)


def _with_one_tile(scene: Settings) -> Settings:
    """Tiles take a second to make, and no shader's text depends on them."""
    first = scene.materials[0]
    plain = (structs.replace(m, tile=first.tile, layers=first.layers[:1]) for m in scene.materials)
    return structs.replace(scene, materials=tuple(plain))
