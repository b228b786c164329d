"""A user's pattern in the viewer: live edits, controls, and the question before it runs."""

import moderngl
import numpy as np
import pytest
from PIL import Image

from terrainview.gpu.programs import Program
from terrainview.scene.library import STARTER
from terrainview.scene.scene import Scene
from terrainview.viewer.lab.meter import Meter
from terrainview.viewer.panels import messages
from terrainview.viewer.patterns.watch import HUNG, SLOW, PatternWatch
from terrainview.viewer.ui import widgets

RED, GREEN, BLUE = "vec3(1, 0, 0)", "vec3(0, 1, 0)", "vec3(0, 0, 1)"


def write(path, color, above="", before=""):
    head = "vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy)"
    path.write_text(f"{above}\n{head} {{\n{before} return {color};\n}}\n")
    return path


def hue(driver):
    """The channel that rules the near ground; None for grey."""
    color = driver.app.picture.pixels()[-20:].mean((0, 1))
    return int(color.argmax()) if np.ptp(color) > 40 else None


def drop(driver, path):
    driver.viewer.drop([path], 20, 500)
    driver.settle()


def test_a_save_shows_and_a_mistake_leaves_the_last_good_picture(driver, tmp_path):
    app, file = driver.app, write(tmp_path / "a.glsl", RED)
    drop(driver, file)
    assert (hue(driver), app.origin.name, app.scene.terrain.amplitude) == (0, "a", 0)
    write(file, GREEN)
    driver.until(lambda: hue(driver) == 1)
    write(file, "tpyo")
    driver.until(lambda: app.faults)
    app.drift({"camera.yaw": 90})
    driver.settle()
    (fault,) = app.faults
    assert fault.startswith(f"{file}:3: ") and hue(driver) == 1 and not app.picture.fault
    file.unlink()
    driver.until(lambda: "no such file" in app.faults[0])
    write(file, f"{BLUE} + sqrt(-abs(p.x))")
    driver.until(lambda: app.patterns.invalid[0])
    write(file, BLUE)
    driver.until(lambda: hue(driver) == 2 and not app.patterns.invalid[0])
    assert not app.faults and not app.history.state.modified


def test_includes_and_textures_are_watched_like_the_file(driver, tmp_path):
    def paint(color):
        Image.new("RGB", (2, 2), color).save(tmp_path / "a.png")

    paint("red")
    (tmp_path / "b.glsl").write_text("#define ORDER rgb")
    above = '#include "b.glsl"\nuniform sampler2D image; // a.png'
    drop(driver, write(tmp_path / "a.glsl", "texture(image, p).ORDER", above))
    assert hue(driver) == 0
    (tmp_path / "b.glsl").write_text("#define ORDER bgr")
    driver.until(lambda: hue(driver) == 2)
    (tmp_path / "a.png").unlink()
    driver.until(lambda: driver.app.faults)
    driver.app.drift({"camera.yaw": 90})
    driver.settle()
    assert hue(driver) == 2 and "a.png: no such file" in driver.app.faults[0]
    paint("lime")
    driver.until(lambda: hue(driver) == 1 and not driver.app.faults)


@pytest.mark.slow
def test_the_clock_runs_for_a_pattern_that_asks(driver, tmp_path):
    file = write(tmp_path / "a.glsl", f"t < 0.1 ? {RED} : {GREEN}", "uniform float t; // clock")
    drop(driver, file)
    assert hue(driver) == 0
    driver.app.playing = True
    driver.until(lambda: hue(driver) == 1)


@pytest.mark.slow
def test_no_count_of_nans_is_read_while_the_camera_moves(driver, tmp_path, monkeypatch):
    app = driver.app
    drop(driver, write(tmp_path / "a.glsl", f"{RED} + sqrt(-abs(p.x))"))
    with monkeypatch.context() as patch:
        patch.setattr(moderngl.Query, "samples", property(lambda _: pytest.fail("it waited")))
        for yaw in range(40):
            app.drift({"camera.yaw": yaw})
            driver.frames(1)
    app.patterns.invalid = (0, 0)
    driver.until(lambda: app.patterns.invalid[0])


@pytest.mark.slow
def test_a_copy_of_an_example_takes_its_texture_along(driver, tmp_path):
    driver.app.open("grid_image")
    driver.settle()
    driver.click("Edit a copy")
    driver.settle()
    driver.type("mine")
    driver.settle()
    assert driver.app.scene.pattern.file == str(tmp_path / "mine.glsl") and not driver.app.faults


