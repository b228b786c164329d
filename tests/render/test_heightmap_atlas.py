"""shaders/terrain/heightmap.glsl against its numpy twin."""

from types import SimpleNamespace

import moderngl
import numpy as np
import pytest

from terrainview.errors import MachineError
from terrainview.files import SHADERS
from terrainview.gpu.context import offscreen
from terrainview.gpu.sources import Sources
from terrainview.render.caches.heightmap_atlas import HeightmapAtlas
from terrainview.render.frame.resource import uniforms_of
from terrainview.render.frame.variant import ON_GRID
from tests.terrain.test_heightmap_surface import heightmap

MAIN = (
    "in vec3 query; out vec3 result; void main() { result = heightmap_sample(query.xy, query.z); }"
)


@pytest.fixture(scope="module")
def gl():
    ctx = offscreen()
    source = Sources(SHADERS).expand("terrain/heightmap.glsl", {"HEIGHTMAP": 1, **ON_GRID}) + MAIN
    ctx.simple_framebuffer((1, 1)).use()
    yield ctx, ctx.program(vertex_shader=source, varyings=["result"])
    ctx.release()


def difference(gl, ground, camera, queries):
    """The largest in height, and in either slope."""
    ctx, program = gl
    atlas, queries = HeightmapAtlas(ctx, ground), queries.astype(np.float32)
    uniforms = uniforms_of(atlas.around(camera[0], camera[2]))
    uniforms.pop("heightmap_atlas").use(0)
    for name, value in uniforms.items():
        if name in program:
            program[name] = value
    results = ctx.buffer(reserve=queries.nbytes)
    ctx.vertex_array(program, [(ctx.buffer(queries), "3f", "query")]).transform(
        results, moderngl.POINTS
    )
    atlas.release()
    x, z, footprint = queries.astype(np.float64).T
    expected = np.stack(ground.sample(x + camera[0], z + camera[2], footprint), axis=1)
    error = np.abs(np.frombuffer(results.read(), np.float32).reshape(-1, 3) - expected)
    return error[:, 0].max(), error[:, 1:].max()


@pytest.mark.parametrize("shape", [(2, 2), (3, 70), (129, 129), (300, 77), (127, 256)])
def test_every_level_on_and_off_the_map(gl, shape):
    random = np.random.default_rng(0)
    ground = heightmap(random.uniform(3000, 3100, shape))
    offsets = random.uniform(-2, 2, (4000, 2)) * ground.half_extent
    queries = np.c_[offsets, 2 ** random.uniform(0, 17, 4000)]
    height, slope = difference(gl, ground, (0.7 * ground.half_extent[0], 0, -17.3), queries)
    assert height < 0.005 and slope < 5e-4


@pytest.mark.parametrize("east", [122_870.123, 1e9])
def test_underfoot_at_the_far_end_of_a_wide_map(gl, east):
    random = np.random.default_rng(1)
    ground = heightmap(random.uniform(8000, 8100, (5, 8193)))
    queries = np.c_[random.uniform(-50, 50, (1000, 2)), np.zeros(1000)]
    height, slope = difference(gl, ground, (east, 0, 3.3), queries)
    assert height < 0.001 and slope < 2e-5


def test_the_largest_map_fits_a_texture_of_8192_and_a_smaller_limit_is_explained(gl):
    for shape in ((8193, 2), (2, 8193)):
        atlas = HeightmapAtlas(gl[0], heightmap(np.zeros(shape)))
        assert max(atlas.texture.size) <= 8192
        atlas.release()
    with pytest.raises(MachineError, match="max_size"):
        HeightmapAtlas(SimpleNamespace(info={"GL_MAX_TEXTURE_SIZE": 4096}), atlas.heightmap)
