"""What one pixel of the last frame saw."""

from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal.curves import smoothstep
from terrainview.render.shot import Frame
from terrainview.render.taps import filter_uniforms
from terrainview.terrain import lens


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


def probe_surface(frame: Frame, x: int, y: int, texel: Array) -> Probe | None:
    """Decode a texel of the surface buffer as `shaders/frame/surface.glsl` does. None for sky."""
    nearness, *steps = texel[:3].tolist()
    if nearness <= 0:
        return None
    camera, size = frame.scene.camera, frame.shot.size
    offset = lens.screen_point(camera, size, x + 0.5, y + 0.5) / nearness
    pixel = lens.pixel_size(camera, size)
    differentials = (pixel * lens.basis(camera)[:2] - np.outer(steps, offset)) / nearness
    major, minor = np.linalg.svd(differentials[:, ::2], compute_uv=False).tolist()
    weights = _octave_weights(frame, major, minor, pixel / nearness)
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
    return weights * (ladder.amplitudes > 0)
