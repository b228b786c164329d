#!/usr/bin/env python3
"""Time TerrainView against PyVista on the same ground, along the benchmark's flight.

PyVista gets the ground out to the view distance as a baked, lit grid, coloured by altitude.
It is needed here only: pip install -e ".[peer]"
"""

import argparse
import importlib.util
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median

import numpy as np

from terrainview import InputError, Scene
from terrainview.cli import options, tables
from terrainview.errors import MachineError
from terrainview.lab.bench import frame_times
from terrainview.lab.flights import fixed_flight
from terrainview.lab.measure import MODES
from terrainview.lab.sampler import offscreen_pipeline
from terrainview.render.frame.request import FrameRequest
from terrainview.terrain import pinhole
from terrainview.terrain.field import field_of

GRID = 1025


def own_times(flight: Sequence[Scene], size: pinhole.Size) -> tuple[str, dict[str, float]]:
    """The driver, and the median frame of each filter mode. The first frame only warms up."""
    times = {}
    with offscreen_pipeline() as pipeline:
        for mode in MODES:
            scenes = [scene.replace({"filter.mode": mode}) for scene in flight]
            times[f"TerrainView, {mode}"] = median(
                [*frame_times(pipeline, scenes, FrameRequest(size))][1:]
            )
        return str(pipeline.ctx.info["GL_RENDERER"]), times


def peer_time(
    flight: Sequence[Scene], size: pinhole.Size, smooth: bool, picture: Path | None
) -> float:
    pyvista = importlib.import_module("pyvista")
    start = flight[0].camera
    steps, spacing = np.linspace(-start.view_distance, start.view_distance, GRID, retstep=True)
    x, z = np.meshgrid(start.position[0] + steps, start.position[2] + steps)
    y = field_of(flight[0]).sample(x, z, spacing)[0]
    grid = pyvista.StructuredGrid(x, y, z)
    grid["altitude"] = grid.points[:, 1]

    plotter = pyvista.Plotter(off_screen=True, window_size=list(size))
    if not smooth:
        plotter.disable_anti_aliasing()
    plotter.add_mesh(grid, cmap="gist_earth", smooth_shading=True, show_scalar_bar=False)
    plotter.show(auto_close=False)
    times = []
    for scene in flight:
        _, up, forward = pinhole.basis(scene.camera)
        eye, camera = np.array(scene.camera.position), plotter.camera
        camera.position, camera.focal_point, camera.up = eye, eye + 1000 * forward, up
        camera.view_angle, camera.clipping_range = scene.camera.fov, (5.0, 2 * start.view_distance)
        began = time.perf_counter()
        plotter.render()
        plotter.render_window.WaitForCompletion()
        times.append(1000 * (time.perf_counter() - began))
    if picture:
        plotter.screenshot(picture)
    plotter.close()
    return median(times[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    options.add_scene(parser, optional=True)
    options.add_size(parser, (1280, 720), largest=4096)
    parser.add_argument("--frames", type=options.integer(1, 10_000), default=30, metavar="N")
    parser.add_argument("--picture", type=Path, metavar="FILE", help="save PyVista's last frame")
    arguments = parser.parse_args()
    if importlib.util.find_spec("pyvista") is None:
        sys.exit('PyVista is not installed. Run: pip install -e ".[peer]"')

    flight = fixed_flight(options.scene_of(arguments), arguments.frames + 1)
    driver, times = own_times(flight, arguments.size)
    peers = {
        "PyVista": peer_time(flight, arguments.size, True, arguments.picture),
        "PyVista, no MSAA": peer_time(flight, arguments.size, False, None),
    }
    rows = [
        [name, f"{ms:.1f}", *(f"{ms / peer:.2f}" for peer in peers.values())]
        for name, ms in (times | peers).items()
    ]
    print(f"{driver}; PyVista draws a {GRID}² grid\n")
    tables.print_table([["", "median ms", *(f"of {name}" for name in peers)], *rows])


if __name__ == "__main__":
    try:
        main()
    except (InputError, MachineError) as error:
        sys.exit(str(error))
