"""Marches the hypertexture rocks, and merges them with the ground's inverse depth."""

import itertools

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.fractal.noise import seed_keys
from terrainview.gpu.targets import Table, Target
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Viewport
from terrainview.render.frame.resource import Inputs, Resource
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.settings.rocks import MAX_ROCKS
from terrainview.terrain import pinhole
from terrainview.terrain.rocks import rock_spheres

_CUBE = np.array([*itertools.product((-1, 1), repeat=3)])


class RockHits(Resource, frozen=True):
    """The rocks' shape, for `shaders/rocks/shape.glsl`, and what each pixel's ray found."""

    rock_hits: Target  # inverse depth, the rock's number from one, noise evaluations, tests
    rock_box: Viewport | None  # around all that are on the screen
    Rocks: moderngl.Buffer
    rock_count: int
    rock_octaves: int
    rock_frequency: float
    rock_lacunarity: float
    rock_persistence: float
    rock_amplitude: float
    rock_shell: float
    rock_material: int


class RockMarchInputs(Inputs, frozen=True):
    camera: CameraUniforms
    depth: InverseDepth


class _OneRock(Resource, frozen=True):
    rock_index: int


class RockMarchPass(Pass):
    timer = "rocks"

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._table = Table(ctx, 2, MAX_ROCKS)

    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["ROCKS"])

    def run(self, frame: Frame, inputs: RockMarchInputs) -> tuple[RockHits, InverseDepth]:
        rocks = frame.scene.rocks
        spheres = rock_spheres(frame.field, rocks.placed)
        places, keys = self._table.rows[:, : len(spheres)]
        places[:] = spheres - (*frame.scene.camera.position, 0)
        keys.view(np.uint32)[:, 0] = [seed_keys(rock.seed, 3, 1)[0] for rock in rocks.placed]
        boxes = [_screen_box(frame, s[:3], s[3] * (1 + rocks.amplitude)) for s in spheres]
        if frame.request.rehearsal:
            boxes = [(0, 0, *frame.size)]
        target = frame.target("rocks", (4, "f4"), depth=frame.buffers.depth("rocks", frame.size))
        hits = RockHits(
            rock_hits=target,
            rock_box=_around([box for box in boxes if box]),
            Rocks=self._table.upload(),
            rock_count=len(spheres),
            rock_octaves=rocks.octaves,
            rock_frequency=1 / rocks.wavelength,
            rock_lacunarity=rocks.lacunarity,
            rock_persistence=rocks.persistence,
            rock_amplitude=rocks.amplitude * (1 - rocks.persistence),
            rock_shell=rocks.amplitude * (1 - rocks.persistence**rocks.octaves),
            rock_material=min(rocks.material, len(frame.scene.materials) - 1),
        )
        target.framebuffer.clear()
        self.ctx.enable_only(moderngl.DEPTH_TEST)
        self.ctx.depth_func = "<"
        for index, box in enumerate(boxes):
            if box:
                target.use(box)
                frame.draw("rocks/march.frag", inputs.camera, hits, _OneRock(index))
        if hits.rock_box:
            (x, y, width, height), rows = hits.rock_box, inputs.depth.rows
            with inputs.depth.keeping_nearest((x, y * rows, width, height * rows)):
                frame.draw("rocks/stamp.frag", hits)
        return hits, inputs.depth

    def release(self) -> None:
        self._table.release()


def _around(boxes: list[Viewport]) -> Viewport | None:
    if not boxes:
        return None
    x, y = (min(box[axis] for box in boxes) for axis in (0, 1))
    right, top = (max(box[axis] + box[axis + 2] for box in boxes) for axis in (0, 1))
    return x, y, right - x, top - y


def _screen_box(frame: Frame, center: Array, radius: float) -> Viewport | None:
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
