"""One frame, pass by pass. docs/frame.md follows it in order."""

import math
from collections.abc import Sequence
from contextlib import nullcontext
from typing import NamedTuple, TypeVar, cast

import moderngl
import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import release
from terrainview.gpu.timers import Timers
from terrainview.render.frame.buffers import Buffers
from terrainview.render.frame.contract import Pass, Results, check_order, contract_of
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.resource import Inputs, Resource
from terrainview.render.frame.steps import Task
from terrainview.render.frame.variant import edge_rows, scene_defines
from terrainview.render.inputs.camera import CameraSetup
from terrainview.render.inputs.cliffs import CliffSetup
from terrainview.render.inputs.filter import FilterSetup
from terrainview.render.inputs.forest import ForestSetup
from terrainview.render.inputs.map_look import LookSetup
from terrainview.render.inputs.materials import MaterialSetup, TileOrder
from terrainview.render.inputs.relief import ReliefSetup
from terrainview.render.inputs.sky import SkySetup
from terrainview.render.inputs.view import ViewSetup
from terrainview.render.inputs.water import WaterSetup
from terrainview.render.passes.bounds import BoundsPass
from terrainview.render.passes.classify import ClassifyPass
from terrainview.render.passes.cloud_map import CloudMapPass
from terrainview.render.passes.clouds import CloudPass
from terrainview.render.passes.edges import EdgePass
from terrainview.render.passes.geometry import GeometryPass
from terrainview.render.passes.ground import GroundPass
from terrainview.render.passes.mesh import Mesh, MeshPass
from terrainview.render.passes.mirror import MirrorPass
from terrainview.render.passes.reconstruct import ReconstructPass
from terrainview.render.passes.rock_march import RockMarchPass
from terrainview.render.passes.rock_shading import RockShadingPass
from terrainview.render.passes.scatter import ScatterPass
from terrainview.render.passes.shadows import ShadowPass
from terrainview.render.passes.shafts import ShaftPass
from terrainview.render.passes.sky import SkyPass
from terrainview.render.passes.tree_list import TreeListPass
from terrainview.render.passes.tree_shadows import TreeShadowPass
from terrainview.render.passes.trees import TreeComposePass, TreePass
from terrainview.render.passes.user_pattern import InvalidPass, PatternPass
from terrainview.render.probe import Probe, ProbeInputs, probing
from terrainview.settings.root import Settings
from terrainview.terrain import pinhole
from terrainview.terrain.field import field_of

# These draw nothing: they turn the scene into uniforms.
SETUP = (
    TileOrder,
    CameraSetup,
    FilterSetup,
    ViewSetup,
    SkySetup,
    WaterSetup,
    ReliefSetup,
    LookSetup,
    CliffSetup,
    ForestSetup,
)
PASSES = (
    *SETUP,
    MeshPass,
    ShadowPass,  # before the mesh is drawn, which leaves a software driver's other cores idle
    GeometryPass,
    RockMarchPass,
    MaterialSetup,  # late, since it waits for the tiles
    CloudMapPass,
    ShaftPass,
    CloudPass,
    TreeListPass,  # mostly Python, while the driver works through the passes above
    TreeShadowPass,
    MirrorPass,
    ClassifyPass,
    PatternPass,
    GroundPass,
    ReconstructPass,
    InvalidPass,
    RockShadingPass,
    SkyPass,
    EdgePass,
    ScatterPass,
    TreePass,
    TreeComposePass,
    BoundsPass,
)

_KEPT_SIZES = 4  # of frames whose targets are kept: a picture, its strips, a meter and a probe
# A stream keeps so many sizes, and more only if all together have about so many times its pixels.
_KEPT_BESIDE_A_PICTURE, _KEPT_BESIDE_A_WINDOW, _SMALL = (2, 1.5), (1, 1.15), 100_000
_OVER = (moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA)
_UNTIMED = nullcontext()
R = TypeVar("R", bound=Resource)
G = TypeVar("G", bound=Inputs)
P = TypeVar("P", bound=Pass)


class Stats(NamedTuple):
    """Of a frame's mesh."""

    numbers: Array = np.zeros(0, int)  # of the patches that were drawn
    counts: Array = np.zeros(0, int)  # of their triangles
    culled: int = 0  # patches

    @property
    def triangles(self) -> int:
        return int(self.counts.sum())


class Unrehearsed(Exception):
    """A frame's shaders may not be compiled yet, and `Programs.ready` forbids waiting for them."""

    def __init__(self, pipeline: "Pipeline", scene: Settings, request: FrameRequest) -> None:
        self.pipeline, self.scene, self.request = pipeline, scene, request
        self.variant = pipeline.variant_of(scene, request)


