import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from terrainview.fractal import fft
from terrainview.fractal.fft_noise import fft_noise
from tests.spectral.measures import amplitude_slope, correlation, cycles, seam_ratio


@given(st.integers(16, 200), st.floats(0, 4), st.integers(0, 2**32 - 1))
def test_the_slope_is_the_roughness_at_any_size(size, roughness, seed):
    noise = fft_noise(size, roughness, seed)
    assert (noise.shape, noise.dtype, noise.min(), noise.max()) == ((size, size), "float32", 0, 1)
    assert amplitude_slope(noise, 2, size // 2) == pytest.approx(-roughness, abs=0.05)


@pytest.mark.parametrize(
    ("size", "roughness", "highest"), [(1031, 2.4, 515), (512, 5, 64), (512, 6, 32)]
)
def test_the_slope_holds_down_to_the_rounding_of_float32(size, roughness, highest):
    slope = amplitude_slope(fft_noise(size, roughness, 3), 2, highest)
    assert slope == pytest.approx(-roughness, abs=0.05)


@pytest.mark.parametrize("size", [16, 17])
def test_white_noise_has_the_same_amplitude_in_every_bin(size):
    field = fft.inverse(fft.white_spectrum(size, 5), (size, size))
    assert np.abs(np.fft.fft2(field, norm="forward")) == pytest.approx(1, abs=1e-4)


def test_it_tiles_and_a_part_of_it_does_not():
    noise = fft_noise(300, 2.5, 1)
    assert seam_ratio(noise) < 1.05 < 3 < seam_ratio(noise[:200, :200])


def test_a_seed_picks_the_pattern():
    assert np.array_equal(fft_noise(64, 0.5, 7), fft_noise(64, 0.5, 7))
    assert abs(correlation(fft_noise(64, 0.5, 7), fft_noise(64, 0.5, 8))) < 0.2


def test_a_white_picture_is_filtered_as_bourke_describes():
    white = np.random.default_rng(0).random((128, 128))
    frequency = cycles(white.shape)
    frequency[0, 0] = np.inf
    expected = np.fft.ifft2(np.fft.fft2(white) / frequency**2.4).real
    assert correlation(fft_noise(128, 2.4, 1, white), expected) > 0.99999


@pytest.mark.parametrize("sigma", [0, (0.5, 9)])
@pytest.mark.parametrize("roughness", [0, 3, 5])
def test_the_few_waves_of_a_small_tile_take_the_slope_from_any_picture(sigma, roughness):
    picture = ndimage.gaussian_filter(np.random.default_rng(2).normal(size=(128, 128)), sigma)
    slope = amplitude_slope(fft_noise(16, roughness, 1, picture), 2, 8)
    assert slope == pytest.approx(-roughness, abs=0.05)


@pytest.mark.parametrize("size", [100, 256, 400])
def test_any_picture_keeps_its_forms_and_takes_the_slope(size):
    blurred = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(256, 256)), 1.5)
    picture = blurred + np.linspace(0, 1, 256)
    noise = fft_noise(size, 2.0, 1, picture)
    assert amplitude_slope(noise, 2, size // 2) == pytest.approx(-2, abs=0.05)
    assert seam_ratio(noise) < 1.2
    fine = ndimage.zoom(
        fft_noise(size, 0.5, 1, picture), 256 / size, grid_mode=True, mode="grid-wrap"
    )
    assert correlation(fine, blurred) > 0.3
