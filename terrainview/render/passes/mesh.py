"""Chooses the mesh: which patches are drawn, and how finely."""

import math
from dataclasses import dataclass, replace

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import Target, release, texture
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Inputs, Resource, Vec2, Vec3, Vector
from terrainview.render.frame.variant import ON_GRID
from terrainview.render.inputs.camera import corner_rays, far_limit, frustum_planes, ground_below
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.relief import HeightFunction, ladder_table
from terrainview.settings.view import Camera, Filter
from terrainview.terrain import pinhole
from terrainview.terrain.mesh_density import DensityMap, Sector, Tolerance, density_map
from terrainview.terrain.quadtree import Quadtree, clearance_of
from terrainview.terrain.tessellation import Grids, tessellate

# Radians; that of a 2160-row picture with a 50° view. A poster or a long lens gets no finer mesh.
_FINEST_PIXEL = 4.3e-4
_NARROWEST = 2.6  # pixels; a narrower triangle only costs
_WIDEST_SEEN = 0.028  # radians, of a triangle in sight; it matters in small pictures
_DRAFT_STRIDE = 3  # a dragged slider makes every bound anew
_FLAT_WIDTH = 0.1  # radians, of triangles on ground with no height at all
# Pixels by which the mesh may miss the ground, at the default `filter.triangle_size`. Every mode
# has the same mesh, so that they differ in filtering alone.
_SKYLINE_MISS, _GROUND_MISS = 0.45, 1.8


class Mesh(Resource, frozen=True):
    """The patches in this frame's window, and the uniforms of `shaders/terrain/patch.vert`."""

    grids: Grids
    numbers: Array  # of those patches, which all windows of one picture agree on
    culled: int
    world_anchor: Array
    anchor: Vec2
    lod_eye: Vec3
    density_map: moderngl.Texture
    density_sector: Vector
    floor_altitude: float


class MeshInputs(Inputs, frozen=True):
    filter: FilterUniforms
    height: HeightFunction


class _PolarGrid(Resource, frozen=True):
    first_cell: Vec2
    eye_altitude: float


@dataclass(frozen=True)
class _Choice:
    """The mesh of a whole picture, which its windows and its jittered samples share."""

    key: object
    grids: Grids
    culled: int
    anchor: Array
    clearance: float
    sector: Sector


class MeshPass(Pass):
    timer = "mesh"

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._quadtree = Quadtree()
        self._ladder = ladder_table(ctx)
        self._heights: Target | None = None
        self._density: moderngl.Texture | None = None
        self._choice: _Choice | None = None

    def run(self, frame: Frame, inputs: MeshInputs) -> Mesh:
        request, (x, _, z) = frame.request, frame.scene.camera.position
        camera = request.lod_camera or frame.scene.camera
        tolerance = _tolerance(frame, camera)
        key = (
            frame.field,
            camera,
            request.size,
            tolerance,
            frame.water_floor,
            frame.programs.generation,
        )
        if self._choice is None or self._choice.key != key:
            self._choice = self._choose(frame, inputs, camera, tolerance, key)
        choice, planes = self._choice, frustum_planes(camera, request)
        numbers = np.flatnonzero(choice.grids.in_frustum(frame.field, camera.position, planes))
        assert self._density is not None
        return Mesh(
            grids=choice.grids[numbers],
            numbers=numbers,
            culled=choice.culled + len(choice.grids) - len(numbers),
            world_anchor=choice.anchor,
            anchor=(choice.anchor[0] - x, choice.anchor[1] - z),
            lod_eye=(camera.position[0] - x, camera.position[2] - z, choice.clearance),
            density_map=self._density,
            density_sector=tuple(choice.sector),
            floor_altitude=frame.water_floor,
        )

    def release(self) -> None:
        release(self._ladder, self._heights, self._density)

    def _choose(
        self, frame: Frame, inputs: MeshInputs, camera: Camera, tolerance: Tolerance, key: object
    ) -> _Choice:
        field, eye, floor = frame.field, camera.position, frame.water_floor
        whole = replace(frame.request, window=None)
        ground = ground_below(camera, whole, field)
        far = far_limit(camera, ground)
        clearance = clearance_of(eye[1] - max(ground, floor), far)
        sector = Sector.around(corner_rays(camera, whole), clearance, far)
        heights = None if field.flat else self._draw_heights(frame, inputs, camera, sector)

        stride = _DRAFT_STRIDE if whole.draft and whole.view != "bounds" else 1
        patches = self._quadtree.select(field, eye, clearance, far, floor, stride)
        seen = patches[patches.in_frustum(field, eye, frustum_planes(camera, whole))]
        density = DensityMap.even(_FLAT_WIDTH)
        if heights:
            size = (sector.columns, sector.rows)
            data = heights.framebuffer.read((0, 0, *size), 2, dtype="f4")
            above, slopes = (
                np.frombuffer(data, np.float32).reshape(*size[::-1], 2).transpose(2, 0, 1)
            )
            density = density_map(
                field, sector, above, slopes, clearance, floor - eye[1], tolerance
            )
        release(self._density)
        self._density = texture(self.ctx, density.widths.shape[::-1], 1, "f4", smooth=True)
        self._density.write(density.widths)

        # From an anchor on the smallest patches' grid, every vertex is exact in float32, and so the
        # same in each patch that shares it.
        step = patches.size.min() if len(patches) else 1.0
        level_eye = np.array(eye[::2])
        grids = tessellate(seen, density, level_eye, clearance)
        anchor = np.round(level_eye / step) * step
        return _Choice(key, grids, len(patches) - len(seen), anchor, clearance, density.sector)

    def _draw_heights(
        self, frame: Frame, inputs: MeshInputs, camera: Camera, sector: Sector
    ) -> Target:
        size = (sector.columns, sector.rows)
        held = self._heights.size if self._heights else (0, 0)
        if self._heights is None or size[0] > held[0] or size[1] > held[1]:
            release(self._heights)
            roomy = (max(size[0] + 16, held[0]), max(size[1] + 64, held[1]))
            self._heights = Target(self.ctx, roomy, (2, "f4"))
        x, y, z = camera.position
        relief, grid = inputs.height.around(x, z, self._ladder), _PolarGrid(sector[:2], y)
        self._heights.use((0, 0, *size))
        frame.draw("terrain/polar_heights.frag", inputs.filter, relief, grid, **ON_GRID)
        return self._heights


def _tolerance(frame: Frame, camera: Camera) -> Tolerance:
    request, width = frame.request, frame.scene.filter.triangle_size
    pixel = pinhole.pixel_size(camera, request.size)
    pixel = max(pixel, _FINEST_PIXEL / request.oversampling)
    detail = request.detail**2 if request.draft else request.detail
    scale, coarsening = pixel * width / Filter().triangle_size / detail, max(1 / detail, 1.0)
    return Tolerance(
        narrowest=pixel * _NARROWEST * coarsening,
        widest=min(pixel * width / detail, _WIDEST_SEEN * coarsening),
        skyline_miss=scale * _SKYLINE_MISS,
        ground_miss=scale * _GROUND_MISS,
        lowest=min(math.radians(camera.pitch - camera.fov / 2), 0.0),
    )
