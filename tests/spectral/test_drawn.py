"""Layer stacks through the real renderer."""

import numpy as np
import pytest

import terrainview as tv
from terrainview.color import to_srgb
from terrainview.scene.library import load_material
from terrainview.settings.material import Layer, Material, Tile
from terrainview.spectral.blend import Blend
from tests.spectral.measures import correlation, from_above

SIDE = 256


@pytest.fixture(scope="module")
def albedo():
    with tv.Renderer((SIDE, SIDE)) as renderer:

        def draw(material, width, x=0.0, z=0.0, mode="anisotropic"):
            scene = tv.Scene().replace({"materials": (material,), "filter.mode": mode})
            return renderer.render(from_above(scene, width, x, z), view="albedo")

        yield draw


VARIED = (
    Layer(size=30.0, rotation=-70.0, alpha_gain=3.0, alpha_bias=-0.2, tint=(0.6, 1, 0.8)),
    Layer(size=2.0, rotation=25.0, offset=(0.3, 0.6), contrast=1.4),
    Layer(size=7.0, opacity=0.6, tile=Tile(seed=4, alpha="noise", ramp=((0, 0, 1), (1, 0, 0)))),
    Layer(size=4.0, enabled=False),
)


@pytest.mark.parametrize("place", [(0.0, 0.0), (1e7, -3e6)])
@pytest.mark.parametrize(
    ("material", "width"),
    [
        (Material(), 40.0),
        (Material(layers=VARIED), 3.0),
        (Material(layers=VARIED, constant_alpha=True), 3.0),
    ],
)
def test_the_shader_blends_as_numpy_does(albedo, material, width, place):
    steps = ((np.arange(SIDE) + 0.5) / SIDE - 0.5) * width
    expected = to_srgb(Blend(material).at(place[0] + steps, place[1] + steps[:, None]))
    error = albedo(material, width, *place, mode="off") - expected
    assert np.sqrt(np.mean(error**2)) < 0.004 < expected.std((0, 1)).min() / 2


@pytest.mark.parametrize("name", [None, "clouds", "sand", "stone"])
def test_the_warp_hides_the_period_and_keeps_the_contrast(albedo, name):
    source = Material() if name is None else load_material(name)
    layers, period = (Layer(size=10.0, tile=source.layers[0].tile or source.tile),), SIDE // 8
    plain, cured = (
        albedo(Material(layers=layers, break_repeat=cure), 80.0, 33.0, 71.0).mean(2)
        for cure in (False, True)
    )
    for turn in (np.asarray, np.transpose):
        assert correlation(turn(plain)[period:], turn(plain)[:-period]) > 0.95
        assert abs(correlation(turn(cured)[period:], turn(cured)[:-period])) < 0.1
    assert cured.std() == pytest.approx(plain.std(), rel=0.1)
