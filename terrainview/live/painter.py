"""Draws what the scheduler asks for."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import moderngl
from msgspec import structs

from terrainview.gpu.targets import Target, release
from terrainview.live import warp
from terrainview.live.coverage import Layer
from terrainview.live.job import Step
from terrainview.live.key_frame import KeyFrame, View
from terrainview.live.planner import spare
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.request import FrameRequest
from terrainview.render.passes.mesh import Mesh
from terrainview.render.passes.shadows import ShadowPass
from terrainview.render.pipeline import Pipeline
from terrainview.render.sliced import SlicedPipeline, band, divides
from terrainview.scene.scene import Scene
from terrainview.terrain.field import field_of
from terrainview.terrain.pinhole import Size

_QUICK_DETAIL = 0.5
_FLIGHT_DETAIL = 0.7  # of the tier's, in a key frame that will only be seen warped
_SHADOW_PIECES = 8  # one for each cascade
_KEPT_HEIGHT = 0.5  # share of the camera's height above ground, which a key frame's has at least


class PipelinePainter:
    def __init__(
        self,
        pipeline: Pipeline,
        canvas: Callable[[Size], moderngl.Framebuffer],
        detail: float = 1.0,
    ) -> None:
        """`canvas` puts an 8-bit framebuffer of a size in use. It gets the picture, in sRGB."""
        self.detail = detail
        self.ground: float | None = None  # roughly the altitude under the camera, if it is known
        self.triangles = 0  # of the last frame that was drawn
        self.screen: moderngl.Framebuffer | None = None  # which the picture starts at the corner of
        self.on_screen = False  # whether it has been drawn there; the screen's owner resets this
        self._pipeline, self._canvas = pipeline, canvas
        self._unkept: tuple[list[Layer], Scene, View] | None = None
        self._sliced: dict[bool, SlicedPipeline] = {}  # by whether their key frames are quick
        self._pictures: dict[bool, Target] = {}  # in the making, likewise
        self._finished: dict[bool, KeyFrame] = {}
        self._waits = 0

    @property
    def revision(self) -> object:
        self._waits += self._pipeline.pending  # a tile is about to change
        return self._pipeline.programs.generation, self._waits, self.detail

    def detail_of(self, quick: bool) -> float:
        """Only a software driver gains much by a coarser mesh."""
        return _QUICK_DETAIL if quick and self._pipeline.programs.software else self.detail

    def whole(self, scene: Scene, size: Size, quick: bool) -> None:
        self.put(self._pipeline.draw(scene, self._request(size, quick, self.ground)))

    def put(self, linear: moderngl.Texture) -> None:
        """Show a picture in linear colour."""
        self._canvas(linear.size)
        self._unkept, self.on_screen = None, False
        encode = self._pipeline.programs.get("frame/encode.frag")
        encode.draw({"linear_picture": linear, "corner": (0, 0)})
        self.triangles = self._pipeline.stats.triangles
        self._waits += self._pipeline.pending

    def begin(self, scene: Scene, view: View, shown: View, quick: bool) -> list[Step]:
        ground = self.ground
        if view.camera.position != scene.camera.position:
            view, ground = self._above_ground(scene, view)
        scene = structs.replace(scene, camera=view.camera, time=view.time)
        request = self._request(view.size, quick, ground)
        if view[:2] != shown[:2] and not quick:
            share = _FLIGHT_DETAIL if self._pipeline.programs.software else 1.0
            request = replace(request, detail=share * request.detail, key_frame=True)
        source = self._sliced[quick] = self._sliced.get(quick) or SlicedPipeline(self._pipeline)
        steps = [
            Step(type(stage).__name__, partial(source.advance, stage), _pieces(stage, quick))
            for stage in source.begin(scene, request)
        ]
        return [
            *steps,
            Step("encode", partial(self._encode, source, view, quick)),
            Step("depth mesh", lambda *_: self._finish(source, scene, view, shown, quick), 1),
        ]

    def finished(self, quick: bool) -> KeyFrame:
        return self._finished.pop(quick)

    def show(self, layers: list[Layer], scene: Scene, shown: View) -> None:
        """Onto `screen` if there is one, which saves a copy, and else onto the canvas."""
        self._unkept = (layers, scene, shown)
        if self.screen is None:
            self.keep()
            return
        self.screen.use()
        self.screen.viewport = (0, 0, *shown.size)
        self._warp(self.screen, *self._unkept)
        self.on_screen = True

    def keep(self) -> None:
        """Put what went straight to the screen on the canvas too."""
        if self._unkept:
            self._warp(self._canvas(self._unkept[2].size), *self._unkept)
        self._unkept = None

    def discard(self, key: KeyFrame) -> None:
        if self._unkept and any(layer.key is key for layer in self._unkept[0]):
            self._unkept = None
        release(key.drawing)

    def release(self) -> None:
        """Free the buffers of key frames. They are made again if they are needed."""
        release(*self._sliced.values(), *self._pictures.values())
        self._sliced, self._pictures = {}, {}

    def _warp(
        self, target: moderngl.Framebuffer, layers: list[Layer], scene: Scene, shown: View
    ) -> None:
        for layer in reversed(layers):
            warp.draw(self._pipeline.programs, target, layer, scene, shown)

    def _request(self, size: Size, quick: bool, ground: float | None) -> FrameRequest:
        return FrameRequest(size, detail=self.detail_of(quick), ground=ground)

    def _above_ground(self, scene: Scene, view: View) -> tuple[View, float]:
        """A predicted path may run into a hill, which the camera will not."""
        (x, y, z), (east, altitude, south) = scene.camera.position, view.camera.position
        here, there = field_of(scene).height([x, east], [z, south]).tolist()
        level = scene.water.level if scene.water.enabled and y >= scene.water.level else -1e9
        least = max(there, level) + _KEPT_HEIGHT * (y - max(here, level))
        camera = structs.replace(view.camera, position=(east, max(altitude, least), south))
        return view._replace(camera=camera), there

    def _encode(self, source: Pipeline, view: View, quick: bool, start: float, end: float) -> None:
        if start == 0:
            release(self._pictures.pop(quick, None))
            self._pictures[quick] = Target(source.ctx, view.size, (4, "f1"), smooth=True)
        self._pictures[quick].use(band(view.size, start, end))
        uniforms = {"linear_picture": source.result(Picture).picture}
        source.programs.get("live/key.frag").draw(uniforms)

    def _finish(self, source: Pipeline, scene: Scene, view: View, shown: View, quick: bool) -> None:
        depth = source.result(InverseDepth).inverse_depth
        picture = self._pictures[quick]
        self._finished[quick] = warp.key_frame(
            source.programs, scene, view, shown.pixel, picture, depth, quick
        )
        del self._pictures[quick]
        if not quick and view != spare(shown).view:
            self.triangles = int(source.result(Mesh).triangles.sum())


def _pieces(stage: Pass, quick: bool) -> int:
    if isinstance(stage, ShadowPass):
        return 1 if quick else _SHADOW_PIECES
    return 0 if divides(stage) else 1
