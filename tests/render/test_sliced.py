"""A frame drawn in slices equals the frame drawn at once."""

from itertools import pairwise

import numpy as np
import pytest

from terrainview import Scene
from terrainview.lab.sampler import offscreen_pipeline
from terrainview.render.frame.images import Picture
from terrainview.render.frame.request import FrameRequest
from terrainview.render.sliced import SlicedPipeline, divides


@pytest.mark.parametrize(
    "name",
    [
        "alpine",
        *(pytest.param(n, marks=pytest.mark.slow) for n in ("coast", "boulder", "grid_filtered")),
    ],
)
def test_slices_with_another_view_drawn_between_them_make_the_same_picture(name):
    scene, request = Scene.load(name), FrameRequest((70, 40))
    x, y, z = scene.camera.position
    elsewhere = scene.replace({"camera.position": (x + 900, y + 700, z), "time": 40})
    with offscreen_pipeline() as pipeline:
        sliced = SlicedPipeline(pipeline)
        for stage in sliced.begin(scene, request):
            for part in pairwise((0, 0.01, 0.3, 0.75, 1) if divides(stage) else (0, 1)):
                sliced.advance(stage, *part)
            pipeline.draw(elsewhere, request)
        in_slices = sliced.result(Picture).picture.read()
        sliced.release()
        pipeline.draw(scene, request)
        assert np.array_equal(in_slices, pipeline.result(Picture).picture.read())
