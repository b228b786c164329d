"""A watertight solid for printing, as binary STL: millimetres, x east, y north and z up."""

import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.progress import Progress
from terrainview.formats.writers.mesh import Mesh

BASE = 3.0  # millimetres under the lowest ground
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("unused", "<u2")])


def write_stl(path: Path, mesh: Mesh, width: float, progress: Progress) -> None:
    """`width` is the longer side in millimetres. The solid's south-west foot is at the origin."""
    mesh = replace(mesh, inside=None)
    scale, (east, south) = width / max(mesh.extent), mesh.extent
    x, y, z = np.moveaxis(mesh.positions(slice(None)), -1, 0)
    top = np.stack([x + east / 2, south / 2 - z, y - y.min() + BASE / scale], axis=-1) * scale
    top = top.astype(np.float32)
    # Anticlockwise from above: the south, east, north and west edges.
    rim = np.concatenate([top[-1, :-1], top[:0:-1, -1], top[0, :0:-1], top[:-1, 0]])
    foot = rim * np.array([1, 1, 0], np.float32)
    next_rim, next_foot = np.roll(rim, -1, axis=0), np.roll(foot, -1, axis=0)
    middle = np.broadcast_to((east * scale / 2, south * scale / 2, 0), foot.shape)
    walls_and_floor = [
        (foot, next_foot, next_rim),
        (foot, next_rim, rim),
        (middle, next_foot, foot),
    ]
    with path.open("wb") as file:
        count = mesh.triangle_count + len(walls_and_floor) * len(rim)
        file.write(struct.pack("<80sI", b"TerrainView, in millimetres", count))
        for indices in mesh.triangles(progress):
            file.write(_facets(top.reshape(-1, 3)[indices]))
        for corners in walls_and_floor:
            file.write(_facets(np.stack(corners, axis=1)))


def _facets(corners: Array) -> bytes:
    facets = np.zeros(len(corners), _FACET)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facets["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    facets["corners"] = corners
    return facets.tobytes()
