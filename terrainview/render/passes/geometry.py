"""Rasterises the terrain's patches into inverse depth."""

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import refill, release
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.resource import Inputs, Resource, Vec2, Vec3, uniforms_of
from terrainview.render.frame.variant import ON_GRID
from terrainview.render.inputs.camera import CameraUniforms, far_limit, frustum_planes, ground_below
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.relief import ReliefInputs
from terrainview.terrain import pinhole
from terrainview.terrain.quadtree import Patches, Quadtree

_TALLEST = 2160  # pixels; a poster gets no more triangles than this


class Mesh(Resource, frozen=True):
    """The patches that were chosen, and the uniforms of `shaders/terrain/patch.vert`."""

    patches: Patches
    anchor: Vec2
    lod_eye: Vec3
    mesh_angle: float
    floor_altitude: float


class GeometryInputs(Inputs, frozen=True):
    camera: CameraUniforms
    filter: FilterUniforms
    relief: ReliefInputs


class GeometryPass(Pass):
    """Chooses patches and draws them as instances of one grid."""

    timer = "geometry"

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._quadtree = Quadtree()
        self._grids: dict[int, tuple[moderngl.Buffer, moderngl.Buffer]] = {}
        self._instances = ctx.buffer(reserve=64, dynamic=True)
        self._chosen_for: object = None
        self._anchor = np.zeros(2)
        self.patches: Patches

    def run(self, frame: Frame, inputs: GeometryInputs) -> tuple[Mesh, InverseDepth]:
        rows, lines = frame.defines["ROWS"], frame.defines["MESH_VIEW"]
        size = (frame.size[0], rows * frame.size[1])
        tested = frame.buffers.depth("mesh", size) if lines else None
        target = frame.target("depth", (1, "f4"), *[(4, "f2")] * lines, size=size, depth=tested)
        target.framebuffer.clear()
        mesh, depth = self._choose(frame), InverseDepth(target, target.textures[-1], rows)
        with depth.keeping_nearest():
            self._draw(frame, inputs, mesh)
        return mesh, depth

    def _choose(self, frame: Frame) -> Mesh:
        request, scene = frame.request, frame.scene
        camera = request.lod_camera or scene.camera
        pixel = pinhole.pixel_size(camera, (1, min(request.size[1], _TALLEST)))
        angle = max(pixel * scene.filter.triangle_size / request.detail, 0.002)
        key = (frame.field, camera, request.size, request.window, angle, frame.water_floor)
        if key != self._chosen_for:
            ground = ground_below(camera, request, frame.field)
            self.patches = self._quadtree.select(
                frame.field,
                camera.position,
                ground,
                frustum_planes(camera, request),
                far_limit(camera, ground),
                angle,
                frame.water_floor,
            )
            self._chosen_for = key
            self._upload(np.array(camera.position[::2]))
        x, _, z = scene.camera.position
        return Mesh(
            self.patches,
            (self._anchor[0] - x, self._anchor[1] - z),
            (camera.position[0] - x, camera.position[2] - z, self.patches.clearance),
            self.patches.angle,
            frame.water_floor,
        )

    def _draw(self, frame: Frame, inputs: GeometryInputs, mesh: Mesh) -> None:
        cells, count = self.patches.cells, int(self.patches.visible.sum())
        if cells not in self._grids:
            vertices, indices = _grid(cells)
            self._grids[cells] = (self.ctx.buffer(vertices), self.ctx.buffer(indices))
        grid, triangles = self._grids[cells]
        content = ((grid, "2f", "vertex"), (self._instances, "3f 3f/i", "placing", "morphing"))
        self.ctx.enable(moderngl.CULL_FACE)
        program = frame.programs.get(
            "terrain/patch.frag", {**frame.defines, **ON_GRID}, "terrain/patch.vert"
        )
        if count:
            program.draw(uniforms_of(inputs, mesh), content, triangles, instances=count)

    def release(self) -> None:
        release(self._instances, *(b for grid in self._grids.values() for b in grid))

    def _upload(self, eye: Array) -> None:
        patches, shown = self.patches, self.patches.visible
        if not shown.any():
            return
        # From an anchor on the finest patches' grid, every vertex is exact in float32, and so the
        # same in each patch that shares it.
        finest = patches.size.min()
        self._anchor = np.round(eye / finest) * finest
        corner, size = patches.corner[shown], patches.size[shown]
        checker = (corner.sum(1) / size) % 2
        columns = [corner - self._anchor, size / patches.cells, patches.morph[shown], checker]
        refill(self._instances, np.column_stack(columns))


def _grid(cells: int) -> tuple[Array, Array]:
    """Vertices and triangles of a patch, anticlockwise from above."""
    side = cells + 1
    z, x = np.divmod(np.arange(side * side), side)
    first = np.flatnonzero((x < cells) & (z < cells))
    indices = first[:, None] + [0, side, 1, 1, side, side + 1]
    return np.column_stack([x, z]).astype(np.float32), indices.astype(np.uint32)
