"""The passes that march and shade the hypertexture rocks."""

import itertools

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.fractal.noise import seed_keys
from terrainview.gpu.targets import Table
from terrainview.render.buffers import Buffers
from terrainview.render.classes import Pixels, draw_on
from terrainview.render.frame.request import Frame
from terrainview.settings.rocks import MAX_ROCKS
from terrainview.terrain import pinhole
from terrainview.terrain.rocks import rock_spheres

Box = tuple[int, int, int, int]  # x, y, width and height, from the bottom left
_CUBE = np.array([*itertools.product((-1, 1), repeat=3)])


class Rocks:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._table = Table(ctx, 2, MAX_ROCKS)
        self._all: Box | None = None

    def march(self, frame: Frame, buffers: Buffers) -> None:
        """March each rock within its box on the screen, then merge them into the depth."""
        assert buffers.rock_hits is not None
        rocks, ctx = frame.scene.rocks, frame.ctx
        spheres = rock_spheres(frame.field, rocks.placed)
        places, keys = self._table.rows[:, : len(spheres)]
        places[:] = spheres - (*frame.scene.camera.position, 0)
        keys.view(np.uint32)[:, 0] = [seed_keys(rock.seed, 3, 1)[0] for rock in rocks.placed]
        frame.uniforms |= {
            "Rocks": self._table.upload(),
            "rock_count": len(spheres),
            "rock_octaves": rocks.octaves,
            "rock_frequency": 1 / rocks.wavelength,
            "rock_lacunarity": rocks.lacunarity,
            "rock_persistence": rocks.persistence,
            "rock_amplitude": rocks.amplitude * (1 - rocks.persistence),
            "rock_shell": rocks.amplitude * (1 - rocks.persistence**rocks.octaves),
            "rock_material": min(rocks.material, len(frame.scene.materials) - 1),
        }
        buffers.rock_hits.framebuffer.clear()
        ctx.enable_only(moderngl.DEPTH_TEST)
        ctx.depth_func = "<"
        boxes = []
        for index, sphere in enumerate(spheres):
            if box := _screen_box(frame, sphere[:3], sphere[3] * (1 + rocks.amplitude)):
                boxes.append(box)
                frame.uniforms["rock_index"] = index
                buffers.rock_hits.use(box)
                frame.draw("rocks/march.frag")

        self._all = None
        if boxes:
            x, y = (min(box[axis] for box in boxes) for axis in (0, 1))
            right, top = (max(box[axis] + box[axis + 2] for box in boxes) for axis in (0, 1))
            self._all, rows = (x, y, right - x, top - y), frame.defines["ROWS"]
            with buffers.keeping_nearest((x, y * rows, right - x, (top - y) * rows)):
                frame.draw("rocks/stamp.frag")

    def shade(self, frame: Frame, buffers: Buffers) -> None:
        if self._all:
            buffers.picture.use(self._all)
            draw_on(frame, Pixels.GROUND, "rocks/rock.frag")

    def release(self) -> None:
        self._table.release()


def _screen_box(frame: Frame, center: Array, radius: float) -> Box | None:
    """The pixels that a sphere can cover."""
    camera, (left, top, width, height) = frame.scene.camera, frame.request.region
    corners = pinhole.project(
        camera, frame.request.size, center + radius * _CUBE @ pinhole.basis(camera)
    )
    if (corners[:, 2] <= 0).all():
        return None
    if (corners[:, 2] <= 0).any():
        return 0, 0, width, height
    pixels = corners[:, :2] - (left, top)
    x0, y0 = np.clip(pixels.min(0) - 3, 0, (width, height)).astype(int).tolist()
    x1, y1 = np.clip(pixels.max(0) + 4, 0, (width, height)).astype(int).tolist()
    return (x0, height - y1, x1 - x0, y1 - y0) if x1 > x0 and y1 > y0 else None
