"""Carrying out an export: bake the region, then write all of its files or none."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.export.engines import Importer
from terrainview.export.ground import Ground, bake_ground
from terrainview.export.plan import SIXTEEN_BIT, Plan, check
from terrainview.export.staging import write_together
from terrainview.formats.progress import Progress, bands, part, unreported
from terrainview.formats.sidecar import Sidecar
from terrainview.formats.writers import grids
from terrainview.formats.writers.glb import write_glb
from terrainview.render.maps import bake_maps
from terrainview.scene.scene import Scene
from terrainview.terrain.field import field_of

_LEAST_RANGE = 1.0  # metres; level ground still needs a range to divide by
_MESH_TEXTURE = 2048  # texels a side, unless the mesh is far coarser or is finer
_EVERYWHERE = 1e12  # metres


@dataclass(frozen=True)
class Report:
    files: list[Path]
    importer: Importer
    remarks: list[str]


def export(scene: Scene, plan: Plan, progress: Progress = unreported) -> Report:
    check(plan, scene)
    region, is_mesh = plan.region, plan.suffix == ".glb"
    wants_materials = bool({"albedo", "weights"} & set(plan.maps))
    baked = 0.2 if is_mesh or wants_materials else 0.7
    ground = bake_ground(scene, region, is_mesh or "normal" in plan.maps, part(progress, 0, baked))
    low, high = _height_range(scene, plan, ground.heights)

    texels = _mesh_texels(region.size) if is_mesh else region.size
    maps = {}
    if is_mesh or wants_materials:
        step = part(progress, baked, 0.7)
        maps["albedo"], maps["weights"] = bake_maps(
            scene, region.center, region.extent, texels, step
        )
    if "normal" in plan.maps:
        maps["normal"] = _normal_map(ground.normals, plan.engine.green_north)

    def write(role: str, step: Progress, path: Path) -> None:
        if role == "sidecar":
            path.write_bytes(_sidecar(plan, low, high).to_json())
        elif role == "heights":
            _write_heights(path, plan, ground, maps, (low, high), step)
        else:
            grids.write_png(path, maps[role], step)
        step(1.0)

    files = plan.files()
    shares = np.linspace(0.7, 1.0, len(files) + 1).tolist()
    jobs: dict[Path, Callable[[Path], object]] = {
        path: partial(write, role, part(progress, *shares[index : index + 2]))
        for index, (role, path) in enumerate(files.items())
    }
    write_together(jobs)
    return Report(list(jobs), plan.engine.importer(region, low, high), _remarks(scene, plan))


def _mesh_texels(size: int) -> int:
    cells = 1 << (size - 2).bit_length()  # rounded up to a power of two, which every viewer mipmaps
    return min(4 * cells, max(cells, _MESH_TEXTURE))


def _height_range(scene: Scene, plan: Plan, heights: Float32) -> tuple[float, float]:
    """In whole millimetres, so that the numbers can be typed as they are shown."""
    low, high = float(heights.min()), float(heights.max())
    if plan.shared_range and plan.suffix in SIXTEEN_BIT:
        lows, highs = field_of(scene).bounds(np.zeros(1), np.zeros(1), np.full(1, _EVERYWHERE))
        low, high = float(lows[0]), float(highs[0])
    low, high = math.floor(1000 * low) / 1000, math.ceil(1000 * high) / 1000
    return low, high + _LEAST_RANGE * (high == low and plan.suffix in SIXTEEN_BIT)


def _normal_map(normals: Float32, green_north: bool) -> Array:
    """Red is east, blue is up, and green is north (+Y) or south (-Y)."""
    signs = np.array([1, -1 if green_north else 1, 1], np.float32)
    pixels = np.empty(normals.shape, np.uint8)
    for rows in bands(normals.shape):
        pixels[rows] = normals[rows][..., [0, 2, 1]] * (127.5 * signs) + 128
    return pixels


def _write_heights(
    path: Path,
    plan: Plan,
    ground: Ground,
    maps: dict[str, Array],
    span: tuple[float, float],
    progress: Progress,
) -> None:
    region, suffix = plan.region, plan.suffix
    heights = ground.heights[::-1] if plan.engine.south_first else ground.heights
    if suffix == ".png":
        grids.write_png(path, grids.quantized(heights, *span), progress)
    elif suffix in SIXTEEN_BIT:
        grids.write_raw(path, grids.quantized(heights, *span), progress)
    elif suffix == ".npy":
        grids.write_raw(path, heights, progress, npy_header=True)
    elif suffix == ".exr":
        grids.write_exr(path, heights, plan.engine.exr_channels, progress)
    elif suffix == ".glb":
        place = (region.center, region.extent)
        write_glb(path, heights, ground.normals, maps["albedo"], *place, progress)
    else:
        (x, z), half = region.center, region.extent / 2
        grids.write_geotiff(path, heights, (x - half, half - z), region.spacing, progress)


def _sidecar(plan: Plan, low: float, high: float) -> Sidecar:
    region, is_raw = plan.region, plan.suffix in (".r16", ".raw")
    return Sidecar(
        width=region.size,
        height=region.size,
        extent=(region.extent, region.extent),
        center=region.center,
        range=(low, high),
        unit=None if plan.suffix in SIXTEEN_BIT else "m",
        raw_type="uint16" if is_raw else "auto",
        byte_order="little" if is_raw else "auto",
        first_row="south" if plan.engine.south_first else "north",
    )


def _remarks(scene: Scene, plan: Plan) -> list[str]:
    remarks, region = [], plan.region
    heightmap = field_of(scene).heightmap
    reach = np.abs(region.center) + region.extent / 2
    if heightmap and (reach > np.add(heightmap.half_extent, region.spacing / 2)).any():
        remarks.append("The region reaches past the heightmap, whose edge is drawn out there.")
    if "normal" in plan.maps:
        remarks.append(f"The normal map's green is {'+Y' if plan.engine.green_north else '-Y'}.")
    if "weights" in plan.maps:
        names = (material.name for material in scene.materials if material.enabled)
        channels = ", ".join(
            f"{letter} {name}" for letter, name in zip("RGBA", names, strict=False)
        )
        remarks.append(f"The weights are {channels or 'empty'}.")
    return remarks
