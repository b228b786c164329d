"""The contract between passes, and what a frame keeps."""

import re
import shutil
from collections import Counter

import numpy as np
import pytest

from terrainview import Scene
from terrainview.files import SHADERS
from terrainview.gpu.context import own_context
from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import release
from terrainview.render.frame.contract import Pass, check_order, contract_of
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import Picture
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.resource import Inputs, Resource
from terrainview.render.inputs.camera import CameraSetup
from terrainview.render.passes.geometry import GeometryPass
from terrainview.render.pipeline import PASSES, Pipeline
from terrainview.terrain import pinhole
from tests.render.scenes import bare

SIZE = (96, 54)


class Seen(Resource, frozen=True):
    picture: np.ndarray


class SeenInputs(Inputs, frozen=True):
    picture: Picture


class SeeingPass(Pass):
    """A pass added from outside, by one class and one place in the list."""

    def run(self, frame: Frame, inputs: SeenInputs) -> Seen:
        return Seen(inputs.picture.picture.read())


@pytest.fixture(scope="module")
def pipeline():
    with own_context() as ctx:
        yield Pipeline(ctx, passes=(*PASSES, SeeingPass))


def test_a_later_pass_gets_the_finished_picture(pipeline):
    picture = pipeline.draw(Scene.load("rough"), FrameRequest(SIZE))
    texels = np.frombuffer(picture.read(), np.float16).reshape(*SIZE[::-1], 4)[::-1]
    assert np.array_equal(pipeline.result(Seen).picture, texels) and texels.std() > 0.05


@pytest.mark.parametrize("nudge", ["+ 1e-4", "- 1e-4"])
def test_a_driver_that_rounds_depth_otherwise_draws_the_same_picture(pipeline, tmp_path, nudge):
    shaders = shutil.copytree(SHADERS, tmp_path / "shaders")
    for name in ("classify", "wetness"):
        text = (path := shaders / f"frame/{name}.frag").read_text()
        nudged, count = re.subn(r"(gl_FragDepth = .*);", rf"\1 {nudge};", text)
        assert count == 1
        path.write_text(nudged)
    scene, programs = bare("coast"), Programs(pipeline.ctx, shaders)
    other = Pipeline(pipeline.ctx, programs=programs)
    usual, nudged = (each.draw(scene, FrameRequest(SIZE)).read() for each in (pipeline, other))
    release(other, programs)
    assert usual == nudged


def test_a_list_in_the_wrong_order_is_refused():
    with pytest.raises(TypeError, match="GeometryPass reads CameraUniforms before"):
        check_order([GeometryPass, *PASSES])
    with pytest.raises(TypeError, match="CameraSetup overwrites CameraUniforms"):
        check_order([*PASSES, CameraSetup])


@pytest.mark.parametrize("kind", PASSES)
def test_no_two_inputs_of_a_pass_name_the_same_uniform(kind):
    resources = {read.kind for read in contract_of(kind).reads}
    names = Counter(name for resource in resources for name in resource.__struct_fields__)
    assert [name for name, count in names.items() if count > 1] == []


def test_the_probe_fades_octaves_as_the_footprint_says(pipeline):
    """On ground that is all but flat, the footprint is known."""
    flat = {"terrain.amplitude": 1e-3, "filter.mode": "isotropic", "camera.pitch": -90}
    scene = Scene.load("rough").replace(flat)
    pipeline.draw(scene, FrameRequest(SIZE))
    (probe,) = pipeline.probe(48, 27).finish()
    width = 40 * pinhole.pixel_size(scene.camera, SIZE)
    np.testing.assert_allclose(probe.footprint, width, rtol=0.01)
    cells = width * 2.01 ** np.arange(12) / 256
    assert np.all(probe.weights[cells < 0.3] == 1) and np.all(probe.weights[cells > 1] == 0)
    assert np.any((probe.weights > 0) & (probe.weights < 1))
