"""What one pixel of a frame shows, as the shaders see it."""

from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth
from terrainview.render.frame.resource import Inputs, Resource, Vec2
from terrainview.render.frame.steps import Steps, reading
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.relief import ReliefInputs
from terrainview.settings.terrain import MAX_OCTAVES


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


class ProbeInputs(Inputs, frozen=True):
    camera: CameraUniforms
    filter: FilterUniforms
    relief: ReliefInputs
    depth: InverseDepth


class _Pixel(Resource, frozen=True):
    probed_pixel: Vec2


def probing(frame: Frame, inputs: ProbeInputs, x: int, y: int) -> Steps[list[Probe]]:
    """Ask `shaders/frame/probe.frag` about a pixel. There is no answer if it shows no surface."""
    left, top, width, height = frame.request.region
    if not (0 <= x - left < width and 0 <= y - top < height):
        return []
    target = frame.target("probe", (4, "f4"), size=(2 + MAX_OCTAVES, 1))
    target.use()
    frame.draw("frame/probe.frag", inputs, _Pixel((x - left + 0.5, top + height - y - 0.5)))
    texels = yield from reading(target, target.size, 4, late=frame.request.stream is not None)
    place, (major, minor, sky, _), *octaves = texels[0, 0].astype(np.float64)
    if sky:
        return []
    east, up, south = (place[:3] + frame.scene.camera.position).tolist()
    amplitudes = frame.field.ladder.amplitudes
    weights = np.array(octaves)[: len(amplitudes), 0] * (amplitudes > 0)
    return [Probe(float(place[3]), (east, up, south), (float(major), float(minor)), weights)]
