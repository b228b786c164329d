"""`terrainview measure`: error and flicker of each filter mode against the reference."""

import argparse
from pathlib import Path

from terrainview.cli import options, tables
from terrainview.formats.image import write_png
from terrainview.lab import meter
from terrainview.lab.creep import CREEP
from terrainview.lab.measure import Measurement, finish, measuring
from terrainview.lab.sampler import offscreen_sampler
from terrainview.lab.sheet import sheet
from terrainview.render.accumulate import REFERENCE_SAMPLES
from terrainview.render.renderer import MAX_SAMPLES

_SIZE = (320, 180)
_COLUMNS = {  # heading and format, by JSON key
    "error": ("error", ".5f"),
    "error_share": ("of off", ".3f"),
    "flicker": ("flicker", ".5f"),
    "flicker_share": ("of off", ".3f"),
    "brightness": ("brightness", ".3f"),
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
    tables.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.sheet:
        options.check_output(arguments.sheet, [".png"])
    scene = options.scene_of(arguments)
    with offscreen_sampler(arguments.size) as sampler, options.progress("measuring") as show:
        result = finish(measuring(sampler, scene, reference_samples=arguments.samples), show)
        driver = sampler.driver
    rows = _rows(result)
    if arguments.json:
        tables.print_json(
            {
                "scene": arguments.scene,
                "size": result.size,
                "driver": driver,
                "reference_samples": result.reference_samples,
                "creep": CREEP,
                "methods": rows,
            }
        )
    else:
        width, height = result.size
        print(f"{arguments.scene} at {width}x{height}, against {arguments.samples} samples")
        print(f"{driver}\n")
        keys = [key for key in _COLUMNS if key in rows["off"]]
        body = [
            [name, *("-" if row[key] is None else f"{row[key]:{_COLUMNS[key][1]}}" for key in keys)]
            for name, row in rows.items()
        ]
        tables.print_table([["method", *(_COLUMNS[key][0] for key in keys)], *body])
    if arguments.sheet:
        write_png(arguments.sheet, sheet(result))


def _rows(result: Measurement) -> dict[str, dict[str, float | None]]:
    rows = {}
    for name, reading in result.readings.items():
        rows[name] = {key: getattr(reading, key) for key in _COLUMNS if key != "flip"}
        if meter.has_flip():
            rows[name]["flip"] = meter.flip(reading.picture, result.reference)
    return rows
