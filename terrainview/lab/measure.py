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
from terrainview.errors import InputError
from terrainview.formats.progress import Progress, unreported
from terrainview.lab import meter, pattern_verdict
from terrainview.lab.creep import CREEP, crept
from terrainview.lab.cures import SETTLING_FRAMES, Cure
from terrainview.lab.pattern_verdict import Findings
from terrainview.render.accumulate import REFERENCE_SAMPLES
from terrainview.scene.scene import Scene
from terrainview.settings.view import FilterMode
from terrainview.terrain.pinhole import Size

T = TypeVar("T")
Steps: TypeAlias = Generator[float, None, T]

MODES: tuple[FilterMode, ...] = get_args(FilterMode)

_REFERENCE = "reference"
_FILTER_SWITCHES = ("filter.terrain", "filter.textures", "filter.edges")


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
        changes: dict[str, object] = {"filter.mode": self.mode}
        if self.taps:
            changes["pattern.taps"] = self.taps
        if self == METHODS[0]:  # every share is of this, so it stays without any filter
            changes["pattern.pixel_sized"] = False
        if self.name == _REFERENCE and scene.pattern.kind == "file":
            # `off` by another name, for which the accumulator keeps the other frames' mesh.
            changes |= {"filter.mode": "isotropic", **dict.fromkeys(_FILTER_SWITCHES, False)}
        return scene.replace(changes)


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

    view: str

    @property
    def size(self) -> Size: ...

    def picture(self, scene: Scene, samples: int) -> Steps[Array]: ...

    def distances(self, scene: Scene) -> Array: ...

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
    findings: Findings | None = None  # if the scene has a pattern file

    def judged(self, picture: Array) -> Array:
        """The picture, with the reference in the pixels that do not count."""
        own = True if self.findings is None else self.findings.own[..., None]
        return np.where(own, picture, self.reference)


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
    if scene.pattern.kind == "file":
        scene, sampler.view = pattern_verdict.alone(scene), pattern_verdict.view_for(scene)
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
    scene = stations[0].views[0]
    patterned = scene.pattern.kind == "file"
    truth = Method(_REFERENCE, "off", reference_samples)
    rough_frames = patterned * reference_samples / 4  # one picture of half the samples, not a pair
    total = len(stations) * (rough_frames + sum(method.frames for method in (truth, *methods)))
    drawn = 0.0

    def at_each(frames: float, work: Callable[[Station], Steps[T]]) -> Steps[list[T]]:
        nonlocal drawn
        made = []
        for station in stations:
            made.append((yield from _within(work(station), drawn / total, frames / total)))
            drawn += frames
        return made

    def rough_reference(station: Station) -> Steps[Array]:
        return sampler.picture(truth.applied_to(station.views[0]), reference_samples // 2)

    owns = [_judged_pixels(sampler, station) for station in stations]
    references = yield from at_each(truth.frames, partial(_pair, sampler, truth))
    rough = (yield from at_each(rough_frames, rough_reference)) if patterned else []
    judge = _Judge(stations, references, owns, patterned)
    for method in methods:
        pictures = yield from at_each(method.frames, partial(_pair, sampler, method))
        timing = sampler.milliseconds(method.applied_to(scene), method.samples, method.cure)
        judge.read(method, pictures, (yield from _within(timing, drawn / total, 0.0)))
    for extra in given:
        judge.read(*extra)
    findings = judge.findings(np.concatenate(rough), sampler.view) if patterned else None
    return Measurement(sampler.size, reference_samples, judge.readings, references[0][0], findings)


def _judged_pixels(sampler: Sampler, station: Station) -> Array:
    if station.views[0].pattern.kind != "file":
        return np.ones(sampler.size[::-1], bool)
    first, second = (pattern_verdict.own_pixels(sampler.distances(v)) for v in station.views)
    if not (first & second).any():
        raise InputError(
            "no pixel of this view shows the pattern alone; turn the camera towards the ground, or "
            "measure at a larger size"
        )
    return np.asarray(first & second)


class _Judge:
    """Compares pictures with the references. The stations' first frames are stacked into one."""

    def __init__(
        self,
        stations: Sequence[Station],
        references: list[meter.Pair],
        owns: list[Array],
        patterned: bool,
    ) -> None:
        self.readings: dict[str, Reading] = {}
        self._stations, self._references, self._owns = stations, references, owns
        self._true = np.concatenate([first for first, _ in references])
        self._own = np.concatenate(owns)
        self._patterned = patterned
        self._exact: set[str] = set()  # the methods that show a pattern just as its reference does

    def read(self, method: Method, pictures: list[meter.Pair], milliseconds: float) -> None:
        """`off` comes first."""
        firsts, true, own = np.concatenate([pair[0] for pair in pictures]), self._true, self._own
        follows = (station.follow for station in self._stations)
        each = zip(pictures, self._references, follows, self._owns, strict=True)
        flicker = math.hypot(*(meter.flicker(*at) for at in each)) / math.sqrt(len(pictures))
        error, off = meter.error(firsts[own], true[own]), self.readings.get("off")
        wholes = (off.error, off.flicker) if off else (error, flicker)
        if self._patterned and pattern_verdict.is_only_rounding(firsts, true, own):
            self._exact.add(method.name)
        if "off" in self._exact:  # no share of nothing; but a filter that spoils it must not pass
            wholes = (0.0, 0.0) if method.name in self._exact else (pattern_verdict.ROUNDING,) * 2
        details = (
            sum(meter.detail(pair[0], own) for pair, own in zip(pairs, self._owns, strict=True))
            for pairs in (pictures, self._references)
        )
        self.readings[method.name] = Reading(
            method,
            error,
            flicker,
            meter.share(error, wholes[0]),
            meter.share(flicker, wholes[1]),
            meter.brightness(firsts[own], true[own]),
            meter.share(*details),
            milliseconds,
            pictures[0][0],
        )

    def findings(self, rough_reference: Array, view: str) -> Findings:
        scene, reference, own = self._stations[0].views[0], self._references[0][0], self._owns[0]
        off, told = self.readings["off"], self.readings.get("anisotropic")
        noise = pattern_verdict.noise_of(self._true, rough_reference, self._own)
        return Findings(
            own,
            noise,
            noise_share=None if "off" in self._exact else meter.share(noise, off.error),
            nothing_to_measure={"off", scene.filter.mode} <= self._exact,
            depends_on_footprint=told is not None
            and not scene.pattern.pixel_sized
            and pattern_verdict.look_depends_on_footprint(
                told.picture, off.picture, reference, own
            ),
            view=view,
            scene=scene,
        )


def _pair(sampler: Sampler, method: Method, station: Station) -> Steps[meter.Pair]:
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
