"""`terrainview measure`: error and flicker of each filter mode against the reference."""

import argparse
import textwrap
from contextlib import closing
from pathlib import Path
from typing import Any

from msgspec import structs

from terrainview.cli import flying, options, tables
from terrainview.errors import CheckFailed
from terrainview.formats.image import write_png
from terrainview.lab import flight_measure, meter, pattern_verdict
from terrainview.lab.creep import CREEP
from terrainview.lab.flights import LiveFlight
from terrainview.lab.measure import Measurement, finish, measuring, methods_for
from terrainview.lab.sampler import PipelineSampler, offscreen_pipeline
from terrainview.lab.sheet import sheet
from terrainview.render.accumulate import REFERENCE_SAMPLES
from terrainview.render.passes.user_pattern import InvalidPass
from terrainview.render.renderer import MAX_SAMPLES
from terrainview.scene.library import examples, preset_file
from terrainview.scene.pattern_file import file_of, is_pattern, shared_changes, with_pattern
from terrainview.scene.scene import Scene, open_scene

_SIZE = (320, 180)
_NOTE_WIDTH = 90  # characters
_COLUMNS = {  # heading and format, by JSON key
    "error": ("error", ".5f"),
    "error_share": ("of off", ".3f"),
    "flicker": ("flicker", ".5f"),
    "flicker_share": ("of off", ".3f"),
    "brightness": ("brightness", ".3f"),
    "detail": ("detail", ".2f"),
    "flip": ("FLIP", ".4f"),
    "milliseconds": ("ms", ".2f"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_scene(parser)
    options.add_size(parser, _SIZE, largest=4096)
    parser.add_argument(
        "--samples",
        type=options.integer(REFERENCE_SAMPLES, MAX_SAMPLES),
        default=REFERENCE_SAMPLES,
        metavar="N",
        help=f"samples a pixel in the reference (default and least: {REFERENCE_SAMPLES})",
    )
    parser.add_argument(
        "--sheet", type=Path, metavar="FILE", help="also write pictures and error maps as a .png"
    )
    parser.add_argument(
        "--flight", action="store_true", help="along a flight, and also what the viewer shows"
    )
    flying.add_height(parser, "--flight")
    parser.add_argument(
        "--frame-ms",
        type=options.real(0.1, 10_000),
        metavar="MS",
        help="with --flight: the time of the viewer's whole frame (default: as it is timed here)",
    )
    parser.add_argument(
        "--gpu",
        action="store_true",
        default=None,
        help="with --frame-ms: that time is a GPU's, so the viewer upscales and does not warp",
    )
    parser.add_argument(
        "--against", metavar="SCENE", help="also measure this scene, from the first one's camera"
    )
    parser.add_argument(
        "--fail-above",
        type=options.real(0, 1000),
        metavar="SHARE",
        help="exit with 3 if the scene's own mode has more than this share of the error of off",
    )
    tables.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    flying.refuse_without(arguments, "flight", "height", "frame_ms")
    flying.refuse_without(arguments, "frame_ms", "gpu")
    if arguments.sheet:
        options.check_output(arguments.sheet, [".png"])
    scene = options.scene_of(arguments)
    second = None if arguments.against is None else _second_scene(scene, arguments)
    result, report = _measure_until_sure(scene, arguments)
    reports = [report]
    if second:
        reports.append(_measure(second, arguments.against, arguments, arguments.samples)[1])
    if arguments.json:
        tables.print_json(report | ({"against": reports[1]} if second else {}))
    else:
        for each in reports:
            _print(each, first=each is report)
    if arguments.sheet:
        write_png(arguments.sheet, sheet(result))
    if arguments.fail_above is not None:
        _check(result, report, arguments.fail_above)


def _second_scene(first: Scene, arguments: argparse.Namespace) -> Scene:
    """A pattern lies on the first scene's ground, unless that is a pattern too."""
    source = arguments.against
    file = preset_file(source) if source in examples() else source
    changes = shared_changes(file, dict(arguments.set))
    with options.progress("reading") as show:
        if is_pattern(file) and not (is_pattern(arguments.scene) or arguments.scene in examples()):
            values = {key: changes[key] for key in changes if key.startswith("pattern.values.")}
            return with_pattern(first, file).replace(values)
        if not is_pattern(file):  # it has no use for the first one's uniforms
            changes = {k: v for k, v in changes.items() if not k.startswith("pattern.values.")}
        return structs.replace(open_scene(source, changes, show), camera=first.camera)


def _measure_until_sure(
    scene: Scene, arguments: argparse.Namespace
) -> tuple[Measurement, dict[str, Any]]:
    """With more samples, for as long as the reference's noise may be what fails the scene."""
    samples, limit = arguments.samples, arguments.fail_above
    while True:
        result, report = _measure(scene, arguments.scene, arguments, samples)
        share = result.readings[scene.filter.mode].error_share
        if not result.findings or limit is None or report["invalid_samples"]:
            return result, report
        unsure = result.findings.noise_decides(share, limit)
        if not unsure or samples >= pattern_verdict.MOST_SAMPLES:
            break
        samples = min(4 * samples, pattern_verdict.MOST_SAMPLES)
    if samples > arguments.samples:
        report["notes"].append(
            f"At {arguments.samples} samples that noise would have decided the verdict, so the "
            f"reference has {samples}."
        )
    if unsure:
        report["notes"].append("That noise may be what fails the pattern; raise --samples.")
    return result, report


def _measure(
    scene: Scene, name: str, arguments: argparse.Namespace, samples: int
) -> tuple[Measurement, dict[str, Any]]:
    size, methods = arguments.size, methods_for(scene)
    with offscreen_pipeline() as pipeline, options.progress("measuring") as show:
        report: dict[str, Any] = {
            "scene": name,
            "size": size,
            "mode": scene.filter.mode,
            "driver": pipeline.ctx.info["GL_RENDERER"],
            "reference_samples": samples,
        }
        if arguments.flight:
            flown, _ = flying.as_in_the_viewer(scene, name, arguments, pipeline.ctx)
            path = LiveFlight(flown, flight_measure.SECONDS, arguments.height)
            if arguments.frame_ms is None:
                machine = flight_measure.machine_for(pipeline, path)
            else:
                seconds, software = arguments.frame_ms / 1000, not arguments.gpu
                machine = flight_measure.supposed_machine(seconds, flown, software)
            report["flight"] = {
                "moments": flight_measure.MOMENTS,
                "viewer_mode": flown.filter.mode,
                "window": flight_measure.WINDOW,
                "whole_frame_ms": 1000 * machine.frame,
            }
            steps = flight_measure.measuring_flight(pipeline, path, size, methods, samples, machine)
            result = finish(steps, show)
        else:
            report["creep"] = CREEP
            with closing(PipelineSampler(pipeline, size)) as sampler:
                result = finish(measuring(sampler, scene, methods, samples), show)
        if findings := result.findings:
            file = file_of(scene)
            report |= {
                "invalid_samples": pipeline.stage(InvalidPass).warn().invalid,
                "judged_pixels": int(findings.own.sum()),
                "noise_floor": findings.noise,
                "noise_floor_share": findings.noise_share,
                "notes": findings.notes,
                "warnings": file.doubts(scene.pattern.values) if file else [],
            }
    return result, report | {"methods": _rows(result)}


def _print(report: dict[str, Any], first: bool) -> None:
    (width, height), rows, flight = report["size"], report["methods"], report.get("flight")
    title = f"{report['scene']} at {width}x{height}{' in flight' if flight else ''}"
    title += f", against {report['reference_samples']} samples"
    print(f"{title}\n{report['driver']}\n" if first else f"\n{title}\n")
    keys = [key for key in _COLUMNS if key in rows["off"]]
    body = [
        [name, *("-" if row[key] is None else f"{row[key]:{_COLUMNS[key][1]}}" for key in keys)]
        for name, row in rows.items()
    ]
    tables.print_table([["method", *(_COLUMNS[key][0] for key in keys)], *body])
    for note in report.get("notes", ()):
        print("\n" + textwrap.fill(note, _NOTE_WIDTH, break_on_hyphens=False))
    if flight:
        window = "x".join(map(str, flight["window"]))
        print(
            f"\nviewer: {flight['viewer_mode']}, scheduled as in a window of {window}, where a "
            f"whole frame takes {flight['whole_frame_ms']:.0f} ms"
        )


def _check(result: Measurement, report: dict[str, Any], limit: float) -> None:
    """Where `off` has no error there is no share, and nothing to fail."""
    name, mode = report["scene"], report["mode"]
    if invalid := report.get("invalid_samples"):
        raise CheckFailed(f"{name}: the pattern is NaN or infinite in {invalid} samples")
    share = report["methods"][mode]["error_share"]
    if share is not None and share > limit:
        cause = f"{name}: {mode} has {share:.3f} of the error of off, above {limit:g}"
        if result.findings and result.findings.depends_on_footprint:
            cause += "; its look depends on the footprint, so it may need pattern.pixel_sized"
        raise CheckFailed(cause)


def _rows(result: Measurement) -> dict[str, dict[str, float | None]]:
    rows = {}
    for name, reading in result.readings.items():
        rows[name] = {key: getattr(reading, key) for key in _COLUMNS if key != "flip"}
        if meter.has_flip():
            rows[name]["flip"] = meter.flip(result.judged(reading.picture), result.reference)
    return rows
