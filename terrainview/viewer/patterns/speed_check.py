"""Runs a new version of a pattern on a small patch, before the whole picture depends on it."""

import time

import moderngl

from terrainview.gpu.targets import Target, release
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.resource import Resource, Vec3
from terrainview.render.inputs.camera import camera_uniforms
from terrainview.render.passes.classify import Pixels
from terrainview.render.passes.user_pattern import GroundSlopes, PatternPass, formats_for
from terrainview.render.pipeline import Pipeline
from terrainview.scene.pattern_file import read_pattern
from terrainview.scene.scene import Scene

_SIZE = (120, 120)
_HEIGHT = 20.0  # metres from which the patch is seen
_TOO_SLOW = 0.15  # seconds, which would be ten for a picture of 1280×720
# Pixels a side. It starts small, so that a slow pattern is found out before it takes long.
_SIDES = (4, 12, 40, _SIZE[0])
_TRIES = 3  # the first of all includes the driver's compiling, and any may be interrupted


class _Noon(Resource, frozen=True):
    """Any light will do for `shaders/pattern/reflection.glsl`."""

    sun_direction: Vec3 = (0.0, 1.0, 0.0)
    sun_light: Vec3 = (1.0, 1.0, 1.0)
    ambient_light: Vec3 = (0.0, 0.0, 0.0)
    bounce_light: Vec3 = (0.0, 0.0, 0.0)


def is_quick(pipeline: Pipeline, scene: Scene) -> bool:
    """Raises InputError if it does not compile. A software driver ends even an endless loop after
    65,535 turns, which a patch of this size can wait for."""
    ctx, scene = pipeline.ctx, scene.replace({"camera.pitch": -90, "pattern.taps": 1})
    # With the real pass's formats and state, so that the driver's compiled code serves both.
    classes = ctx.depth_renderbuffer(_SIZE)
    ground = Target(ctx, _SIZE, (1, "f4"))
    target = Target(ctx, _SIZE, *formats_for(read_pattern(scene.pattern.file)), depth=classes)
    try:
        ground.framebuffer.clear(1 / _HEIGHT)
        target.framebuffer.clear(depth=0.0)
        target.framebuffer.depth_mask = False
        ctx.enable_only(moderngl.DEPTH_TEST)
        ctx.depth_func = Pixels.GROUND.value[1]
        camera = camera_uniforms(scene.camera, FrameRequest(_SIZE))
        parts = (
            camera,
            InverseDepth(ground, ground.texture, 1, (0, 0, *ground.size)),
            GroundSlopes(ground, 0),
            _Noon(),
        )

        def seconds(side: int) -> float:
            target.framebuffer.scissor, start = (0, 0, side, side), time.perf_counter()
            pipeline.stage(PatternPass).draw(pipeline.programs, scene, target, *parts)
            ctx.finish()
            return time.perf_counter() - start

        return all(any(seconds(side) < _TOO_SLOW for _ in range(_TRIES)) for side in _SIDES)
    finally:
        target.framebuffer.scissor = None  # type: ignore[assignment]
        ctx.enable_only(moderngl.NOTHING)
        release(target, ground, classes)
