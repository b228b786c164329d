"""The mesh of a stream of frames.

Each mesh is chosen over several frames, for where the eye will be when it is in full use, and with
a margin around the view. It then morphs out of the one before, so nothing pops.
"""

import math
from dataclasses import replace

import moderngl
from msgspec import structs

from terrainview.gpu.targets import release
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.steps import LATENCY, Steps, Task
from terrainview.render.frame.stream import Follower, Stream
from terrainview.render.inputs.camera import widened_view
from terrainview.render.mesh.choice import Choice, Chooser, MeshInputs, Order, order_for
from terrainview.terrain.tessellation import Demand

_PERIOD = 14  # frames that a morph takes, and at least from one mesh to the next
_CHOOSING = LATENCY + 5  # frames, of those
_MARGINS = (18.0, 8.0)  # degrees to each side, and above and below
_STRAY = 0.25  # of the clearance: how far the eye flies before the next mesh is begun
_KEPT_HEIGHT = 0.5  # share of the eye's height above ground, which a predicted one has at least


class StreamedMesh:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._chooser, self._follower = Chooser(ctx), Follower()
        self._task: Task[Choice] | None = None
        self._earlier: Choice | None = None
        self._latest: Choice | None = None
        self._age = _PERIOD  # of the latest, in frames
        self._serves: tuple[Order, object] | None = (
            None  # what was last asked, and at what velocity
        )
        self.catching_up = False

    def follow(
        self, frame: Frame, inputs: MeshInputs, stream: Stream, ground: float
    ) -> tuple[Choice, Choice, float]:
        """The latest mesh, the one before it, and how far the morph between them has come."""
        follower, order = self._follower, order_for(frame, frame.scene.camera, ground)
        follower.observe(stream, (frame.field.heightmap, order.generation))
        asked = (order, stream.velocity)
        if follower.cut or self._latest is None:
            release(self._task, self._earlier, self._latest)
            self._task = self._earlier = self._latest = None
            steps = self._chooser.choosing(frame, inputs, _with_margins(order), all_round=True)
            self._latest = Task(steps).finish()
            self._age, self._serves = _PERIOD, asked
        elif follower.new:
            self._age += 1
            if not self._task and self._age > _PERIOD - _CHOOSING and self._due(order, stream):
                steps = self._choosing_ahead(frame, inputs, order, stream, self._latest.demand)
                self._task, self._serves = Task(steps), asked
            if self._task and (choice := self._task.step()):
                release(self._earlier)
                self._task, self._earlier, self._latest, self._age = None, self._latest, choice, 0
        if follower.new:
            self.catching_up = bool(self._task) or asked != self._serves or self._age < _PERIOD
        return self._latest, self._earlier or self._latest, min(self._age / _PERIOD, 1.0)

    def release(self) -> None:
        release(self._task, self._earlier, self._latest, self._chooser)

    def _due(self, order: Order, stream: Stream) -> bool:
        """In flight, once the view has changed enough; otherwise after any change."""
        assert self._serves
        (last, _), new = self._serves, order.camera
        if not any(stream.velocity) or (order.field, order.request) != (last.field, last.request):
            return (order, stream.velocity) != self._serves
        old, turn = last.camera, abs((new.yaw - last.camera.yaw + 180) % 360 - 180)
        turned = turn > _MARGINS[0] / 3 or abs(new.pitch - old.pitch) > _MARGINS[1] / 3
        return turned or math.dist(new.position, old.position) > _STRAY * max(order.clearance, 2.0)

    def _choosing_ahead(
        self, frame: Frame, inputs: MeshInputs, order: Order, stream: Stream, earlier: Demand
    ) -> Steps[Choice]:
        if any(stream.velocity):
            here, lead = order.camera.position, _CHOOSING + _PERIOD
            x, y, z = (at + lead * speed for at, speed in zip(here, stream.velocity, strict=True))
            ground = float(order.field.height(x, z))
            y = max(y, ground + _KEPT_HEIGHT * (here[1] - order.ground))  # a path may meet a hill
            camera = structs.replace(order.camera, position=(x, y, z))
            order = replace(order, camera=camera, ground=ground)
        steps = self._chooser.choosing(frame, inputs, _with_margins(order), True, earlier)
        return (yield from steps)


def _with_margins(order: Order) -> Order:
    camera, size = widened_view(order.camera, order.request.size, *_MARGINS)
    # The skyline stays fine under a view of the sky, since the eye can sink before the next mesh.
    lowest = min(order.tolerance.lowest, 0) - math.radians(_MARGINS[1])
    return replace(
        order,
        camera=camera,
        request=replace(order.request, size=size),
        tolerance=order.tolerance._replace(lowest=lowest),
    )
