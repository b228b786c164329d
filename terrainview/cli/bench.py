"""`terrainview bench`: frame times along a fixed flight, by pass; or of a flight in real time."""

import argparse
import dataclasses
import sys
from contextlib import closing
from pathlib import Path

from terrainview.cli import flying, options, tables
from terrainview.errors import InputError
from terrainview.formats.image import write_png
from terrainview.gpu.targets import Target
from terrainview.lab.bench import Benchmark, benchmark
from terrainview.lab.flights import LiveFlight
from terrainview.lab.live import Screen, live_benchmark, taken
from terrainview.lab.sampler import offscreen_pipeline
from terrainview.scene.library import DEFAULT_PRESET
from terrainview.scene.scene import Scene

_FRAMES = 100
_SECONDS = 8.0  # one swing of the slalom
_MOST_KEPT = 2e9  # bytes of frames, which wait in memory until the flight is over


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_scene(parser, optional=True)
    options.add_size(parser, (1280, 720), largest=4096)
    parser.add_argument(
        "--frames",
        type=options.integer(1, 100_000),
        metavar="N",
        help=f"length of the flight (default: {_FRAMES})",
    )
    parser.add_argument(
        "--live", action="store_true", help="fly in real time, with the viewer's own scheduling"
    )
    parser.add_argument(
        "--seconds",
        type=options.real(0.01, 600),
        metavar="S",
        help=f"with --live: length of the flight (default: {_SECONDS:g})",
    )
    parser.add_argument(
        "--keep",
        type=Path,
        metavar="DIR",
        help="with --live: write one shown frame a second as NNNN.png, and its scene as NNNN.toml",
    )
    flying.add_height(parser, "--live")
    tables.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    flying.refuse_without(arguments, "live", "seconds", "keep", "height")
    if arguments.live:
        _run_live(arguments)
        return
    scene, name = options.scene_of(arguments), arguments.scene or DEFAULT_PRESET
    arguments.frames = arguments.frames or _FRAMES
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


def _run_live(arguments: argparse.Namespace) -> None:
    (width, height), seconds, folder = arguments.size, arguments.seconds or _SECONDS, arguments.keep
    if arguments.frames is not None:
        raise InputError("--frames: a live flight has a length in time; use --seconds")
    if folder and 4 * width * height * seconds > _MOST_KEPT:
        raise InputError("--keep: so many frames would fill the memory; lower --seconds or --size")
    if folder and any(path.exists() and not path.is_dir() for path in (folder, *folder.parents)):
        raise InputError(f"{folder}: a file is in the way; give --keep the name of a folder")
    scene, name = options.scene_of(arguments), arguments.scene or DEFAULT_PRESET
    kept: list[tuple[Scene, Target]] = []
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        options.check_output(folder / "0000.png")
    with offscreen_pipeline(background=True) as pipeline:
        scene, tier = flying.as_in_the_viewer(scene, name, arguments, pipeline.ctx)
        path, driver = (
            LiveFlight(scene, seconds, arguments.height),
            pipeline.ctx.info["GL_RENDERER"],
        )
        screen = Screen(pipeline, arguments.size, None, tier.detail, tier.lowest_scale)
        with closing(screen), options.progress("flying") as show:
            result = live_benchmark(screen, path, seconds, kept if folder else None, show)
        for index, (shown, snapshot) in enumerate(kept):
            write_png(folder / f"{index:04}.png", taken(snapshot))
            shown.save(folder / f"{index:04}.toml")
    if arguments.json:
        about = {"scene": name, "size": arguments.size, "mode": scene.filter.mode, "driver": driver}
        tables.print_json(
            about | dataclasses.asdict(result) | {"peak_memory_mb": _peak_megabytes()}
        )
        return
    print(
        f"{name} at {width}x{height}, {scene.filter.mode}, {result.seconds:.1f} s live; {driver}\n"
    )
    rows = {
        "frames a second": f"{result.fps:.1f}",
        "median frame, ms": f"{result.median_ms:.1f}",
        "slowest in a hundred, ms": f"{result.p99_ms:.1f}",
        "the CPU's time a frame, ms": f"{result.cpu_ms:.1f}",
        "the GPU's time a frame, ms": "none" if result.gpu_ms is None else f"{result.gpu_ms:.1f}",
        "a whole frame, ms": f"{result.whole_frame_ms:.1f}",
        **{f"shown as {kind}": f"{share:.0%}" for kind, share in result.showing.items()},
        "resolution shown": f"{result.sharpness:.0%}",
        "key frames": str(result.key_frames),
        "quick pictures": str(result.quick_frames),
    }
    tables.print_table(list(rows.items()))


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
