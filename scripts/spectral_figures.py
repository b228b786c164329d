"""The figures of docs/materials.md: FFT noise, the cure for repeats, and fits to photos.

python scripts/spectral_figures.py [SQUARE_PHOTO...]
"""

import argparse
import contextlib
import io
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
from terrainview.fractal import fft
from terrainview.fractal.fft_noise import fft_noise
from terrainview.scene.library import load_material, materials
from terrainview.settings.material import Layer, Material, Tile
from terrainview.spectral.fit.fitting import DEFAULT_WIDTH
from terrainview.spectral.spectrum import band_power, decibels
from terrainview.spectral.stack import channel_means, distinct_tiles
from terrainview.spectral.tile import LUMA

PLACES = np.random.default_rng(0).uniform(-1e7, 1e7, (12, 2))
FOV = 30.0


def from_above(renderer: tv.Renderer, scene: tv.Scene, width: float, place: Array) -> Array:
    height = width / 2 / math.tan(math.radians(FOV / 2))
    camera = {"position": [place[0], height, place[1]], "pitch": -90, "fov": FOV}
    return renderer.render(scene.replace({"camera": camera}), view="albedo")


def slope_reach(noise: Array, roughness: float) -> int:
    """The most cycles, as a power of two, up to which the amplitude's slope is within 0.05."""
    radius = fft.radius(len(noise)).ravel()
    rings = np.rint(radius).astype(int)
    amplitude = np.abs(np.fft.rfft2(noise.astype(float))).ravel()
    x, y = (np.log(np.bincount(rings, v)[2:] / np.bincount(rings)[2:]) for v in (radius, amplitude))
    top = len(noise) // 2
    while top > 8 and abs(np.polyfit(x[: top - 2], y[: top - 2], 1)[0] + roughness) > 0.05:
        top //= 2
    return top


def check_noise() -> None:
    white = np.random.default_rng(0).random((4096, 4096), np.float32)
    own = min(timeit.repeat(lambda: fft_noise(4096, 2.4, 1), number=1))
    plain = min(timeit.repeat(lambda: scipy.fft.irfft2(scipy.fft.rfft2(white)), number=1))
    print(f"4096² noise {own:.2f} s; scipy's FFT there and back {plain:.2f} s")
    for roughness in range(7):
        noise = fft_noise(1024, roughness, 1)
        npy, png = (slope_reach(n, roughness) for n in (noise, np.rint(65535 * noise)))
        print(f"  r = {roughness}: the slope holds to {npy} cycles in .npy and {png} in .png")


def check_repeat() -> None:
    cases = {
        "default": [Tile()],
        "roughness 1, low cut 1": [Tile(roughness=1.0, low_cut=1.0)],
        "roughness 2, no low cut": [Tile(roughness=2.0, low_cut=0.0)],
        **{name: list(distinct_tiles(load_material(name))) for name in materials()},
    }
    side, tiles = 512, 8
    period = side // tiles
    print("Autocorrelation at one layer's period, with the cure (the worst tile and axis):")
    with tv.Renderer((side, side)) as renderer:
        for name, chosen in cases.items():
            found = []
            for tile in chosen:
                material = Material(break_repeat=True, layers=(Layer(size=1.0, tile=tile),))
                scene = tv.Scene().replace({"materials": (material,), "terrain.amplitude": 0})
                grey = from_above(renderer, scene, tiles, PLACES[0]) @ LUMA
                for plane in (grey, grey.T):
                    found.append(np.corrcoef(plane[period:].ravel(), plane[:-period].ravel())[0, 1])
            print(f"  {name}: {np.abs(found).max():.2f}")


def errors(view: Array, photo: Array) -> list[float]:
    """Mean colour, contrast, the octaves from 4 cycles up, the two below, and the best match."""
    seen, wanted = view @ LUMA, photo @ LUMA
    edges = 2.0 ** np.arange(int(math.log2(len(photo)))) / len(photo)
    bands = np.abs(decibels(band_power(seen, edges) / band_power(wanted, edges)))
    color = np.abs(channel_means(view) - channel_means(photo)).max()
    cross = fft.forward(fft.standardized(seen)) * fft.forward(fft.standardized(wanted)).conj()
    match = fft.inverse(cross, seen.shape).max()
    return [color, seen.std() / wanted.std() - 1, bands[2:].max(), bands[1], bands[0], match]


def check_fit(path: Path, output: Path) -> None:
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        if main(["fit", str(path), "-o", str(output)]):
            return
    print(f"{path.name}: {time.perf_counter() - start:.1f} s; the worst of {len(PLACES)} places:")
    photo = read_picture(path).color
    for mode, scale in (("anisotropic", 1), ("off", 1), ("anisotropic", 0.5)):
        scene = tv.Scene.load(output).replace({"filter.mode": mode})
        side = round(scale * len(photo))
        small = resized(photo, side, side)
        with tv.Renderer((side, side)) as renderer:
            rows = [errors(from_above(renderer, scene, DEFAULT_WIDTH, at), small) for at in PLACES]
        line = "colour {:.3f}, contrast {:+.0%}, dB {:.1f} / {:.1f} / {:.1f}, match {:.2f}"
        worst = (max(column, key=abs) for column in zip(*rows, strict=True))
        print(f"  {mode:11} {side:4} px: {line.format(*worst)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photos", nargs="*", type=Path)
    photos = parser.parse_args().photos
    check_noise()
    check_repeat()
    with tempfile.TemporaryDirectory() as folder:
        for path in photos:
            check_fit(path, Path(folder, "fit.toml"))
