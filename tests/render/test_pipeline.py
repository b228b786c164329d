"""The contract between passes, and what a frame keeps."""

from collections import Counter

import numpy as np
import pytest

from terrainview import Scene
from terrainview.gpu.context import own_context
from terrainview.render.frame.contract import Pass, check_order, contract_of
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import Kind, Picture, Surfaces
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.resource import Inputs, Resource
from terrainview.render.inputs.camera import CameraSetup
from terrainview.render.passes.geometry import GeometryPass
from terrainview.render.pipeline import PASSES, Pipeline
from terrainview.terrain import pinhole
from tests.render.scenes import bare

SIZE = (96, 54)


class Seen(Resource, frozen=True):
    light: np.ndarray
    kinds: np.ndarray
    picture: np.ndarray


class SeenInputs(Inputs, frozen=True):
    surfaces: Surfaces
    picture: Picture


class SeeingPass(Pass):
    """A pass added from outside, by one class and one place in the list."""

    def run(self, frame: Frame, inputs: SeenInputs) -> Seen:
        texels = np.frombuffer(inputs.surfaces.surfaces.read(), np.float16)
        texels = texels.reshape(*frame.size[::-1], 4)[::-1].astype(float)
        return Seen(texels[..., :3], texels[..., 3], inputs.picture.picture.read()[..., :3])


@pytest.fixture(scope="module")
def pipeline():
    with own_context() as ctx:
        yield Pipeline(ctx, passes=(*PASSES, SeeingPass))


def test_a_later_pass_gets_the_kind_of_surface_and_the_light_before_tone_mapping(pipeline):
    plain = {"filter.mode": "off", "clouds.enabled": False, "sky.exposure": 1.5}
    scene = bare("coast").replace(plain | {"sun.azimuth": 180})
    pipeline.draw(scene, FrameRequest(SIZE))
    seen, distances = pipeline.result(Seen), pipeline.distances()
    assert np.array_equal(seen.kinds == Kind.SKY, np.isinf(distances))
    rays = pinhole.ray(scene.camera, SIZE, np.arange(96) + 0.5, np.arange(54)[:, None] + 0.5)
    for kind, flooded in ((Kind.WATER, True), (Kind.GROUND, False)):
        where = (seen.kinds == kind) & (distances < 3000)
        x, _, z = (scene.camera.position + rays[where] * distances[where, None]).T
        assert np.mean((scene.height(x, z) < scene.water.level) == flooded) > 0.95
    below_the_knee = seen.light < 0.5
    np.testing.assert_allclose(seen.picture[below_the_knee], seen.light[below_the_knee], atol=0.01)
    assert seen.light.max() > 1.2 and seen.picture.max() <= 1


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
    probe, width = pipeline.probe(48, 27), 40 * pinhole.pixel_size(scene.camera, SIZE)
    np.testing.assert_allclose(probe.footprint, width, rtol=0.01)
    cells = width * 2.01 ** np.arange(12) / 256
    assert np.all(probe.weights[cells < 0.3] == 1) and np.all(probe.weights[cells > 1] == 0)
    assert np.any((probe.weights > 0) & (probe.weights < 1))
