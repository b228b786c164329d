"""The pass that rasterises the terrain's patches."""

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear
from terrainview.gpu.targets import release
from terrainview.render.eye import far_limit, frustum_planes, ground_below
from terrainview.render.frame.request import Frame
from terrainview.render.variant import ON_GRID
from terrainview.render.views import CATEGORIES
from terrainview.terrain import pinhole
from terrainview.terrain.quadtree import Patches, Quadtree

_TALLEST = 2160  # pixels; a poster gets no more triangles than this


class Geometry:
    """Chooses patches and draws them as instances of one grid."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._quadtree = Quadtree()
        self._grids: dict[int, tuple[moderngl.Buffer, moderngl.Buffer]] = {}
        self._instances = ctx.buffer(reserve=64, dynamic=True)
        self._boxes = ctx.buffer(reserve=64, dynamic=True)
        self._chosen_for: object = None
        self._anchor = np.zeros(2)
        self.patches: Patches

    def choose(self, frame: Frame) -> None:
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
        frame.uniforms |= {
            "anchor": (self._anchor[0] - x, self._anchor[1] - z),
            "lod_eye": (camera.position[0] - x, camera.position[2] - z, self.patches.clearance),
            "mesh_angle": self.patches.angle,
            "floor_altitude": frame.water_floor,
        }

    def draw(self, frame: Frame) -> None:
        cells, count = self.patches.cells, int(self.patches.visible.sum())
        if cells not in self._grids:
            vertices, indices = _grid(cells)
            self._grids[cells] = (self._ctx.buffer(vertices), self._ctx.buffer(indices))
        grid, triangles = self._grids[cells]
        content = ((grid, "2f", "vertex"), (self._instances, "3f 3f/i", "placing", "morphing"))
        self._ctx.enable(moderngl.CULL_FACE)
        program = frame.programs.get(
            "terrain/patch.frag", frame.defines | ON_GRID, "terrain/patch.vert"
        )
        if count:
            program.draw(frame.uniforms, content, triangles, instances=count)

    def draw_boxes(self, frame: Frame) -> None:
        """The shell's bounds of the drawn patches, as lines over the picture."""
        patches, shown = self.patches, self.patches.visible
        corner, size = patches.corner[shown], patches.size[shown]
        heights = np.minimum(patches.heights[shown], 1e5)
        low = np.column_stack([corner[:, 0], heights[:, 0], corner[:, 1]])
        high = np.column_stack([corner[:, 0] + size, heights[:, 1], corner[:, 1] + size])
        tints = to_linear(CATEGORIES)[np.log2(size / patches.cells).round().astype(int) % 8]
        eye = frame.scene.camera.position
        if len(size):
            _fill(self._boxes, np.hstack([low - eye, high - eye, tints]))
            self._ctx.enable_only(moderngl.BLEND)
            frame.programs.get("terrain/box.frag", frame.defines, "terrain/box.vert").draw(
                frame.uniforms,
                ((self._boxes, "3f 3f 3f/i", "low", "high", "tint"),),
                mode=moderngl.LINES,
                vertices=24,
                instances=len(size),
            )

    def release(self) -> None:
        release(self._instances, self._boxes, *(b for grid in self._grids.values() for b in grid))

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
        _fill(self._instances, np.column_stack(columns))


def _fill(buffer: moderngl.Buffer, rows: Array) -> None:
    data = np.ascontiguousarray(rows, np.float32)
    buffer.orphan(data.nbytes)
    buffer.write(data)


def _grid(cells: int) -> tuple[Array, Array]:
    """Vertices and triangles of a patch, anticlockwise from above."""
    side = cells + 1
    z, x = np.divmod(np.arange(side * side), side)
    first = np.flatnonzero((x < cells) & (z < cells))
    indices = first[:, None] + [0, side, 1, 1, side, side + 1]
    return np.column_stack([x, z]).astype(np.float32), indices.astype(np.uint32)
