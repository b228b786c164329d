"""A heightmap on the GPU, in the layout that shaders/terrain/heightmap.glsl reads."""

import math

import moderngl
import numpy as np

from terrainview.arrays import Float32
from terrainview.errors import MachineError
from terrainview.formats.progress import bands
from terrainview.gpu.targets import release
from terrainview.render.frame.resource import Resource, Vec2, Vector
from terrainview.terrain.field import Field
from terrainview.terrain.heightmap_surface import HeightmapSurface


class HeightmapUniforms(Resource, frozen=True):
    """For `shaders/terrain/heightmap.glsl`."""

    heightmap_atlas: moderngl.Texture
    heightmap_size: tuple[int, int]
    heightmap_anchor: tuple[int, ...]
    heightmap_camera: Vec2
    heightmap_density: Vec2
    heightmap_top_level: int
    heightmap_exaggeration: float
    heightmap_coverage: moderngl.Texture | None
    shore_height: float
    extent: Vector  # the west, north, east and south edges, from the eye


def heightmap_defines(field: Field) -> dict[str, int]:
    """`MAP_HOLES` says that `outside_map` can be true."""
    heightmap = field.heightmap
    return {
        "HEIGHTMAP": heightmap is not None,
        "MAP_HOLES": heightmap is not None and heightmap.coverage is not None,
        "MAP_LINEAR": heightmap is not None and heightmap.is_linear,
        "MAP_SEA": heightmap is not None and heightmap.facts.has_sea,
    }


class HeightmapAtlas:
    """Every level in one texture, which is at most 6148 texels wide for 8193 samples."""

    def __init__(self, ctx: moderngl.Context, heightmap: HeightmapSurface) -> None:
        self.heightmap = heightmap
        origins = [_level_origin(heightmap.size, level) for level in range(len(heightmap.levels))]
        texels = [(np.array(level.shape[::-1]) + 1) // 2 for level in heightmap.levels]
        width, height = np.max(np.add(origins, texels), axis=0).tolist()
        limit = int(ctx.info["GL_MAX_TEXTURE_SIZE"])
        if max(width, height) > limit:
            raise MachineError(
                f"The heightmap needs a texture of {width} × {height}, and this driver's limit is "
                f"{limit}. Set heightmap.max_size to {limit} or less."
            )
        self.texture = ctx.texture((width, height), 4, dtype="f4")
        self.texture.filter = (moderngl.NEAREST, moderngl.NEAREST)
        for (x, y), level in zip(origins, heightmap.levels, strict=True):
            for rows in bands(((len(level) + 1) // 2, 2 * level.shape[1])):
                block = _packed(level[2 * rows.start : 2 * rows.stop])
                self.texture.write(block, (x, y + rows.start, block.shape[1], block.shape[0]))
        self.coverage = None
        if (mask := heightmap.coverage) is not None:
            self.coverage = ctx.texture(mask.shape[::-1], 1, np.ascontiguousarray(mask))
            self.coverage.repeat_x = self.coverage.repeat_y = False

    def around(self, x: float, z: float, shore_height: float = 1.0) -> HeightmapUniforms:
        """Uniforms for offsets from this point."""
        size, spacing = self.heightmap.size, self.heightmap.spacing
        ground, (east, south) = (x, z), self.heightmap.half_extent
        position = [ground[axis] / spacing[axis] + size[axis] / 2 for axis in (0, 1)]
        anchor = tuple(min(max(math.floor(position[axis]), 0), size[axis] - 1) for axis in (0, 1))
        return HeightmapUniforms(
            heightmap_atlas=self.texture,
            heightmap_size=size,
            heightmap_anchor=anchor,
            heightmap_camera=(position[0] - anchor[0], position[1] - anchor[1]),
            heightmap_density=(1 / spacing[0], 1 / spacing[1]),
            heightmap_top_level=len(self.heightmap.levels) - 1,
            heightmap_exaggeration=self.heightmap.facts.exaggeration,
            heightmap_coverage=self.coverage,
            shore_height=shore_height,
            extent=(-east - x, -south - z, east - x, south - z),
        )

    def release(self) -> None:
        release(self.texture, self.coverage)


def _level_origin(size: tuple[int, int], level: int) -> tuple[int, int]:
    if level == 0:
        return 0, 0
    rows, above = size[1] >> 1, level - 1
    return (size[0] + 3) >> 1, rows - (rows >> above) + 3 * above


def _packed(coefficients: Float32) -> Float32:
    """Each 2 × 2 block as one RGBA texel."""
    rows, columns = coefficients.shape
    even = np.pad(coefficients, ((0, rows % 2), (0, columns % 2)), "edge")
    blocks = even.reshape(len(even) // 2, 2, -1, 2).swapaxes(1, 2)
    return np.ascontiguousarray(blocks).reshape(len(blocks), -1, 4)
