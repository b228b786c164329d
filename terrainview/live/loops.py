"""Which loop suits a driver."""

from terrainview.live.clock import Clock
from terrainview.live.display import Display
from terrainview.live.hardware.loop import HardwareLoop
from terrainview.live.software.loop import SoftwareLoop
from terrainview.render.pipeline import Pipeline


def display_for(pipeline: Pipeline, clock: Clock, software: bool) -> Display:
    return SoftwareLoop(pipeline, clock) if software else HardwareLoop(pipeline, clock)
