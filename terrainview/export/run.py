"""Carrying out an export: bake the region, then write all of its files or none."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.export.ground import bake_ground
from terrainview.export.plan import MESHES, SIXTEEN_BIT, TEXTURED, Plan, check
from terrainview.export.report import Report, report
from terrainview.export.staging import write_together
from terrainview.formats.georeference import Georeference
from terrainview.formats.image import encode_png
from terrainview.formats.progress import Progress, bands, part, unreported
from terrainview.formats.sidecar import Sidecar
from terrainview.formats.writers import grids
from terrainview.formats.writers.glb import write_glb
from terrainview.formats.writers.mesh import Mesh
from terrainview.formats.writers.obj import write_mtl, write_obj
from terrainview.formats.writers.stl import write_stl
from terrainview.render.maps import bake_maps
from terrainview.scene.scene import Scene
from terrainview.terrain.field import field_of

_LEAST_RANGE = 1.0  # metres; level ground still needs a range to divide by
_MESH_TEXTURE = 2048  # texels a side, unless the mesh is far coarser or is finer
_EVERYWHERE = 1e12  # metres


@dataclass
class _Baked:
    mesh: Mesh
    span: tuple[float, float]  # the lowest and highest altitude
    maps: dict[str, Array]
    texel: float  # metres, of the albedo and the weights
    place: Georeference | None


def export(scene: Scene, plan: Plan, progress: Progress = unreported) -> Report:
    check(plan, scene)
    baked, files = _bake(scene, plan, part(progress, 0.0, 0.7)), plan.files()

    def write(role: str, step: Progress, path: Path) -> None:
        if role == "sidecar":
            path.write_bytes(_sidecar(plan, *baked.span, scene.heightmap.sea).to_json())
        elif role == "material":
            write_mtl(path, files["albedo"].name)
        elif role == "heights":
            _write_heights(path, plan, baked, step)
        else:
            _write_png(path, baked.maps[role], step)
        step(1.0)

    shares = np.linspace(0.7, 1.0, len(files) + 1).tolist()
    jobs: dict[Path, Callable[[Path], object]] = {
        path: partial(write, role, part(progress, *shares[index : index + 2]))
        for index, (role, path) in enumerate(files.items())
    }
    write_together(jobs)
    return report(scene, plan, *baked.span, baked.mesh.inside is not None)


def _bake(scene: Scene, plan: Plan, progress: Progress) -> _Baked:
    """A rectangle is cut from the north-west of the square around it."""
    region, square, textured = plan.region, plan.region.square(), plan.suffix in TEXTURED
    wants_materials = textured or bool({"albedo", "weights"} & set(plan.maps))
    share = 0.3 if wants_materials else 1.0
    ground = bake_ground(scene, square, textured or "normal" in plan.maps, part(progress, 0, share))
    cut = np.s_[: region.shape[1], : region.shape[0]]
    heights = ground.heights[cut]
    normals = ground.normals[cut] if ground.normals.size else ground.normals
    place = plan.georeference(scene)
    inside = _inside(scene, plan, to_edges=place is not None)
    if place is not None:
        _restore_altitudes(scene, plan, heights)
    if inside is not None:
        heights[~inside] = heights[inside].min()

    texels, maps = _mesh_texels(region.size) if textured else region.size, {}
    if wants_materials:
        step = part(progress, share, 1.0)
        columns, rows = (
            math.ceil((n - 1) * (texels - 1) / (region.size - 1)) + 1 for n in region.shape
        )
        pictures = bake_maps(scene, square.center, square.extent, texels, step)
        maps["albedo"], maps["weights"] = (picture[:rows, :columns] for picture in pictures)
    if "normal" in plan.maps:
        maps["normal"] = _normal_map(normals, plan.engine.green_north)
    mesh = Mesh(heights, normals, region.center, region.spacing, inside)
    return _Baked(
        mesh, _height_range(scene, plan, heights), maps, region.extent / (texels - 1), place
    )


def _inside(scene: Scene, plan: Plan, *, to_edges: bool) -> Array | None:
    """The samples that are not in a map's collar, nor, with `to_edges`, beyond its edges."""
    heightmap, region = field_of(scene).heightmap, plan.region
    if heightmap is None or (heightmap.coverage is None and not to_edges):
        return None
    slack = region.spacing / 2 if to_edges else np.inf
    x, z = (
        np.where(np.abs(axis) <= half + slack, np.clip(axis, -half, half), axis)
        for axis, half in zip(region.axes(), heightmap.half_extent, strict=True)
    )
    inside = np.vstack([heightmap.contains(x, z[rows, None]) for rows in bands((len(z), len(x)))])
    return inside if inside[1:, 1:].any() and not inside.all() else None


