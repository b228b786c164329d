#!/usr/bin/env python3
"""Import exported meshes in Blender, and check their size, orientation, normals and texture.

    scripts/blender_check.py [BLENDER]

It needs Blender 3.4 or newer (on Debian: blender and python3-numpy), and no display.
The map is a tilted plane with a drape of four colours, so every right answer is known without
TerrainView. Blender runs this same file to measure what it imported.
"""

import importlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

COLUMNS, ROWS, CELL = 49, 33, 25.0  # the map, which is 1200 m by 800 m
BASE, RISE_EAST, RISE_NORTH = 300.0, 0.2, 0.1  # the altitude of its centre, and its slopes
CORNERS = {"red": (-1, 1), "green": (1, 1), "blue": (-1, -1), "yellow": (1, -1)}  # east, north
COLORS = {"red": (1, 0, 0), "green": (0, 1, 0), "blue": (0, 0, 1), "yellow": (1, 1, 0)}
PRINT_SIZE, PRINT_BASE = 120.0, 3.0  # millimetres


def measure(folder: Path) -> None:
    """Runs inside Blender, whose x is east, y north and z up."""
    bpy, bmesh = importlib.import_module("bpy"), importlib.import_module("bmesh")
    np.__dict__.setdefault("bool", bool)  # Blender 3.4's glTF importer uses this old name
    stl = bpy.ops.wm.stl_import if bpy.app.version >= (4, 1) else bpy.ops.import_mesh.stl
    importers = {"glb": bpy.ops.import_scene.gltf, "obj": bpy.ops.wm.obj_import, "stl": stl}
    found: dict[str, Any] = {"version": bpy.app.version_string}
    for suffix, importer in importers.items():
        bpy.ops.wm.read_factory_settings(use_empty=True)
        importer(filepath=str(folder / f"my map.{suffix}"))
        (model,) = (each for each in bpy.data.objects if each.type == "MESH")
        mesh, turn = model.data, model.matrix_world.to_3x3()
        points = np.array([model.matrix_world @ vertex.co for vertex in mesh.vertices])
        solid = bmesh.new()
        solid.from_mesh(mesh)
        if hasattr(mesh, "calc_normals_split"):
            mesh.calc_normals_split()
        found[suffix] = {
            "size": np.ptp(points, axis=0).tolist(),
            "summit": points[points[:, 2].argmax()].tolist(),
            "face normals": np.mean([turn @ face.normal for face in mesh.polygons], 0).tolist(),
            "vertex normals": np.mean([turn @ loop.normal for loop in mesh.loops], 0).tolist(),
            "open edges": sum(not edge.is_contiguous for edge in solid.edges),
            "volume": solid.calc_volume(signed=True),
            **({} if suffix == "stl" else _corner_colors(mesh, points)),
        }
    (folder / "found.json").write_text(json.dumps(found))


def _corner_colors(mesh: Any, points: Any) -> dict[str, list[float]]:
    """The texture that feeds the base colour, at the middle of each quarter of the mesh."""
    (shader,) = (
        node for node in mesh.materials[0].node_tree.nodes if node.type == "BSDF_PRINCIPLED"
    )
    image = shader.inputs["Base Color"].links[0].from_node.image
    pixels = np.array(image.pixels[:]).reshape(image.size[1], image.size[0], 4)
    uv = {loop.vertex_index: mesh.uv_layers[0].data[loop.index].uv for loop in mesh.loops}
    colors = {}
    for name, corner in CORNERS.items():
        middle = np.multiply(corner, np.ptp(points, axis=0)[:2] / 4)
        u, v = uv[int(np.linalg.norm(points[:, :2] - middle, axis=1).argmin())]
        color = pixels[int(v * image.size[1]), int(u * image.size[0]), :3]
        colors[name] = np.round(color / color.max()).tolist()
    return colors


def expected() -> dict[str, dict[str, Any]]:
    east, north = (COLUMNS - 1) * CELL, (ROWS - 1) * CELL
    relief, scale = RISE_EAST * east + RISE_NORTH * north, PRINT_SIZE / east
    normal = np.array([-RISE_EAST, -RISE_NORTH, 1]) / np.linalg.norm([RISE_EAST, RISE_NORTH, 1])
    surface = {
        "size": (east, north, relief),
        "summit": (east / 2, north / 2, BASE + relief / 2),
        "face normals": normal,
        "vertex normals": normal,
        **COLORS,
    }
    size = (east * scale, north * scale, relief * scale + PRINT_BASE)
    volume = size[0] * size[1] * (relief * scale / 2 + PRINT_BASE)
    solid = {"size": size, "summit": size, "open edges": 0, "volume": volume}
    return {"glb": surface, "obj": surface, "stl": solid}


def export(folder: Path) -> None:
    from PIL import Image

    east = CELL * (np.arange(COLUMNS) - (COLUMNS - 1) / 2)
    north = -CELL * (np.arange(ROWS) - (ROWS - 1) / 2)[:, None]
    np.save(folder / "plane.npy", BASE + RISE_EAST * east + RISE_NORTH * north)
    quarters = 255 * np.array([*COLORS.values()], np.uint8).reshape(2, 2, 3)
    Image.fromarray(quarters.repeat(64, 0).repeat(64, 1)).save(folder / "drape.png")
    keys = (f"heightmap.spacing={CELL},{CELL}", "heightmap.drape=drape.png", "terrain.amplitude=0")
    for suffix in expected():
        words = ["export", "plane.npy", "-o", f"my map.{suffix}", "--size", "97"]
        words += ["--print-size", str(PRINT_SIZE), *(f"--set={key}" for key in keys)]
        command = [sys.executable, "-m", "terrainview", *words]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)


def main() -> int:
    blender = shutil.which(sys.argv[1] if len(sys.argv) > 1 else "blender")
    if blender is None:
        sys.exit("Blender was not found. Install it, or give the path of its program.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        export(folder)
        words = ["--background", "--factory-startup", "--python", __file__, "--", name]
        # A distribution's Blender takes the libraries of the first Python on the path.
        plain = {**os.environ, "PATH": os.defpath} if sys.platform == "linux" else None
        run = subprocess.run([blender, *words], capture_output=True, text=True, env=plain)
        if not (folder / "found.json").exists():
            sys.exit(f"Blender could not import the meshes:\n{run.stdout}{run.stderr}")
        found = json.loads((folder / "found.json").read_text())
    print(f"Blender {found['version']}")
    wrong = 0
    for suffix, answers in expected().items():
        for what, answer in answers.items():
            got = np.array(found[suffix][what])
            right = np.allclose(got, answer, rtol=2e-3, atol=5e-3)
            wrong += not right
            print(f"{suffix} {what:15} {got.round(3)}", "ok" if right else f"should be {answer}")
    return int(wrong > 0)


if __name__ == "__main__":
    if "bpy" in sys.modules:
        measure(Path(sys.argv[-1]))
    else:
        sys.exit(main())
