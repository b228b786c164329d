"""Maps of the ground from straight above, through the same shaders as the picture."""

from collections.abc import Callable

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_srgb
from terrainview.gpu.context import own_context
from terrainview.gpu.targets import Target, release
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene

_TILE = 512


def bake_maps(
    scene: Scene,
    center: tuple[float, float],
    extent: float,
    size: int,
    progress: Callable[[float], None] = lambda share: None,
) -> tuple[Array, Array]:
    """8-bit sRGB albedo (size, size, 3) and material weights (size, size, 4), north row first.

    The first and last texels lie on the region's edges. It makes an OpenGL context of its own.
    """
    spacing = extent / max(size - 1, 1)
    bare = {"filter.mode": "anisotropic", "filter.terrain": True, "filter.textures": True}
    bare |= dict.fromkeys(
        ("sun.shadows", "clouds.enabled", "water.enabled", "rocks.enabled"), False
    )
    scene = scene.replace(bare)
    albedo, weights = np.empty((size, size, 3), np.uint8), np.empty((size, size, 4), np.uint8)
    corners = [(x, z) for z in range(0, size, _TILE) for x in range(0, size, _TILE)]
    map_frame = (-spacing / 2, (_TILE - 0.5) * spacing, spacing, -spacing)
    with own_context() as ctx:
        pipeline, target = Pipeline(ctx), Target(ctx, (_TILE, _TILE), (4, "f4"))
        try:
            for done, (x, z) in enumerate(corners):
                progress(done / len(corners))
                west, north = (
                    c - extent / 2 + i * spacing for c, i in zip(center, (x, z), strict=True)
                )
                moved = scene.replace({"camera.position": (west, 0.0, north)})
                for view, image in (("albedo", albedo), ("weights", weights)):
                    frame = pipeline.begin(moved, FrameRequest((_TILE, _TILE), view))
                    pipeline.place_relief(frame)
                    pipeline.place_materials(frame)
                    frame.uniforms |= {"map_frame": map_frame, "mesh_angle": 0.0}
                    ctx.enable_only(moderngl.NOTHING)
                    target.use()
                    frame.draw("ground/ground.frag", MAP=True)
                    part = image[z : z + _TILE, x : x + _TILE]
                    texels = target.read()[: part.shape[0], : part.shape[1], : part.shape[2]]
                    shares = to_srgb(texels) if image is albedo else texels.clip(0, 1)
                    part[:] = np.rint(255 * shares)
        finally:
            release(pipeline, target)
    return albedo, weights