@pytest.mark.slow
def test_the_meter_s_notes_show_in_the_viewer(driver, tmp_path, monkeypatch):
    drop(driver, write(tmp_path / "a.glsl", RED))
    meter, notes = Meter(driver.app), []
    meter.start("quarter", 4)
    while meter.running:
        meter.step()
    monkeypatch.setattr(widgets, "note", lambda text, *_: notes.append(text))
    monkeypatch.setattr(messages, "draw", lambda app: meter.draw("quarter", 4))
    driver.frames()
    assert any("nothing to measure" in note for note in notes)


@pytest.mark.slow
def test_a_drag_is_one_step_and_compiles_nothing(driver, tmp_path, monkeypatch):
    app, above = driver.app, "uniform float share = 0.0;  // 0..2  How green"
    drop(driver, write(tmp_path / "a.glsl", f"mix({RED}, {GREEN}, share / 2.0)", above))
    monkeypatch.setattr(Program, "__init__", None)
    driver.drag("pattern.values.share/", 0.2, 0.5, 1.1)
    driver.settle()
    assert (app.scene.pattern.values.share, hue(driver)) == (2, 1)
    driver.key("mod_ctrl", "z")
    driver.settle()
    assert (app.scene.pattern.values, hue(driver)) == ({}, 0)
    driver.click("pattern.pixel_sized/")
    assert app.scene.pattern.pixel_sized


@pytest.mark.slow
def test_two_files_share_the_split_and_both_stay_live(driver, tmp_path):
    def sides():
        ground = driver.app.picture.pixels()[-20:]
        return [int(part.mean((0, 1)).argmax()) for part in (ground[:, :8], ground[:, -8:])]

    files = [write(tmp_path / "a.glsl", RED), write(tmp_path / "b.glsl", GREEN)]
    driver.viewer.drop(files, 20, 500)
    driver.settle()
    driver.until(lambda: sides() == [0, 1])
    write(files[1], BLUE)
    driver.until(lambda: sides() == [0, 2])


def test_a_scene_s_shader_runs_only_after_a_yes(driver, tmp_path, monkeypatch):
    Scene.load(write(tmp_path / "a.glsl", RED)).save(tmp_path / "a.toml")
    compiled, compile = [], Program.__init__
    monkeypatch.setattr(Program, "__init__", lambda *a: (compiled.append(a[3]), compile(*a))[1])
    drop(driver, tmp_path / "a.toml")
    driver.click("Not now")
    assert hue(driver) is None and not any("user0pattern" in text for text in compiled)
    driver.click("Run it")
    driver.settle()
    assert hue(driver) == 0 and not driver.app.history.state.modified


@pytest.mark.slow
def test_new_pattern_writes_a_starter_that_runs(driver, tmp_path):
    driver.click("File ")
    driver.click("New pattern")
    driver.settle()
    driver.type("dots")
    driver.settle()
    assert (tmp_path / "dots.glsl").read_bytes() == STARTER.read_bytes()
    assert driver.app.shown.pattern.kind == "file" and not driver.app.faults
    assert driver.find("pattern.values.radius/")


@pytest.mark.slow
def test_an_endless_loop_is_held_back(driver, tmp_path):
    file = write(tmp_path / "a.glsl", RED)
    drop(driver, file)
    write(file, "vec3(0, x, 0)", before="float x = p.x; while (x < 1e9) x = sin(x + p.y);")
    driver.until(lambda: driver.app.patterns.in_use[0].question == SLOW)
    assert hue(driver) == 0


def test_a_pattern_that_hung_a_viewer_waits_at_the_next_start(tmp_path):
    scene = Scene.load(write(tmp_path / "a.glsl", RED))

    def start():
        watch = PatternWatch()
        watch.folder = tmp_path / "notes"
        watch.allow(scene.pattern.file)
        return watch, watch.shown(scene).pattern.kind

    watch, kind = start()
    watch.clear_hang_markers()
    assert (kind, start()[1]) == ("file", "file")  # and that second one never gets further
    watch, kind = start()
    assert (kind, watch.in_use[0].question) == ("plain", HUNG)
    watch.run_anyway(watch.in_use[0])
    assert watch.shown(scene).pattern.kind == "file"
    write(tmp_path / "a.glsl", GREEN)
    assert start()[1] == "file"
