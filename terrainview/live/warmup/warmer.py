"""Gets variants ready: the one that the picture waits for, and those that one click reaches.

A variant that the driver has not cached goes to the helper first. Then it is rehearsed here, a pass
at a time, which only loads it.
"""

import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

from msgspec import structs

from terrainview.gpu.targets import release
from terrainview.live.warmup.helper import Helper, Order
from terrainview.live.warmup.record import Record
from terrainview.render.caches.stacks import stacks_of
from terrainview.render.frame.request import FrameRequest
from terrainview.render.inputs.materials import TileOrder
from terrainview.render.pipeline import Pipeline, Unrehearsed
from terrainview.render.rehearsal import rehearsing
from terrainview.settings.root import Settings
from terrainview.settings.view import FilterMode
from terrainview.terrain.field import field_of

_TURN = 0.04  # seconds of rehearsing between two frames
_COMPILED = 0.35  # seconds; a program that takes so long to link was not in the driver's cache
_HELPERS_SHARE = 0.9  # of the progress
_LARGEST_MAP = 5_000_000  # samples; the helper would read a larger one for longer than it saves


@dataclass
class _Job:
    pipeline: Pipeline
    order: Order
    here: bool  # whether it is to be rehearsed here without the helper


class Warmer:
    def __init__(self, pipeline: Pipeline, folder: Path) -> None:
        self.progress = 0.0  # of the variant that the picture waits for
        self._pipeline, self._programs = pipeline, pipeline.programs
        self._record = Record(pipeline.ctx, pipeline.programs, folder)
        self.ready: set[object] = set()
        self._jobs: dict[object, _Job] = {}  # by variant, the most urgent first
        self._needed: object = None
        self._foreseen: object = None
        self._helper: tuple[Helper, list[object]] | None = None
        self._helps = True  # until it has failed, or left nothing in the cache
        self._helped: set[object] = set()
        self._rehearsal: tuple[object, Generator[float, None, None]] | None = None

    @property
    def waiting(self) -> bool:
        return self._needed in self._jobs

    @property
    def rehearsing(self) -> bool:
        return self._rehearsal is not None

    @property
    def busy(self) -> bool:
        return bool(self._jobs) or self._foreseen is None

    @property
    def helping(self) -> bool:
        """Whether the helpers are at work, and could use every core."""
        return self._helper is not None

    @contextmanager
    def guarding(self) -> Iterator[None]:
        """Within it, a frame whose variant is not ready raises `Unrehearsed`."""
        self._programs.ready = self.ready
        try:
            yield
        finally:
            self._programs.ready = None

    def need(self, missed: Unrehearsed) -> None:
        """A GPU compiles quickly: its first scene and a click's variant need no helper."""
        variant, order = missed.variant, Order(missed.scene, missed.request)
        if self.waiting and (variant, missed.pipeline) == (
            self._needed,
            self._jobs[self._needed].pipeline,
        ):
            return  # the same scene, a frame later
        self._stop_rehearsing()
        near = not self.ready or variant in self._jobs
        here = variant in self._record or (near and not self._programs.software)
        self._jobs = {variant: _Job(missed.pipeline, order, here)}
        if missed.pipeline is self._pipeline:  # the same helpers may as well go on with these
            self._jobs |= self._other_modes(*order) | self._jobs
        self._needed, self.progress = variant, 0.0

    def give_up(self) -> None:
        """The picture no longer waits for what it did."""
        if self._needed is not None:
            self._jobs = {} if self.waiting else self._jobs
            self._needed = self._foreseen = None

    def forget(self, pipeline: Pipeline) -> None:
        """Before a second pipeline is freed."""
        if self.waiting and self._jobs[self._needed].pipeline is pipeline:
            self._stop_rehearsing()
            self.give_up()

    def foresee(self, scene: Settings, request: FrameRequest) -> None:
        """Queue the other filter modes of the scene that is shown."""
        # A rehearsal shares the tiles and the map, so it must not have older ones.
        shown = (
            self._pipeline.variant_of(scene, request),
            stacks_of(scene),
            field_of(scene).heightmap,
        )
        if shown != self._foreseen:
            self._stop_rehearsing()
            self._foreseen, self._jobs = shown, self._other_modes(scene, request)

    def work(self, idle: bool) -> None:
        """Keep the helper busy, and rehearse a little if the picture waits or the user is idle."""
        self._direct_helper()
        variant, job = next(iter(self._jobs.items()), (None, None))
        if job and self.waiting:  # the tiles can be made meanwhile
            job.pipeline.stage(TileOrder).stacks.ask(stacks_of(job.order.scene))
        if not (job and job.here and (self.waiting or idle)):
            self._stop_rehearsing()
            return
        try:
            self._rehearse(variant, job)
        except BaseException:  # drawing the scene will report the fault
            self._done(variant)
            raise

    def release(self) -> None:
        self._stop_rehearsing()
        release(self._helper and self._helper[0])

    def _other_modes(self, scene: Settings, request: FrameRequest) -> dict[object, _Job]:
        """And on a GPU the lowest tier, to which a flight may step down."""
        filters = (structs.replace(scene.filter, mode=mode) for mode in get_args(FilterMode))
        orders = [Order(structs.replace(scene, filter=filter), request) for filter in filters]
        orders += [Order(scene, replace(request, detail=1.0))] * bool(request.stream)
        variants = {self._pipeline.variant_of(*order): order for order in orders}
        return {
            variant: _Job(self._pipeline, order, variant in self._record)
            for variant, order in variants.items()
            if variant not in self.ready
        }

    def _direct_helper(self) -> None:
        if self._helper:
            helper, variants = self._helper
            ended, progress = helper.ended, helper.progress
            for variant in set(variants[: int(progress)]) - self._helped:
                self._helped.add(variant)
                self._record.add(variant)
            self._helps &= not (ended and progress < len(variants))
            if self.waiting and self._needed in variants[int(progress) :][:1]:
                self.progress = _HELPERS_SHARE * (progress % 1)
        for variant, job in self._jobs.items():
            job.here |= (
                variant in self._helped or not self._helps or _has_large_map(job.order.scene)
            )
        queue = [variant for variant, job in self._jobs.items() if not job.here]
        if self._helper and (ended or queue[:1] != variants[int(progress) :][:1]):
            helper.release()
            self._helper = None
        if queue and not self._helper:
            try:
                orders = [self._jobs[variant].order for variant in queue]
                self._helper = Helper(orders, self._programs.rewriting), queue
            except OSError:
                self._helps = False

    def _rehearse(self, variant: object, job: _Job) -> None:
        if not self._rehearsal or self._rehearsal[0] != variant:
            self._stop_rehearsing()
            self._rehearsal = variant, rehearsing(job.pipeline, *job.order)
        deadline, last = time.perf_counter() + _TURN, -1.0
        while time.perf_counter() < deadline:
            self._programs.slowest_link = 0.0
            if (share := next(self._rehearsal[1], None)) is None:
                self._record.add(variant)
                return self._done(variant)
            if share == last:
                return
            last, self.progress = share, max(self.progress, share)
            if self._programs.slowest_link > _COMPILED and self._programs.software:
                self._distrust_record(variant)

    def _distrust_record(self, variant: object) -> None:
        """The driver has lost its cache; or it has none, if the helper has just filled it."""
        if variant in self._record and variant not in self._helped:
            self._record.clear()
            for other, job in self._jobs.items():
                job.here = other in self._helped

    def _done(self, variant: object) -> None:
        self._stop_rehearsing()
        self.ready.add(variant)
        self._jobs.pop(variant, None)

    def _stop_rehearsing(self) -> None:
        if self._rehearsal:
            self._rehearsal[1].close()
        self._rehearsal = None


def _has_large_map(scene: Settings) -> bool:
    heightmap = field_of(scene).heightmap
    return heightmap is not None and heightmap.facts.width * heightmap.facts.height > _LARGEST_MAP
