"""Turns a finished frame into a textured mesh."""

import math
from dataclasses import dataclass

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import Target, release
from terrainview.live.software.depth_mesh import ROOT, triangulate
from terrainview.live.software.key_frame import KeyFrame, KeyMesh, Kind, View
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.resource import Inputs
from terrainview.render.frame.steps import Task, reading
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.sky import heading_vector
from terrainview.render.inputs.water import WaterUniforms
from terrainview.render.passes.mirror import Mirror
from terrainview.render.passes.trees import TreeLayer
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene

_GRID_POINTS = 50_000
_FINEST_CELL = 2.0  # pixels between them
_TRIANGLES = 4800
_QUICK_THINNING = 3
_TOLERANCE = (
    0.002  # of the nearest ground's inverse depth: a third of a pixel, at a parallax of 0.2
)
_SKY_STEP = 0.2  # likewise: what a skyline counts for. It has contrast, and clouds drift along it.
_SUN_HALO = (math.cos(math.radians(22)), math.cos(math.radians(3)))  # sky this near stays with it
_NEAREST_CLOUD = 400.0  # metres; nearer ones have faded out
_CALM = 1.0  # `water_roughness` below which the eye follows the mirror image, and not the waves
_GRAVITY = 9.81
_WAVE_PIXELS = 6.0  # the length of the shortest wave whose motion the eye follows
_LEAST_WATER = 0.01  # share of the picture
_QUICKEST_WAVES = 0.2  # seconds; quicker ones look like glitter, whatever the rate


@dataclass
class Drawing:
    picture: Target  # from shaders/live/key.frag
    vertices: moderngl.Buffer
    indices: moderngl.Buffer
    chosen: moderngl.Buffer  # some of those, for one draw

    def release(self) -> None:
        release(self.picture, self.vertices, self.indices, self.chosen)


def key_frame(
    source: Pipeline, scene: Scene, view: View, pixel: float, picture: Target, kind: Kind
) -> KeyFrame:
    """`source` has just drawn `scene`. The key frame takes `picture` over.

    Waves are judged by `pixel`, the window's, so that key frames of all sizes agree on them.
    """
    ctx = source.ctx
    depths, surfaces = _depth_grids(source, scene, view)
    rays, sky = view.rays(*depths.shape).astype(np.float32), surfaces <= 0
    waves = _wave_seconds(scene, pixel, rays[::4, ::4], surfaces[::4, ::4])
    depths[sky] = _cloud_depths(scene, rays[sky])
    scale = float(depths.max()) or 1.0
    budget = _TRIANGLES // (_QUICK_THINNING if kind is Kind.QUICK_TILE else 1)
    triangles = triangulate(depths / scale - np.float32(_SKY_STEP) * sky, budget, _TOLERANCE)
    # From far to near, which saves the warp a depth buffer.
    inverse_depth = np.where(sky, -scale, depths).ravel()[triangles].sum(axis=1)
    used, indices = np.unique(triangles[np.argsort(inverse_depth)], return_inverse=True)
    row, column = np.divmod(used, depths.shape[1])
    places = (column / (depths.shape[1] - 1), row / (depths.shape[0] - 1))
    vertices = np.column_stack([*places, depths.ravel()[used], sky.ravel()[used]])
    key = KeyFrame.of(view, depths, waves)
    buffers = ctx.buffer(vertices.astype(np.float32)), ctx.buffer(indices.astype(np.uint32))
    key.drawing = Drawing(picture, *buffers, ctx.buffer(reserve=12, dynamic=True))
    corners = np.ascontiguousarray(indices.reshape(-1, 3).T)
    x, y = (side * place[corners] for side, place in zip(view.size, places, strict=True))
    points = np.vstack([rays.reshape(-1, 3)[used].T, depths.ravel()[used]])
    lengths = np.hypot(x - x[[1, 2, 0]], y - y[[1, 2, 0]]).max(axis=0)
    lengths[sky.ravel()[used][corners].all(axis=0)] = np.inf
    key.mesh = KeyMesh(points, corners, lengths)
    return key


class _DepthInputs(Inputs, frozen=True):
    camera: CameraUniforms
    depth: InverseDepth
    trees: TreeLayer | None
    water: WaterUniforms | None
    mirror: Mirror | None


def _depth_grids(source: Pipeline, scene: Scene, view: View) -> Array:
    """Inverse depths to warp by, and those of the surfaces. Row 0 is the bottom."""
    cell = max(math.sqrt(math.prod(view.size) / _GRID_POINTS), _FINEST_CELL)
    columns, rows = (ROOT * math.ceil(side / cell / ROOT) + 1 for side in view.size)
    inputs, clouds, water = source.inputs(_DepthInputs), scene.clouds, scene.water
    calm = bool(inputs.mirror and inputs.water and inputs.water.water_roughness < _CALM)
    height = clouds.altitude + scene.camera.position[1] - 2 * water.level
    uniforms = inputs.uniforms | {
        "cells": (columns - 1, rows - 1),
        "tree_height": scene.trees.height,
        "mirrored_clouds": clouds.enabled / max(height, _NEAREST_CLOUD),
        "shallows": water.clarity,
    }
    defines = {"CALM_WATER": calm, "TREE_LAYER": inputs.trees is not None}
    grid = Target(source.ctx, (columns, rows), (2, "f4"))
    try:
        grid.use()
        source.programs.get("live/depth_grid.frag", defines).draw(uniforms)
        (texels,) = Task(reading(grid, grid.size, 2, late=False)).finish()
    finally:
        grid.release()
    return np.asarray(np.nan_to_num(texels.transpose(2, 0, 1).copy(), posinf=0))


def _cloud_depths(scene: Scene, rays: Array) -> Array:
    """The sky is warped as the plane of the clouds, but for the sun, which is infinitely far."""
    height = scene.clouds.altitude - scene.camera.position[1]
    if not (scene.clouds.enabled and height):
        return np.zeros(len(rays))
    rise, heading = math.radians(scene.sun.elevation), heading_vector(scene.sun.azimuth)
    sun = (math.cos(rise) * heading.real, math.sin(rise), math.cos(rise) * heading.imag)
    away = np.interp(rays @ sun / np.sqrt(np.einsum("ij,ij->i", rays, rays)), _SUN_HALO, (1, 0))
    return np.asarray(away * np.clip(rays[:, 1] / height, 0, 1 / _NEAREST_CLOUD))


def _wave_seconds(scene: Scene, pixel: float, rays: Array, depths: Array) -> float:
    """A quarter of the period of the shortest waves that show on a fair part of the water."""
    water = scene.water
    height = scene.camera.position[1] - water.level
    if not (water.enabled and water.speed and water.amplitude and height > 0):
        return math.inf
    near = depths[(depths > 0) & (abs(rays[..., 1] + height * depths) < 0.01 * height * depths)]
    # A footprint is longer than it is wide by the distance over the height. This is the mean.
    lengths = _WAVE_PIXELS * pixel / near / np.sqrt(height * near)
    lengths = lengths[lengths < water.wavelength]
    if len(lengths) < _LEAST_WATER * depths.size:
        return math.inf
    period = math.sqrt(2 * math.pi * float(np.median(lengths)) / _GRAVITY) / water.speed
    return max(period / 4, _QUICKEST_WAVES)
