"""Draws stones and tufts over the finished ground, when the eye is near it.

A first shader gives each its altitude, the colour of the ground under it and its light. Then come
their shadows, the stones and the tufts, each from back to front.
"""

from dataclasses import replace
from typing import NamedTuple

import moderngl
import numpy as np

from terrainview.gpu.targets import Target, release
from terrainview.render.forest.impostors import mipmapped
from terrainview.render.forest.quads import WIDTH, Quads
from terrainview.render.forest.scatter import STONES, TUFTS, drift_origin, scattered, tuft_texels
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.resource import Inputs, Resource, Vector, uniforms_of
from terrainview.render.frame.variant import ON_GRID
from terrainview.render.inputs.camera import frustum_planes, ground_below
from terrainview.render.inputs.relief import ReliefInputs
from terrainview.render.passes.mesh import Mesh
from terrainview.render.passes.shading import ShadingInputs

_COARSEST_TUFT = 5  # mip level
_LOW_FLIGHT = 12.0  # stones' widths above the ground; from higher, a frame of less detail has none
_TRILINEAR = 2  # TEXTURE_FILTER: what a tuft stands on is the same in every mode
_PREMULTIPLIED = (moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA)
_MULTIPLY = (moderngl.ZERO, moderngl.SRC_COLOR)


class UnderfootInputs(Inputs, frozen=True):
    shading: ShadingInputs
    relief: ReliefInputs
    mesh: Mesh
    depth: InverseDepth
    picture: Picture


class _Scatter(Resource, frozen=True):
    scatter_list: moderngl.Texture
    stone_count: int  # they come first
    scatter_shares: Vector  # of stones, tufts and dry tufts
    drift_frame: Vector
    drift_key: int


class _Items(Resource, frozen=True):
    """For `shaders/underfoot/item.glsl`."""

    item_bodies: moderngl.Texture
    item_colors: moderngl.Texture
    item_lights: moderngl.Texture
    tufts: moderngl.TextureArray


class _Dressed(NamedTuple):
    scatter: _Scatter
    items: _Items
    length: int


class UnderfootPass(Pass):
    timer = "underfoot"
    divisible = True

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._quads: Quads | None = None
        self._tufts: moderngl.TextureArray | None = None
        self._items: Target | None = None
        self._dressed: _Dressed | None = None

    def wanted(self, frame: Frame) -> bool:
        scene, request = frame.scene, frame.request
        submerged = scene.water.enabled and scene.camera.position[1] < scene.water.level
        shown = request.view in ("shaded", "albedo", "depth") and scene.pattern.kind == "none"
        return scene.underfoot.enabled and shown and not submerged and not request.draft

    def run(self, frame: Frame, inputs: UnderfootInputs) -> tuple[Picture, InverseDepth]:
        if frame.part[0] == 0:
            self._dressed = self._dress(frame, inputs)
        if self._dressed and self._quads:
            scatter, items, count = self._dressed
            uniforms, stones = uniforms_of(inputs, scatter, items), scatter.stone_count
            draws = (
                ("shadow", 0, count * (frame.request.view == "shaded")),
                ("stone", 0, stones),
                ("stone_depth", 0, stones),
                ("tuft", stones, count),
            )
            for index, (shader, start, stop) in enumerate(draws):
                shares = (min(max(end * len(draws) - index, 0), 1) for end in frame.part)
                first, last = (start + round(share * (stop - start)) for share in shares)
                if first < last:
                    self._draw(frame, inputs, shader, uniforms, first, last)
        return inputs.picture, inputs.depth

    def release(self) -> None:
        release(self._quads, self._tufts, self._items)

    def _dress(self, frame: Frame, inputs: UnderfootInputs) -> _Dressed | None:
        scene, settings = frame.scene, frame.scene.underfoot
        whole = replace(frame.request, window=None)
        clearance = scene.camera.position[1] - ground_below(scene.camera, whole, frame.field)
        if whole.detail < 1 and clearance > _LOW_FLIGHT * settings.stone_size:
            return None
        planes = frustum_planes(scene.camera, frame.request)
        planes = planes / np.linalg.norm(planes, axis=1, keepdims=True)
        stones = scattered(scene, STONES, settings.stone_size, clearance, planes)
        tufts = scattered(scene, TUFTS, settings.tuft_height, clearance, planes)
        stones = stones[stones[:, 4] < settings.stones]
        tufts = tufts[tufts[:, 4] < max(settings.tufts, settings.dry_tufts)]
        if not (count := len(stones) + len(tufts)):
            return None
        self._quads = self._quads or Quads(self.ctx)
        self._tufts = self._tufts or mipmapped(self.ctx, tuft_texels(), _COARSEST_TUFT)
        lines = -(-count // WIDTH)
        if self._items is None or self._items.size[1] < lines:
            release(self._items)
            self._items = Target(self.ctx, (WIDTH, 2 * lines), *[(4, "f4")] * 3)
        shares = (settings.stones, settings.tufts, settings.dry_tufts)
        listed = self._quads.upload("scatter", np.vstack([stones, tufts]))
        scatter = _Scatter(listed, len(stones), shares, *drift_origin(scene))
        self._items.use((0, 0, WIDTH, lines))
        frame.draw("underfoot/dress.frag", inputs, scatter, **ON_GRID, TEXTURE_FILTER=_TRILINEAR)
        bodies, colors, lights = self._items.textures
        return _Dressed(scatter, _Items(bodies, colors, lights, self._tufts), count)

    def _draw(
        self,
        frame: Frame,
        inputs: UnderfootInputs,
        shader: str,
        uniforms: dict[str, object],
        first: int,
        last: int,
    ) -> None:
        assert self._quads
        vertex = f"underfoot/{shader.removesuffix('_depth')}.vert"
        program = frame.programs.get(f"underfoot/{shader}.frag", frame.defines, vertex)
        if shader == "stone_depth":
            with inputs.depth.keeping_nearest():
                self._quads.draw(program, uniforms, first, last)
            return
        inputs.picture.picture.use_first()
        self.ctx.enable_only(moderngl.BLEND)
        self.ctx.blend_func = _MULTIPLY if shader == "shadow" else _PREMULTIPLIED
        self._quads.draw(program, uniforms, first, last)
