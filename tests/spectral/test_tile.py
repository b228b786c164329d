import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from scipy import ndimage

from terrainview.errors import InputError
from terrainview.settings.describe import parameters
from terrainview.settings.material import Tile
from terrainview.spectral.tile import make_tile
from tests.spectral.measures import (
    amplitude_slope,
    correlation,
    octave_levels,
    seam_ratio,
)

DECLARED = parameters(Tile)
SHAPES = DECLARED["shape"].choices
GREY = ((0, 0, 0), (1, 1, 1))


def ends(name):
    return st.sampled_from([DECLARED[name].low, DECLARED[name].high, DECLARED[name].default])


@settings(max_examples=10)
@given(
    st.builds(
        Tile,
        shape=st.sampled_from(SHAPES),
        alpha=st.sampled_from(DECLARED["alpha"].choices),
        **{name: ends(name) for name, p in DECLARED.items() if p.kind in ("int", "float")},
    )
)
@pytest.mark.filterwarnings("error")
def test_any_settings_give_texels_in_range(tile):
    image = make_tile(tile)
    for texels in (image.color, image.alpha, image.height):
        assert (texels.shape[:2], texels.dtype) == ((512, 512), np.float32)
        assert 0 <= texels.min() <= texels.max() <= 1


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_tiles_and_lies_along_its_direction(shape):
    image = make_tile(Tile(shape=shape, stretch=3.0, direction=60.0, high_cut=200.0))
    assert max(map(seam_ratio, (image.color, image.alpha, image.height))) < 1.1
    south, east = np.gradient(ndimage.gaussian_filter(image.height, 1.5))
    steepest = np.degrees(np.angle(np.sum((east + 1j * south) ** 2))) / 2
    assert steepest == pytest.approx(60, abs=8)  # from east, so across a heading of 60 from north


@pytest.mark.parametrize("roughness", [0.0, 0.8, 2.0])
def test_the_spectrum_falls_by_the_roughness_between_the_cuts(roughness):
    height = make_tile(Tile(roughness=roughness, low_cut=2.0, high_cut=128.0)).height
    assert amplitude_slope(height, 5, 60) == pytest.approx(-roughness, abs=0.05)


def test_little_is_left_beyond_the_cuts():
    levels = octave_levels(make_tile(Tile(roughness=1.0, low_cut=16.0, high_cut=64.0)).height)
    assert max(levels[1], levels[7]) < levels[5] - 17


@pytest.mark.parametrize(("angle", "step"), [(0, (1, 0)), (90, (0, -1)), (225, (-1, 1))])
def test_the_emboss_is_the_rise_of_the_colour_towards_its_angle(angle, step):
    image = make_tile(Tile(emboss_angle=angle, ramp=GREY))
    grey = image.color[..., 1] ** 0.5
    rise = np.roll(grey, step, (0, 1)) - np.roll(grey, np.negative(step), (0, 1))
    assert correlation(image.alpha, rise) > 0.97


def test_the_other_alphas():
    height, noise, constant = (make_tile(Tile(alpha=a)) for a in ("height", "noise", "constant"))
    assert correlation(height.alpha, height.height) > 0.99
    assert abs(correlation(noise.alpha, noise.height)) < 0.15 < noise.alpha.std()
    assert np.all(constant.alpha == 0.5)
    assert make_tile(Tile(alpha_strength=0.5)).alpha.std() == pytest.approx(0.1, rel=0.02)


def test_the_ramp_is_srgb():
    color = make_tile(Tile(ramp=((0.5, 0.0, 1.0),) * 2)).color
    assert color[7, 9] == pytest.approx([0.21404, 0, 1], abs=1e-4)


@pytest.fixture
def picture(tmp_path):
    """Detail on a slope of brightness, so its opposite edges differ."""
    detail = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(600, 800)), 2)
    grey = 0.3 * detail + np.linspace(0.2, 0.5, 800) + np.linspace(0, 0.3, 600)[:, None]
    Image.fromarray((255 * grey).astype(np.uint8)).save(tmp_path / "a.png")
    return tmp_path / "a.png"


def test_a_picture_is_made_seamless_and_keeps_its_contrast_at_the_seam(picture):
    as_is = make_tile(Tile(image=str(picture), image_as_is=True)).color
    color = make_tile(Tile(image=str(picture), low_cut=0.0, high_cut=256.0)).color
    assert seam_ratio(color) < 1.05 < 5 < seam_ratio(as_is)
    detail = np.diff(color[..., 0] ** (1 / 2.2), axis=0)
    assert detail[100:, 24:40].std() == pytest.approx(detail[100:, 100:].std(), rel=0.1)


def test_a_picture_is_low_passed(picture):
    sharp, soft = (make_tile(Tile(image=str(picture), high_cut=cut)) for cut in (256.0, 16.0))
    change = octave_levels(soft.color[..., 0]) - octave_levels(sharp.color[..., 0])
    assert change[2] > -1 and change[5] < -20


def test_a_picture_used_as_it_is_keeps_its_texels_and_is_read_again_when_it_changes(tmp_path):
    tile = Tile(image=str(tmp_path / "a.png"), image_as_is=True, alpha="image")
    for seed in (1, 2):
        rgba = np.random.default_rng(seed).integers(0, 256, (512, 512, 4), np.uint8)
        Image.fromarray(rgba).save(tile.image, compress_level=0)
        os.utime(tile.image, (seed, seed))
        assert np.abs(make_tile(tile).alpha - rgba[..., 3] / 255).max() < 1e-6
        assert np.abs(make_tile(tile).color - (rgba[..., :3] / 255) ** 2.2).max() < 0.01


def test_a_missing_or_tiny_picture_is_named(tmp_path):
    Image.new("RGB", (4, 40)).save(tmp_path / "tiny.png")
    for name in ("gone.png", "tiny.png"):
        with pytest.raises(InputError, match=name):
            make_tile(Tile(image=str(tmp_path / name)))
