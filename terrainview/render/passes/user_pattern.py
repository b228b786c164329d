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
from terrainview.glsl.controls import parts_of
from terrainview.glsl.names import inner_name
from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import Format, Target, release
from terrainview.render.caches.pattern_textures import PatternTextures
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.resource import Inputs, Readable, Resource, Vec2, uniforms_of
from terrainview.render.inputs.relief import ReliefInputs
from terrainview.render.passes.classify import Pixels, draw_on
from terrainview.render.passes.mesh import Mesh
from terrainview.render.passes.shading import ShadingInputs
from terrainview.render.pattern_program import pattern_program
from terrainview.scene.pattern_file import (
    PatternFile,
    Pinned,
    read_pattern,
    uniform_values,
    warnings_for,
)
from terrainview.settings.material import MAX_PATTERN_TAPS, Pattern
from terrainview.settings.root import Settings
from terrainview.settings.table import Value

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
    """The outputs of `shaders/pattern/user.frag`. The lights count only if `user_is_lit`."""

    user_albedo: Target
    user_sunlit: moderngl.Texture
    user_shaded: moderngl.Texture
    user_is_lit: int
    pattern_file: PatternFile


class GroundSlopes(Resource, frozen=True):
    """Under a surface. Any texture will do where the ground is even."""

    ground_slopes: Target
    ground_is_uneven: int


class _Footprints(Resource, frozen=True):
    """For `shaders/pattern/user.frag`."""

    PatternTaps: moderngl.Buffer
    tap_count: int
    tap_size: float
    footprint_shape: int
    texture_size: float
    texture_taps: float
    eye_place: Vec2


def formats_for(file: PatternFile) -> list[Format]:
    """Of the target that a picture's pattern is drawn into."""
    return [(4, "f2")] * (3 if file.has_surface else 1)


class PatternDrawing(Pass):
    """What the pass of a picture shares with that of a map."""

    timer = "pattern"
    on_map = False
    eye: tuple[float, float, float] | None = None  # that the pattern is told of, if not the camera

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._places: dict[int, moderngl.Buffer] = {}  # by the number of taps
        self._textures = PatternTextures(ctx)
        self._values: tuple[object, dict[str, Value]] = (None, {})  # and what they were made for
        self._warned: set[str] = set()

    def wanted(self, frame: Frame) -> bool:
        return frame.scene.pattern.kind == "file"

    def draw(
        self,
        programs: Programs,
        scene: Settings,
        target: Target,
        *parts: Readable,
        oversampling: int = 1,
        file: PatternFile | None = None,
    ) -> UserAlbedo:
        pattern = scene.pattern
        file = file or read_pattern(pattern.file)
        program = pattern_program(programs, file, on_map=self.on_map)
        uniforms = uniforms_of(*parts, self._footprints(scene, oversampling))
        eye = self.eye or scene.camera.position
        for name, control in file.fed.items():
            uniforms[inner_name(name)] = {"float": scene.time, "vec2": eye[::2]}.get(
                control.kind, eye
            )
        uniforms |= self._values_for(file, pattern) | self._textures.of(file)
        target.use()
        program.draw(uniforms)
        lights = target.textures[1:] or target.textures * 2
        return UserAlbedo(target, lights[0], lights[1], int(len(target.textures) > 1), file)

    def _values_for(self, file: PatternFile, pattern: Pattern) -> dict[str, Value]:
        """Those that stay from frame to frame. A uniform named `metallic` also steers the light."""
        if self._values[0] != (file, pattern.values):
            chosen = uniform_values(file, pattern.values)
            values = {inner_name(name): value for name, value in chosen.items()}
            values["metalness"] = float(np.clip(parts_of(chosen.get("metallic", 0))[0], 0, 1))
            self._values = ((file, pattern.values), values)
            # The viewer pins its files, and shows these beside their controls.
            for text in (
                () if isinstance(pattern.file, Pinned) else warnings_for(file, pattern.values)
            ):
                if text not in self._warned:
                    self._warned.add(text)
                    _LOG.warning(text)
        return self._values[1]

    def _footprints(self, scene: Settings, oversampling: int) -> _Footprints:
        filter, pattern = scene.filter, scene.pattern
        mode = filter.mode if filter.terrain else "off"
        count = 1 if mode == "off" else pattern.taps
        share = 1 / math.sqrt(count)  # taps divide the footprint's area between them
        if pattern.pixel_sized:
            size = float(oversampling)
        else:  # a point is that share of a final pixel, as float32 has no digits to spare
            size = POINT_SIZE * oversampling if mode == "off" else share
        x, _, z = scene.camera.position
        return _Footprints(
            self._places_for(count),
            count,
            size,
            _SHAPES[mode],
            texture_size=share if filter.textures and filter.mode != "off" else 0.0,
            texture_taps=float(filter.taps if filter.mode == "anisotropic" else 1),
            eye_place=(x, z),
        )

    def _places_for(self, count: int) -> moderngl.Buffer:
        if count not in self._places:
            rows = np.zeros((MAX_PATTERN_TAPS, 4), np.float32)
            rows[:count, :2] = tap_places(count)
            self._places[count] = self.ctx.buffer(rows)
        return self._places[count]

    def release(self) -> None:
        release(self._textures, *self._places.values())


