"""The panel and the picture, worked as a user would."""

import math
import re
import shutil

import numpy as np
import pytest
from imgui_bundle import imgui
from PIL import Image

from terrainview.errors import InputError
from terrainview.files import SHADERS
from terrainview.live.canvas import Canvas
from terrainview.scene.scene import Scene
from terrainview.settings import keys
from terrainview.settings.describe import parameter, walk
from terrainview.terrain import pinhole
from terrainview.viewer import viewer
from terrainview.viewer.panels import panel
from terrainview.viewer.panels.panel import Panel
from terrainview.viewer.panels.rocks import RockTool
from terrainview.viewer.tool import Tool
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.changes import Changes


def test_a_slider_drag_shows_at_once_is_one_step_and_resets(driver):
    app, start = driver.app, driver.app.scene
    driver.point("terrain.persistence/value", 0.2)
    drawn = app.picture.count
    driver.press(True)
    assert app.picture.count == drawn + 1
    for share in (0.4, 0.8):
        driver.point("terrain.persistence/value", share)
    driver.press(False)
    assert app.scene.terrain.persistence == pytest.approx(0.8 * 0.95, abs=0.01)
    driver.key("mod_ctrl", "z")
    assert app.scene == start and not app.history.can_undo
    driver.key("mod_ctrl", "y")
    assert app.scene != start
    driver.click("terrain.persistence/\uf2ea")
    assert app.scene == start


@pytest.mark.parametrize("slider", ["terrain.persistence", "terrain.amplitude", "terrain.octaves"])
def test_a_drag_redraws_few_rows_of_the_panel_and_shows_what_all_would(driver, monkeypatch, slider):
    panel, redraw, spans = driver.viewer._panel, Panel._redraw, []
    rows, whole = Changes.rows, Canvas(driver.ctx, driver.app.pipeline.programs)

    def compared(self, lists):
        redraw(self, lists)
        target = whole.use(self._size)
        target.clear(*theme.PANEL)
        driver.app.backend.draw(lists, target, self._size, driver.app.size[0])
        assert panel._canvas.texture.read() == whole.texture.read()

    monkeypatch.setattr(Changes, "rows", lambda *both: spans.append(rows(*both)) or spans[-1])
    monkeypatch.setattr(Panel, "_redraw", compared)
    driver.drag(f"{slider}/value", 0.1, 0.3, 0.5, 0.02, 0.6, 0.8, 0.9)
    whole.release()
    assert sum(span is not None and span[1] - span[0] < 200 for span in spans) >= 3


def test_typed_numbers_are_exact_checked_and_never_move_the_camera(driver):
    app, camera = driver.app, driver.app.scene.camera
    driver.click("Basis and seed")
    driver.click("terrain.seed/##value")
    driver.key("w", "g", "space", frames=3)
    driver.type("4294967295")
    assert app.scene.terrain.seed == 2**32 - 1
    assert app.scene.camera == camera and not app.flight.walking
    for text in ("123456.789 m", "-5"):
        driver.click("terrain.wavelength/value", button=1)
        driver.frames(2)
        driver.type(text)
        assert app.scene.terrain.wavelength == 123456.789
    assert driver.errors() == ["Wavelength: '-5' is not a number from 0.1 to 1000000."]


def test_hovering_does_not_draw_the_picture_and_the_viewer_sleeps(driver):
    driver.app.edit({"clouds.enabled": True})
    driver.app.playing = False
    driver.settle()
    driver.until(lambda: driver.app.picture.settled)
    drawn = driver.app.picture.count
    for target in ("terrain.octaves/value", "solo", (20, 500)):
        driver.point(target)
    driver.settle()
    assert driver.app.picture.count == drawn


def test_every_parameter_has_a_control_that_works(driver, monkeypatch):
    app, seen = driver.app, set()
    monkeypatch.setattr(widgets, "section", lambda *_, **__: True)
    monkeypatch.setattr(imgui, "tree_node_ex", lambda name, _: imgui.tree_push(name) or True)
    monkeypatch.setattr(app.picture, "update", lambda *_: False)
    monkeypatch.setattr(app.backend, "_draw_list", lambda *_: None)
    monkeypatch.setattr(app.picture.display, "present", lambda *_: None)
    monkeypatch.setattr(app, "tools", [tool for tool in app.tools if isinstance(tool, RockTool)])
    driver.resize((410, 2400))
    app.edit({"terrain.basis": "sine_product", "materials.1": {}, "rocks.placed.0": {}})
    app.edit({key: True for key, _ in walk(Scene) if key.endswith("enabled") and ".N" not in key})
    app.edit({"filter.mode": "anisotropic", "pattern.strata": True})
    app.material, start = 1, app.scene
    for app.tab, app.unfolded_layer in (
        ("Ground", "materials.1.layers.0"),
        ("World", "clouds.layers.0"),
        ("View", ""),
    ):
        driver.frames(2)
        for name in list(driver.widgets):
            key = next((part for part in name.split("/")[:-1] if "." in part), None)
            if key is None or "value" not in name:
                continue
            seen.add(re.sub(r"\.\d+\.", ".N.", key))
            if parameter(Scene, key).kind == "bool" or "value.bar" in name:
                driver.drag(name, 0.83)
                dimmed = key == "pattern.wavelength"
                assert (keys.get(app.scene, key) == keys.get(start, key)) == dimmed, key
                app.history.drift(start)
                driver.frames()
    elsewhere = r"version|time|filter.mode|camera.position|.*heightmap.*|bookmarks.*|.*tile\..*"
    elsewhere += r"|pattern.(file|values|taps|pixel_sized)"  # in test_patterns.py
    elsewhere += r"|recording.*"  # in test_video.py
    in_layer_rows = r".*layers.N.(enabled|solo|size)|clouds.layers.N.relief"
    declared = {key for key, found in walk(Scene) if found.kind not in ("section", "list")}
    assert not {k for k in declared - seen if not re.fullmatch(f"{elsewhere}|{in_layer_rows}", k)}


