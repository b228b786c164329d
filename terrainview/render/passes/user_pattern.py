"""Runs a user's pattern once for each pixel of ground, and marks where it is not finite."""

import logging
import math
from functools import cache
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.glsl.names import inner_name
from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import Table, Target
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.resource import Inputs, Readable, Resource, Vec2, uniforms_of
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.passes.classify import Pixels, draw_on
from terrainview.render.pattern_program import pattern_program
from terrainview.scene.pattern_file import PatternFile, read_pattern, uniform_values
from terrainview.settings.material import MAX_PATTERN_TAPS
from terrainview.settings.root import Settings

POINT_SIZE = 1e-3  # of the footprint in mode off; zero would divide by zero in most code

_PIXEL_SIGMA = 0.5
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
_LOG = logging.getLogger(__name__)
_SHAPES = {"off": 0, "anisotropic": 0, "distance": 1, "isotropic": 2}  # as in pattern/places.glsl


@cache
def tap_places(count: int) -> Array:
    """Offsets (count, 2) in pixels, as dense as the reference's Gaussian and with its variance.

    No two share a row or a column, so an edge along either axis gets `count` levels of grey.
    """
    steps = np.array([NormalDist().inv_cdf((index + 0.5) / count) for index in range(count)])
    steps *= _PIXEL_SIGMA / (steps.std() or 1)
    golden = (np.arange(count) - (count - 1) / 2) * _GOLDEN_RATIO + 0.5
    return np.column_stack([steps, steps[np.argsort(np.argsort(golden % 1))]])


class UserAlbedo(Resource, frozen=True):
    """Linear colour, with an alpha of zero where the pattern was not finite."""

    user_albedo: Target
    pattern_file: PatternFile


class _Taps(Resource, frozen=True):
    """For `shaders/pattern/user.frag`."""

    PatternTaps: moderngl.Buffer
    tap_count: int
    tap_size: float
    footprint_shape: int
    eye_place: Vec2


class PatternDrawing(Pass):
    """What the pass of a picture shares with that of a map."""

    timer = "pattern"
    on_map = False

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._places = Table(ctx, MAX_PATTERN_TAPS)

    def wanted(self, frame: Frame) -> bool:
        return frame.scene.pattern.kind == "file"

    def draw(
        self,
        programs: Programs,
        scene: Settings,
        target: Target,
        *parts: Readable,
        oversampling: int = 1,
    ) -> UserAlbedo:
        pattern = scene.pattern
        file = read_pattern(pattern.file)
        program = pattern_program(programs, file, on_map=self.on_map)
        chosen = uniform_values(file, pattern.values)
        own = {inner_name(name): value for name, value in chosen.items()}
        target.use()
        program.draw(uniforms_of(*parts, self._taps(scene, oversampling)) | own)
        return UserAlbedo(target, file)

    def _taps(self, scene: Settings, oversampling: int) -> _Taps:
        mode = scene.filter.mode if scene.filter.terrain else "off"
        count = 1 if mode == "off" else scene.pattern.taps
        self._places.rows[:count, :2] = tap_places(count)
        # A point is that share of a final pixel, as float32 has no digits to spare. Taps share the
        # footprint's area.
        size = POINT_SIZE * oversampling if mode == "off" else 1 / math.sqrt(count)
        x, _, z = scene.camera.position
        return _Taps(self._places.upload(), count, size, _SHAPES[mode], (x, z))

    def release(self) -> None:
        self._places.release()


class PatternInputs(Inputs, frozen=True):
    camera: CameraUniforms
    depth: InverseDepth
    picture: Picture  # for its classes


class PatternPass(PatternDrawing):
    banded = True

    def run(self, frame: Frame, inputs: PatternInputs) -> UserAlbedo:
        target = frame.target(
            "pattern", (4, "f2"), depth=frame.buffers.depth("classes", frame.size)
        )
        target.framebuffer.depth_mask = False
        self.ctx.enable(moderngl.DEPTH_TEST)
        self.ctx.depth_func = Pixels.GROUND.value[1]
        return self.draw(
            frame.programs, frame.scene, target, inputs, oversampling=frame.request.oversampling
        )


class Tally(NamedTuple):
    """Pixels where a pattern was NaN or infinite, and all pixels, summed over some frames."""

    invalid: int = 0
    samples: int = 0


class InvalidInputs(Inputs, frozen=True):
    albedo: UserAlbedo
    picture: Picture


class InvalidPass(Pass):
    """Paints those pixels magenta, and has the driver count them."""

    timer = "invalid"

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._query: moderngl.Query | None = None
        self._uncounted = 0  # pixels of the frame whose query has not been read
        self._tally = Tally()
        self._file: PatternFile | None = None
        self._warned: set[PatternFile] = set()

    def wanted(self, frame: Frame) -> bool:
        return frame.scene.pattern.kind == "file" and frame.request.view in ("shaded", "albedo")

    def run(self, frame: Frame, inputs: InvalidInputs) -> Picture:
        self._count()  # as late as can be, since it waits for the GPU
        self._query = self._query or self.ctx.query(samples=True)
        inputs.picture.picture.use_first()
        with self._query:
            draw_on(frame, Pixels.GROUND, "pattern/invalid.frag", inputs.albedo)
        self._uncounted, self._file = math.prod(frame.size), inputs.albedo.pattern_file
        return inputs.picture

    def take(self) -> Tally:
        """The count since it was last taken."""
        self._count()
        tally, self._tally = self._tally, Tally()
        return tally

    def warn(self) -> Tally:
        """Take the count, and log it if it is this file's first that is not zero."""
        tally = self.take()
        if tally.invalid and self._file and self._file not in self._warned:
            self._warned.add(self._file)
            _LOG.warning(
                f"{Path(self._file.path).name}: the pattern is NaN or infinite in "
                f"{tally.invalid} of {tally.samples} samples, which are painted magenta"
            )
        return tally

    def _count(self) -> None:
        if self._query and self._uncounted:
            invalid, samples = self._tally
            self._tally = Tally(invalid + self._query.samples, samples + self._uncounted)
            self._uncounted = 0
