"""Getting an OpenGL 3.3 context."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import moderngl

from terrainview.errors import MachineError

_SOFTWARE = ("llvmpipe", "softpipe", "swiftshader", "software", "basic render", "gdi generic")


def offscreen() -> moderngl.Context:
    """A context with no window. On Linux it needs no display either."""
    backends: list[dict[str, Any]]
    backends = [{"backend": "egl"}, {}] if sys.platform.startswith("linux") else [{}]
    causes = []
    for backend in backends:
        try:
            return moderngl.create_context(require=330, standalone=True, **backend)
        except Exception as error:  # glcontext raises nothing more specific
            causes.append(str(error))
    raise MachineError(
        f"OpenGL 3.3 is not available ({causes[0]}). Update the graphics driver; on Debian or "
        "Ubuntu without a GPU, run: sudo apt-get install libegl1 libgl1 libgl1-mesa-dri"
    )


@contextmanager
def own_context() -> Iterator[moderngl.Context]:
    """An offscreen context that is current within the block, and freed after it."""
    ctx = offscreen()
    try:
        with ctx:
            yield ctx
    finally:
        ctx.release()


def is_software(ctx: moderngl.Context) -> bool:
    """Whether the driver draws on the CPU."""
    name = str(ctx.info["GL_RENDERER"]).lower()
    return any(word in name for word in _SOFTWARE)