def _restore_altitudes(scene: Scene, plan: Plan, heights: Float32) -> None:
    """A GIS should get neither the exaggeration nor the bed that was made up for a flat sea."""
    heightmap, (x, z) = field_of(scene).heightmap, plan.region.axes()
    assert heightmap is not None
    if heightmap.facts.has_sea and heightmap.facts.sea in ("flat", "mixed"):
        stored = field_of(scene.replace({"heightmap.sea": False})).heightmap
        assert stored is not None
        for rows in bands(heights.shape):
            sea = np.minimum(stored.sample(x, z[rows, None], plan.region.spacing)[0], 0)
            sea = np.maximum(sea, min(stored.facts.min, 0))
            np.copyto(heights[rows], sea, casting="same_kind", where=heights[rows] < 0)
    heights /= np.float32(heightmap.facts.exaggeration)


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


def _write_png(path: Path, pixels: Array, progress: Progress) -> None:
    with path.open("wb") as file:
        encode_png(file, pixels, progress)


def _write_heights(path: Path, plan: Plan, baked: _Baked, progress: Progress) -> None:
    region, suffix, mesh = plan.region, plan.suffix, baked.mesh
    heights = mesh.heights[::-1] if plan.engine.south_first else mesh.heights
    if suffix in MESHES:
        _write_mesh(path, plan, baked, progress)
    elif suffix == ".png":
        _write_png(path, grids.quantized(heights, *baked.span), progress)
    elif suffix in SIXTEEN_BIT:
        grids.write_raw(path, grids.quantized(heights, *baked.span), progress)
    elif suffix == ".npy":
        grids.write_raw(path, heights, progress, npy_header=True)
    elif suffix == ".exr":
        grids.write_exr(path, heights, plan.engine.exr_channels, progress)
    else:
        (x, z), (east, south) = region.center, region.sides
        own = Georeference(
            complex(x - east / 2, south / 2 - z), east, -1j * south, grids.LOCAL_METRES
        )
        grids.write_geotiff(path, heights, baked.place or own, mesh.inside, progress)


def _write_mesh(path: Path, plan: Plan, baked: _Baked, progress: Progress) -> None:
    if plan.suffix == ".stl":
        write_stl(path, baked.mesh, plan.print_size, progress)
    elif plan.suffix == ".obj":
        texels, mtl = baked.maps["albedo"].shape, plan.files()["material"].name
        write_obj(path, baked.mesh, texels, baked.texel, mtl, progress)
    else:
        write_glb(path, baked.mesh, baked.maps["albedo"], baked.texel, progress)


def _sidecar(plan: Plan, low: float, high: float, has_sea: bool) -> Sidecar:
    region, is_raw = plan.region, plan.suffix in (".r16", ".raw")
    return Sidecar(
        width=region.shape[0],
        height=region.shape[1],
        extent=region.sides,
        center=region.center,
        range=(low, high),
        unit=None if plan.suffix in SIXTEEN_BIT else "m",
        sea=has_sea,
        raw_type="uint16" if is_raw else "auto",
        byte_order="little" if is_raw else "auto",
        first_row="south" if plan.engine.south_first else "north",
    )
