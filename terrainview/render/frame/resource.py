"""What passes hand to each other."""

from functools import cached_property
from typing import Any, TypeAlias

import moderngl
import msgspec

Vec2: TypeAlias = tuple[float, float]
Vec3: TypeAlias = tuple[float, float, float]
Vector: TypeAlias = tuple[float, ...]  # as it comes from numpy


class Resource(msgspec.Struct, frozen=True):
    """The result of a pass. A shader takes each uniform from the field of the same name."""


class Inputs(msgspec.Struct, frozen=True, dict=True):
    """The resources that a pass reads. A field may also be another such group."""

    @cached_property
    def uniforms(self) -> dict[str, Any]:
        return uniforms_of(*msgspec.structs.astuple(self))


Readable: TypeAlias = Resource | Inputs | None


def uniforms_of(*parts: Readable) -> dict[str, Any]:
    """The fields of these resources by name, for one draw."""
    each = [p.uniforms if isinstance(p, Inputs) else msgspec.structs.asdict(p) for p in parts if p]
    values = each[0].copy() if each else {}  # a copy is far quicker than an update
    for more in each[1:]:
        values.update(more)
    return values


class Copy(Resource, frozen=True):
    """For `shaders/lib/copy.frag`."""

    source: moderngl.Texture
    corner: tuple[int, int] = (0, 0)  # where the source begins in the target
