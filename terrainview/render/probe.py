"""What one pixel of the last frame saw."""

from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal.curves import smoothstep
from terrainview.render.buffers import Buffers
from terrainview.render.frame.request import Frame
from terrainview.render.taps import filter_uniforms
from terrainview.terrain import pinhole


@dataclass(frozen=True)
class Probe:
    """Lengths are in metres."""

    distance: float
    position: tuple[float, float, float]
    footprint: tuple[float, float]  # the long and short axes of the pixel on the ground
    weights: Array  # how much of each octave the filter keeps

    @property
    def octaves(self) -> float:
        return float(self.weights.sum())


def probe_surface(frame: Frame, buffers: Buffers, x: int, y: int) -> Probe | None:
    """Rebuild a pixel's surface as `shaders/frame/surface.glsl` does. None if it has none."""
    left, top, width, height = frame.request.region
    column, row = x - left, y - top
    if not (0 <= column < width and 0 <= row < height):
        return None
    x0, y0 = max(column - 1, 0), max(row - 1, 0)
    around = buffers.read_inverse_depth(
        x0, y0, min(column + 2, width) - x0, min(row + 2, height) - y0
    )
    inverse_depth = float(around[row - y0, column - x0])
    if inverse_depth <= 0:
        return None
    rightward, upward = around[row - y0], around[::-1, column - x0]
    steps = [min(np.diff(line).tolist(), key=abs, default=0.0) for line in (rightward, upward)]
    camera, size = frame.scene.camera, frame.request.size
    offset = pinhole.screen_point(camera, size, x + 0.5, y + 0.5) / inverse_depth
    pixel = pinhole.pixel_size(camera, size)
    differentials = (pixel * pinhole.basis(camera)[:2] - np.outer(steps, offset)) / inverse_depth
    major, minor = np.linalg.svd(differentials[:, ::2], compute_uv=False).tolist()
    weights = _octave_weights(frame, major, minor, pixel / inverse_depth)
    east, up, south = (offset + camera.position).tolist()
    return Probe(float(np.linalg.norm(offset)), (east, up, south), (major, minor), weights)


def _octave_weights(frame: Frame, major: float, minor: float, span: float) -> Array:
    """`octave_weight` of `shaders/terrain/ladder.glsl`, before any warp."""
    filter, ladder = frame.scene.filter, frame.field.ladder
    frequency, band = ladder.cycles / ladder.wavelengths, filter_uniforms(filter)["fade_band"]
    mode = filter.mode if filter.terrain else "off"
    width = {
        "off": 0.0,
        "distance": span,
        "isotropic": 0.85 * major + 0.55 * minor,
        "anisotropic": major / max(0.3 * filter.taps, 0.75),
    }[mode]
    weights = 1 - smoothstep(band[0], band[1], width * frequency)
    if mode == "anisotropic":
        weights *= 1 - smoothstep(1.1, 1.4, minor * frequency)
    return np.asarray(weights * (ladder.amplitudes > 0))
