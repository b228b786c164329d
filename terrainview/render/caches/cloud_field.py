"""The two tiles that clouds with thickness are made of."""

import moderngl
import numpy as np

from terrainview.fractal import billows
from terrainview.gpu.targets import Target, release
from terrainview.render.frame.resource import Vector
from terrainview.shader_constants import vector

FIELD_SIZE = 1024
FIELD_TEXEL = 200.0  # metres; the clouds repeat after 205 km

_BILLOW_SIZES = vector("sky/cloud_billows.glsl", "BILLOW_SIZES")  # metres across a tile
_UPDRAUGHTS = (0.08, 0.15)  # the speed at which each tile rises, as a share of the wind's


class CloudField:
    def __init__(self, ctx: moderngl.Context) -> None:
        self.map = Target(ctx, (FIELD_SIZE,) * 2, (1, "f4"), smooth=True)
        self.map.texture.repeat_x = self.map.texture.repeat_y = True
        self.billows = ctx.texture3d((billows.SIZE,) * 3, 1, billows.billow_tile(), dtype="f4")
        self.billows.filter = (moderngl.LINEAR,) * 2

    def release(self) -> None:
        release(self.map, self.billows)


def billow_origins(eye: complex, altitude: float, drift: float) -> list[Vector]:
    """Where an eye is in each tile of billows, once the wind has blown `drift` metres."""
    return [
        tuple((np.array([eye.real, altitude - updraught * drift, eye.imag]) / size % 1).tolist())
        for size, updraught in zip(_BILLOW_SIZES, _UPDRAUGHTS, strict=True)
    ]
