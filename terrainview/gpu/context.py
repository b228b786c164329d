"""Getting an OpenGL 3.3 context, and saying what went wrong in one."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import moderngl

from terrainview.errors import CHECK_HINT, MachineError
from terrainview.gpu.sources import ShaderError

GL_FAILURES = (moderngl.Error, ShaderError)
# OpenGL skips an invalid call and goes on, and moderngl makes some: it asks a 3.3 driver for
# limits that only OpenGL 4 has.
_HARMLESS = ("GL_NO_ERROR", "GL_INVALID_ENUM", "GL_INVALID_VALUE", "GL_INVALID_OPERATION")
_LONGEST_CAUSE = 300  # characters; a compiler's log can fill pages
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
    raise MachineError(f"OpenGL 3.3 is not available ({_one_line(causes[0])}). {driver_advice()}")


def driver_advice() -> str:
    """What to do about a missing OpenGL 3.3 on this system."""
    advice = {
        "win32": "Install the graphics driver from the GPU's maker; Windows' basic display "
        "driver and some remote desktops offer only OpenGL 1.1.",
        "darwin": "Run it in a desktop session, on a Mac with a GPU.",
    }
    on_linux = (
        "Update the graphics driver; without a GPU, install Mesa (on Debian or Ubuntu: "
        "sudo apt-get install libegl1 libgl1 libgl1-mesa-dri)."
    )
    return f"{advice.get(sys.platform, on_linux)} {CHECK_HINT}"


@contextmanager
def own_context() -> Iterator[moderngl.Context]:
    """An offscreen context that is current within the block, and freed after it."""
    ctx = offscreen()
    try:
        with ctx:
            yield ctx
            raise_gl_error(ctx)
    finally:
        ctx.release()


def raise_gl_error(ctx: moderngl.Context) -> None:
    """OpenGL reports some failures, such as a lack of memory, only when it is asked."""
    if (error := ctx.error) not in _HARMLESS:
        raise moderngl.Error(error)


def explain_gl_failure(error: BaseException) -> str:
    """One of GL_FAILURES as one line."""
    return f"The OpenGL driver failed: {_one_line(str(error)).rstrip('.')}. {CHECK_HINT}"


def _one_line(cause: str) -> str:
    return " ".join(cause.split())[:_LONGEST_CAUSE]


def is_software(ctx: moderngl.Context) -> bool:
    """Whether the driver draws on the CPU."""
    name = str(ctx.info["GL_RENDERER"]).lower()
    return any(word in name for word in _SOFTWARE)
