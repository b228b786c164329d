"""The facts that a bug report needs. They hold no user name and no path."""

import platform
import sys
from collections.abc import Iterator
from importlib import metadata

import moderngl

from terrainview.errors import InputError, MachineError
from terrainview.gpu.context import GL_FAILURES, is_software
from terrainview.render.renderer import Renderer
from terrainview.selftest import pictures, statistics
from terrainview.version import VERSION

_PACKAGES = ("moderngl", "pyglet", "imgui-bundle", "numpy", "rasterio", "OpenEXR")
_LIMITS = (
    "TEXTURE_SIZE",
    "ARRAY_TEXTURE_LAYERS",
    "TEXTURE_IMAGE_UNITS",
    "VERTEX_TEXTURE_IMAGE_UNITS",
    "DRAW_BUFFERS",
    "UNIFORM_BLOCK_SIZE",
    "FRAGMENT_UNIFORM_COMPONENTS",
    "VERTEX_OUTPUT_COMPONENTS",
)


def system() -> dict[str, object]:
    return {
        "terrainview": VERSION,
        "os": platform.platform(),
        "machine": platform.machine(),
        "python": sys.version.split()[0],
        **{name: _version_of(name) for name in _PACKAGES},
    }


def driver(ctx: moderngl.Context) -> dict[str, object]:
    return {
        "renderer": ctx.info["GL_RENDERER"],
        "vendor": ctx.info["GL_VENDOR"],
        "opengl": ctx.info["GL_VERSION"],
        "software": is_software(ctx),
    }


def limits(ctx: moderngl.Context) -> dict[str, object]:
    found = {name.lower(): ctx.info.get(f"GL_MAX_{name}") for name in _LIMITS}
    return {**found, "anisotropy": ctx.max_anisotropy}


def verdicts() -> Iterator[tuple[str, bool, str]]:
    """Each picture's name, whether it passes, and how it differs. One failure stops no other."""
    expected = statistics.stored()
    with Renderer(pictures.SIZE) as renderer:
        for name in pictures.PICTURES:
            try:
                yield name, *statistics.compare(pictures.draw(renderer, name), expected[name])
            except (*GL_FAILURES, InputError, MachineError) as error:
                yield name, False, f"cannot be drawn: {' '.join(str(error).split())}"


def _version_of(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"
