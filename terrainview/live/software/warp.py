"""Turns a finished frame into a textured mesh, and draws that from another pose."""

import math
from dataclasses import dataclass
from typing import Any

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import Target, release
from terrainview.live.software.coverage import Layer
from terrainview.live.software.depth_mesh import ROOT, triangulate
from terrainview.live.software.key_frame import KeyFrame, KeyMesh, View
from terrainview.render.inputs.sky import heading_vector
from terrainview.scene.scene import Scene
from terrainview.terrain import pinhole

_GRID_POINTS = 50_000
_FINEST_CELL = 2.0  # pixels between them
_TRIANGLES = 4800
_QUICK_THINNING = 3
_TOLERANCE = 0.002  # of the nearest ground's inverse depth: a third of a pixel, at a strain of 0.2
_SKY_STEP = 0.2  # likewise: what a skyline counts for. It has contrast, and clouds drift along it.
_SUN_HALO = (math.cos(math.radians(12)), math.cos(math.radians(3)))  # sky this near stays with it
_NEAREST_CLOUD = 400.0  # metres; nearer ones have faded out
_OVER_OPAQUE: Any = (moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA, moderngl.ZERO, moderngl.ONE)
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
    programs: Programs,
    scene: Scene,
    view: View,
    pixel: float,
    picture: Target,
    depth: Target,
    quick: bool,
) -> KeyFrame:
    """`scene` is the one that was drawn, and `depth` its inverse depth. It takes `picture` over.

    Waves are judged by `pixel`, the window's, so that key frames of all sizes agree on them.
    """
    ctx = picture.framebuffer.ctx
    depths = _depth_grid(programs, view, depth)
    rays, sky = view.rays(*depths.shape).astype(np.float32), depths <= 0
    waves = _wave_seconds(scene, pixel, rays[::4, ::4], depths[::4, ::4])
    depths[sky] = _cloud_depths(scene, rays[sky])
    scale = float(depths.max()) or 1.0
    budget = _TRIANGLES // (_QUICK_THINNING if quick else 1)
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
    key.mesh = KeyMesh(points, corners, np.hypot(x - x[[1, 2, 0]], y - y[[1, 2, 0]]).max(axis=0))
    return key


def draw(
    programs: Programs, target: moderngl.Framebuffer, layer: Layer, scene: Scene, shown: View
) -> None:
    """Into a framebuffer that is in use."""
    ctx, (camera, size, time), drawing = target.ctx, layer.key.view, layer.key.drawing
    if layer.key.view == shown and layer.opacity == 1:
        ctx.enable_only(moderngl.NOTHING)
        programs.get("live/still.frag").draw({"key_frame": drawing.picture})
        return
    indices = drawing.indices
    if layer.triangles is not None and layer.key.mesh:
        if not layer.triangles.any():
            return
        chosen = np.ascontiguousarray(layer.key.mesh.corners.T[layer.triangles], np.uint32)
        indices = drawing.chosen
        indices.orphan(chosen.nbytes)
        indices.write(chosen)
    # Rows that turn a direction in the world into the window's x, y and w in clip space.
    to_clip = pinhole.basis(shown.camera) / np.append(shown.reach, 1)[:, None]
    right, up, forward = pinhole.basis(camera) * np.append(layer.key.view.reach, 1)[:, None]
    wind = scene.clouds.speed * (shown.time - time) * heading_vector(scene.clouds.heading)
    vectors = {
        "corner": forward - right - up,
        "across": 2 * right,
        "upward": 2 * up,
        "old_eye": np.subtract(camera.position, shown.camera.position),
        "drift": np.array([wind.real, 0, wind.imag]),
    }
    uniforms = {name: tuple((to_clip @ vector).tolist()) for name, vector in vectors.items()}
    ctx.enable_only(moderngl.CULL_FACE | (moderngl.BLEND if layer.opacity < 1 else 0))
    ctx.blend_func = _OVER_OPAQUE
    program = programs.get("live/warp.frag", vertex="live/warp.vert")
    values = uniforms | {"key_frame": drawing.picture, "key_size": size, "opacity": layer.opacity}
    values["sharpness"] = layer.key.sharpness(shown)
    content = ((drawing.vertices, "4f", "point"),)
    try:
        for left, bottom, end, top in layer.boxes:
            target.scissor = (left, bottom, end - left, top - bottom)
            program.draw(values, content, indices, vertices=indices.size // 4)
    finally:
        target.scissor = None  # type: ignore[assignment]
        ctx.enable_only(moderngl.NOTHING)


def _depth_grid(programs: Programs, view: View, depth: Target) -> Array:
    """Row 0 is the bottom."""
    cell = max(math.sqrt(math.prod(view.size) / _GRID_POINTS), _FINEST_CELL)
    columns, rows = (ROOT * math.ceil(side / cell / ROOT) + 1 for side in view.size)
    grid = Target(depth.framebuffer.ctx, (columns, rows), (1, "f4"))
    try:
        grid.use()
        uniforms = {"inverse_depth": depth, "cells": (columns - 1, rows - 1)}
        programs.get("live/depth_grid.frag").draw(uniforms)
        data = grid.framebuffer.read(components=1, dtype="f4")
    finally:
        grid.release()
    return np.nan_to_num(np.frombuffer(data, np.float32).reshape(rows, columns), posinf=0)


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
