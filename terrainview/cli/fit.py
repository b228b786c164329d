"""`terrainview fit`: a scene whose ground looks like a photo."""

import argparse
from pathlib import Path

from terrainview.cli.options import add_output, check_output, progress, real
from terrainview.formats.image import write_png
from terrainview.formats.progress import part
from terrainview.scene.file import SUFFIX
from terrainview.scene.scene import Scene
from terrainview.spectral.fit.comparison import compare, comparison_sheet
from terrainview.spectral.fit.fitting import DEFAULT_WIDTH, WIDTH_RANGE, fit_photo
from terrainview.spectral.fit.photo import read_photo
from terrainview.spectral.fit.result import flat_ground, store_fit


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("photo", type=Path, metavar="PHOTO", help="ground, seen from above")
    add_output(parser, f"the {SUFFIX} scene; its tiles and a comparison are written beside it")
    parser.add_argument(
        "--width",
        type=real(*WIDTH_RANGE),
        default=DEFAULT_WIDTH,
        metavar="METRES",
        help=f"ground that the photo covers from left to right (default: {DEFAULT_WIDTH:g})",
    )


def run(arguments: argparse.Namespace) -> None:
    output: Path = arguments.output
    check_output(output, (SUFFIX,))
    sheet = output.with_suffix(".comparison.png")
    photo = read_photo(arguments.photo)
    print(f"Fitting to {arguments.photo.name}, {arguments.width:g} m wide", flush=True)
    with progress("Fitting") as show:
        fit = fit_photo(photo, arguments.width, part(show, 0, 0.8))
        comparison = compare(fit)
        show(0.9)
        material = store_fit(fit, arguments.photo.stem, output)
        Scene().replace(flat_ground(material, arguments.width)).save(output)
        if sheet.resolve() != arguments.photo.resolve():
            write_png(sheet, comparison_sheet(comparison))
    print(f"{output}: {comparison.summary()}; see {sheet.name}")
