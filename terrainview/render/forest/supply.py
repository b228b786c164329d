"""Keeps the tiles all round a stream's eye placed, before they are needed."""

import math

from terrainview.arrays import Array
from terrainview.gpu.targets import release
from terrainview.render.forest.placing import BATCH, Placer
from terrainview.render.forest.tiles import Picked, Point, Tile, TreeListInputs, Wood, wood_key
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.steps import LATENCY, Steps, Task
from terrainview.render.frame.stream import Follower, Stream
from terrainview.render.inputs.camera import unit_planes
from terrainview.render.inputs.forest import Foliage

_AHEAD = 3  # tiles a frame, as a rule
_LEAD = 4 * LATENCY  # frames of flight for which tiles are placed ahead
_FADED = 0.95  # of the reach, beyond which a tile that is late is not missed


class Supply:
    def __init__(self, placer: Placer) -> None:
        self.follower = Follower()
        self._placer = placer
        self._wood: Wood | None = None
        self._current = True  # whether it is that of the scene as it is now
        self._renewal: Task[Wood] | None = None
        self._batches: dict[Task[list[Tile]], list[Tile]] = {}
        self._queue: list[Tile] = []  # to be placed, the most urgent first
        self._queued_for: tuple[Point, float] | None = None  # eye and reach
        self.catching_up = False

    def wood(self, frame: Frame, inputs: TreeListInputs, stream: Stream) -> Wood:
        """While a slider is dragged, it is that of a moment ago."""
        foliage, eye, follower = inputs.forest.foliage, frame.scene.camera.position, self.follower
        assert foliage
        follower.observe(stream, (inputs.height.atlas, frame.programs.generation))
        key = wood_key(frame, inputs)
        if self._wood is None or follower.cut:
            self._take(self._wood if self._wood and self._wood.key == key else Wood(frame, inputs))
        elif follower.new and self._wood.key != key:
            self._renewal = self._renewal or Task(self._renewing(frame, inputs))
            if renewed := self._renewal.step():
                self._take(renewed)
        wood = self._wood
        assert wood
        self._current = wood.key == key
        if self._current and follower.new:
            self._place_ahead(wood, eye, foliage.crest_reach, math.hypot(*stream.velocity))
        self.catching_up = bool(self._queue or self._batches) or not self._current
        return wood

    def tiles(self, eye: Point, foliage: Foliage, planes: Array) -> Picked:
        """Those of that wood which are in a frustum, and have trees."""
        wood = self._wood
        assert wood
        picked = wood.pick(eye, foliage, planes)
        if self._current and wood.missing(picked.tiles):  # the eye has jumped, or outrun them
            near = picked.ranges < _FADED * foliage.crest_reach
            self._placer.place(wood, wood.missing(picked.only(near | self.follower.cut).tiles))
        return picked.only([len(wood.trees.get(tile, ())) > 0 for tile in picked.tiles])

    def release(self) -> None:
        release(self._renewal, *self._batches)

    def _take(self, wood: Wood) -> None:
        self.release()
        self._wood, self._renewal, self._batches = wood, None, {}
        self._queue, self._queued_for = [], None

    def _place_ahead(self, wood: Wood, eye: Point, reach: float, speed: float) -> None:
        self._batches = {task: tiles for task, tiles in self._batches.items() if not task.step()}
        last = self._queued_for
        if last is None or math.dist(eye, last[0]) + reach - last[1] > wood.size / 4:
            wanted = wood.within(eye, reach + wood.size / 2 + min(_LEAD * speed, 2 * wood.size))
            wood.keep(wanted)
            begun = {tile for tiles in self._batches.values() for tile in tiles}
            self._queue = [tile for tile in wood.missing(wanted) if tile not in begun]
            self._queued_for = (eye, reach)
        # A flight meets a row of tiles as wide as the reach is to either side.
        count = min(_AHEAD + int(2 * reach * speed / wood.size**2), BATCH)
        tiles, self._queue = wood.missing(self._queue[:count]), self._queue[count:]
        if tiles:
            task = Task(self._placer.placing(wood, tiles, late=True))
            task.step()
            self._batches[task] = tiles

    def _renewing(self, frame: Frame, inputs: TreeListInputs) -> Steps[Wood]:
        """A wood with the tiles in view, a batch of them in each frame."""
        assert inputs.forest.foliage
        wood, camera = Wood(frame, inputs), frame.scene.camera
        whole = unit_planes(camera, frame.request.whole)
        tiles = wood.pick(camera.position, inputs.forest.foliage, whole).tiles
        tasks: list[Task[list[Tile]]] = []
        try:
            while tiles or tasks:
                yield
                if tiles:
                    tasks.append(Task(self._placer.placing(wood, tiles[:BATCH], late=True)))
                tiles, tasks = tiles[BATCH:], [task for task in tasks if not task.step()]
        finally:
            release(*tasks)
        return wood
