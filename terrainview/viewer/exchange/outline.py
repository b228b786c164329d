"""A region's outline, draped over the ground in the picture."""

from functools import lru_cache

import numpy as np
from imgui_bundle import ImVec2, imgui

from terrainview.arrays import Array
from terrainview.export.region import Region
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.field import Field
from terrainview.viewer.ui import theme
from terrainview.viewer.ui.theme import em, packed

_STEPS = 96  # a side
_NEAREST = 0.3  # metres ahead of the eye, where a line is cut off


@lru_cache(maxsize=1)
def _perimeter(field: Field, center: tuple[float, float], sides: tuple[float, float]) -> Array:
    """Points on the ground, clockwise from the north-west corner and back to it."""
    along = np.arange(4 * _STEPS + 1) / _STEPS
    x = center[0] + sides[0] * np.interp(along, range(5), (-0.5, 0.5, 0.5, -0.5, -0.5))
    z = center[1] + sides[1] * np.interp(along, range(5), (-0.5, -0.5, 0.5, 0.5, -0.5))
    return np.stack([x, field.sample(x, z, max(sides) / _STEPS / 2)[0], z], axis=-1)


def screen_segments(field: Field, region: Region, camera: Camera, size: pinhole.Size) -> Array:
    """The outline in pixels (segments, 2 ends, x and y), without what lies behind the eye."""
    points = _perimeter(field, region.center, region.sides)
    ahead = (points - camera.position) @ pinhole.basis(camera)[2] - _NEAREST
    ends = np.stack([points[:-1], points[1:]], axis=1)
    depths = np.stack([ahead[:-1], ahead[1:]], axis=1)
    seen = depths.max(axis=1) > 0
    ends, depths = ends[seen], depths[seen]
    behind = np.minimum(depths, 0)
    share = behind / (behind - depths.max(axis=1, keepdims=True))
    ends = ends + share[..., None] * (ends[:, ::-1] - ends)
    return pinhole.project(camera, size, ends)[..., :2]


def draw_outline(field: Field, region: Region, camera: Camera, size: pinhole.Size) -> None:
    segments = screen_segments(field, region, camera, size)
    on_screen = (segments.max(axis=1) >= 0) & (segments.min(axis=1) <= size)
    lines = [(ImVec2(*a), ImVec2(*b)) for a, b in segments[on_screen.all(axis=1)].tolist()]
    draw = imgui.get_background_draw_list()
    draw.push_clip_rect(ImVec2(0, 0), ImVec2(*size))
    shadow = packed(imgui.ImVec4(0, 0, 0, 1), 0.55)
    for color, width in ((shadow, em(0.32)), (packed(theme.WARNING), em(0.14))):
        for start, end in lines:
            draw.add_line(start, end, color, width)
    draw.pop_clip_rect()
