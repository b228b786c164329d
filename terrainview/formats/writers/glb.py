"""A textured grid of heights as binary glTF 2.0, whose axes are TerrainView's own."""

import io
import json
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.formats.progress import Progress, bands, part
from terrainview.formats.writers.grids import encode_png

_FLOAT, _UNSIGNED_INT = 5126, 5125
_VERTICES, _INDICES = 34962, 34963
_LINEAR, _LINEAR_MIPMAP_LINEAR, _CLAMP_TO_EDGE = 9729, 9987, 33071
_VERTEX_BYTES = 32  # position, normal and texture coordinate


def write_glb(
    path: Path,
    heights: Float32,
    normals: Float32,
    albedo: Array,
    center: tuple[float, float],
    extent: float,
    progress: Progress,
) -> None:
    """The outer texels of `albedo`, like the outer heights, are centred on the square's edges."""
    size = len(heights)
    picture = io.BytesIO()
    encode_png(picture, albedo, part(progress, 0.0, 0.4))
    lengths = (size**2 * _VERTEX_BYTES, (size - 1) ** 2 * 6 * 4, picture.tell())
    padding = bytes(-sum(lengths) % 4)
    text = json.dumps(_document(heights, center, extent, lengths), separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    binary_length = sum(lengths) + len(padding)
    with path.open("wb") as file:
        file.write(struct.pack("<4sII", b"glTF", 2, 28 + len(text) + binary_length))
        file.write(struct.pack("<I4s", len(text), b"JSON") + text)
        file.write(struct.pack("<I4s", binary_length, b"BIN"))
        file.writelines(_vertices(heights, normals, extent, len(albedo), part(progress, 0.4, 0.7)))
        file.writelines(_triangles(size, part(progress, 0.7, 1.0)))
        file.write(picture.getvalue() + padding)


def _vertices(
    heights: Float32, normals: Float32, extent: float, texels: int, progress: Progress
) -> Iterator[bytes]:
    size = len(heights)
    metres = np.linspace(-extent / 2, extent / 2, size)
    texture = np.linspace(0.5 / texels, 1 - 0.5 / texels, size)
    for rows in bands(heights.shape, progress):
        block = np.empty((rows.stop - rows.start, size, 8), "<f4")
        block[..., 0], block[..., 1], block[..., 2] = metres, heights[rows], metres[rows, None]
        block[..., 3:6] = normals[rows]
        block[..., 6], block[..., 7] = texture, texture[rows, None]
        yield block.tobytes()


def _triangles(size: int, progress: Progress) -> Iterator[bytes]:
    corners = np.array([0, size, 1, 1, size, size + 1])  # anticlockwise from above
    for rows in bands((size - 1, size - 1), progress):
        north_west = size * np.arange(rows.start, rows.stop)[:, None] + np.arange(size - 1)
        yield (north_west[..., None] + corners).astype("<u4").tobytes()


def _document(
    heights: Float32, center: tuple[float, float], extent: float, lengths: tuple[int, int, int]
) -> dict[str, Any]:
    vertex_bytes, index_bytes, picture_bytes = lengths
    half = float(np.float32(extent / 2))
    vertex = {"bufferView": 0, "componentType": _FLOAT, "count": heights.size}
    box = {"min": [-half, float(heights.min()), -half], "max": [half, float(heights.max()), half]}
    attributes = {"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2}
    surface = {"baseColorTexture": {"index": 0}, "metallicFactor": 0.0, "roughnessFactor": 0.95}
    filters = {"magFilter": _LINEAR, "minFilter": _LINEAR_MIPMAP_LINEAR}
    return {
        "asset": {"version": "2.0", "generator": "TerrainView"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": "Terrain", "mesh": 0, "translation": [center[0], 0.0, center[1]]}],
        "meshes": [{"primitives": [{"attributes": attributes, "indices": 3, "material": 0}]}],
        "materials": [{"name": "Ground", "pbrMetallicRoughness": surface}],
        "textures": [{"source": 0, "sampler": 0}],
        "samplers": [{**filters, "wrapS": _CLAMP_TO_EDGE, "wrapT": _CLAMP_TO_EDGE}],
        "images": [{"bufferView": 2, "mimeType": "image/png"}],
        "accessors": [
            {**vertex, "type": "VEC3", **box},
            {**vertex, "type": "VEC3", "byteOffset": 12},
            {**vertex, "type": "VEC2", "byteOffset": 24},
            {
                "bufferView": 1,
                "componentType": _UNSIGNED_INT,
                "count": index_bytes // 4,
                "type": "SCALAR",
            },
        ],
        "bufferViews": [
            {
                "buffer": 0,
                "byteLength": vertex_bytes,
                "byteStride": _VERTEX_BYTES,
                "target": _VERTICES,
            },
            {
                "buffer": 0,
                "byteOffset": vertex_bytes,
                "byteLength": index_bytes,
                "target": _INDICES,
            },
            {"buffer": 0, "byteOffset": vertex_bytes + index_bytes, "byteLength": picture_bytes},
        ],
        "buffers": [{"byteLength": sum(lengths)}],
    }
