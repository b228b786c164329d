"""The figures of docs/materials.md: the speed of FFT noise, and how near a fit comes to a photo.

python scripts/spectral_figures.py [SQUARE_PHOTO...]
"""

import argparse
import math
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np
import scipy.fft

import terrainview as tv
from terrainview.arrays import Array
from terrainview.cli import main
from terrainview.formats.image import read_picture, resized
from terrainview.fractal.fft_noise import fft_noise
from terrainview.spectral.fit.fitting import DEFAULT_WIDTH
from terrainview.spectral.spectrum import band_power, decibels
from terrainview.spectral.stack import channel_means
from terrainview.spectral.tile import LUMA

PLACES = np.random.default_rng(0).uniform(-1e7, 1e7, (12, 2))
FOV = 30.0


def time_noise() -> None:
    white = np.random.default_rng(0).random((4096, 4096), np.float32)
    own = min(timeit.repeat(lambda: fft_noise(4096, 2.4, 1), number=1))
    plain = min(timeit.repeat(lambda: scipy.fft.irfft2(scipy.fft.rfft2(white)), number=1))
    print(f"4096² noise {own:.2f} s; scipy's FFT there and back {plain:.2f} s")


def errors(view: Array, photo: Array) -> list[float]:
    """Mean colour, contrast, the two lowest octaves and the rest."""
    edges = 2.0 ** np.arange(int(math.log2(len(photo)))) / len(photo)
    bands = np.abs(decibels(band_power(view @ LUMA, edges) / band_power(photo @ LUMA, edges)))
    color = np.abs(channel_means(view) - channel_means(photo)).max()
    return [color, np.std(view @ LUMA) / np.std(photo @ LUMA) - 1, bands[:2].max(), bands[2:].max()]


def check_fit(path: Path, output: Path) -> None:
    start = time.perf_counter()
    if main(["fit", str(path), "-o", str(output)]):
        return
    print(f"fitted in {time.perf_counter() - start:.1f} s; the worst of {len(PLACES)} places:")
    scene, photo = tv.Scene.load(output), read_picture(path).color
    height = DEFAULT_WIDTH / 2 / math.tan(math.radians(FOV / 2))
    for mode, scale in (("anisotropic", 1), ("off", 1), ("anisotropic", 0.5)):
        side = round(scale * len(photo))
        small, rows = resized(photo, side, side), []
        with tv.Renderer((side, side)) as renderer:
            for x, z in PLACES:
                camera = {"position": [x, height, z], "pitch": -90, "fov": FOV}
                above = scene.replace({"camera": camera, "filter.mode": mode})
                rows.append(errors(renderer.render(above, view="albedo"), small))
        color, contrast, low, rest = (max(column, key=abs) for column in zip(*rows, strict=True))
        print(
            f"  {mode:11} {side:4} px: colour {color:.3f}, contrast {contrast:+.0%}, "
            f"lowest two octaves {low:.1f} dB, the rest {rest:.1f} dB"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photos", nargs="*", type=Path)
    photos = parser.parse_args().photos
    time_noise()
    with tempfile.TemporaryDirectory() as folder:
        for path in photos:
            check_fit(path, Path(folder, "fit.toml"))
