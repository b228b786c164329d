"""Draws what the scheduler asks for."""

from dataclasses import dataclass, replace
from functools import partial

import moderngl
from msgspec import structs

from terrainview.gpu.targets import Target, release
from terrainview.live.display import Display
from terrainview.live.software import warp
from terrainview.live.software.coverage import Layer
from terrainview.live.software.job import Step
from terrainview.live.software.key_frame import KeyFrame, Kind, View
from terrainview.live.software.key_mesh import key_frame
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.images import Picture
from terrainview.render.frame.request import FrameRequest
from terrainview.render.passes.mesh import Mesh
from terrainview.render.passes.shadows import ShadowPass
from terrainview.render.pipeline import Pipeline
from terrainview.render.sliced import SlicedPipeline, band, divides
from terrainview.scene.scene import Scene
from terrainview.settings.terrain import Terrain
from terrainview.terrain.field import field_of
from terrainview.terrain.pinhole import Size

_QUICK_DETAIL = 0.5
_FLIGHT_DETAIL = 0.7  # of the tier's, in a key frame that will only be seen warped
_SHADOW_PIECES = 8  # one for each cascade
_KEPT_HEIGHT = 0.5  # share of the camera's height above ground, which a key frame's has at least


@dataclass
class _Easel:
    """What one key frame in the making needs."""

    source: SlicedPipeline | None = None
    picture: Target | None = None
    finished: KeyFrame | None = None

    def release(self) -> None:
        release(self.source, self.picture)
        self.source = self.picture = None


class PipelinePainter:
    def __init__(self, pipeline: Pipeline, display: Display) -> None:
        self.on_screen = (
            False  # whether the picture is on the display's screen; its owner resets it
        )
        self._pipeline, self._display = pipeline, display
        self._unkept: tuple[list[Layer], Scene, View] | None = None
        self._sharp, self._quick = _Easel(), _Easel()
        self._waits = 0
        self._terrain = Terrain()  # of the last frame that was drawn at once

    @property
    def revision(self) -> object:
        self._waits += self._pipeline.pending  # a tile is about to change
        return self._pipeline.programs.generation, self._waits, self._display.detail

    def request(self, size: Size, quick: bool, ground: float | None) -> FrameRequest:
        detail = _QUICK_DETAIL if quick else self._display.detail
        return FrameRequest(size, detail=detail, ground=ground)

    def whole(self, scene: Scene, size: Size, quick: bool) -> None:
        request, last, self._terrain = (
            self.request(size, quick, self._display.ground),
            self._terrain,
            scene.terrain,
        )
        if quick and last != scene.terrain and last.heightmap == scene.terrain.heightmap:
            request = replace(request, reshaping=True)
        self.put(self._pipeline.draw(scene, request))

    def put(self, linear: moderngl.Texture) -> None:
        """Show a picture in linear colour."""
        self._display.canvas.put(linear)
        self._unkept, self.on_screen = None, False
        self._display.triangles = self._pipeline.stats.triangles
        self._waits += self._pipeline.pending

    def begin(self, scene: Scene, view: View, shown: View, kind: Kind) -> list[Step]:
        ground, quick = self._display.ground, kind is Kind.QUICK_TILE
        if view.camera.position != scene.camera.position:
            view, ground = self._above_ground(scene, view)
        scene = structs.replace(scene, camera=view.camera, time=view.time)
        request = self.request(view.size, quick, ground)
        if view[:2] != shown[:2] and kind is Kind.VIEW:
            request = replace(request, detail=_FLIGHT_DETAIL * request.detail, key_frame=True)
        easel = self._easel(kind)
        source = easel.source = easel.source or SlicedPipeline(self._pipeline)
        steps = [
            Step(type(stage).__name__, partial(source.advance, stage), _pieces(stage, quick))
            for stage in source.begin(scene, request)
        ]
        return [
            *steps,
            Step("encode", partial(self._encode, easel, view)),
            Step("depth mesh", lambda *_: self._finish(scene, view, shown, kind), 1),
        ]

    def finished(self, kind: Kind) -> KeyFrame:
        key = self._easel(kind).finished
        assert key
        return key

    def show(self, layers: list[Layer], scene: Scene, shown: View) -> None:
        """Onto `screen` if there is one, which saves a copy, and else onto the canvas."""
        self._unkept = (layers, scene, shown)
        if (screen := self._display.screen) is None:
            self.keep()
            return
        screen.use()
        screen.viewport = (0, 0, *shown.size)
        self._warp(screen, *self._unkept)
        self.on_screen = True

    def keep(self) -> None:
        """Put what went straight to the screen on the canvas too."""
        if self._unkept:
            self._warp(self._display.canvas.use(self._unkept[2].size), *self._unkept)
        self._unkept = None

    def discard(self, key: KeyFrame) -> None:
        if self._unkept and any(layer.key is key for layer in self._unkept[0]):
            self._unkept = None
        release(key.drawing)

    def release(self) -> None:
        """Free the buffers of key frames. They are made again if they are needed."""
        release(self._sharp, self._quick)

    def _easel(self, kind: Kind) -> _Easel:
        return self._quick if kind is Kind.QUICK_TILE else self._sharp

    def _warp(
        self, target: moderngl.Framebuffer, layers: list[Layer], scene: Scene, shown: View
    ) -> None:
        for layer in reversed(layers):
            warp.draw(self._pipeline.programs, target, layer, scene, shown)

    def _above_ground(self, scene: Scene, view: View) -> tuple[View, float]:
        """A predicted path may run into a hill, which the camera will not."""
        (x, y, z), (east, altitude, south) = scene.camera.position, view.camera.position
        here, there = field_of(scene).height([x, east], [z, south]).tolist()
        level = scene.water.level if scene.water.enabled and y >= scene.water.level else -1e9
        least = max(there, level) + _KEPT_HEIGHT * (y - max(here, level))
        camera = structs.replace(view.camera, position=(east, max(altitude, least), south))
        return view._replace(camera=camera), there

    def _encode(self, easel: _Easel, view: View, start: float, end: float) -> None:
        source = easel.source
        assert source
        if start == 0 or easel.picture is None:
            release(easel.picture)
            easel.picture = Target(source.ctx, view.size, (4, "f1"), smooth=True)
        easel.picture.use(band(view.size, start, end))
        uniforms = {"linear_picture": source.result(Picture).picture}
        source.programs.get("live/key.frag").draw(uniforms)

    def _finish(self, scene: Scene, view: View, shown: View, kind: Kind) -> None:
        easel = self._easel(kind)
        assert easel.source and easel.picture
        easel.finished = key_frame(easel.source, scene, view, shown.pixel, easel.picture, kind)
        easel.picture = None
        if kind is Kind.VIEW:
            self._display.triangles = int(easel.source.result(Mesh).triangles.sum())


def _pieces(stage: Pass, quick: bool) -> int:
    if isinstance(stage, ShadowPass):
        return 1 if quick else _SHADOW_PIECES
    return 0 if divides(stage) else 1
