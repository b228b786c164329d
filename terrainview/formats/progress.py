"""Reporting how far a long job has come."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeAlias

# Called with the share done, 0 to 1. It cancels the job by raising.
Progress: TypeAlias = Callable[[float], None]

_BAND_SAMPLES = 1 << 19
_MOST_THREADS = 4  # more would only wait for memory


def unreported(share: float) -> None:
    """The `Progress` of a job that nobody watches."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """The progress of a step that takes the job from `start` to `end`."""
    return lambda share: progress(start + (end - start) * share)


def nth(progress: Progress, index: int, count: int) -> Progress:
    """The progress of one of `count` equal steps."""
    return part(progress, index / count, (index + 1) / count)


def bands(shape: tuple[int, ...], progress: Progress = unreported) -> Iterator[slice]:
    """Runs of rows, small enough to keep temporary arrays small and a cancel prompt."""
    step = max(1, _BAND_SAMPLES // shape[1])
    for start in range(0, shape[0], step):
        stop = min(start + step, shape[0])
        yield slice(start, stop)
        progress(stop / shape[0])


def each_band(
    work: Callable[[slice], object], shape: tuple[int, ...], progress: Progress = unreported
) -> None:
    """Run `work` on every band, on several cores. The bands must not depend on each other."""
    spans = list(bands(shape))
    if len(spans) == 1:
        work(spans[0])
        return progress(1.0)
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        for span, _ in zip(spans, pool.map(work, spans), strict=True):
            progress(span.stop / shape[0])
    finally:
        pool.shutdown(cancel_futures=True)
