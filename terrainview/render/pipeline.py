"""One frame, pass by pass. docs/frame.md follows it in order."""

from dataclasses import dataclass

import moderngl
import numpy as np

from terrainview.arrays import Float32
from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import release
from terrainview.gpu.timers import Timers
from terrainview.render.buffers import Buffers, Layout, fitting_rows
from terrainview.render.classes import OVER, Pixels, classify, draw_on, draw_sky, smooth_edges
from terrainview.render.clouds import Clouds, cloud_eye
from terrainview.render.eye import eye_uniforms, far_limit, ground_below
from terrainview.render.frame.request import Frame, FrameRequest
from terrainview.render.geometry import Geometry
from terrainview.render.materials import material_uniforms
from terrainview.render.probe import Probe, probe_surface
from terrainview.render.relief import ReliefUniforms
from terrainview.render.rocks import Rocks
from terrainview.render.shadows import Shadows
from terrainview.render.sky import SkyUniforms
from terrainview.render.stacks import StackUniforms, stacks_of
from terrainview.render.taps import filter_uniforms, tap_rules
from terrainview.render.variant import edge_rows, scene_defines
from terrainview.render.views import view_uniforms
from terrainview.render.water import WaterUniforms
from terrainview.settings.root import Settings
from terrainview.terrain import pinhole
from terrainview.terrain.field import field_of

_KEPT_BUFFERS = 3  # sets of targets: enough for a split view and a meter


@dataclass(frozen=True)
class Stats:
    drawn: frozenset[int] = frozenset()  # places in the list of patches, which any window shares
    culled: int = 0
    patch_triangles: int = 0

    @property
    def triangles(self) -> int:
        return len(self.drawn) * self.patch_triangles


