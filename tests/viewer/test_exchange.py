"""The Heightmap section and the export dialog, worked as a user would."""

import json
import threading

import numpy as np
import pytest
from PIL import Image
from rasterio import Affine

from terrainview.export.region import Region
from terrainview.scene.scene import Scene, open_scene
from terrainview.settings.view import Camera
from terrainview.terrain.field import field_of
from terrainview.terrain.pinhole import project
from terrainview.viewer.exchange import export as dialog
from terrainview.viewer.exchange.legend import readout
from terrainview.viewer.exchange.outline import screen_segments
from tests.elevation import PLACE, ground, save

RESET = "\uf2ea"


@pytest.fixture
def hill(driver, tmp_path):
    """The viewer on a small map, with its section unfolded."""
    z, x = np.mgrid[-1:1:33j, -1:1:33j]
    np.save(tmp_path / "hill.npy", 100 + 200 * np.exp(-4 * (x * x + z * z)))
    changes = {"terrain.heightmap": str(tmp_path / "hill.npy"), "terrain.amplitude": 0}
    driver.app.edit_after_reading(changes)
    driver.settle()
    return tmp_path / "hill.npy"


def test_overruling_a_guess_reads_again_in_one_undoable_step(driver, hill):
    app, start = driver.app, driver.app.scene
    driver.click("heightmap.range/##value1")
    driver.type("900")
    driver.settle()
    assert app.scene.heightmap.range[1] == 900
    assert field_of(app.scene).heightmap.spacing == field_of(start).heightmap.spacing
    assert app.scene.height(0, 0) == pytest.approx(900, abs=0.01)
    driver.key("mod_ctrl", "z")
    assert app.scene.heightmap == start.heightmap
    driver.drag("heightmap.exaggeration/value", 0.6, 0.7, 0.75)
    driver.settle()
    assert app.scene.height(0, 0) == pytest.approx(300 * 10**0.5, rel=0.03)
    driver.click(f"heightmap.exaggeration/{RESET}")
    driver.settle()
    assert app.scene.heightmap == start.heightmap and not driver.errors()


def test_an_option_that_cannot_be_read_changes_nothing(driver, hill):
    start = driver.app.scene
    driver.click("heightmap.spacing/##value0")
    driver.type("0.0000001")
    driver.settle()
    assert driver.app.scene == start
    assert ["heightmap.spacing" in error for error in driver.errors()] == [True]


def test_a_missing_map_is_found_again_or_removed(driver, hill):
    app = driver.app
    app.edit({"terrain.heightmap": str(hill.with_name("gone.npy")), "heightmap.exaggeration": 2})
    driver.settle()
    driver.click("Find it")
    driver.settle()
    driver.type(str(hill))
    driver.settle()
    assert app.scene.height(0, 0) == pytest.approx(600, abs=0.01)
    driver.click("Remove")
    assert app.scene.terrain == Scene.load("alpine").terrain


def open_dialog(driver):
    driver.resize((900, 600))
    driver.key("mod_ctrl", "e")
    return next(tool for tool in driver.app.tools if isinstance(tool, dialog.ExportTool))


def test_the_dialog_exports_the_region_picked_on_the_ground(driver, tmp_path):
    tool = open_dialog(driver)
    driver.click("##target")
    driver.click("Unreal")
    driver.click("##size")
    driver.click("127 × 127")
    driver.click("Pick on the ground")
    driver.click((450, 400))
    x, _, z = driver.app.ground_at(450, 400)
    driver.click("Export…")
    driver.settle()
    driver.type("out")
    driver.settle()
    sidecar = json.loads((tmp_path / "out.png.json").read_text())
    assert sidecar["width"] == 127 and sidecar["center"] == pytest.approx([x, z], abs=0.5)
    assert "Scale" in dict(tool.report[1].importer) and not driver.errors()
    assert driver.find("Copy these numbers")  # in sight, with no further input