def test_layers_and_materials_come_and_go(driver):
    app = driver.app
    for _ in range(4):
        driver.click("material/\uf055")
    assert len(app.scene.materials[0].layers) == 8
    driver.click("material/7/solo")
    assert [layer.solo for layer in app.scene.materials[0].layers] == [False] * 7 + [True]
    driver.click("material/7/\uf1de")
    driver.click("Remove this layer")
    assert not any(layer.solo for layer in app.scene.materials[0].layers)
    driver.click("materials/\uf055")
    assert (len(app.scene.materials), app.material) == (2, 1)
    driver.click("Earlier")
    assert [material.name for material in app.scene.materials] == ["material 2", "ground"]
    assert (app.material, app.scene.rocks.material) == (0, 1)
    driver.click("Remove")
    assert [material.name for material in app.scene.materials] == ["ground"]


def test_a_colour_is_shown_and_picked(driver):
    app = driver.app
    app.edit({"water.enabled": True, "water.color": (0.2, 0.4, 0.8)})
    driver.click("World")
    driver.click("Water")
    left, top, _, _ = driver.find("water.color/##value")
    swatch = driver.screen.read((int(left) + 20, driver.screen.height - int(top) - 10, 1, 1))
    assert tuple(swatch) == (51, 102, 204)
    driver.click("water.color/##value")
    driver.click((left + 30, top + 150))
    assert app.scene.water.color != (0.2, 0.4, 0.8)


def test_a_preset_is_picked_by_its_card(driver):
    driver.click("Presets")
    driver.click("plane")
    driver.settle()
    assert driver.app.scene.terrain == Scene.load("plane").terrain


def test_a_rock_lands_where_the_ground_was_clicked(driver):
    app = driver.app
    driver.click("World")
    driver.click("Rocks")
    driver.click("Place a rock")
    driver.click((40.0, 800.0))
    ((x, z),) = [rock.position for rock in app.scene.rocks.placed]
    seen = pinhole.project(app.scene.camera, app.size, (x, float(app.scene.height(x, z)), z))
    assert seen[:2] == pytest.approx((40, 800), abs=0.5)
    driver.click("Place a rock")
    driver.click((40.0, 300.0))
    driver.click((45.0, 790.0))  # selects the first again
    driver.click("Remove")
    (left,) = app.scene.rocks.placed
    assert left.position != (x, z)


def test_double_click_flies_there_and_a_bookmark_leads_back(driver):
    app, start = driver.app, driver.app.scene.camera
    driver.key("b")
    point = app.ground_at(50, 700)
    driver.double_click((50, 700))
    driver.until(lambda: not app.flight.moving)
    assert math.dist(app.scene.camera.position, point) < 0.3 * math.dist(start.position, point)
    driver.click("View")
    driver.click("0/Go")
    assert app.scene.camera == start


def test_the_clock_runs_and_scrubs_without_undo_steps(driver):
    app = driver.app
    app.begin(Scene().replace({"terrain.octaves": 2, "water.enabled": True}), "sea", {})
    app.playing = False
    driver.key("space", frames=3)
    assert app.scene.time > 0
    driver.click("World")
    driver.drag("time/value", 0.2, 0.5)
    assert app.scene.time == pytest.approx(300, abs=5) and not app.playing
    assert not app.history.can_undo and not app.history.state.modified


def test_a_flight_keeps_the_panel_as_it_was_and_ready_for_a_click(driver, monkeypatch):
    app = driver.app
    driver.resize((440, 300))
    driver.point((300, 200))
    driver.io.add_mouse_wheel_event(0, -1)
    driver.frames(2)
    driver.point((20, 20))
    driver.settle()
    left, top, _, _ = driver.find("terrain.octaves/value")
    before, count = driver.screen.read((95, 0, 345, 300)), app.panel_count

    monkeypatch.setattr(panel, "REFRESH_SECONDS", math.inf)
    driver.io.add_key_event(imgui.Key.e, True)
    driver.frames(4)
    assert app.panel_count == count and driver.screen.read((95, 0, 345, 300)) == before
    driver.io.add_mouse_pos_event(left + 1, top + 5)
    driver.press(True)
    assert app.scene.terrain.octaves == 1
    driver.press(False)
    count = app.panel_count
    driver.frames(3)  # with the pointer resting on the slider
    assert app.panel_count == count
    driver.io.add_key_event(imgui.Key.e, False)
    driver.until(lambda: imgui.internal.find_window_by_name("##Tooltip_00"))


