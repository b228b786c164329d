"""Time spent by the GPU in each pass."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import moderngl

from terrainview.gpu.context import is_software


class Timers:
    """Timer queries by pass. They wait for the GPU, so they are off unless `enabled` is set."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self.enabled = False
        self.milliseconds: dict[str, float] = {}  # of the last frame
        self._ctx = ctx
        self._query: moderngl.Query | None = None  # one for all: moderngl cannot free a query

    @contextmanager
    def measure(self, name: str | None) -> Iterator[None]:
        if not (self.enabled and name):
            yield
            return
        self._query = self._query or self._ctx.query(time=True)
        start = time.perf_counter()
        with self._query:
            yield
        elapsed = self._query.elapsed / 1e6
        if is_software(self._ctx):  # its queries miss the vertex work and all but the last tile
            self._ctx.finish()
            elapsed = 1000 * (time.perf_counter() - start)
        self.milliseconds[name] = self.milliseconds.get(name, 0.0) + elapsed
