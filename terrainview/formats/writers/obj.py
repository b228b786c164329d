"""A textured mesh as Wavefront OBJ, in metres with y up, and its material file."""

from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.progress import Progress, bands, part
from terrainview.formats.writers.mesh import Mesh

_LINES = 20_000  # formatted at a time, so that other threads get their turn


def write_obj(
    path: Path, mesh: Mesh, texels: tuple[int, ...], texel: float, mtl: str, progress: Progress
) -> None:
    """`mtl` is the material file's name. `texels` and `texel` are the texture's shape and step."""
    with path.open("w", encoding="utf-8", errors="surrogateescape", newline="\n") as file:

        def write(line: str, rows: Array) -> None:
            rows = rows.reshape(-1, rows.shape[-1])
            for start in range(0, len(rows), _LINES):
                block = rows[start : start + _LINES]
                file.write(line * len(block) % tuple(block.ravel().tolist()))

        file.write(f"# TerrainView: metres, y up, -z north\nmtllib {mtl}\no Terrain\n")
        for rows in bands(mesh.heights.shape, part(progress, 0.0, 0.6)):
            write("v %.4f %.4f %.4f\n", mesh.positions(rows) + np.insert(mesh.center, 1, 0))
            from_top = mesh.texture_coordinates(rows, texels, texel)
            write("vt %.6f %.6f\n", from_top * (1, -1) + (0, 1))
            write("vn %.4f %.4f %.4f\n", mesh.normals[rows])
        file.write("usemtl Ground\ns 1\n")
        for indices in mesh.triangles(part(progress, 0.6, 1.0)):
            write("f %d/%d/%d %d/%d/%d %d/%d/%d\n", (indices + 1).repeat(3, axis=1))


def write_mtl(path: Path, texture: str) -> None:
    text = f"newmtl Ground\nKd 1 1 1\nKs 0 0 0\nNs 1\nillum 1\nmap_Kd {texture}\n"
    path.write_text(text, "utf-8", "surrogateescape", newline="\n")
