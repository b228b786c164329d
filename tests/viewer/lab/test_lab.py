"""The lab, worked by keys and pointer, against pictures from the public renderer."""

import math

import numpy as np
import pytest
from PIL import Image

import terrainview as tv
from terrainview.color import to_srgb
from terrainview.lab.heat import heat
from terrainview.lab.meter import error_map
from terrainview.lab.sampler import encoded
from terrainview.render import accumulate
from terrainview.render.frame.request import APRON, FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.render.views import VIEWS
from terrainview.settings.material import Layer, Material, Tile
from terrainview.terrain import pinhole
from terrainview.viewer.lab import ladder, reference
from terrainview.viewer.lab.tool import Lab

SIZE = (120, 72)  # too narrow for the panel, so all of it is picture
SCENE = tv.Scene().replace(
    {
        "terrain.amplitude": 0,
        "pattern": {"kind": "palette", "wavelength": 30},
        "camera": {"position": [0, 30, 0], "pitch": -30},
        "filter.mode": "isotropic",
    }
)
LEVEL = 1.5 / 255  # rounding to half floats, then to eight bits


@pytest.fixture(scope="module")
def expected():
    off = SCENE.replace({"filter.mode": "off"})
    with tv.Renderer(SIZE) as renderer:
        return {
            "off": renderer.render(off),
            "isotropic": renderer.render(SCENE),
            "reference": renderer.render(off, 256),
        }


@pytest.fixture
def lab(expected, driver):
    driver.resize(SIZE)
    driver.app.adopt(SCENE, "stripes")
    driver.settle()
    yield next(tool for tool in driver.app.tools if isinstance(tool, Lab))
    assert not driver.errors() and not driver.app.faults


def shown(driver):
    return driver.app.picture.pixels() / 255


def screen(driver):
    width, height = driver.screen.size
    return np.frombuffer(driver.screen.read(), np.uint8).reshape(height, width, 3)[::-1]


def same(picture, other):
    return np.abs(picture - other).max() < LEVEL


def test_split_drag_and_swap(lab, driver, expected):
    off, own = expected["off"], expected["isotropic"]
    assert not same(off, own)
    driver.key("v")
    assert same(shown(driver), np.hstack([off[:, :60], own[:, 60:]]))
    driver.point((61, 20))
    driver.press(True)
    driver.point((25, 24))
    driver.press(False)
    assert same(shown(driver), np.hstack([off[:, :25], own[:, 25:]]))
    assert driver.app.scene == SCENE
    driver.key("f")
    assert same(shown(driver), np.hstack([own[:, :25], off[:, 25:]]))
    driver.key("v")
    assert same(shown(driver), own)


def test_flipping_draws_no_terrain_and_shows_true_pixels(lab, driver, expected, monkeypatch):
    for name in ("off", "isotropic", "off", "isotropic"):
        driver.key("f")
        assert same(shown(driver), expected[name])
        if name == "isotropic":
            monkeypatch.setattr(Pipeline, "draw", None)
    assert lab.needs_true_pixels()


@pytest.mark.slow
def test_the_reference_builds_up_in_strips_and_the_heat_map_is_its_difference(
    lab, driver, expected, monkeypatch
):
    monkeypatch.setitem(accumulate._STEP, driver.app.software, 2000)  # uneven strips
    built = lab.compositor.reference = reference.Reference(driver.app.pipeline)
    lab.set(layout="flip", first="reference")
    driver.frames(2)
    assert not built.done
    driver.settle()
    assert same(shown(driver), expected["reference"])

    driver.app.edit({"filter.taps": 3})  # no concern of the reference
    lab.set(layout="single", heat=True, heat_range=0.008)
    driver.frames()
    assert built.count == 256
    errors = error_map(expected["isotropic"], expected["reference"])
    clear = errors > 0.008 / 4  # below that, the picture shows through
    assert clear.mean() > 0.05
    assert np.abs(shown(driver) - heat(errors, 0.008))[clear].mean() < 0.02

    driver.app.drift({"camera.yaw": 5})
    driver.frames()
    assert built.count == 0


def test_accumulating_ends_in_the_reference_and_stays_out_of_comparisons(lab, driver, expected):
    lab.set(accumulate=True)
    driver.settle()
    assert same(shown(driver), expected["reference"])
    driver.key("v")
    assert same(shown(driver)[:, 60:], expected["isotropic"][:, 60:])


def test_the_loupe_repeats_pixels_and_reads_the_ground(lab, driver):
    driver.resize((360, 300))
    driver.app.panel_shown = False
    driver.key("z")
    driver.point((180, 100))
    driver.frames(2)
    enlarged = driver.app.picture.pixels()[97:104, 183:190].repeat(8, 0).repeat(8, 1)
    assert np.array_equal(screen(driver)[72:128, 200:256], enlarged)

    def ground(x, y):
        ray = pinhole.ray(SCENE.camera, (360, 300), x, y)
        return ray * 30 / -ray[1]

    probe, centre = lab.probe(), ground(180.5, 100.5)
    along, across = ground(180.5, 100) - ground(180.5, 101), ground(181, 100.5) - ground(180, 100.5)
    assert probe.distance == pytest.approx(np.linalg.norm(centre), rel=1e-3)
    assert probe.footprint == pytest.approx(np.linalg.norm([along, across], axis=1), rel=0.02)


