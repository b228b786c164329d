"""The corrections for other systems, against a stand-in that behaves as pyglet's source says."""

from types import SimpleNamespace

import moderngl
import numpy as np
import pytest

from terrainview.gpu.targets import release
from terrainview.viewer import native
from tests.drivers.disguises import NAN, fill_new_objects


def monitor(x, width, rate):
    mode = SimpleNamespace(rate=rate)
    return SimpleNamespace(x=x, y=0, width=width, height=900, get_mode=lambda: mode)


class RetinaWindow:
    """It takes sizes in points and reports them in pixels. In a window, it turns vsync off."""

    scale, fullscreen, vsync = 2.0, False, True

    def __init__(self):
        self.points, self.interval = (640, 360), None
        self.context = SimpleNamespace(set_vsync=lambda on: setattr(self, "interval", int(on)))
        self.place, self.screen = (100, 100), monitor(0, 1440, 60)
        self.display = SimpleNamespace(get_screens=lambda: [self.screen, monitor(1440, 2560, 144)])

    def get_location(self):
        return self.place

    def get_size(self):
        return tuple(round(side * self.scale) for side in self.points)

    get_framebuffer_size = get_size

    def set_vsync(self, on):
        self.vsync = on
        self.context.set_vsync(on and self.fullscreen)

    def set_fullscreen(self, on, screen=None, width=None, height=None):
        self.filled = screen
        if on:
            self._windowed, self.points = self.get_size(), (1440, 900)
        else:
            self.points = (width or self._windowed[0], height or self._windowed[1])
        self.fullscreen = on
        self.set_vsync(self.vsync)


@pytest.mark.parametrize(("left", "x", "rate"), [(100, 0, 60), (1000, 0, 60), (1200, 1440, 144)])
def test_it_fills_and_keeps_pace_with_the_monitor_that_has_most_of_it(monkeypatch, left, x, rate):
    monkeypatch.setattr(native, "MACOS", True)
    window = RetinaWindow()
    window.place = (left, 100)
    assert native.refresh_rate(window) == rate
    native.switch_full_screen(window, (640, 360))
    assert window.filled.x == x


@pytest.mark.parametrize("rate", [None, 0, 148_500])
def test_a_monitor_with_no_sensible_rate_counts_as_60_hz(rate):
    window = RetinaWindow()
    window.screen.get_mode().rate = rate
    assert native.refresh_rate(window) == 60


def test_full_screen_gives_back_the_size_and_the_vsync(monkeypatch):
    monkeypatch.setattr(native, "MACOS", True)
    window = RetinaWindow()
    size = native.size_to_restore(window)
    for expected in ((1440, 900), (640, 360)):
        native.switch_full_screen(window, size)
        assert (window.points, window.interval) == (expected, 1)
    native.set_vsync(window, False)
    assert window.interval == 0


@pytest.mark.parametrize(
    ("macos", "pixel", "turn"), [(True, (200, 620), -1), (False, (100, 670), 1)]
)
def test_drops_and_the_wheel(macos, pixel, turn, monkeypatch):
    monkeypatch.setattr(native, "MACOS", macos)
    assert (native.drop_position(RetinaWindow(), 100, 50), native.wheel_turn(1)) == (pixel, turn)


def test_the_first_window_fits_a_laptop_at_150_percent(monkeypatch):
    monkeypatch.setattr(native, "MACOS", False)
    screen = SimpleNamespace(width=1920, height=1080, get_scale=lambda: 1.5)
    assert native.first_size(screen) == (1728, 972)


def test_a_gl_failure_is_a_message_and_the_viewer_goes_on(driver):
    def refuse(*_, **__):
        raise moderngl.Error("error: too many registers")

    app, before = driver.app, driver.app.picture.pixels()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(moderngl.Context, "program", refuse)
        app.edit({"water.enabled": True})
        driver.frames(2)
    (fault,) = app.faults
    assert "too many registers" in fault and "info --check" in fault
    app.history.undo()
    driver.settle()
    driver.until(lambda: app.picture.pixels().shape == before.shape)
    assert not app.faults


def test_an_assumed_code_page_is_a_notice(driver, tmp_path):
    (tmp_path / "old.toml").write_bytes(
        "terrain.octaves = 4\nbookmarks.0.name = 'Süd'".encode("cp1252")
    )
    driver.app.open(tmp_path / "old.toml")
    driver.until(lambda: driver.app.scene.bookmarks)
    assert any("(cp1252) was assumed" in notice.text for notice in driver.app.notices.shown)


def test_the_window_does_not_show_what_new_textures_held(driver):
    shown = []
    for byte in (b"\0", NAN):
        with pytest.MonkeyPatch.context() as patch:
            fill_new_objects(patch, byte)
            for size in ((500, 200), (520, 220)):  # a new size makes every target anew
                driver.resize(size)
                driver.settle()
            driver.until(lambda: driver.app.picture.settled)
            driver.settle()
            shown.append(np.frombuffer(driver.screen.read(), np.uint8).reshape(220, 520, 3)[40:])
    assert np.array_equal(*shown)


def test_the_panel_leaves_no_scissor_to_clip_a_larger_targets_clear(driver):
    ctx, side = driver.ctx, max(driver.screen.size) + 9
    texture = ctx.texture((side, side), 1, NAN * side**2)
    target = ctx.framebuffer(texture)
    target.clear()
    assert not any(texture.read())
    release(target, texture)
