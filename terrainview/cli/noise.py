"""`terrainview noise`: a tile of 1/f^r noise."""

import argparse
from pathlib import Path

from terrainview.cli.options import add_output, check_output, integer, real
from terrainview.fractal.fft_noise import LARGEST, MAX_ROUGHNESS, SMALLEST, fft_noise
from terrainview.spectral.noise_file import SUFFIXES, read_source, save_noise

_DEFAULT_SIZE = 512


def configure(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "a .png (16-bit grey) or a .npy (float32, 0 to 1)")
    parser.add_argument(
        "--roughness",
        type=real(0, MAX_ROUGHNESS),
        default=2.0,
        metavar="R",
        help=f"the amplitude falls as 1/f^R: 0 is white, {MAX_ROUGHNESS:g} smoothest (default: 2)",
    )
    parser.add_argument(
        "--size",
        type=integer(SMALLEST, LARGEST),
        metavar="N",
        help=f"pixels a side, {SMALLEST} to {LARGEST} (default: the input's, or {_DEFAULT_SIZE})",
    )
    parser.add_argument(
        "--seed",
        type=integer(0, 2**32 - 1),
        default=1,
        metavar="S",
        help="picks one of the random patterns (default: 1)",
    )
    parser.add_argument(
        "--input", type=Path, metavar="IMAGE", help="a picture to use in place of the white noise"
    )


def run(arguments: argparse.Namespace) -> None:
    check_output(arguments.output, SUFFIXES)
    source = None if arguments.input is None else read_source(arguments.input)
    size = arguments.size or (_DEFAULT_SIZE if source is None else len(source))
    save_noise(arguments.output, fft_noise(size, arguments.roughness, arguments.seed, source))
