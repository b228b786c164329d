"""Finds how much of the air before each point is in shadow.

The answer is kept on a coarse grid over the whole picture, at twenty ranges. It does not depend on
what the pixels show, so it is exact at silhouettes, and all windows of a picture share it,
whatever their filter.
"""

import math
from dataclasses import replace

import moderngl
import numpy as np
from msgspec import structs

from terrainview.gpu.targets import Target, steady_side
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Copy, Inputs, Resource, Vec2, Vector
from terrainview.render.frame.view_cache import ViewCache
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.materials import LayerStacks
from terrainview.render.inputs.sky import SkyUniforms
from terrainview.render.passes.cloud_map import CloudMap
from terrainview.render.passes.shadows import Cascades
from terrainview.settings.view import Filter
from terrainview.shader_constants import scalar
from terrainview.terrain import pinhole

_SLICES = int(scalar("sky/shafts.glsl", "SLICES"))
_CELL = 24  # pixels each way, at the lowest detail
_DRAFT_CELLS, _FEWEST_CELLS, _MOST_CELLS = (20, 12), (32, 18), (224, 126)
_EVEN_SHARE = 1 / 40  # of the far limit: within it the slices are evenly spaced


class Shafts(Resource, frozen=True):
    """For `shaders/sky/shafts.glsl` and `air.glsl`."""

    shaded_air: Target
    shaft_right: Vector
    shaft_up: Vector
    shaft_forward: Vector
    shaft_ranges: Vec2
    shaft_cells: Vec2


class ShaftInputs(Inputs, frozen=True):
    camera: CameraUniforms
    sky: SkyUniforms
    stacks: LayerStacks
    cascades: Cascades | None
    clouds: CloudMap | None


class ShaftPass(Pass):
    timer = "shafts"

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._cache = ViewCache(ctx)

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["SHAFTS"])

    def run(self, frame: Frame, inputs: ShaftInputs) -> Shafts:
        camera, size = frame.scene.camera, frame.request.size
        right, up, forward = pinhole.basis(camera)
        half = 0.5 * pinhole.pixel_size(camera, size)
        cells = np.multiply(size, 1 + 2 * frame.request.fine) // _CELL
        fewest = _DRAFT_CELLS if frame.request.draft else _FEWEST_CELLS
        columns, rows = np.clip(cells, fewest, _MOST_CELLS).tolist()
        columns = steady_side(columns)
        atlas = (columns, _SLICES * rows)
        unfiltered = replace(frame, scene=structs.replace(frame.scene, filter=Filter()))
        stale = self._cache.renew(unfiltered, atlas, inputs.stacks.stacks.drawn)
        shafts = Shafts(
            shaded_air=self._cache.target("sums", atlas, (2, "f4")),
            shaft_right=tuple((half * size[0] * right).tolist()),
            shaft_up=tuple((half * size[1] * up).tolist()),
            shaft_forward=tuple(forward.tolist()),
            shaft_ranges=(_EVEN_SHARE * inputs.sky.far, math.log1p(1 / _EVEN_SHARE) / _SLICES),
            shaft_cells=(columns, rows),
        )
        if stale:
            slices = self._cache.target("slices", atlas, (2, "f4"))
            slices.use()
            frame.draw("sky/shaft_slices.frag", inputs, shafts)
            shafts.shaded_air.use()
            frame.draw("sky/shaft_sums.frag", shafts, Copy(slices.texture))
            self._cache.keep()
        return shafts

    def release(self) -> None:
        self._cache.release()
