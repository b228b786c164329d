"""Which rows of ImGui's drawing differ from the last, so that only those need be drawn again."""

import math
from collections.abc import Sequence

import numpy as np
from imgui_bundle import imgui

from terrainview.arrays import Array
from terrainview.viewer.ui.backend import memory_at

_NEIGHBOURS = 8  # vertices to either side of a changed one, with which it may share a triangle
_WORDS = imgui.VERTEX_SIZE // 4  # x, y, two texture coordinates and a colour


class Changes:
    def __init__(self) -> None:
        self._commands: object = None
        self._vertices: list[Array] = []

    def rows(self, lists: Sequence[imgui.ImDrawList]) -> tuple[int, int] | None:
        """The first from the top, and the one after the last; None if any may have changed."""
        commands = [[_state(command) for command in each.cmd_buffer] for each in lists]
        vertices = [_vertices_of(each) for each in lists]
        comparable, old = commands == self._commands, self._vertices
        self._commands, self._vertices = commands, vertices
        if not comparable or not lists:
            return None
        ys = np.concatenate(
            [part for pair in zip(old, vertices, strict=True) for part in _ys(*pair)]
        )
        return (math.floor(ys.min()), math.ceil(ys.max())) if len(ys) else (0, 0)


def _state(command: imgui.ImDrawCmd) -> tuple[float, ...]:
    clip = command.clip_rect
    return clip.x, clip.y, clip.z, clip.w, command.get_tex_id()


def _vertices_of(commands: imgui.ImDrawList) -> Array:
    vertices = commands.vtx_buffer
    size = vertices.size() * imgui.VERTEX_SIZE
    data = bytes(memory_at(vertices.data_address(), size)) if size else b""
    return np.frombuffer(data, np.uint32).reshape(-1, _WORDS)


def _ys(old: Array, new: Array) -> list[Array]:
    """Of the vertices between those that both begin with and those that both end with."""
    shared = min(len(old), len(new))
    start, end = (_alike(old[::way][:shared], new[::way][:shared]) for way in (1, -1))
    if start == len(old) == len(new):
        return [np.zeros(0, np.float32)]
    first, end = max(start - _NEIGHBOURS, 0), min(end, shared - start) - _NEIGHBOURS
    return [each[first : len(each) - end, 1].view(np.float32) for each in (old, new)]


def _alike(one: Array, other: Array) -> int:
    """How many vertices both begin with."""
    differing = np.flatnonzero(one != other)
    return int(differing[0]) // _WORDS if len(differing) else len(one)
