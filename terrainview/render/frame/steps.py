"""Work in steps, which a stream of frames takes one at a time, and a single picture all at once."""

from collections.abc import Generator
from typing import Generic, TypeAlias, TypeVar

import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import Target

T = TypeVar("T")
Steps: TypeAlias = Generator[None, None, T]

LATENCY = 3  # frames that a GPU may be behind the CPU


class Task(Generic[T]):
    def __init__(self, steps: Steps[T]) -> None:
        self._steps = steps

    def step(self) -> T | None:
        """One frame's share. Gives the result, once."""
        try:
            next(self._steps)
        except StopIteration as stop:
            result: T = stop.value
            return result
        return None

    def finish(self) -> T:
        """This may wait for the GPU."""
        while (result := self.step()) is None:
            pass
        return result

    def release(self) -> None:
        self._steps.close()


def reading(target: Target, size: tuple[int, int], channels: int, late: bool) -> Steps[Array]:
    """A corner of each of a target's textures: float32 (textures, rows, columns, channels), bottom
    row first. The first step copies it. If `late`, it is fetched when the GPU is surely done."""
    framebuffer, viewport, count = target.framebuffer, (0, 0, *size), len(target.textures)
    if late:
        length = 4 * channels * size[0] * size[1]
        buffer = framebuffer.ctx.buffer(reserve=count * length, dynamic=True)
        try:
            for index in range(count):
                framebuffer.read_into(
                    buffer, viewport, channels, index, dtype="f4", write_offset=index * length
                )
            yield from (None for _ in range(LATENCY))
            data = buffer.read()
        finally:
            buffer.release()
    else:
        data = b"".join(framebuffer.read(viewport, channels, i, dtype="f4") for i in range(count))
    return np.frombuffer(data, np.float32).reshape(count, size[1], size[0], channels)