def test_creep_moves_by_its_fraction_of_a_pixel_and_is_no_edit(lab, driver):
    driver.key("c")
    before = driver.app.scene.camera
    ray = pinhole.ray(before, SIZE, 60, 36)
    driver.frames()
    x, y, _ = pinhole.project(driver.app.scene.camera, SIZE, before.position + ray * 30 / -ray[1])
    assert math.hypot(x - 60, y - 36) == pytest.approx(lab.options.creep_speed, rel=0.05)
    driver.key("x")
    driver.settle()
    driver.app.history.undo()
    assert driver.app.origin.name != "stripes"


def test_frozen_patches_leave_a_void_behind_the_camera(lab, driver):
    driver.app.drift({"camera": {"position": [0, 3000, 0], "pitch": -20}})
    lab.set(freeze=True)
    driver.app.drift({"camera.yaw": 180})
    driver.point((60, 60))
    assert lab.probe() is None
    driver.key("l")
    assert lab.probe() is not None


def test_the_key_steps_through_every_view(lab, driver):
    app = driver.app
    for name in [*list(VIEWS)[1:], "shaded"]:
        driver.key("n")
        picture = shown(driver)
        linear = np.frombuffer(
            app.pipeline.draw(SCENE, FrameRequest(SIZE, name)).read(), np.float16
        )
        assert same(picture, to_srgb(linear.reshape(72, 120, 4)[::-1, :, :3].astype(float))), name


@pytest.mark.slow
def test_the_meter_measures_plots_and_saves(lab, driver, tmp_path):
    driver.resize((440, 640))
    driver.frames()
    driver.click("Lab")
    driver.click("Nyquist")
    driver.click("Measure this view")
    assert lab.meter.running
    driver.settle()
    readings = lab.meter.result.readings
    assert readings["anisotropic"].error_share < readings["4 samples"].error_share < 1
    driver.click("Save a sheet")
    driver.type(str(tmp_path / "sheet.png"))
    driver.settle()
    assert Image.open(tmp_path / "sheet.png").width > 1000

    driver.click("Measure this view")
    driver.app.edit({"materials.0.layers.0.size": 3})
    driver.frames()
    assert not lab.meter.running and lab.meter.result is None


def test_everything_at_once_in_one_pixel(lab, driver):
    driver.resize((1, 1))
    lab.set(layout="split", first="reference", loupe=True, heat=True, freeze=True, creep=True)
    driver.point((0, 0))
    driver.key("c", frames=3)
    driver.until(lambda: lab.compositor.reference.count > 1)
    assert shown(driver).shape == (1, 1, 3)


def test_a_layers_band_follows_its_size_and_its_tile():
    own = Layer(size=10, tile=Tile(low_cut=0, high_cut=100))
    material = Material(tile=Tile(low_cut=4, high_cut=50), layers=(Layer(size=200), own))
    assert ladder.layer_bands(material) == [(10, 0.1), (50, 4)]


def test_a_moving_split_draws_each_pixel_about_once(lab, driver, monkeypatch):
    driver.key("v")
    drawn, draw = [], Pipeline.draw
    monkeypatch.setattr(Pipeline, "draw", lambda *a: (drawn.append(a[2].region[2]), draw(*a))[1])
    driver.app.drift({"camera.yaw": 3})
    driver.frames()
    assert len(drawn) == 2 and sum(drawn) <= SIZE[0] + 3 * APRON


def test_taa_settles_near_the_reference_and_fxaa_between(lab, driver, expected):
    errors = {}
    for side in ("off", "FXAA", "TAA"):
        lab.set(layout="flip", first=side)
        driver.settle()
        errors[side] = error_map(shown(driver), expected["reference"]).mean()
    assert errors["TAA"] < 0.5 * errors["off"] and errors["TAA"] < errors["FXAA"] < errors["off"]


def test_big_pixels_are_split_and_probed_as_the_picture_that_they_are(lab, driver):
    driver.app.preferences.set("pixel_size", "4×")
    driver.key("v")
    driver.point((81, 30))
    small = [SCENE.replace({"filter.mode": mode}) for mode in ("off", "isotropic")]
    left, right = (encoded(driver.app.pipeline.draw(s, FrameRequest((30, 18)))) for s in small)
    assert same(shown(driver), np.hstack([left[:, :15], right[:, 15:]]).repeat(4, 0).repeat(4, 1))
    ray = pinhole.ray(SCENE.camera, (30, 18), 20.5, 7.5)
    assert lab.probe().distance == pytest.approx(30 / -ray[1], rel=1e-3)


def test_a_second_scene_is_seen_from_the_first_ones_camera(lab, driver, expected, tmp_path):
    other = SCENE.replace({"pattern.wavelength": 11, "sun.elevation": 9})
    other.replace({"camera.yaw": 120}).save(tmp_path / "other.toml")
    lab.compare_with(tmp_path / "absent.toml")
    driver.settle()
    assert "absent.toml" in driver.errors()[0] and lab.options.layout == "single"
    driver.app.notices.shown.clear()
    lab.compare_with(tmp_path / "other.toml")
    driver.settle()
    right = encoded(driver.app.pipeline.draw(other, FrameRequest(SIZE)))
    assert same(shown(driver), np.hstack([expected["isotropic"][:, :60], right[:, 60:]]))
