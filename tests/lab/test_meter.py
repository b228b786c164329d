"""The meter, on a cosine whose filtered value is known."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtri

from terrainview import Scene
from terrainview.color import to_srgb
from terrainview.lab import meter
from terrainview.lab.creep import CREEP, crept
from terrainview.lab.measure import finish, measuring
from terrainview.lab.sheet import sheet
from terrainview.terrain import pinhole

FLAT = Scene().replace({"terrain.amplitude": 0, "camera.pitch": 0, "camera.position": [0, 20, 0]})
AMPLITUDE, FREQUENCY = 0.3, 0.7  # cycles a pixel: past the Nyquist limit
KEPT = math.exp(-2 * (math.pi * 0.5 * FREQUENCY) ** 2)  # by a Gaussian of σ = 0.5 pixels


class Cosine:
    """Upright stripes. `distance` drops them, `isotropic` halves them, `anisotropic` is exact."""

    size = (200, 4)

    def picture(self, scene, samples):
        turn = math.radians(scene.camera.yaw) / pinhole.pixel_size(scene.camera, self.size)
        jitter = 0.5 * ndtri((np.arange(samples) + 0.5) / samples)
        x = np.arange(self.size[0]) + turn + jitter[:, None]
        gain = {"off": 1, "distance": 0, "isotropic": 0.5, "anisotropic": KEPT}[scene.filter.mode]
        row = 0.5 + AMPLITUDE * gain * np.cos(2 * np.pi * FREQUENCY * x).mean(axis=0)
        yield 1.0
        return np.tile(row[:, None], (self.size[1], 1, 3))

    def milliseconds(self, scene, samples, cure):
        yield 1.0
        return float(samples)


@pytest.fixture(scope="module")
def measured():
    return finish(measuring(Cosine(), FLAT, reference_samples=4096))


@pytest.mark.parametrize(
    ("name", "gain"), [("off", 1), ("distance", 0), ("isotropic", 0.5), ("anisotropic", KEPT)]
)
def test_error_and_flicker_are_the_analytic_ones(measured, name, gain):
    reading = measured.readings[name]
    error = AMPLITUDE * abs(gain - KEPT) / math.sqrt(2)
    flicker = error * 2 * math.sin(math.pi * FREQUENCY * CREEP)
    assert (reading.error, reading.flicker) == pytest.approx((error, flicker), abs=1e-4)
    share = abs(gain - KEPT) / (1 - KEPT)
    assert (reading.error_share, reading.flicker_share) == pytest.approx((share, share), abs=1e-3)


def test_more_samples_cost_more_and_err_less(measured):
    off, four, sixteen = (measured.readings[name] for name in ("off", "4 samples", "16 samples"))
    assert off.error > four.error > sixteen.error
    assert (off.milliseconds, four.milliseconds, sixteen.milliseconds) == (1, 4, 16)


def test_progress_rises_to_one():
    shares = list(measuring(Cosine(), FLAT))
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)


def test_a_steady_bias_is_error_but_no_flicker():
    first, second = np.random.default_rng(0).random((2, 4, 4, 3))
    assert meter.error(first + 0.1, first) == pytest.approx(0.1)
    assert meter.flicker((first + 0.1, second + 0.1), (first, second)) == pytest.approx(0)


def test_brightness_is_of_light_and_shares_of_nothing_are_none():
    light = np.random.default_rng(0).random((4, 4, 3)) / 2
    assert meter.brightness(to_srgb(1.5 * light), to_srgb(light)) == pytest.approx(1.5)
    assert meter.brightness(light, 0 * light) is None


def test_the_sheet_shows_pictures_unsmoothed(measured):
    row = np.rint(measured.readings["off"].picture[0, :, 0] * 255).astype(np.uint8).repeat(2)
    page = np.rint(sheet(measured)[..., 0] * 255).astype(np.uint8)
    assert row.tobytes() in page.tobytes()


@given(
    st.floats(0.3, 2e4), st.floats(0, 360), st.floats(-90, -1) | st.just(-90.0), st.floats(10, 90)
)
def test_creep_moves_all_the_ground_by_a_fraction_of_a_pixel(height, yaw, pitch, fov):
    size = (160, 90)
    scene = FLAT.replace({"camera": {"position.1": height, "yaw": yaw, "pitch": pitch, "fov": fov}})
    x, y = np.meshgrid(np.linspace(0, 160, 9), np.linspace(0, 90, 9))
    rays = pinhole.ray(scene.camera, size, x, y)
    seen = rays[..., 1] < -1e-3
    points = scene.camera.position + rays[seen] * (height / -rays[seen][:, 1:2])
    moved = pinhole.project(crept(scene, size).camera, size, points)
    shifts = np.hypot(moved[:, 0] - x[seen], moved[:, 1] - y[seen])
    assert 0.1 < shifts.min() <= shifts.max() < 1.7
    assert np.median(shifts) < 0.8
