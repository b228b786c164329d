"""Supersampling: many samples a pixel, under a Gaussian pixel filter.

Most pictures are the mean of jittered frames. The reference is instead one far larger picture,
filtered down: its mesh and its rocks then converge with it, and are not those of the frames that it
judges.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import moderngl
import numpy as np
from msgspec import structs

from terrainview.arrays import Array
from terrainview.gpu.targets import Target, release, sized
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.strips import Box, Strip, strips
from terrainview.render.pipeline import Pipeline
from terrainview.settings.root import Settings
from terrainview.terrain.field import field_of

PIXEL_SIGMA = 0.5
REFERENCE_SAMPLES = 256  # from here on, `off` is the reference

_OVERSAMPLING = 12  # each way. The Gaussian then rests on as much as 450 equal samples would.
_TRIANGLE_SIZE = 5.0  # of those small pixels, whatever the scene says
_REACH = 2  # pixels that the filter is followed for: four standard deviations
_BATCH = 2_000_000  # pixels in one draw, when no window waits for it
_STEP = {True: 150_000, False: 4_000_000}  # and when one does, by whether the driver is software
_SUM = (4, "f4")
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@lru_cache(maxsize=8)
def jitters(samples: int) -> Array:
    """Offsets (samples, 2) in pixels: a sunflower spiral as dense as the Gaussian.

    They are centred, have its variance along both axes, and come in an order whose beginning is
    already spread out.
    """
    if samples == 1:
        return np.zeros((1, 2))
    index = np.arange(samples)
    points = np.sqrt(-2 * np.log1p(-(index + 0.5) / samples)) * np.exp(1j * _GOLDEN_ANGLE * index)
    offsets = (points - points.mean()).view(float).reshape(-1, 2)
    if samples > 2:
        variances, axes = np.linalg.eigh(offsets.T @ offsets / samples)
        offsets = offsets @ axes / np.sqrt(variances) @ axes.T
    return np.asarray(PIXEL_SIGMA * offsets[np.argsort(index * (math.sqrt(2) - 1) % 1)])


@dataclass(frozen=True)
class _Plan:
    scene: Settings
    request: FrameRequest  # of one whole frame
    shifts: Array  # of each frame, in its own pixels
    strips: list[Strip]

    def __len__(self) -> int:
        return len(self.shifts) * len(self.strips)


def _plan(scene: Settings, request: FrameRequest, samples: int, pixels: int) -> _Plan:
    """On flat ground the mesh is exact, and jitter does better than a grid on regular patterns."""
    converged = scene.filter.mode == "off" and samples >= REFERENCE_SAMPLES
    shifts = jitters(samples)
    if converged and request.view in ("shaded", "albedo") and not field_of(scene).flat:
        scale, (x, y, width, height) = _OVERSAMPLING, request.region
        x, y, width, height = x - _REACH, y - _REACH, width + 2 * _REACH, height + 2 * _REACH
        request = replace(
            request,
            size=(scale * request.size[0], scale * request.size[1]),
            window=(scale * x, scale * y, scale * width, scale * height),
            jitter=(scale * request.jitter[0], scale * request.jitter[1]),
            oversampling=scale,
        )
        fine = structs.replace(scene.filter, triangle_size=_TRIANGLE_SIZE)
        scene = structs.replace(scene, filter=fine)
        shifts = jitters(round(samples / REFERENCE_SAMPLES))
    return _Plan(scene, request, shifts, strips(request.region[2:], pixels))


class Accumulator:
    """Builds a supersampled picture a step at a time.

    With `interactive`, the steps are short, and `texture` follows each of them.
    """

    def __init__(self, pipeline: Pipeline, interactive: bool = False) -> None:
        self._pipeline, self._interactive = pipeline, interactive
        self._plan: _Plan | None = None
        self._sum: Target | None = None
        self._mean: Target | None = None
        self._narrowed: Target | None = None  # a strip, filtered along x
        self._steps = 0

    def start(self, scene: Settings, request: FrameRequest, samples: int) -> None:
        """Begin a picture. Until a pixel has a sample, `texture` keeps the last picture's."""
        pixels = _STEP[self._pipeline.programs.software] if self._interactive else _BATCH
        self._plan = _plan(scene, request, samples, pixels)
        self._steps = 0
        self._sum, self._mean = (
            sized(self._pipeline.ctx, t, request.region[2:], _SUM) for t in (self._sum, self._mean)
        )

    @property
    def progress(self) -> float:
        return self._steps / len(self._plan) if self._plan else 1.0

    @property
    def done(self) -> bool:
        return self.progress >= 1

    @property
    def texture(self) -> moderngl.Texture:
        """The mean so far, if `interactive`: tone-mapped linear colour."""
        assert self._mean is not None
        return self._mean.texture

    def step(self) -> None:
        """Add one strip of one frame, if any is missing."""
        if self._plan is None or self._sum is None or self._mean is None or self.done:
            return
        plan, pipeline = self._plan, self._pipeline
        frame, index = divmod(self._steps, len(plan.strips))
        strip, shift, request = plan.strips[index], plan.shifts[frame], plan.request
        x, y, width, height = strip.window
        window = (request.region[0] + x, request.region[1] + y, width, height)
        right, down = (shift + request.jitter).tolist()
        picture = pipeline.draw(plan.scene, replace(request, window=window, jitter=(right, down)))
        if len(plan) == 1 and request.oversampling == 1 and not self._interactive:
            self._encode(picture)  # one frame is its own mean
            self._steps = 0 if pipeline.pending else 1
            return
        if self._steps == 0:
            self._sum.framebuffer.clear()
        touched = self._add(picture, strip, request.oversampling, shift)
        self._steps = 0 if pipeline.pending else self._steps + 1  # a tile is about to change
        if self._interactive or self.done:
            self._mean.use(touched if self._interactive else None)
            pipeline.programs.get("frame/mean.frag").draw({"source": self._sum})
        if self.done:
            self._encode(self.texture)

    def read(self) -> Array:
        """The finished picture as sRGB (H, W, 3), top row first."""
        assert self._sum is not None and self.done
        image = np.empty((*self._sum.size[::-1], 3), np.float32)
        self._sum.framebuffer.read_into(image, (0, 0, *self._sum.size), 3, dtype="f4")
        return image

    def release(self) -> None:
        release(self._sum, self._mean, self._narrowed)
        self._plan = self._sum = self._mean = self._narrowed = None

    def _encode(self, picture: moderngl.Texture) -> None:
        """Into the sum's target, which has served by then."""
        assert self._sum is not None
        self._sum.use()
        program = self._pipeline.programs.get("frame/encode.frag", {"TOP_ROW_FIRST": True})
        program.draw({"linear_picture": picture, "corner": (0, 0)})

    def _add(self, picture: moderngl.Texture, strip: Strip, scale: int, shift: Array) -> Box:
        """Add a strip to the sum, and say which of its pixels that changes."""
        assert self._sum is not None
        ctx, programs = self._pipeline.ctx, self._pipeline.programs
        touched, program, uniforms = strip.viewport, "lib/copy.frag", {"corner": strip.corner}
        if scale > 1:
            touched, picture, uniforms = self._narrow(picture, strip, scale, shift)
            program = "frame/accumulate.frag"
        self._sum.use(touched)
        ctx.enable_only(moderngl.BLEND)
        ctx.blend_func = (moderngl.ONE, moderngl.ONE)
        programs.get(program).draw({"source": picture, **uniforms})
        ctx.blend_func = (moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA)
        ctx.enable_only(moderngl.NOTHING)
        return touched

    def _narrow(
        self, picture: moderngl.Texture, strip: Strip, scale: int, shift: Array
    ) -> tuple[Box, moderngl.Texture, dict[str, Any]]:
        """Filter a strip along x. Gives the pixels that it reaches, the result, and the uniforms
        that filter this along y."""
        x, y = (value - scale * _REACH for value in strip.corner)
        first = np.subtract(strip.viewport[:2], strip.corner)
        last = first + strip.viewport[2:] - 1
        left, bottom = x // scale - _REACH, y // scale - _REACH
        width, height = (side // scale + 2 * _REACH + 2 for side in picture.size)
        self._narrowed = sized(self._pipeline.ctx, self._narrowed, (width, picture.height), _SUM)
        self._narrowed.use()
        along_x, along_y = (
            {"axis": (1 - axis, axis), "span": (int(first[axis]), int(last[axis]))}
            | {"scale": float(scale), "reach": float(_REACH), "shift": float(shift[axis])}
            for axis in (0, 1)
        )
        self._pipeline.programs.get("frame/accumulate.frag").draw(
            {**along_x, "source": picture, "corner": (x - scale * left, 0)}
        )
        along_y |= {"corner": (left, y), "shift": -float(shift[1])}
        return (left, bottom, width, height), self._narrowed.texture, along_y
