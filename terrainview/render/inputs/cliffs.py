"""The uniforms of `shaders/ground/cliffs.glsl`."""

import numpy as np

from terrainview.fractal import noise
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Resource, Vector
from terrainview.shader_constants import vector

_CELLS = np.array(vector("ground/cliffs.glsl", "CLIFF_CELLS"), np.float32).reshape(3, 3)


class CliffUniforms(Resource, frozen=True):
    cliff_origin: Vector
    cliff_cell: tuple[int, ...]
    cliff_frequency: float
    cliff_relief: float


class CliffSetup(Pass):
    def wanted(self, frame: Frame) -> bool:
        return bool(frame.defines["CLIFF_RELIEF"])

    def run(self, frame: Frame) -> CliffUniforms:
        terrain, cliffs = frame.scene.terrain, frame.scene.terrain.cliffs
        cell, within = np.divmod(np.array(frame.scene.camera.position) @ _CELLS / cliffs.size, 1)
        keys = noise.seed_keys(terrain.seed, 5, 3).tolist()
        seeded = tuple((int(index) + key) % 2**32 for index, key in zip(cell, keys, strict=True))
        return CliffUniforms(tuple(within.tolist()), seeded, 1 / cliffs.size, cliffs.relief)
