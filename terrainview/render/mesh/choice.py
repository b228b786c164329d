"""The mesh for one eye: which patches are drawn, and how finely."""

import dataclasses
import math
from dataclasses import dataclass, replace

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import Target, release, steady_side, texture
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.resource import Inputs, Resource, Vec2
from terrainview.render.frame.steps import Steps, reading
from terrainview.render.frame.variant import ON_GRID
from terrainview.render.inputs.camera import corner_rays, elevations, far_limit, frustum_planes
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.relief import HeightFunction, ladder_table
from terrainview.settings.view import Camera, Filter
from terrainview.terrain import pinhole
from terrainview.terrain.field import Field
from terrainview.terrain.mesh_density import (
    WIDEST,
    DensityMap,
    Sector,
    Tolerance,
    density_map,
    summit,
)
from terrainview.terrain.quadtree import Boxes, Quadtree, clearance_of
from terrainview.terrain.tessellation import Demand, Grids, tessellating

# Radians; that of a 2160-row picture with a 50° view. A poster or a long lens gets no finer mesh.
_FINEST_PIXEL = 4.3e-4
# Pixels; a narrower triangle only costs. But in a small picture that would cut the tips off a rough
# skyline, so there it may shrink to these radians, or the second of these pixels.
_NARROWEST, _TIP_WIDTH, _NARROWEST_TIP = 2.6, 0.0034, 1.8
_WIDEST_SEEN = 0.028  # radians, of a triangle in sight; it matters in small pictures
_DRAFT_STRIDE = 3  # a dragged slider makes every bound anew
_FLAT_WIDTH = 0.1  # radians, of triangles on ground with no height at all
# Pixels by which the mesh may miss the ground, at the default `filter.triangle_size`. Every mode
# has the same mesh, so that they differ in filtering alone.
_SKYLINE_MISS, _GROUND_MISS = 0.45, 1.8
_INDEX_PERIOD = 1024  # cells; no vertex morphs further than this


class MeshInputs(Inputs, frozen=True):
    filter: FilterUniforms
    height: HeightFunction


@dataclass(frozen=True)
class Order:
    """All that a mesh depends on."""

    field: Field
    camera: Camera
    request: FrameRequest  # for the shape of the view
    ground: float = dataclasses.field(compare=False)  # roughly the altitude under the camera
    floor: float
    tolerance: Tolerance
    generation: int  # of the shaders

    @property
    def clearance(self) -> float:
        return clearance_above(self.camera, self.ground, self.floor)


@dataclass(frozen=True)
class Choice:
    order: Order
    demand: Demand
    density: moderngl.Texture
    grids: Grids  # those with fewer cells first
    boxes: Boxes
    instances: Array  # the rows that `shaders/terrain/patch.vert` reads
    anchor: Array
    culled: int
    summit: float  # radians of elevation from the eye, above which there is only sky

    def release(self) -> None:
        self.density.release()


class _PolarGrid(Resource, frozen=True):
    first_cell: Vec2
    eye_altitude: float


