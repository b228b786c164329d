"""Maps of the ground from straight above, through the same shaders as the picture."""

from collections.abc import Callable

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_srgb
from terrainview.gpu.context import own_context
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import Picture
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.resource import Inputs, Resource, Vector
from terrainview.render.inputs.materials import MaterialSetup
from terrainview.render.inputs.relief import ReliefInputs
from terrainview.render.passes.shading import ShadingInputs
from terrainview.render.passes.user_pattern import PatternDrawing, UserAlbedo
from terrainview.render.pipeline import SETUP, Pipeline
from terrainview.scene.scene import Scene

_TILE = 512


class _Grid(Resource, frozen=True):
    map_frame: Vector


class MapInputs(Inputs, frozen=True):
    grid: _Grid
    shading: ShadingInputs
    relief: ReliefInputs
    pattern: UserAlbedo | None


class GridSetup(Pass):
    """A grid whose north-west texel lies under the eye."""

    spacing = 1.0  # metres

    def run(self, frame: Frame) -> _Grid:
        step = self.spacing
        return _Grid((-step / 2, (_TILE - 0.5) * step, step, -step))


class GridInputs(Inputs, frozen=True):
    grid: _Grid


class MapPatternPass(PatternDrawing):
    on_map = True

    def run(self, frame: Frame, inputs: GridInputs) -> UserAlbedo:
        return self.draw(frame.programs, frame.scene, frame.target("pattern", (4, "f2")), inputs)


class MapPass(Pass):
    """The ground's cover on the grid."""

    def run(self, frame: Frame, inputs: MapInputs) -> Picture:
        target = frame.target("map", (4, "f4"))
        target.use()
        frame.draw("ground/map.frag", inputs)
        return Picture(target)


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
    with own_context() as ctx:
        pipeline = Pipeline(ctx, passes=(*SETUP, MaterialSetup, GridSetup, MapPatternPass, MapPass))
        pipeline.stage(GridSetup).spacing = spacing
        pipeline.stage(MapPatternPass).eye = scene.camera.position  # not each tile's corner
        try:
            for done, (x, z) in enumerate(corners):
                progress(done / len(corners))
                west, north = (
                    c - extent / 2 + i * spacing for c, i in zip(center, (x, z), strict=True)
                )
                moved = scene.replace({"camera.position": (west, 0.0, north)})
                for view, image in (("albedo", albedo), ("weights", weights)):
                    pipeline.run(moved, FrameRequest((_TILE, _TILE), view))
                    target = pipeline.result(Picture).picture
                    part = image[z : z + _TILE, x : x + _TILE]
                    texels = target.read()[: part.shape[0], : part.shape[1], : part.shape[2]]
                    shares = to_srgb(texels) if image is albedo else texels.clip(0, 1)
                    part[:] = np.rint(255 * shares)
        finally:
            pipeline.release()
    return albedo, weights
