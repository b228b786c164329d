"""Draws a key frame's mesh from another pose."""

from typing import Any

import moderngl
import numpy as np

from terrainview.gpu.programs import Programs
from terrainview.live.software.coverage import Layer
from terrainview.live.software.key_frame import View
from terrainview.render.inputs.sky import heading_vector
from terrainview.scene.scene import Scene
from terrainview.terrain import pinhole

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
    indices, content = drawing.indices, ((drawing.vertices, "4f", "point"),)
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
            program.draw(values, content, indices, vertices=indices.size // 4)
    finally:
        target.scissor = None  # type: ignore[assignment]
        ctx.enable_only(moderngl.NOTHING)
