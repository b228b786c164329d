"""The rows that are taken to show only sky, against the depth of all the ground in the frustum."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terrainview import Scene
from terrainview.gpu.context import own_context
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.request import FrameRequest
from terrainview.render.mesh import choice
from terrainview.render.pipeline import PASSES, GeometryPass, Pipeline
from tests.render.scenes import above

SIZE = (128, 160)


@pytest.fixture(scope="module")
def pipelines():
    with own_context() as ctx:
        whole = Pipeline(ctx)
        passes = PASSES[: PASSES.index(GeometryPass) + 1]
        yield whole, *(Pipeline(ctx, passes=passes, programs=whole.programs) for _ in range(2))


def without_a_summit(patch):
    patch.setattr(choice, "summit", lambda *_: math.pi / 2)


@settings(max_examples=60)
@given(
    st.sampled_from(["alpine", "canyon", "desert", "rough"]),
    st.integers(0, 99),
    st.floats(-0.5, 3.5),
    st.tuples(st.floats(0, 359), st.floats(-20, 90), st.floats(10, 110)),
    st.sampled_from([2000.0, 60_000.0]),
)
def test_no_ground_and_no_neighbour_of_it_lies_above_the_ground_s_rows(
    pipelines, preset, seed, decades, view, far
):
    _, bounded, unbounded = pipelines
    changes = {"terrain.seed": seed, "camera.view_distance": far, "sun.shadows": False}
    scene = Scene.load(preset).replace(changes | {"trees.enabled": False})
    scene = above(scene, 10**decades, (900.0 * seed, 0), yaw=view[0], pitch=view[1], fov=view[2])
    bounded.run(scene, FrameRequest(SIZE))
    with pytest.MonkeyPatch.context() as patch:
        without_a_summit(patch)
        unbounded.run(scene, FrameRequest(SIZE))
    rows = bounded.result(InverseDepth).ground_box[3]
    sky = unbounded.result(InverseDepth).read()[: SIZE[1] - rows + 2]
    assert rows == SIZE[1] or not sky.any()


@pytest.mark.parametrize(("preset", "pitch"), [("alpine", 15), ("alpine", 80), ("coast", 12)])
def test_sparing_the_sky_s_rows_leaves_the_picture_as_it_is(pipelines, monkeypatch, preset, pitch):
    pipeline, scene = pipelines[0], Scene.load(preset).replace({"camera.pitch": pitch})

    def drawn():
        pipeline.draw(scene.replace({"camera.pitch": -60}), FrameRequest(SIZE))  # no sky is left
        pipeline.draw(scene, FrameRequest(SIZE))
        return pipeline.result(Picture).picture.read(), pipeline.result(InverseDepth).ground_box[3]

    spared, rows = drawn()
    assert rows < 0.85 * SIZE[1] and (pipeline.stats.triangles == 0) == (pitch == 80)
    without_a_summit(monkeypatch)
    plain, rows = drawn()
    assert rows == SIZE[1]
    np.testing.assert_array_equal(spared[..., :3], plain[..., :3])
