"""Draws stones and tufts over the finished ground, when the eye is near it.

A first shader gives each its altitude, the colour of the ground under it and its light. Then come
their shadows, the stones and the tufts, each from back to front.
"""

from typing import NamedTuple

import moderngl

from terrainview.gpu.targets import Target, release, steady_side
from terrainview.render.forest.impostors import mipmapped
from terrainview.render.forest.quads import WIDTH
from terrainview.render.forest.scatter import drift_origin, tuft_texels
from terrainview.render.forest.scatter_list import ScatterList
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.resource import Inputs, Resource, Vector, uniforms_of
from terrainview.render.frame.variant import ISOTROPIC, ON_GRID
from terrainview.render.inputs.camera import ground_below
from terrainview.render.inputs.relief import ReliefInputs
from terrainview.render.passes.mesh import Mesh
from terrainview.render.passes.shading import ShadingInputs

_COARSEST_TUFT = 5  # mip level
_LOW_FLIGHT = 12.0  # stones' widths above the ground; from higher, a frame of less detail has none
# For what a tuft stands on.
_IN_EVERY_MODE = ON_GRID | {"TEXTURE_FILTER": ISOTROPIC, "SLOPE_VARIANCE": 0}
_PREMULTIPLIED = (moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA)
_MULTIPLY = (moderngl.ZERO, moderngl.SRC_COLOR)


class ScatterInputs(Inputs, frozen=True):
    shading: ShadingInputs
    relief: ReliefInputs
    mesh: Mesh
    depth: InverseDepth
    picture: Picture


class _Scatter(Resource, frozen=True):
    scatter_list: moderngl.Texture
    scatter_eye: Vector  # that the list was made for, from the present one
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


class _Grounded(NamedTuple):
    scatter: _Scatter
    items: _Items
    length: int


class ScatterPass(Pass):
    timer = "underfoot"
    divisible = True

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._list: ScatterList | None = None
        self._tufts: moderngl.TextureArray | None = None
        self._items: Target | None = None
        self._grounded: _Grounded | None = None

    def wanted(self, frame: Frame) -> bool:
        scene, request = frame.scene, frame.request
        submerged = scene.water.enabled and scene.camera.position[1] < scene.water.level
        shown = request.view in ("shaded", "albedo", "depth") and scene.pattern.kind == "none"
        return scene.underfoot.enabled and shown and not submerged and not request.draft

    def run(self, frame: Frame, inputs: ScatterInputs) -> tuple[Picture, InverseDepth]:
        if frame.part[0] == 0:
            self._grounded = self._ground(frame, inputs)
        if self._grounded and self._list:
            scatter, items, count = self._grounded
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
        release(self._list, self._tufts, self._items)

    def _ground(self, frame: Frame, inputs: ScatterInputs) -> _Grounded | None:
        scene, settings = frame.scene, frame.scene.underfoot
        whole = frame.request.whole
        clearance = scene.camera.position[1] - ground_below(scene.camera, whole, frame.field)
        clearance *= not whole.rehearsal
        if whole.detail < 1 and clearance > _LOW_FLIGHT * settings.stone_size:
            return None
        self._list = self._list or ScatterList(self.ctx)
        listed, rows = self._list.of(frame, clearance)
        self.catching_up = self._list.catching_up
        if not (count := len(listed.rows)):
            return None
        self._tufts = self._tufts or mipmapped(self.ctx, tuft_texels(), _COARSEST_TUFT)
        lines = -(-count // WIDTH)
        if self._items is None or self._items.size[1] < lines:
            release(self._items)
            self._items = Target(self.ctx, (WIDTH, steady_side(2 * lines)), *[(4, "f4")] * 3)
        shares = (settings.stones, settings.tufts, settings.dry_tufts)
        (east, _, south), (x, _, z) = listed.eye, scene.camera.position
        scatter = _Scatter(rows, (east - x, south - z), listed.stones, shares, *drift_origin(scene))
        self._items.use((0, 0, WIDTH, lines))
        frame.draw("underfoot/place.frag", inputs, scatter, **_IN_EVERY_MODE)
        bodies, colors, lights = self._items.textures
        return _Grounded(scatter, _Items(bodies, colors, lights, self._tufts), count)

    def _draw(
        self,
        frame: Frame,
        inputs: ScatterInputs,
        shader: str,
        uniforms: dict[str, object],
        first: int,
        last: int,
    ) -> None:
        assert self._list
        vertex = f"underfoot/{shader.removesuffix('_depth')}.vert"
        program = frame.programs.get(f"underfoot/{shader}.frag", frame.defines, vertex)
        if shader == "stone_depth":
            with inputs.depth.keeping_nearest():
                self._list.quads.draw(program, uniforms, first, last)
            return
        inputs.picture.picture.use_first()
        self.ctx.enable_only(moderngl.BLEND)
        self.ctx.blend_func = _MULTIPLY if shader == "shadow" else _PREMULTIPLIED
        self._list.quads.draw(program, uniforms, first, last)
