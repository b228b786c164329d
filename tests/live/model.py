"""The scheduler on a made-up machine, over a flat world, with a painter that only keeps a log."""

import math

import numpy as np
from msgspec import structs

from terrainview import Scene
from terrainview.live.clock import FRAME_BUDGET, ModelClock
from terrainview.live.software.job import Step
from terrainview.live.software.key_frame import KeyFrame
from terrainview.live.software.scheduler import Scheduler

SIZE = (935, 720)
HEIGHT = 100.0
SCENE = Scene().replace({"camera": {"position": [0, HEIGHT, 0], "pitch": -5}})


def posed(x=0.0, z=0.0, yaw=0.0, time=0.0, scene=SCENE):
    camera = structs.replace(scene.camera, position=(x, HEIGHT, z), yaw=yaw % 360)
    return structs.replace(scene, camera=camera, time=time)


def flat_key(view, wave_seconds=math.inf):
    depths = np.maximum(-view.rays(129, 9)[..., 1] / view.camera.position[1], 0)
    return KeyFrame.of(view, depths, wave_seconds)


class Machine:
    """A frame of the window's size takes `frame` seconds, and the panel and flip take `rest`."""

    revision = 0

    def __init__(self, frame=0.25, warp=0.011, rest=0.005, guess=0.4, wave_seconds=math.inf):
        self.clock, self.rest, self.wave_seconds = ModelClock(frame, warp), rest, wave_seconds
        self.scheduler = Scheduler(self, self.clock, guess, 0.25)
        self.alive, self.begun, self.layers, self.durations = set(), {}, [], []
        self.shown = None  # the scene and size of the picture

    def whole(self, scene, size, quick):
        self.shown, self.layers = (scene, size), []

    def begin(self, scene, view, shown, quick):
        self.begun[quick] = view
        return [
            Step(name, lambda *_: None, pieces) for name, pieces in (("a", 1), ("b", 0), ("c", 0))
        ]

    def finished(self, quick):
        key = flat_key(self.begun.pop(quick), self.wave_seconds)
        self.alive.add(key)
        return key

    def show(self, layers, scene, shown):
        assert {layer.key for layer in layers} <= self.alive
        self.shown, self.layers = (scene, shown.size), layers

    def discard(self, key):
        self.alive.remove(key)

    def step(self, scene):
        start = self.clock.now()
        self.scheduler.frame(scene, SIZE, start)
        self.clock.pause(self.rest)
        self.durations.append(self.clock.now() - start)
        self.scheduler.took(self.durations[-1])
        self.clock.pause((FRAME_BUDGET if self.scheduler.idle else 1 / 60) - self.durations[-1])

    def fly(self, path, seconds):
        """Yields each frame's scene once it is shown."""
        start = self.clock.now()
        while (elapsed := self.clock.now() - start) < seconds:
            self.step(scene := path(elapsed))
            yield scene

    def settle(self, scene=SCENE):
        """Until there is no more work. Gives the seconds until the picture was whole."""
        start, whole = self.clock.now(), math.inf
        while whole == math.inf or not self.scheduler.settled:
            assert self.clock.now() < start + 60
            self.step(scene)
            if self.scheduler.showing == "whole":
                whole = min(whole, self.clock.now() - start)
        return whole