class Chooser:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._quadtree = Quadtree()
        self._ladder = ladder_table(ctx)
        self._heights: Target | None = None

    def choosing(
        self,
        frame: Frame,
        inputs: MeshInputs,
        order: Order,
        all_round: bool = False,
        earlier: Demand | None = None,
    ) -> Steps[Choice]:
        """A stream's mesh goes `all_round` the eye, and is evenly fine outside the view. It is also
        fine enough for an `earlier` demand, so that it can morph from that."""
        field, camera, request = order.field, order.camera, order.request
        ground, floor, tolerance = order.ground, order.floor, order.tolerance
        eye, far, clearance = camera.position, far_limit(camera, ground), order.clearance
        sector = Sector.around(corner_rays(camera, request), clearance, far)
        sector = sector._replace(columns=steady_side(sector.columns), rows=steady_side(sector.rows))
        density, top = DensityMap.even(_FLAT_WIDTH), math.pi / 2
        if not field.flat:
            heights = self._draw_heights(frame, inputs, camera, sector)
            (texels,) = yield from reading(heights, sector[2:], 2, late=all_round)
            above, slopes = texels.transpose(2, 0, 1)
            top = top if all_round else summit(field, sector, above, floor - eye[1])
            if top > tolerance.lowest:
                density = density_map(
                    field, sector, above, slopes, clearance, floor - eye[1], tolerance
                )
            density = density.ending_in(min(tolerance.widest, WIDEST)) if all_round else density
            yield
        demand = Demand(density, np.array(eye[::2]), clearance)
        yield

        stride = _DRAFT_STRIDE if request.draft and request.view != "bounds" else 1
        patches = self._quadtree.select(field, eye, clearance, far, floor, stride)
        boxes = patches.boxes(field, eye)
        seen = boxes.within(eye, frustum_planes(camera, request))
        top = top if all_round else max(top, boxes.elevation_beyond(far, seen))
        seen &= top > tolerance.lowest
        yield

        kept = patches if all_round else patches[seen]
        grids = yield from tessellating(
            kept, [demand, *filter(None, [earlier])], seen if all_round else None
        )
        yield

        # From an anchor on the smallest patches' grid, every vertex is exact in float32, and so the
        # same in each patch that shares it.
        step = patches.size.min() if len(patches) else 1.0
        anchor = np.round(demand.eye / step) * step
        # Morphing to the earlier demand can take a vertex so much farther.
        slack = WIDEST * math.dist(demand.eye, earlier.eye) if earlier else 0.0
        widths = texture(self._ctx, density.widths.shape[::-1], 1, "f4", smooth=True)
        widths.write(density.widths)
        boxes, culled = grids.boxes(field, eye, slack), len(patches) - len(kept)
        return Choice(
            order, demand, widths, grids, boxes, _instances(grids, anchor), anchor, culled, top
        )

    def release(self) -> None:
        release(self._ladder, self._heights)

    def _draw_heights(
        self, frame: Frame, inputs: MeshInputs, camera: Camera, sector: Sector
    ) -> Target:
        size = (sector.columns, sector.rows)
        held = self._heights.size if self._heights else (0, 0)
        if self._heights is None or size[0] > held[0] or size[1] > held[1]:
            release(self._heights)
            roomy = (max(size[0] + 16, held[0]), max(size[1] + 64, held[1]))
            self._heights = Target(self._ctx, roomy, (2, "f4"))
        x, y, z = camera.position
        relief, grid = inputs.height.around(x, z, self._ladder), _PolarGrid(sector[:2], y)
        self._heights.use((0, 0, *size))
        frame.draw("terrain/polar_heights.frag", inputs.filter, relief, grid, **ON_GRID)
        return self._heights


def order_for(frame: Frame, camera: Camera, ground: float) -> Order:
    """The same for all windows and jittered samples of a picture."""
    whole = replace(frame.request.whole, ground=None)
    tolerance, generation = _tolerance(frame, camera), frame.programs.generation
    return Order(frame.field, camera, whole, ground, frame.water_floor, tolerance, generation)


def clearance_above(camera: Camera, ground: float, floor: float) -> float:
    return clearance_of(camera.position[1] - max(ground, floor), far_limit(camera, ground))


def _instances(grids: Grids, anchor: Array) -> Array:
    corner, size = grids.corner, grids.size
    spacing = size / grids.cells
    rows = np.empty((len(grids), 6), np.float32)
    rows[:, :2], rows[:, 2] = corner - anchor, spacing
    rows[:, 3:5] = (corner / spacing[:, None]).astype(np.int64) & (_INDEX_PERIOD - 1)
    rows[:, 5] = ((corner[:, 0] + corner[:, 1]) / size).astype(np.int64) & 1
    return rows


def _tolerance(frame: Frame, camera: Camera) -> Tolerance:
    request, width = frame.request, frame.scene.filter.triangle_size
    pixel = pinhole.pixel_size(camera, request.size)
    pixel = max(pixel, _FINEST_PIXEL / request.oversampling)
    detail = request.detail**2 if request.draft else request.detail
    scale, coarsening = pixel * width / Filter().triangle_size / detail, max(1 / detail, 1.0)
    return Tolerance(
        narrowest=min(pixel * _NARROWEST, max(pixel * _NARROWEST_TIP, _TIP_WIDTH)) * coarsening,
        widest=min(pixel * width / detail, _WIDEST_SEEN * coarsening),
        skyline_miss=scale * _SKYLINE_MISS,
        ground_miss=scale * _GROUND_MISS,
        lowest=float(elevations(camera, request.size, request.size[1])),
    )
