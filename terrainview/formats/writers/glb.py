"""A textured grid of heights as binary glTF 2.0, whose axes are TerrainView's own."""

import io
import json
import struct
from pathlib import Path
from typing import Any

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.image import encode_png
from terrainview.formats.progress import Progress, bands, part
from terrainview.formats.writers.mesh import Mesh

_FLOAT, _UNSIGNED_INT = 5126, 5125
_VERTICES, _INDICES = 34962, 34963
_LINEAR, _LINEAR_MIPMAP_LINEAR, _CLAMP_TO_EDGE = 9729, 9987, 33071
_VERTEX_BYTES = 32  # position, normal and texture coordinate


def write_glb(path: Path, mesh: Mesh, albedo: Array, texel: float, progress: Progress) -> None:
    """The first texel of `albedo` is centred on the first sample, and the next is `texel` m on."""
    picture = io.BytesIO()
    encode_png(picture, albedo, part(progress, 0.0, 0.4))
    lengths = (mesh.heights.size * _VERTEX_BYTES, mesh.triangle_count * 3 * 4, picture.tell())
    padding = bytes(-sum(lengths) % 4)
    text = json.dumps(_document(mesh, lengths), separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    binary_length = sum(lengths) + len(padding)
    with path.open("wb") as file:
        file.write(struct.pack("<4sII", b"glTF", 2, 28 + len(text) + binary_length))
        file.write(struct.pack("<I4s", len(text), b"JSON") + text)
        file.write(struct.pack("<I4s", binary_length, b"BIN"))
        for rows in bands(mesh.heights.shape, part(progress, 0.4, 0.7)):
            texture = mesh.texture_coordinates(rows, albedo.shape, texel)
            parts = [mesh.positions(rows), mesh.normals[rows], texture]
            file.write(np.concatenate(parts, axis=-1, dtype="<f4").tobytes())
        for indices in mesh.triangles(part(progress, 0.7, 1.0)):
            file.write(indices.astype("<u4").tobytes())
        file.write(picture.getvalue() + padding)


def _document(mesh: Mesh, lengths: tuple[int, int, int]) -> dict[str, Any]:
    heights, center = mesh.heights, mesh.center
    vertex_bytes, index_bytes, picture_bytes = lengths
    x, z = (float(np.float32(side / 2)) for side in mesh.extent)
    vertex = {"bufferView": 0, "componentType": _FLOAT, "count": heights.size}
    box = {"min": [-x, float(heights.min()), -z], "max": [x, float(heights.max()), z]}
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
