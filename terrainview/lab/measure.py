"""Error, flicker and cost of each way of drawing a scene, against the reference.

The work is a generator that yields its progress after every frame, so that a window can spread
it over its own frames. `finish` runs it to the end.
"""

import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol, TypeAlias, TypeVar, get_args

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.progress import Progress, unreported
from terrainview.lab import meter
from terrainview.lab.creep import CREEP, crept
from terrainview.lab.cures import SETTLING_FRAMES, Cure
from terrainview.render.accumulate import REFERENCE_SAMPLES
from terrainview.scene.scene import Scene
from terrainview.settings.view import FilterMode
from terrainview.terrain.pinhole import Size

T = TypeVar("T")
Steps: TypeAlias = Generator[float, None, T]

MODES: tuple[FilterMode, ...] = get_args(FilterMode)


@dataclass(frozen=True)
class Method:
    name: str
    mode: FilterMode
    samples: int = 1
    cure: Cure = ""
    taps: int | None = None  # of a pattern file, in place of the scene's

    @property
    def frames(self) -> int:
        """That one picture takes. TAA needs those before it too."""
        return SETTLING_FRAMES // 2 if self.cure == "taa" else self.samples

    def applied_to(self, scene: Scene) -> Scene:
        taps = {"pattern.taps": self.taps} if self.taps else {}
        return scene.replace({"filter.mode": self.mode, **taps})


METHODS = (
    *(Method(mode, mode) for mode in MODES),
    Method("4 samples", "off", 4),
    Method("16 samples", "off", 16),
)
CURES = (
    Method("FXAA", "off", cure="fxaa"),
    Method("TAA", "off", cure="taa"),
    Method("TAA + filter", "anisotropic", cure="taa"),
)
TAPS = tuple(Method(f"{taps} taps", "anisotropic", taps=taps) for taps in (4, 16, 64))


def methods_for(scene: Scene) -> tuple[Method, ...]:
    return (*METHODS, *CURES, *(TAPS if scene.pattern.kind == "file" else ()))


class Sampler(Protocol):
    """Where pictures come from."""

    @property
    def size(self) -> Size: ...

    def picture(self, scene: Scene, samples: int) -> Steps[Array]: ...

    def last_two(self, scenes: Sequence[Scene], cure: Cure) -> Steps[meter.Pair]: ...

    def milliseconds(self, scene: Scene, samples: int, cure: Cure) -> Steps[float]: ...


@dataclass(frozen=True)
class Reading:
    """One method's figures. A share is of `off` at one sample, and None where that is zero."""

    method: Method
    error: float
    flicker: float
    error_share: float | None
    flicker_share: float | None
    brightness: float | None  # of the reference's
    detail: float | None  # the finest, over the reference's
    milliseconds: float
    picture: Array = field(repr=False, compare=False)


@dataclass(frozen=True)
class Measurement:
    size: Size
    reference_samples: int
    readings: dict[str, Reading]  # by the method's name
    reference: Array = field(repr=False, compare=False)


@dataclass(frozen=True)
class Station:
    """Two frames in a row, at which pictures are judged."""

    views: tuple[Scene, Scene]
    earlier: Callable[[int], Scene]  # the view so many frames before the first
    follow: meter.Follow | None = None


def measuring(
    sampler: Sampler,
    scene: Scene,
    methods: Sequence[Method] = METHODS,
    reference_samples: int = REFERENCE_SAMPLES,
) -> Steps[Measurement]:
    """Measure `methods`, and `off` in any case, as the camera creeps through the scene's view."""
    earlier = partial(_crept_back, scene, sampler.size)
    station = Station((scene, crept(scene, sampler.size)), earlier)
    return (yield from measuring_at(sampler, [station], methods, reference_samples))


def measuring_at(
    sampler: Sampler,
    stations: Sequence[Station],
    methods: Sequence[Method],
    reference_samples: int,
    given: Sequence[tuple[Method, list[meter.Pair], float]] = (),
) -> Steps[Measurement]:
    """`given` are further methods, with their pictures and their milliseconds."""
    methods = list(dict.fromkeys((METHODS[0], *methods)))
    truth = Method("reference", "off", reference_samples)
    total = len(stations) * sum(method.frames for method in (truth, *methods))
    drawn = 0

    def pairs(method: Method) -> Steps[list[meter.Pair]]:
        nonlocal drawn
        made = []
        for station in stations:
            steps = _pair(sampler, station, method)
            made.append((yield from _within(steps, drawn / total, method.frames / total)))
            drawn += method.frames
        return made

    references = yield from pairs(truth)
    readings: dict[str, Reading] = {}

    def read(method: Method, pictures: list[meter.Pair], milliseconds: float) -> None:
        firsts, true = (
            np.concatenate([pair[0] for pair in each]) for each in (pictures, references)
        )
        each = zip(pictures, references, (station.follow for station in stations), strict=True)
        flicker = math.hypot(*(meter.flicker(*at) for at in each)) / math.sqrt(len(stations))
        error, off = meter.error(firsts, true), readings.get("off")
        details = (sum(meter.detail(pair[0]) for pair in each) for each in (pictures, references))
        readings[method.name] = Reading(
            method,
            error,
            flicker,
            meter.share(error, off.error if off else error),
            meter.share(flicker, off.flicker if off else flicker),
            meter.brightness(firsts, true),
            meter.share(*details),
            milliseconds,
            pictures[0][0],
        )

    for method in methods:
        pictures = yield from pairs(method)
        scene = method.applied_to(stations[0].views[0])
        timing = sampler.milliseconds(scene, method.samples, method.cure)
        read(method, pictures, (yield from _within(timing, drawn / total, 0.0)))
    for extra in given:
        read(*extra)
    return Measurement(sampler.size, reference_samples, readings, references[0][0])


def _pair(sampler: Sampler, station: Station, method: Method) -> Steps[meter.Pair]:
    if method.cure:
        before = range(SETTLING_FRAMES if method.cure == "taa" else 0, 0, -1)
        views = (*map(station.earlier, before), *station.views)
        return (yield from sampler.last_two([method.applied_to(v) for v in views], method.cure))
    first, second = (sampler.picture(method.applied_to(v), method.samples) for v in station.views)
    return (yield from _within(first, 0.0, 0.5)), (yield from _within(second, 0.5, 0.5))


def _crept_back(scene: Scene, size: Size, frames: int) -> Scene:
    return crept(scene, size, -frames * CREEP, -frames * CREEP)


def finish(steps: Steps[T], progress: Progress = unreported) -> T:
    while True:
        try:
            progress(next(steps))
        except StopIteration as end:
            result: T = end.value
            return result


def _within(steps: Steps[T], start: float, length: float) -> Steps[T]:
    """The steps of a part of the work, with their progress as a share of all of it."""
    while True:
        try:
            share = next(steps)
        except StopIteration as end:
            result: T = end.value
            return result
        yield start + length * share
