"""What the landforms promise, beyond the gradients and bounds that every terrain is tested for."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from terrainview import Scene
from terrainview.settings.terrain import Dunes, Ranges, Terrain
from terrainview.terrain.field import Field

LEVEL = {"octaves": 1, "basis": "sine_directional", "frequency": (0, 0)}


@pytest.mark.parametrize("preset", ["alpine", "desert"])
def test_every_landform_scales_with_the_amplitude(preset):
    scene, places = Scene.load(preset), np.random.default_rng(0).uniform(-6e4, 6e4, (2, 200))
    scene = scene.replace({"terrain.erosion.enabled": False})  # which goes by the real slope
    for share in (0, 0.5):
        scaled = scene.replace({"terrain.amplitude": share * scene.terrain.amplitude})
        np.testing.assert_allclose(scaled.height(*places), share * scene.height(*places))


@given(st.floats(0, 360), st.floats(0.15, 0.35))
def test_a_dune_rises_slowly_with_the_wind_and_falls_steeply(heading, lee):
    dunes = Dunes(enabled=True, height=1, heading=heading, lee=lee)
    x, z = np.random.default_rng(0).uniform(-2e4, 2e4, (2, 4000))
    height, east, south = Field(Terrain(amplitude=22, dunes=dunes, **LEVEL), 0, None).sample(x, z)
    downwind = east * np.sin(np.radians(heading)) - south * np.cos(np.radians(heading))
    assert abs(np.mean(downwind < 0) - lee) < 0.1
    assert -np.quantile(downwind, 0.02) > 1.4 * np.quantile(downwind, 0.98)
    assert abs(height.mean()) < 0.02 * 22


def test_valleys_lead_right_across_the_land():
    """The same octaves without them hold only hollows."""

    def longest_lowland(enabled):
        ranges = Ranges(enabled=enabled, wavelength=2e4, floor=-0.6, basins=0)
        axis = np.linspace(0, 8e4, 250)
        heights = Field(Terrain(octaves=3, ranges=ranges), 0, None).height(axis, axis[:, None])
        regions, _ = ndimage.label(heights < np.quantile(heights, 0.2), np.ones((3, 3)))
        return max(axis.stop - axis.start for box in ndimage.find_objects(regions) for axis in box)

    assert longest_lowland(True) == 250
    assert longest_lowland(False) < 100


def summit_slopes(scene):
    """For each summit of the octaves that guide erosion, the mean slope just below its top."""
    scene = scene.replace({"terrain.ranges.enabled": False})
    wavelength = scene.terrain.wavelength
    guides = scene.replace({"terrain.erosion.depth": 0, "terrain.octaves": 2})
    axis = np.linspace(0, 6 * wavelength, 500)
    heights = guides.height(axis[:, None], axis)
    tops = (heights == ndimage.maximum_filter(heights, 15)) & (heights > np.quantile(heights, 0.8))
    x, z = (axis[1 + index, None] for index in np.nonzero(tops[1:-1, 1:-1]))
    assert len(x) > 10
    ring = wavelength / 50 * np.exp(2j * np.pi * np.arange(16) / 16)
    drops = scene.height(x, z) - scene.height(x + ring.real, z + ring.imag)
    return drops.mean(1) / abs(ring[0])


@pytest.mark.parametrize("preset", ["alpine", "coast", "arctic"])
def test_no_needle_stands_on_a_summit(preset):
    scene = Scene.load(preset)
    sharp = summit_slopes(scene.replace({"terrain.erosion.blunting": 0}))
    assert summit_slopes(scene).max() < min(np.tan(np.radians(47)), 0.65 * sharp.max())


def test_the_canyon_has_no_wide_green_plain():
    scene = Scene.load("canyon")
    axis, step = np.linspace(-4e4, 4e4, 320, retstep=True)
    heights = scene.height(axis[:, None], axis)
    level = np.hypot(*np.gradient(heights, step)) < np.tan(np.radians(12))
    green = level & (heights < scene.materials[1].placement.max_altitude)
    assert 0.01 < green.mean() < 0.1
    assert step * ndimage.distance_transform_edt(green).max() < 1500  # metres to the nearest wall
