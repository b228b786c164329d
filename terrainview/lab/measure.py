"""Error, flicker and cost of each way of drawing a scene, against the reference.

The work is a generator that yields its progress after every frame, so that a window can spread
it over its own frames. `finish` runs it to the end.
"""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias, TypeVar, get_args

from terrainview.arrays import Array
from terrainview.formats.progress import Progress, unreported
from terrainview.lab import meter
from terrainview.lab.creep import crept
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

    def applied_to(self, scene: Scene) -> Scene:
        return scene.replace({"filter.mode": self.mode})


METHODS = (
    *(Method(mode, mode) for mode in MODES),
    Method("4 samples", "off", 4),
    Method("16 samples", "off", 16),
)


class Sampler(Protocol):
    """Where pictures come from."""

    @property
    def size(self) -> Size: ...

    def picture(self, scene: Scene, samples: int) -> Steps[Array]: ...

    def milliseconds(self, scene: Scene, samples: int) -> Steps[float]: ...


@dataclass(frozen=True)
class Reading:
    """One method's figures. A share is of `off` at one sample, and None where that is zero."""

    method: Method
    error: float
    flicker: float
    error_share: float | None
    flicker_share: float | None
    brightness: float | None  # of the reference's
    milliseconds: float
    picture: Array = field(repr=False, compare=False)


@dataclass(frozen=True)
class Measurement:
    size: Size
    reference_samples: int
    readings: dict[str, Reading]  # by the method's name
    reference: Array = field(repr=False, compare=False)


def measuring(
    sampler: Sampler,
    scene: Scene,
    methods: Sequence[Method] = METHODS,
    reference_samples: int = REFERENCE_SAMPLES,
) -> Steps[Measurement]:
    """Measure `methods`, and `off` in any case."""
    methods = list(dict.fromkeys((METHODS[0], *methods)))
    truth = Method("reference", "off", reference_samples)
    views = (scene, crept(scene, sampler.size))
    total = len(views) * sum(method.samples for method in (truth, *methods))
    drawn = 0

    def pair(method: Method) -> Steps[meter.Pair]:
        nonlocal drawn
        pictures = []
        for view in views:
            steps = sampler.picture(method.applied_to(view), method.samples)
            pictures.append((yield from _within(steps, drawn / total, method.samples / total)))
            drawn += method.samples
        return pictures[0], pictures[1]

    references = yield from pair(truth)
    readings: dict[str, Reading] = {}
    for method in methods:
        pictures = yield from pair(method)
        timing = sampler.milliseconds(method.applied_to(scene), method.samples)
        milliseconds = yield from _within(timing, drawn / total, 0.0)
        error, flicker = (
            meter.error(pictures[0], references[0]),
            meter.flicker(pictures, references),
        )
        off = readings.get("off")
        readings[method.name] = Reading(
            method,
            error,
            flicker,
            meter.share(error, off.error if off else error),
            meter.share(flicker, off.flicker if off else flicker),
            meter.brightness(pictures[0], references[0]),
            milliseconds,
            pictures[0],
        )
    return Measurement(sampler.size, reference_samples, readings, references[0])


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
