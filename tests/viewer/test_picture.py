"""The picture on a machine too slow for whole frames, worked by keys and pointer."""

import numpy as np
import pytest
from imgui_bundle import imgui
from PIL import Image

from terrainview.lab.sampler import encoded
from terrainview.live.big_pixels import BigPixels
from terrainview.live.software.pace import Pace
from terrainview.render.frame.request import FrameRequest
from terrainview.viewer.quality import TIERS


@pytest.fixture
def slow(driver):
    driver.resize((203, 150))
    driver.frames()
    driver.clock.frame, driver.app.picture.display.scheduler.pace = 0.2, Pace(0.2)
    driver.app.edit({"terrain.seed": 2})
    driver.frames()
    assert driver.app.picture.display.showing == "draft"
    driver.settle()
    return driver


def is_the_still(picture, app, size):
    still = encoded(app.pipeline.draw(app.scene, FrameRequest(size)))
    return np.abs(picture - 255 * still).max() < 1.5


def test_a_key_shows_in_the_next_frame_at_full_size_and_rest_brings_the_still(slow):
    app, display = slow.app, slow.app.picture.display
    slow.io.add_key_event(imgui.Key.d, True)
    for _ in range(5):
        count = app.picture.count
        slow.frames()
        assert app.picture.count == count + 1
        assert display.showing == "reprojected" and display.sharpness > 0.7
    assert any("reprojected###showing" in name for name in slow.widgets)
    slow.io.add_key_event(imgui.Key.d, False)
    slow.settle()
    assert display.showing == "whole" and is_the_still(app.picture.pixels(), app, app.size)


def test_the_lock_draws_every_frame_whole(slow):
    slow.click("###showing")
    slow.io.add_key_event(imgui.Key.e, True)
    slow.frames(2)
    assert is_the_still(slow.app.picture.pixels(), slow.app, slow.app.size)


def test_a_screenshot_in_flight_is_a_whole_frame(slow, tmp_path):
    app = slow.app
    app.drift({"camera.yaw": 4})
    slow.frames()
    slow.key("f12")
    slow.settle()
    (file,) = tmp_path.glob("*.png")
    assert is_the_still(np.asarray(Image.open(file)), app, app.size)


def test_off_is_never_warped_and_its_big_pixels_are_whole_and_unsmoothed(slow):
    app = slow.app
    app.preferences.set("pixel_size", "3×")
    app.edit({"filter.mode": "off"})
    for yaw in (1, 2, 2):
        app.drift({"camera.yaw": yaw})
        slow.frames()
        picture = app.picture.pixels()
        screen = np.frombuffer(slow.screen.read(), np.uint8).reshape(150, 203, 3)[::-1]
        assert np.array_equal(screen[:60], picture[:60])  # above the status line
        assert is_the_still(picture[::3, ::3], app, (68, 50))
    slow.click("3× pixels")
    assert app.picture.zoom == 4


@pytest.mark.parametrize(("frame", "zoom"), [(0.01, 1), (0.1, 2), (0.25, 3), (0.45, 4), (9, 4)])
@pytest.mark.parametrize("guess", [0.001, 5.0])
def test_big_pixels_are_the_smallest_that_keep_up(frame, zoom, guess):
    pixels, chosen = BigPixels(), []
    for _ in range(60):
        chosen.append(pixels.zoom((1280, 720), guess))
        pixels.observe(0.003 + frame / chosen[-1] ** 2)
    assert set(chosen[30:]) == {zoom} and pixels.quick == (frame > 1)


def test_the_clock_runs_by_itself_only_where_that_is_smooth(driver):
    app = driver.app
    app._playing = None
    app.edit({"clouds.enabled": True})
    driver.frames(2)
    assert app.tier.name == "low" and app.scene.time == 0
    driver.key("space")
    driver.frames(2)
    assert app.scene.time > 0
    app._playing = None
    app.follow_tier(TIERS["medium"])
    assert app.playing
