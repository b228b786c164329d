"""Evenly spaced taps that stand in for a Gaussian, and the filter's other uniforms."""

from functools import cache

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Resource, Vec2
from terrainview.settings.view import Filter

MAX_TAPS = 32


@cache
def tap_rules() -> Array:
    """By count: first place, step, and `a` and `b` of the weight 2^(a place² + b).

    Places are in standard deviations. The weights add up to one and have a variance of one.
    """
    counts = np.arange(MAX_TAPS + 1.0)[:, None]
    reach = np.interp(counts, [1, 2, 3, 4, 6, 8, 16], [0, 1, 3**0.5, 1.95, 2.15, 2.25, 2.4])
    step = 2 * reach / np.maximum(counts - 1, 1)
    index = np.arange(MAX_TAPS)
    squares = (index * step - reach) ** 2
    falloff = np.zeros_like(counts)
    for _ in range(60):  # the variance falls as the falloff grows
        weights = np.exp2(-falloff * squares) * (index < np.maximum(counts, 1))
        total = weights.sum(1, keepdims=True)
        falloff += 0.5 * ((weights * squares).sum(1, keepdims=True) / total - 1) * (counts > 2)
    return np.hstack([-reach, step, -falloff, -np.log2(total)]).astype(np.float32)


class FilterUniforms(Resource, frozen=True):
    """For `shaders/frame/filter.glsl`."""

    Taps: moderngl.Buffer
    fade_band: Vec2
    tap_limit: float
    filtering: float
    distance_only: float


class FilterSetup(Pass):
    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._taps = ctx.buffer(tap_rules())

    def run(self, frame: Frame) -> FilterUniforms:
        return self.of(frame.scene.filter)

    def of(self, filter: Filter) -> FilterUniforms:
        start, end = sorted((filter.fade_start, filter.fade_end))
        band, filtering = (start, max(end, 1.001 * start)), filter.mode != "off" and filter.terrain
        switches = float(filtering), float(filter.mode == "distance")
        return FilterUniforms(self._taps, band, float(filter.taps), *switches)

    def release(self) -> None:
        self._taps.release()
