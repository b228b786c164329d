"""Rasterises the mesh into inverse depth."""

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.programs import Program, Values
from terrainview.gpu.targets import refill, release
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.resource import Inputs, uniforms_of
from terrainview.render.frame.variant import ON_GRID
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.relief import ReliefInputs
from terrainview.render.mesh.choice import Choice
from terrainview.render.passes.mesh import Mesh
from terrainview.terrain.tessellation import CELL_COUNTS

# A software driver shades vertices on the calling thread, and fills triangles on its others, but
# only once the target changes. So after so many another is touched; moderngl has no `glFlush`.
_LOT = 40_000


class GeometryInputs(Inputs, frozen=True):
    camera: CameraUniforms
    filter: FilterUniforms
    relief: ReliefInputs
    mesh: Mesh


class GeometryPass(Pass):
    """Patches with the same number of cells are instances of one grid."""

    timer = "geometry"
    divisible = True

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._buffers: dict[int, tuple[moderngl.Buffer, ...]] = {}  # vertices, indices, instances

    def run(self, frame: Frame, inputs: GeometryInputs) -> InverseDepth:
        rows, lines = frame.defines["ROWS"], frame.defines["MESH_VIEW"]
        size = (frame.size[0], rows * frame.size[1])
        tested = frame.buffers.depth("mesh", size) if lines else None
        target = frame.target("depth", (1, "f4"), *[(4, "f2")] * lines, size=size, depth=tested)
        if frame.part[0] == 0:
            target.use()  # or the last target's scissor would cut the clearing
            target.framebuffer.clear()
        depth = InverseDepth(
            target, target.textures[-1], rows, (0, 0, frame.size[0], inputs.mesh.ground_rows)
        )
        defines, uniforms = {**frame.defines, **ON_GRID}, uniforms_of(inputs)
        program = frame.programs.get("terrain/patch.frag", defines, "terrain/patch.vert")
        numbers, lots = _part_of(inputs.mesh, *frame.part), 1
        if frame.programs.software:
            lots += int(inputs.mesh.choice.grids.triangles[numbers].sum()) // _LOT
        with depth.keeping_nearest():
            for index, lot in enumerate(np.array_split(numbers, lots)):
                if index:
                    frame.target("elsewhere", (1, "f1"), size=(1, 1)).framebuffer.clear()
                self._draw(program, uniforms, inputs.mesh.choice, lot)
        return depth

    def release(self) -> None:
        release(*(buffer for buffers in self._buffers.values() for buffer in buffers))

    def _draw(self, program: Program, uniforms: Values, choice: Choice, numbers: Array) -> None:
        self.ctx.enable(moderngl.CULL_FACE)
        instances = choice.instances.take(numbers, axis=0)
        ends = choice.grids.cells.take(numbers).searchsorted(CELL_COUNTS, "right").tolist()
        for cells, start, stop in zip(CELL_COUNTS.tolist(), [0, *ends], ends, strict=False):
            if start == stop:
                continue
            if cells not in self._buffers:
                self._buffers[cells] = tuple(map(self.ctx.buffer, (*_grid(cells), bytes(4))))
            vertices, indices, placings = self._buffers[cells]
            refill(placings, instances[start:stop])
            content = ((vertices, "2f", "vertex"), (placings, "3f 3f/i", "placing", "lattice"))
            program.draw(uniforms, content, indices, instances=stop - start)


def _part_of(mesh: Mesh, start: float, end: float) -> Array:
    """The numbers of the patches between two shares of all triangles."""
    if (start, end) == (0, 1):
        return mesh.numbers
    counts = mesh.triangles
    shares = (np.cumsum(counts) - counts) / max(counts.sum(), 1)
    return np.asarray(mesh.numbers[(start <= shares) & (shares < end)])


def _grid(cells: int) -> tuple[Array, Array]:
    """Vertices and triangles of a patch, anticlockwise from above."""
    side = cells + 1
    z, x = np.divmod(np.arange(side * side), side)
    first = np.flatnonzero((x < cells) & (z < cells))
    indices = first[:, None] + [0, side, 1, 1, side, side + 1]
    return np.column_stack([x, z]).astype(np.float32), indices.astype(np.uint32)