class Pipeline:
    """Draws scenes in a context that it does not own.

    With `background`, a changed tile is made on another thread while the old one is still drawn;
    `pending` then says that the same scene will look different soon.
    """

    def __init__(self, ctx: moderngl.Context, background: bool = False) -> None:
        self.ctx = ctx
        self.programs = Programs(ctx)
        self.timers = Timers(ctx)
        self.stats = Stats()
        self.buffers: Buffers
        self._largest = int(ctx.info["GL_MAX_TEXTURE_SIZE"])
        self._taps = ctx.buffer(tap_rules())
        self._relief, self._stacks = ReliefUniforms(ctx), StackUniforms(ctx, background)
        self._sky, self._water = SkyUniforms(ctx), WaterUniforms(ctx)
        self._geometry, self._rocks = Geometry(ctx), Rocks(ctx)
        self._shadows, self._clouds = Shadows(ctx), Clouds(ctx)
        self._buffers: dict[Layout, Buffers] = {}
        self._last: Frame | None = None

    @property
    def pending(self) -> bool:
        return self._stacks.pending

    def draw(self, scene: Settings, request: FrameRequest) -> moderngl.Texture:
        """The picture: tone-mapped linear colour, bottom row first. A later draw reuses it."""
        self._last = None
        frame = self.begin(scene, request)
        buffers = self.buffers = self._buffers_for(frame)
        frame.uniforms |= buffers.uniforms()
        self.timers.milliseconds = {}
        # Clouds go first, to be drawn while the CPU chooses patches; but tiles that are still being
        # made are waited for as late as possible.
        stages = [self._draw_clouds, self._draw_geometry]
        for stage in stages[::-1] if self.pending else stages:
            stage(frame, buffers)
        with self.timers.measure("classify"):
            classify(frame, buffers)
        self._shade(frame, buffers)
        self.ctx.enable_only(moderngl.NOTHING)
        self._last = frame
        return buffers.picture.texture

    def begin(self, scene: Settings, request: FrameRequest) -> Frame:
        """The defines and uniforms that need no pass."""
        self._stacks.ask(stacks_of(scene))
        field = field_of(scene)
        rows = fitting_rows(edge_rows(scene, request.view), request.region[2:], self._largest)
        uniforms = {
            "Taps": self._taps,
            **eye_uniforms(scene.camera, request),
            **filter_uniforms(scene.filter),
            **view_uniforms(request.view),
            **self._sky.of(
                scene, far_limit(scene.camera, ground_below(scene.camera, request, field))
            ),
            **(self._water.of(scene) if scene.water.enabled else {}),
        }
        defines = scene_defines(scene, field, request, rows)
        self.ctx.blend_func = OVER
        return Frame(self.ctx, self.programs, scene, request, field, defines, uniforms)

    def place_relief(self, frame: Frame) -> None:
        x, _, z = frame.scene.camera.position
        frame.uniforms |= self._relief.around(frame.field, x, z)

    def place_materials(self, frame: Frame) -> None:
        self._stacks.settle()
        eye = frame.scene.camera.position
        frame.uniforms |= self._stacks.around(eye, cloud_eye(frame.scene))
        frame.uniforms |= material_uniforms(frame.scene, self._stacks, eye)

    def probe(self, x: int, y: int) -> Probe | None:
        """What the last frame shows in a pixel, counted from the top left. None for sky."""
        return probe_surface(self._last, self.buffers, x, y) if self._last else None

    def distances(self) -> Float32:
        """Metres from the eye in each pixel of the last frame, top row first; infinite for sky."""
        assert self._last is not None
        request = self._last.request
        left, top, width, height = request.region
        x, y = left + 0.5 + np.arange(width), top + 0.5 + np.arange(height)[:, None]
        rays = pinhole.screen_point(self._last.scene.camera, request.size, x, y)
        inverse_depth = self.buffers.read_inverse_depth(0, 0, width, height)
        with np.errstate(divide="ignore"):
            return np.asarray(np.linalg.norm(rays, axis=-1) / inverse_depth, np.float32)

    def release(self) -> None:
        release(self.programs, self._taps, self._relief, self._stacks, self._sky, self._water)
        release(self._geometry, self._rocks, self._shadows, self._clouds, *self._buffers.values())

    def _draw_clouds(self, frame: Frame, buffers: Buffers) -> None:
        """This also places the materials, whose table the clouds share."""
        self._stacks.settle()
        if frame.defines["CLOUDS"]:
            with self.timers.measure("clouds"):
                self._clouds.update(frame, self._stacks)
        self.place_materials(frame)
        if buffers.clouds:
            with self.timers.measure("clouds"):
                self._clouds.draw(frame, buffers.clouds)

    def _draw_geometry(self, frame: Frame, buffers: Buffers) -> None:
        timed = self.timers.measure
        with timed("geometry"):
            buffers.inverse_depth.use()
            buffers.inverse_depth.framebuffer.clear()
        self._geometry.choose(frame)
        patches = self._geometry.patches
        drawn = frozenset(np.flatnonzero(patches.visible).tolist())
        self.stats = Stats(drawn, len(patches.visible) - len(drawn), 2 * patches.cells**2)
        if frame.defines["SHADOWS"]:
            with timed("shadows"):
                self._shadows.update(frame, self._relief, patches.clearance)
        self.place_relief(frame)
        with timed("geometry"), buffers.keeping_nearest():
            self._geometry.draw(frame)
        if frame.defines["ROCKS"]:
            with timed("rocks"):
                self._rocks.march(frame, buffers)

    def _shade(self, frame: Frame, buffers: Buffers) -> None:
        timed, defines = self.timers.measure, frame.defines
        with timed("ground"):
            buffers.picture.use()
            draw_on(frame, Pixels.GROUND, "ground/ground.frag")
        if defines["ROCKS"]:
            with timed("rocks"):
                self._rocks.shade(frame, buffers)
        with timed("sky"):
            buffers.picture.use()
            draw_sky(frame)
        if buffers.edges:
            with timed("edges"):
                smooth_edges(frame, buffers)
        if frame.request.view == "bounds":
            self._geometry.draw_boxes(frame)

    def _buffers_for(self, frame: Frame) -> Buffers:
        defines = frame.defines
        clouded = defines["CLOUDS"] and defines["VIEW"] == defines["VIEW_SHADED"]
        key = Layout(
            frame.request.region[2:],
            defines["ROWS"],
            bool(defines["MESH_VIEW"]),
            bool(defines["ROCKS"]),
            defines["CLOUD_COLUMNS"] * clouded,
        )
        buffers = self._buffers.pop(key) if key in self._buffers else Buffers(self.ctx, key)
        self._buffers[key] = buffers  # last, as the most recently used
        if len(self._buffers) > _KEPT_BUFFERS:
            self._buffers.pop(next(iter(self._buffers))).release()
        return buffers
