"""Draws a key frame's mesh from another pose."""

from typing import Any

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.programs import Programs
from terrainview.live.software.coverage import Layer
from terrainview.live.software.key_frame import View
from terrainview.render.inputs.sky import heading_vector
from terrainview.scene.scene import Scene
from terrainview.terrain import pinhole

_BEFORE = 1.15  # times the inverse depth of its triangle's farthest corner: a corner on a ridge
_OVER_OPAQUE: Any = (moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA, moderngl.ZERO, moderngl.ONE)


def draw(
    programs: Programs, target: moderngl.Framebuffer, layer: Layer, scene: Scene, shown: View
) -> None:
    """Into a framebuffer that is in use."""
    ctx, (camera, size, time), drawing = target.ctx, layer.key.view, layer.key.drawing
    if layer.key.view == shown and layer.opacity == 1:
        ctx.enable_only(moderngl.NOTHING)
        programs.get("live/still.frag").draw({"key_frame": drawing.picture})
        return
    indices: moderngl.Buffer | None = drawing.indices
    content: tuple[tuple[Any, ...], ...]
    content = ((drawing.vertices, "4f", "point"), (drawing.vertices, "2f 8x", "shown_place"))
    count = drawing.indices.size // 4
    if layer.triangles is not None and layer.key.mesh:
        corners = layer.key.mesh.corners.T[layer.triangles]
        if not (count := corners.size):
            return
        if layer.torn:
            chosen = _backdrops(layer.key.mesh.vertices[corners])
            indices, content = None, ((drawing.chosen, "4f 2f", "point", "shown_place"),)
        else:
            indices, chosen = drawing.chosen, np.ascontiguousarray(corners, np.uint32)
        drawing.chosen.orphan(chosen.nbytes)
        drawing.chosen.write(chosen)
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
    blended = layer.opacity < 1 or layer.feather is not None
    ctx.enable_only(moderngl.CULL_FACE | moderngl.BLEND * blended)
    ctx.blend_func = _OVER_OPAQUE
    program = programs.get("live/warp.frag", {"BLENDED": blended}, vertex="live/warp.vert")
    values = uniforms | {"key_frame": drawing.picture, "key_size": size, "opacity": layer.opacity}
    values["sharpness"] = layer.key.sharpness(shown)
    values["feather"] = tuple(1 / max(band, 1e-6) for band in layer.feather or (0,) * 4)
    try:
        for left, bottom, end, top in layer.boxes:
            target.scissor = (left, bottom, end - left, top - bottom)
            program.draw(values, content, indices, vertices=count)
    finally:
        target.scissor = None  # type: ignore[assignment]
        ctx.enable_only(moderngl.NOTHING)


def _backdrops(triangles: Array) -> Array:
    """Vertices (n, 3, 4), each with the place whose colour it shows: on a ridge, that behind it."""
    depths = triangles[..., 2] * (1 - triangles[..., 3])  # the sky is behind everything
    farthest = np.take_along_axis(triangles, depths.argmin(axis=1)[:, None, None], axis=1)
    before = depths > _BEFORE * depths.min(axis=1, keepdims=True)
    places = np.where(before[..., None], farthest[..., :2], triangles[..., :2])
    return np.concatenate([triangles, places], axis=-1)
