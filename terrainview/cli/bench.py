"""`terrainview bench`: frame times along a fixed flight, by pass."""

import argparse
import dataclasses
import sys

from terrainview.cli import options, tables
from terrainview.lab.bench import Benchmark, benchmark
from terrainview.lab.sampler import offscreen_pipeline
from terrainview.scene.library import DEFAULT_PRESET

_FRAMES = 100


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_scene(parser, optional=True)
    options.add_size(parser, (1280, 720), largest=4096)
    parser.add_argument(
        "--frames",
        type=options.integer(1, 100_000),
        default=_FRAMES,
        metavar="N",
        help=f"length of the flight (default: {_FRAMES})",
    )
    tables.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    scene, name = options.scene_of(arguments), arguments.scene or DEFAULT_PRESET
    with offscreen_pipeline(background=True) as pipeline, options.progress("flying") as show:
        result = benchmark(pipeline, scene, arguments.size, arguments.frames, show)
        driver = pipeline.ctx.info["GL_RENDERER"]
    memory = _peak_megabytes()
    if arguments.json:
        about = {"scene": name, "size": arguments.size, "mode": scene.filter.mode, "driver": driver}
        figures = dataclasses.asdict(result) | {"peak_memory_mb": memory}
        tables.print_json(about | {"frames": arguments.frames} | figures)
    else:
        width, height = arguments.size
        print(
            f"{name} at {width}x{height}, {scene.filter.mode}, {arguments.frames} frames; {driver}"
        )
        print(f"{result.triangles:,} triangles" + (f"; {memory:.0f} MB at most" if memory else ""))
        _print_times(result)


def _print_times(result: Benchmark) -> None:
    frame = {
        "median": result.median_ms,
        "slowest in a hundred": result.p99_ms,
        "Python's share": result.python_ms,
        "first": result.first_frame_ms,
    }
    for heading, times in (("frame", frame), ("pass", result.passes_ms)):
        print()
        tables.print_table([[heading, "ms"], *([name, f"{ms:.2f}"] for name, ms in times.items())])
    print()
    drags = (
        [k, f"{drag.median_ms:.2f}", f"{drag.slowest_ms:.2f}"] for k, drag in result.drags.items()
    )
    tables.print_table([["dragging", "median ms", "slowest ms"], *drags])


def _peak_megabytes() -> float | None:
    """Of this process, where the platform tells."""
    if sys.platform == "win32":
        return None
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6
