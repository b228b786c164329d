"""The tiles of the panorama: key frames that show what lies beside the window's view.

Turning shows no new ground, so a tile serves for any turn until the eye has moved away. At rest,
sharp tiles are drawn all round. In flight, a quick one is drawn where the view is about to need it.
"""

import math
from functools import lru_cache

from msgspec import structs

from terrainview.live.software.key_frame import View
from terrainview.live.software.planner import widened
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.pinhole import Size, scaled

_TALLER = 1.3  # than the window, so that one row of tiles serves a level turn
_OTHER_ROWS = 0.55  # the resolution of the rows above and below
_STEP = 0.8  # of a tile's width and height, from one to the next
_MOST_COLUMNS = 9  # a long lens gets only the nearest
_QUICK_SCALE = 0.35  # of the window's resolution
_QUICK, _QUICK_WIDE = (1.35, 1.25), (1.8, 1.4)  # width and height over the window's
_FAST_TURN = 40.0  # degrees a second, from which a quick tile is wide
_LEADS = (0.5, 0.25, 0.12, 0.06, 0.03)  # seconds of a turn by which it may look ahead


@lru_cache(maxsize=1)
def at_rest(camera: Camera, window: Size) -> tuple[tuple[Camera, Size], ...]:
    """The tiles around a camera, in the order in which a user is likely to need them."""
    tall, size = widened(camera, _TALLER), scaled(window, 1.0, _TALLER)
    right, top = View(tall, size, 0.0).reach.tolist()
    tiles = []
    for row in (0, -1, 1):
        pitch = min(max(camera.pitch + row * _STEP * tall.fov, -90.0), 90.0)
        # A tile spans the fewest headings along the edge that is nearest to the horizon.
        tilt = math.radians(abs(pitch))
        ahead = math.cos(tilt) + top * math.sin(tilt)
        columns = math.ceil(math.pi / (_STEP * math.atan2(right, ahead)))
        small = scaled(size, _OTHER_ROWS, _OTHER_ROWS) if row else size
        for index in range(min(columns, _MOST_COLUMNS)):
            column = (index + 1) // 2 * (-1) ** index
            turned = structs.replace(
                tall, pitch=pitch, yaw=(camera.yaw + 360 * column / columns) % 360
            )
            tiles.append((abs(column) + 2.5 * abs(row) + 1.5 * (row == column == 0), turned, small))
    return tuple((camera, size) for _, camera, size in sorted(tiles, key=lambda tile: tile[0]))


def in_flight(view: View, turn_rate: float) -> View:
    """A quick tile that fills a view, and for as long as can be while it turns."""
    across, down = _QUICK_WIDE if abs(turn_rate) > _FAST_TURN else _QUICK
    size = scaled(view.size, _QUICK_SCALE * across, _QUICK_SCALE * down)
    here = View(widened(view.camera, down), size, view.time)
    for lead in _LEADS:
        yaw = (view.camera.yaw + lead * turn_rate) % 360
        if encloses(turned := here._replace(camera=structs.replace(here.camera, yaw=yaw)), view):
            return turned
    return here


def encloses(wide: View, view: View) -> bool:
    """Whether it would, from the same place."""
    local = view.rays(2, 2) @ pinhole.basis(wide.camera).T
    return bool((abs(local[..., :2]) < 0.98 * wide.reach * local[..., 2:]).all())
