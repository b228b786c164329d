"""Search the settings of TAA and FXAA for the least error and flicker along two flights.

    python scripts/tune_cures.py [SCENE]

It prints shares of `off`, the best first. terrainview/lab/cures.py holds the chosen settings.
"""

import sys
from contextlib import closing
from itertools import product

import numpy as np

from terrainview import Scene
from terrainview.arrays import Array
from terrainview.lab import meter
from terrainview.lab.cures import SETTLING_FRAMES, Cured, Tuning
from terrainview.lab.flight_measure import station_at
from terrainview.lab.flights import FRAME_RATE, LiveFlight
from terrainview.lab.measure import Station, finish
from terrainview.lab.sampler import PipelineSampler, encoded, offscreen_pipeline
from terrainview.render.accumulate import REFERENCE_SAMPLES
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline

SIZE = (256, 144)
FLIGHTS = ((None, 2.6), (30.0, 4.4))  # metres above the ground, and the moment that is judged
TUNINGS = [Tuning(*t) for t in product((0.05, 0.08, 0.15, 0.25, 0.4), (0.3, 0.5, 0.65), (1, 1.5))]
SOFTENINGS = (0.0, 0.25, 0.5, 0.75, 1.0)


def pairs(pipeline: Pipeline, station: Station, mode: str, cures: list[Cured]) -> list[meter.Pair]:
    """Each frame is drawn once, for all the settings."""
    request, pictures = FrameRequest(SIZE), []
    lead = SETTLING_FRAMES if cures[0].cure == "taa" else 0
    for view in (*map(station.earlier, range(lead, 0, -1)), *station.views):
        scene = view.replace({"filter.mode": mode})
        frame = pipeline.draw(scene, cures[0].jittered(request))
        results = [cure.resolve(scene, request, frame) for cure in cures]
        if view in station.views:
            pictures.append([encoded(result) for result in results])
    for cure in cures:
        cure.release()
    return list(zip(*pictures, strict=True))


def shares(pipeline: Pipeline, station: Station) -> dict[str, Array]:
    """By method: error and flicker for each of its settings."""
    with closing(PipelineSampler(pipeline, SIZE)) as sampler:
        first, second = (view.replace({"filter.mode": "off"}) for view in station.views)
        plain, true = (
            (finish(sampler.picture(first, samples)), finish(sampler.picture(second, samples)))
            for samples in (1, REFERENCE_SAMPLES)
        )

    def figures(pair: meter.Pair) -> Array:
        return np.array([meter.error(pair[0], true[0]), meter.flicker(pair, true, station.follow)])

    taa = [Cured(pipeline, "taa", tuning=tuning) for tuning in TUNINGS]
    fxaa = [Cured(pipeline, "fxaa", softening=softening) for softening in SOFTENINGS]
    runs = {"TAA": ("off", taa), "TAA + filter": ("anisotropic", taa), "FXAA": ("off", fxaa)}
    return {
        name: np.array([figures(pair) for pair in pairs(pipeline, station, *run)]) / figures(plain)
        for name, run in runs.items()
    }


def main() -> None:
    scene, results = Scene.load(sys.argv[1] if len(sys.argv) > 1 else "alpine"), []
    with offscreen_pipeline() as pipeline:
        for height, moment in FLIGHTS:
            path = LiveFlight(scene, moment + 1, height)
            station = station_at(pipeline, path, SIZE, moment, moment + 1 / FRAME_RATE)
            results.append(shares(pipeline, station))
    for name in results[0]:
        table = np.hstack([result[name] for result in results])
        print(f"{name}: error and flicker high, then low")
        for index in np.argsort(table.sum(axis=1))[:6]:
            print(" ", table[index].round(3), (SOFTENINGS if name == "FXAA" else TUNINGS)[index])


if __name__ == "__main__":
    main()
