"""The public renderer."""

import numpy as np
import pytest

from terrainview import InputError, Renderer, Scene
from terrainview.color import to_linear
from terrainview.render import renderer as module
from terrainview.render.accumulate import jitters
from terrainview.render.frame import strips
from terrainview.render.inputs.filter import tap_rules
from terrainview.render.renderer import picture
from terrainview.render.views import VIEWS
from tests.render.scenes import above, bare


def test_a_picture_depends_on_nothing_drawn_before(renderer):
    scene = Scene.load("boulder")
    with Renderer(renderer.size) as fresh:
        first = fresh.render(scene)
        for other in (above(scene, 30), scene.replace({"sun.azimuth": 99, "time": 5e3})):
            assert not np.array_equal(renderer.render(other), first)
        assert np.array_equal(renderer.render(scene), first)
        assert np.array_equal(fresh.render(scene), first)  # with two contexts alive
    assert (first.shape, first.dtype) == ((90, 160, 3), np.float32)


def test_samples_are_averaged_before_encoding(renderer):
    scene = Scene.load("stripes").replace({"filter.mode": "off"})
    one, many = (to_linear(renderer.render(scene, n, "albedo"))[40:] for n in (1, 64))
    assert many.std() < 0.9 * one.std()
    assert many.mean() == pytest.approx(one.mean(), rel=0.005)


@pytest.mark.parametrize("preset", ["boulder", "coast"])
@pytest.mark.slow
def test_a_poster_has_no_seams(renderer, monkeypatch, preset):
    scene = Scene.load(preset)
    whole = renderer.render(scene, 2)
    monkeypatch.setattr(module, "_PART", 48 * 32)
    monkeypatch.setattr(strips, "_LONGEST", 48)
    misses = np.abs(renderer.render(scene, 2) - whole).max(-1)
    on_seam = np.isin(np.arange(160) % 48, (0, 47)) | np.isin(np.arange(90) % 32, (0, 31))[:, None]
    assert misses[on_seam].mean() < 0.001
    assert np.quantile(misses, 0.99) < 0.01


@pytest.mark.slow
def test_every_view_shows_something_of_its_own(renderer):
    scene = bare("boulder")
    pictures = [picture(renderer, scene, view=view) for view in VIEWS]
    for view, image in zip(VIEWS, pictures, strict=True):
        assert np.isfinite(image).all() and image[50:].std() > 0.005, view
    assert len({image.tobytes() for image in pictures}) == len(VIEWS)


def test_pictures_are_encoded_by_the_srgb_curve(renderer):
    color = (0.02, 0.4, 1.0)
    image = renderer.render(Scene.load("rough").replace({"pattern.color": color}), view="albedo")
    np.testing.assert_allclose(image[-1, 80], color, atol=5e-4)
    assert image.max() <= 1


def test_only_sums_past_one_are_magenta(renderer):
    def magenta(normalization):
        changes = {"terrain.normalization": normalization, "terrain.persistence": 0.8}
        image = renderer.render(above("waves", 300).replace(changes), view="overflow")
        return (np.abs(image - (1, 0, 1)).max(-1) < 0.01).mean()

    assert magenta("adaptive") == 0
    assert magenta("none") > 0.005


@pytest.mark.slow
def test_the_filter_switches_add_up_to_off(renderer):
    scene = Scene.load("alpine").replace({"filter.mode": "isotropic"})
    switches = dict.fromkeys(["filter.terrain", "filter.textures", "filter.edges"], False)
    off = renderer.render(scene.replace({"filter.mode": "off"}))
    assert np.array_equal(renderer.render(scene.replace(switches)), off)
    for switch in switches:
        assert not np.array_equal(renderer.render(scene.replace(switches | {switch: True})), off)


@pytest.mark.parametrize("size", [(1, 1), (1, 50), (50, 1)])
def test_tiny_pictures(size):
    with Renderer(size) as tiny:
        assert np.isfinite(tiny.render(Scene.load("rough"))).all()


@pytest.mark.parametrize("size", [(0, 5), (-1, 5), (40_000, 2), (30_000, 30_000), (1.5, 2), "big"])
def test_impossible_sizes_are_refused(size):
    with pytest.raises(InputError, match="size"):
        Renderer(size)


def test_bad_arguments_are_refused(renderer):
    for key, value in (("samples", 0), ("samples", 1.5), ("view", "x-ray"), ("scene", "alpine")):
        with pytest.raises(InputError, match=key):
            renderer.render(**{"scene": Scene.load("rough"), key: value})
    with Renderer((2, 2)) as closed:
        pass
    with pytest.raises(InputError, match="closed"):
        closed.render(Scene.load("rough"))


@pytest.mark.parametrize("samples", [4, 16, 256])
def test_jitters_are_a_gaussian_of_half_a_pixel(samples):
    offsets = jitters(samples)
    np.testing.assert_allclose(offsets.mean(0), 0, atol=1e-12)
    np.testing.assert_allclose(offsets.T @ offsets / samples, 0.25 * np.eye(2), atol=1e-9)
    if samples == 256:
        assert np.cos(np.pi * offsets[:, 0]).mean() == pytest.approx(
            np.exp(-(np.pi**2) / 8), abs=0.01
        )


@pytest.mark.parametrize("count", range(2, 33))
def test_taps_have_a_unit_sum_and_variance(count):
    first, step, a, b = tap_rules()[count]
    places = first + step * np.arange(count)
    moments = [np.exp2(a * places**2 + b) @ places**power for power in range(3)]
    np.testing.assert_allclose(moments, [1, 0, 1], atol=1e-3)
