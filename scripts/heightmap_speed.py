#!/usr/bin/env python3
"""Time opening large made-up heightmaps, and exporting, for docs/heightmaps.md and export.md.

It needs the `formats` extra, and Linux or macOS. Each command runs in a process of its own.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import rasterio
from PIL import Image

from terrainview.arrays import Array

PICTURE = ("-o", "out.png", "--size", "640x360")


def hills(side: int) -> Array:
    """From about -1000 to 2000 m, and as hard to compress as real ground."""
    random, heights = np.random.default_rng(0), np.zeros((side, side), np.float32)
    for cells, amplitude in ((4, 700), (32, 120), (256, 15), (2048, 2)):
        coarse = Image.fromarray(random.normal(0, amplitude, (cells, cells)).astype(np.float32))
        heights += np.asarray(coarse.resize((side, side), Image.Resampling.BICUBIC))
    return heights + 500


def write_maps(folder: Path) -> None:
    heights, along = hills(4097), np.linspace(-1, 1, 4097, dtype=np.float32)
    collar = (
        np.maximum(abs(along + 0.15 * along[:, None]), abs(along[:, None] - 0.15 * along)) > 0.87
    )
    land = heights - heights.min() + 100
    maps = {"land": land, "coast": heights.clip(0), "collar": np.where(collar, np.nan, land)}
    place = rasterio.Affine(30, 0, 400_000, 0, -30, 5_000_000)
    for name, values in maps.items():
        layout = ("GTiff", 4097, 4097, 1, "EPSG:32633", place, "float32")
        with rasterio.open(folder / f"{name}.tif", "w", *layout, compress="deflate") as dataset:
            dataset.write(values, 1)
    codes = (10 * hills(8193) + 25_000).astype(np.uint16)
    Image.fromarray(codes).save(folder / "large.png", compress_level=1)


def run(folder: Path, *words: str) -> str:
    start = time.perf_counter()
    command = [sys.executable, "-m", "terrainview", *words]
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"terrainview {' '.join(words)} failed")
    megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    seconds = (time.perf_counter() - start, usage.ru_utime + usage.ru_stime)
    return f"| `{' '.join(words)}` | {seconds[0]:.1f} s | {seconds[1]:.1f} s | {megabytes:.0f} MB |"


def main() -> None:
    if len(sys.argv) > 1:  # a child would inherit the peak memory of the process that made the maps
        return write_maps(Path(sys.argv[1]))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([sys.executable, __file__, name], check=True)
        for file in ("land.tif", "coast.tif", "collar.tif"):  # the driver caches their shaders
            run(folder, "render", file, *PICTURE, "--set", "heightmap.max_size=257")
        print("| command | time | CPU time | peak memory |")
        for file in ("land.tif", "coast.tif", "collar.tif", "large.png"):
            print(run(folder, "render", file, *PICTURE), flush=True)
        for file in ("a.png", "a.tif"):
            print(run(folder, "export", "alpine", "--size", "4097", "-o", file), flush=True)


if __name__ == "__main__":
    main()