def test_cancel_leaves_no_file(driver, tmp_path, monkeypatch):
    tool, go, export = open_dialog(driver), threading.Event(), dialog.export
    monkeypatch.setattr(dialog, "export", lambda *given: go.wait(60) and export(*given))
    tool.start(tmp_path / "out.png")
    driver.until(lambda: any("Cancel" in name for name in driver.widgets))
    driver.frames(3)
    driver.click("Cancel")
    go.set()
    driver.settle()
    assert not list(tmp_path.glob("*.png*")) and tool.report is None


def test_the_outline_lies_on_the_regions_edges_and_is_cut_behind_the_eye():
    flat, region = field_of(Scene().replace({"terrain.amplitude": 0})), Region((10, -20), 100, 9)
    above = Camera((0, 100, 0), pitch=-90, fov=90)
    points = screen_segments(flat, region, above, (200, 200)).reshape(-1, 2)
    np.testing.assert_allclose(np.abs(points - (110, 80)).max(axis=1), 50, atol=1e-6)
    inside = screen_segments(flat, region, Camera((0, 2, 0), pitch=0), (200, 200))
    assert np.isfinite(inside).all() and inside[..., 1].min() > 100 and 0 < len(inside) < 384


@pytest.mark.slow
def test_dropped_tiles_are_one_map_and_a_dropped_photo_is_its_drape(driver, tmp_path):
    app, land = driver.app, ground(-300, 700)
    tiles = [
        save(tmp_path / f"{i}.tif", land[:, i : i + 42], transform=PLACE @ Affine.translation(i, 0))
        for i in (0, 42)
    ]
    driver.viewer.drop(tiles, 50, 50)
    driver.settle()
    assert field_of(app.scene).heightmap.size == (84, 60) and app.scene.water.enabled
    driver.click("##sea")
    driver.settle()
    assert not (app.scene.water.enabled or app.scene.heightmap.sea)
    Image.new("RGB", (40, 30), (200, 60, 30)).save(tmp_path / "photo.jpg")
    driver.viewer.drop([tmp_path / "photo.jpg"], 50, 50)
    driver.settle()
    assert app.scene.heightmap.drape == str(tmp_path / "photo.jpg") and not driver.errors()


@pytest.mark.slow
def test_a_doubtful_sea_is_one_click_away(driver, tmp_path):
    app = driver.app
    app.open(save(tmp_path / "a.tif", ground(-4, 9)))
    driver.settle()
    assert not app.scene.water.enabled
    driver.click("Yes, it is sea")
    driver.settle()
    assert app.scene.water.enabled and app.scene.heightmap.sea and not driver.errors()


@pytest.mark.slow
def test_another_layer_is_picked_in_the_panel(driver, tmp_path):
    save(tmp_path / "maps" / "dtm.tif", ground())
    save(tmp_path / "maps" / "dsm.tif", ground() + 100)
    driver.app.open(tmp_path / "maps")
    driver.settle()
    driver.click("##layer")
    driver.click("dsm.tif##1")
    driver.settle()
    assert field_of(driver.app.scene).heightmap.facts.min == 500 and not driver.errors()


def test_the_pointer_reads_out_the_files_own_altitude_and_coordinates(tmp_path):
    land = ground()
    scene = open_scene(save(tmp_path / "a.tif", land), {"heightmap.exaggeration": 0.2})
    point = np.array([30 * (70 - 41.5), 0.2 * land[50, 70], 30 * (50 - 29.5)])
    pixel = tuple(project(scene.camera, (800, 600), point)[:2])
    heightmap = field_of(scene).heightmap
    altitude, place = readout(heightmap, scene.camera, (800, 600), pixel, -np.inf)
    assert (altitude, place) == (f"Pointer: {land[50, 70]:,.1f} m", "E 402,115.0, N 5,198,485.0")
    assert readout(heightmap, scene.camera, (800, 600), (1.0, 1.0), -np.inf) == ()