class Pipeline:
    """Draws scenes in a context that it does not own.

    With `background`, a changed tile is made on another thread while the old one is still drawn;
    `pending` then says that the same scene will look different soon.

    It may borrow the `programs` of another pipeline, and some of its `stages`.
    """

    def __init__(
        self,
        ctx: moderngl.Context,
        background: bool = False,
        passes: Sequence[type[Pass]] = PASSES,
        programs: Programs | None = None,
        stages: Sequence[Pass] = (),
    ) -> None:
        check_order(passes)
        self.ctx = ctx
        self.programs = programs or Programs(ctx)
        self.timers = Timers(ctx)
        self.stats = Stats()
        self.set_up_for: Frame | None = None  # whose uniforms the tables of SETUP hold
        self._background, self._owner = background, self  # of the setup passes
        self._largest = int(ctx.info["GL_MAX_TEXTURE_SIZE"])
        borrowed = {type(stage): stage for stage in stages}
        self._passes = {kind: borrowed.get(kind) or kind(ctx) for kind in passes}
        self._borrowed = (programs, *stages)
        self._buffers: dict[tuple[int, int], Buffers] = {}
        self._last: Frame | None = None
        self._ran: list[Pass] = []
        self._written = Results()

    @property
    def pending(self) -> bool:
        return self.stage(TileOrder).stacks.pending

    @property
    def catching_up(self) -> bool:
        """Whether more frames of the same stream would still improve the picture."""
        return any(stage.catching_up for stage in self._ran)

    def draw(self, scene: Settings, request: FrameRequest) -> moderngl.Texture:
        """The picture: tone-mapped linear colour, bottom row first. A later draw reuses it."""
        self.run(scene, request)
        mesh = self.result(Mesh)
        self.stats = Stats(mesh.numbers, mesh.triangles, mesh.culled)
        return self.result(Picture).picture.texture

    def run(self, scene: Settings, request: FrameRequest) -> None:
        """Run each pass that is wanted, with what those before it wrote."""
        self._last, self._written, self.timers.milliseconds = None, Results(), {}
        frame = self.set_up_for = self._frame(scene, request)
        self._ran = [stage for stage in self._passes.values() if stage.wanted(frame)]
        for stage in self._ran:
            self._run_pass(stage, frame)
        self._reset_state()
        self._last = frame

    def variant_of(self, scene: Settings, request: FrameRequest) -> tuple[int, ...]:
        """Frames with the same variant use the same shaders."""
        return tuple(self._defines(scene, request).values())

    def result(self, kind: type[R]) -> R:
        """What the last frame wrote. Its textures hold until the next frame of its size."""
        return self._written[kind]

    def inputs(self, kind: type[G]) -> G:
        """The same for a group of resources."""
        return self._written.gather(kind)

    def stage(self, kind: type[P]) -> P:
        return cast(P, self._passes[kind])

    def probe(self, x: int, y: int) -> Task[list[Probe]]:
        """What the last frame shows in a pixel, counted from the top left; nothing for sky. Take
        the first step before the next frame is drawn."""
        assert self._last is not None
        return Task(probing(self._last, self.inputs(ProbeInputs), x, y))

    def distances(self) -> Float32:
        """Metres from the eye in each pixel of the last frame, top row first; infinite for sky."""
        assert self._last is not None
        request = self._last.request
        left, top, width, height = request.region
        x, y = left + 0.5 + np.arange(width), top + 0.5 + np.arange(height)[:, None]
        rays = pinhole.screen_point(self._last.scene.camera, request.size, x, y)
        with np.errstate(divide="ignore"):
            metres = np.linalg.norm(rays, axis=-1) / self.result(InverseDepth).read()
        return np.asarray(metres, np.float32)

    def release(self) -> None:
        parts = (self.programs, *self._passes.values(), *self._buffers.values())
        release(*(part for part in parts if part not in self._borrowed))

    def _run_pass(self, stage: Pass, frame: Frame) -> None:
        inputs = contract_of(type(stage)).inputs
        arguments = (frame, self._written.gather(inputs)) if inputs else (frame,)
        self._reset_state()
        with self.timers.measure(stage.timer) if self.timers.enabled else _UNTIMED:
            written = stage.run(*arguments)
        for resource in written if isinstance(written, tuple) else (written,):
            if resource is not None:
                self._written.add(resource)

    def _frame(self, scene: Settings, request: FrameRequest) -> Frame:
        size, ground, defines = request.region[2:], field_of(scene), self._defines(scene, request)
        if self.programs.ready is not None and tuple(defines.values()) not in self.programs.ready:
            raise Unrehearsed(self._owner, scene, request)
        buffers = self._buffers.pop(size, None) or Buffers(self.ctx)
        self._buffers[size] = buffers  # last, as the most recently used
        sizes, area = _KEPT_BESIDE_A_WINDOW if request.window else _KEPT_BESIDE_A_PICTURE
        room = area * math.prod(request.size) + _SMALL if request.stream else math.inf
        while len(self._buffers) > _KEPT_SIZES or (
            len(self._buffers) > sizes and sum(map(math.prod, self._buffers)) > room
        ):
            self._buffers.pop(next(iter(self._buffers))).release()
        return Frame(
            self.ctx, self.programs, buffers, scene, request, ground, defines, self._background
        )

    def _defines(self, scene: Settings, request: FrameRequest) -> dict[str, int]:
        rows = edge_rows(scene, request, self._largest)
        return scene_defines(scene, field_of(scene), request, rows)

    def _reset_state(self) -> None:
        """Every pass starts from this, so none depends on what the last one left."""
        self.ctx.enable_only(moderngl.NOTHING)
        self.ctx.blend_func = _OVER
