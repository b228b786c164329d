"""The tiles of the panorama: key frames that show what lies beside the window's view.

Turning shows no new ground, so a tile serves for any turn until the eye has moved away. At rest,
sharp tiles are drawn all round. In flight there is only time for those of `quick_tiles`.
"""

import math
from functools import lru_cache

from msgspec import structs

from terrainview.live.software.key_frame import View
from terrainview.live.software.planner import widened
from terrainview.settings.view import Camera
from terrainview.terrain.pinhole import Size, scaled

_TALLER = 1.3  # than the window, so that one row of tiles serves a level turn
_OTHER_ROWS = 0.55  # the resolution of the rows above and below
_STEP = 0.8  # of a tile's width and height, from one to the next
_MOST_COLUMNS = 9  # a long lens gets only the nearest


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