class PatternInputs(Inputs, frozen=True):
    shading: ShadingInputs
    relief: ReliefInputs
    mesh: Mesh
    depth: InverseDepth
    picture: Picture  # for its classes


class PatternPass(PatternDrawing):
    banded = True

    def run(self, frame: Frame, inputs: PatternInputs) -> UserAlbedo:
        file = read_pattern(frame.scene.pattern.file)
        slopes = GroundSlopes(inputs.depth.inverse_depth, 0)
        if file.has_surface and not frame.field.flat:
            slopes = GroundSlopes(_over_classes(frame, "ground slopes", (2, "f2")), 1)
            slopes.ground_slopes.use()
            draw_on(frame, Pixels.GROUND, "pattern/ground_slope.frag", inputs)
        target = _over_classes(frame, "pattern", *formats_for(file))
        self.ctx.enable(moderngl.DEPTH_TEST)
        self.ctx.depth_func = Pixels.GROUND.value[1]
        parts = (inputs.shading.camera, inputs.shading.sky, inputs.depth, slopes)
        oversampling = frame.request.oversampling
        return self.draw(
            frame.programs, frame.scene, target, *parts, oversampling=oversampling, file=file
        )


def _over_classes(frame: Frame, name: str, *formats: Format) -> Target:
    target = frame.target(name, *formats, depth=frame.buffers.depth("classes", frame.size))
    target.framebuffer.depth_mask = False
    return target


class Tally(NamedTuple):
    """Pixels where a pattern was NaN or infinite, and all pixels, summed over some frames."""

    invalid: int = 0
    samples: int = 0


class InvalidInputs(Inputs, frozen=True):
    albedo: UserAlbedo
    picture: Picture


class InvalidPass(Pass):
    """Paints those pixels magenta, and has the driver count them. Reading a count waits for the
    GPU."""

    timer = "invalid"
    counts_every_frame = True  # else only the last one before `take`, and no frame waits

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._query: moderngl.Query | None = None
        self._uncounted = 0  # pixels of the frame whose query has not been read
        self._tally = Tally()
        self._file: PatternFile | None = None
        self._warned: set[int] = set()  # hashes, so that no old version's textures stay in memory

    def wanted(self, frame: Frame) -> bool:
        return frame.scene.pattern.kind == "file" and frame.request.view in ("shaded", "albedo")

    def run(self, frame: Frame, inputs: InvalidInputs) -> Picture:
        if self.counts_every_frame and frame.request.stream is None:
            self._count()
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
        if tally.invalid and self._file and hash(self._file) not in self._warned:
            self._warned.add(hash(self._file))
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