def test_the_screen_and_a_screenshot_show_what_the_renderer_draws(driver, tmp_path):
    from terrainview import Renderer

    app = driver.app
    driver.resize((160, 120))
    driver.key("f12")
    driver.until(lambda: app.picture.settled and not app.jobs.running)
    (file,) = tmp_path.glob("*.png")
    screen = np.frombuffer(driver.screen.read(), np.uint8).reshape(120, 160, 3)[::-1]
    with Renderer((160, 120)) as renderer:
        expected = renderer.render(app.scene) * 255
    driver.ctx.__enter__()
    assert np.abs(np.asarray(Image.open(file)) - expected).max() < 2
    assert np.abs(screen - expected)[:80].max() < 2  # above the status strip


def test_the_file_dialog_saves_asks_before_replacing_and_opens(driver, tmp_path):
    app, path = driver.app, tmp_path / "100% ##1.toml"
    driver.resize((700, 500))
    for seed in (5, 6):
        app.edit({"terrain.seed": seed})
        driver.key("mod_ctrl", "mod_shift", "s")
        driver.settle()
        driver.type("100% ##1")
        assert Scene.load(path).terrain.seed == 5
    driver.click("Replace")
    assert Scene.load(path) == app.scene and not app.history.state.modified
    app.edit({"terrain.seed": 7})
    driver.key("mod_ctrl", "o")
    driver.settle()
    driver.click("1.toml")  # "100%" may also stand in the status bar
    driver.click("Open")
    driver.settle()
    assert app.scene.terrain.seed == 6


def test_a_dropped_heightmap_opens_and_a_bad_one_does_not(driver, tmp_path):
    np.save(tmp_path / "ramp.npy", np.linspace(100, 900, 33 * 33).reshape(33, 33))
    (tmp_path / "empty.npy").touch()
    for name in ("ramp.npy", "empty.npy"):
        driver.viewer.drop([tmp_path / name], 10, 10)
        driver.settle()
        assert driver.app.scene.terrain.heightmap == str(tmp_path / "ramp.npy")
    assert "empty.npy" in driver.errors()[0]


def test_a_file_dropped_on_a_material_selects_it_first(driver, tmp_path):
    app, taken = driver.app, []

    class Taker(Tool):
        def drop(self, path):
            taken.append((path.name, app.material))
            return True

    app.tools.insert(0, Taker(app))
    app.edit({"materials.1": {"name": "moss"}})
    driver.frames()
    driver.viewer.drop([tmp_path / "moss.jpg"], *np.add(driver.find("moss")[:2], 5))
    driver.frames()
    assert taken == [("moss.jpg", 1)]


def test_any_window_size_and_scale_works(driver):
    for size, driver.scale in (((1, 1), 1), ((2, 300), 1), ((900, 1), 1), ((900, 300), 2)):
        driver.resize(size)
        driver.key("f1")
        assert driver.ctx.error == "GL_NO_ERROR" and not driver.app.faults
    assert driver.app.size == (900 - 2 * 345, 300)


def test_a_broken_shader_is_shown_while_the_last_good_one_draws(driver, tmp_path, monkeypatch):
    app, folder = driver.app, shutil.copytree(SHADERS, tmp_path / "shaders")
    monkeypatch.setattr(viewer, "IN_CHECKOUT", True)
    monkeypatch.setattr(app.pipeline.programs, "folder", folder)
    file = folder / "frame/encode.frag"
    good, brightness = file.read_text(), app.picture.pixels().mean()
    file.write_text(f"{good}oops;")
    driver.until(lambda: app.faults)
    assert f"encode.frag:{good.count(chr(10)) + 1}" in app.faults[0]
    assert app.picture.pixels().mean() == pytest.approx(brightness, abs=3)
    unset = good.replace("out vec4", "uniform float gain;\nout vec4")
    file.write_text(unset.replace("pixel = ", "pixel = gain * "))
    driver.until(lambda: "uniform 'gain'" in "".join(app.faults))
    assert app.picture.pixels().mean() == pytest.approx(brightness, abs=3)
    file.write_text(good.replace("pixel = ", "pixel = 0.5 * "))
    driver.until(lambda: not app.faults)
    assert app.picture.pixels().mean() == pytest.approx(brightness / 2, abs=3)


def test_bad_input_met_amid_widgets_is_a_notice(driver):
    class Unlucky(Tool):
        def terrain_controls(self):
            with widgets.disabled(), widgets.fold("Deep", open=True):
                raise InputError("photo.png: is no picture")

    driver.app.tools.append(Unlucky(driver.app))
    driver.frames(2)
    driver.app.tools.pop()
    driver.click("distance")
    assert driver.errors() == ["photo.png: is no picture"]
    assert driver.app.scene.filter.mode == "distance"
